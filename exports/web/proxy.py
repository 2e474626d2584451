"""Serve under whatever path a proxy gives the site."""

from collections.abc import Sequence
from urllib.parse import quote, unquote, urlsplit

from starlette.requests import Request
from starlette.routing import BaseRoute, Match
from starlette.types import ASGIApp, Receive, Scope, Send

from rollcal.exports.links import checked_base, in_language
from rollcal.exports.web.responses import uncached
from rollcal.messages import LANGUAGES


class WithoutPrefix:
    """Middleware that takes the site's prefix off a path, unless a proxy has done so."""

    def __init__(self, app: ASGIApp, routes: Sequence[BaseRoute], base: str | None) -> None:
        self._app = app
        self._routes = routes
        self._prefix = unquote(urlsplit(base).path) if base else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http":
            path = scope["path"]
            header = Request(scope).headers.get("x-forwarded-prefix", "")
            told = header.encode("latin-1").decode(errors="replace") or scope.get("root_path", "")
            prefix = self._prefix or f"/{told.strip('/')}/"
            scope = {**scope, "root_path": "", "whole_path": path, "told_prefix": told}
            inner = {**scope, "path": "/" + path.removeprefix(prefix).lstrip("/")}
            homes = (top + in_language("", lang) for top in ("/", prefix) for lang in LANGUAGES)
            if f"{path}/" in homes and path != "/":
                # Relative, unlike Starlette's own redirect, so that it holds behind any proxy.
                app = uncached(301, "", headers={"Location": f"{quote(path.rpartition('/')[2])}/"})
            elif inner["path"] != path and self._has_route(inner):
                scope = inner
        await app(scope, receive, send)

    def _has_route(self, scope: Scope) -> bool:
        return any(route.matches(scope)[0] is not Match.NONE for route in self._routes)


def address_of(request: Request) -> str:
    """Returns where the visitor sees this site. It shapes only the links sent to them."""
    headers = request.headers
    host = headers.get("x-forwarded-host") or headers.get("host") or "localhost"
    scheme = headers.get("x-forwarded-proto") or request.scope.get("scheme", "http")
    host, scheme = (value.split(",")[0].strip() for value in (host, scheme))
    prefix = request.scope["told_prefix"].strip("/")
    return checked_base(f"{scheme}://{host}/{prefix}")
