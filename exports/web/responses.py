"""The server's responses, and a cache of them that is bounded in size."""

import gzip
import hashlib
import re
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from threading import Lock

from starlette.datastructures import Headers
from starlette.responses import Response

from rollcal.exports.web.pages.rendering import SCRIPT_HASHES
from rollcal.messages import ENGLISH, tr

CONTENT_TYPES = {
    "ics": "text/calendar; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "html": "text/html; charset=utf-8",
    "txt": "text/plain; charset=utf-8",
}
CACHE_BYTES = 32_000_000

_SAFETY = {
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": (
        f"default-src 'none'; style-src 'unsafe-inline'; script-src {SCRIPT_HASHES}; "
        "img-src data:; form-action 'self'"
    ),
}
_ENTITY_TAG = re.compile(r'(W/)?("[^"]*")')
_CODING = re.compile(r"\s*([\w*-]+)\s*(?:;\s*q\s*=\s*([01](?:\.\d*)?)\s*)?", re.ASCII)
_OVERHEAD_BYTES = 5000
_FORWARDED = "X-Forwarded-Proto, X-Forwarded-Host, X-Forwarded-Prefix"


class Resource:
    """One address's content, plain and compressed.

    Compressed once: Starlette's GZipMiddleware would do it for each request, which takes 5 ms
    for the largest feed and allows only 200 requests a second.
    """

    def __init__(self, body: bytes, ending: str) -> None:
        self._tag = hashlib.sha256(body).hexdigest()[:32]
        self._plain = body
        self._packed = gzip.compress(body, compresslevel=6, mtime=0)
        self._ending = ending
        self.size = len(body) + len(self._packed) + _OVERHEAD_BYTES

    def response(self, asked: Headers) -> Response:
        """Returns the response, negotiated as RFC 9110 says, which Starlette leaves to us."""
        packed = _prefers_gzip(_field(asked, "accept-encoding"))
        tag, is_page = f'"{self._tag}{"-gzip" if packed else ""}"', self._ending == "html"
        headers = {
            "ETag": tag,
            "Cache-Control": f"public, max-age={300 if is_page else 3600}",
            # A page's links are made from what the proxy says of the address.
            "Vary": "Accept-Encoding" + (f", {_FORWARDED}" if is_page else ""),
        }
        if "if-match" in asked and not _matches(_field(asked, "if-match"), tag, weakly=False):
            return uncached(
                412, tr("This has changed since that ETag. Ask again without If-Match.").of(ENGLISH)
            )
        if _matches(_field(asked, "if-none-match"), tag, weakly=True):
            return Response(status_code=304, headers=headers)
        if packed:
            headers["Content-Encoding"] = "gzip"
        body = self._packed if packed else self._plain
        return Response(body, headers=headers | _SAFETY, media_type=CONTENT_TYPES[self._ending])


def _field(headers: Headers, name: str) -> str:
    """Returns a header, with its repeated lines as one list."""
    return ",".join(headers.getlist(name))


def _matches(field: str, tag: str, weakly: bool) -> bool:
    listed = _ENTITY_TAG.findall(field)
    return field.strip() == "*" or any(own == tag and (weakly or not weak) for weak, own in listed)


def _prefers_gzip(field: str) -> bool:
    codings = filter(None, map(_CODING.fullmatch, field.lower().split(",")))
    weights = {found[1].removeprefix("x-"): float(found[2] or 1) for found in codings}
    gzip_weight, plain_weight = (weights.get(c, weights.get("*", 0)) for c in ("gzip", "identity"))
    return gzip_weight > 0 and gzip_weight >= plain_weight


def uncached(
    status: int, text: str | bytes, ending: str = "txt", headers: Mapping[str, str] | None = None
) -> Response:
    return Response(
        text if isinstance(text, bytes) else f"{text}\n".encode(errors="replace"),
        status,
        {"Cache-Control": "no-store", **(headers or {}), **_SAFETY},
        CONTENT_TYPES[ending],
    )


class ResourceCache:
    """Drops what was least recently used."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._resources: OrderedDict[Hashable, Resource] = OrderedDict()
        self._room = capacity
        self._lock = Lock()

    def get(self, key: Hashable) -> Resource | None:
        with self._lock:
            if resource := self._resources.get(key):
                self._resources.move_to_end(key)
            return resource

    def add(self, key: Hashable, resource: Resource) -> Resource:
        with self._lock:
            self._resources[key] = resource
            self._room -= resource.size
            while self._room < 0:
                self._room += self._resources.popitem(last=False)[1].size
        return resource
