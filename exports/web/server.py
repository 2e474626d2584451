"""The site as an ASGI application, with feeds and tables chosen by query."""

import json
from collections.abc import Callable, Hashable
from datetime import date
from functools import partial
from pathlib import Path
from threading import Lock
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rollcal import Calendar, __version__, clock
from rollcal.errors import RollcalError, quoted
from rollcal.exports.horizons import horizons_of, moving_horizon
from rollcal.exports.tables import to_csv, to_json
from rollcal.exports.web.editions import Editions
from rollcal.exports.web.links import checked_base
from rollcal.exports.web.page import render_custom, render_page, render_refusal
from rollcal.exports.web.proxy import WithoutPrefix, address_of
from rollcal.exports.web.queries import FEED_KEYS, TABLE_KEYS, Query, read_query
from rollcal.exports.web.responses import Resource, ResourceCache, uncached
from rollcal.exports.web.site import SiteFile, content_of, feed_names
from rollcal.files import PathLike
from rollcal.language import Language
from rollcal.records import Records
from rollcal.reference import DateLike, Reference, read_today


def create_app(
    calendar: Calendar,
    *,
    state: PathLike | None = None,
    base_url: str | None = None,
    on: DateLike | None = None,
) -> ASGIApp:
    """Returns an ASGI application. `state` is a folder in which to remember served feeds."""
    base = None if base_url is None else checked_base(base_url)
    site = _Site(
        calendar,
        None if state is None else Path(state),
        base,
        None if on is None else read_today(on),
    )
    routes = [
        *(Route(path, partial(site.page, "en")) for path in ("/", "/index.html")),
        *(Route(path, partial(site.page, "ja")) for path in ("/ja/", "/ja/index.html")),
        Route("/feeds/{file}", site.file),
        Route("/feeds/ja/{file}", site.file),
        Route("/custom", site.form_result),
        *(Route(f"/custom.{end}", partial(site.custom, end)) for end in ("ics", "csv", "json")),
        Route("/health", site.health),
    ]
    app = Starlette(
        routes=routes,
        middleware=[Middleware(_HeadWithoutBody), Middleware(WithoutPrefix, routes, base)],
        exception_handlers={RollcalError: _refusal, 404: _not_found, 405: _wrong_method},
    )
    app.router.redirect_slashes = False
    return app


class _Site:
    def __init__(
        self, calendar: Calendar, state: Path | None, base: str | None, today: date | None
    ) -> None:
        self._calendar = calendar
        self._reference = Reference(calendar)
        self._names = set(feed_names(self._reference))
        self._editions = Editions(self._reference, state)
        self._base = base
        self._fixed_today = today
        self._cache = ResourceCache()
        # One at a time: making a feed reads and writes its previous edition.
        self._making = Lock()

    @property
    def _today(self) -> date:
        return self._fixed_today or clock.today()

    async def health(self, request: Request) -> Response:
        health = {"status": "ok", "today": str(self._today), "version": __version__}
        return uncached(200, json.dumps(health), "json")

    async def page(self, lang: Language, request: Request) -> Response:
        base = self._base or address_of(request)

        def make(today: date) -> Resource:
            return Resource(render_page(self._reference, today, lang, base, with_form=True), "html")

        return await self._cached(request, base, make)

    async def form_result(self, request: Request) -> Response:
        text, base = _query_of(request), self._base or address_of(request)

        def make(today: date) -> Resource:
            query = read_query(self._reference, text, FEED_KEYS)
            return Resource(render_custom(self._reference, query, base), "html")

        try:
            return await self._cached(request, (text, base), make)
        except RollcalError as error:
            lang: Language = "ja" if "lang=ja" in text else "en"
            return uncached(400, render_refusal(self._reference, lang, error), "html")

    async def file(self, request: Request) -> Response:
        text, file = _query_of(request), SiteFile.at(request.scope["path"][1:])
        if not (file and (file.name in self._names or self._editions.has(file))):
            raise HTTPException(404)

        def make(today: date) -> Resource:
            if text:
                query = read_query(
                    self._reference, text, _keys(file.ending), (file.name,), file.lang
                )
                return self._custom(query, file.ending, today)
            if file.ending == "ics":
                return Resource(self._editions.site_feed(file, today), "ics")
            return Resource(content_of(self._reference, file, today, b"", file.path), file.ending)

        return await self._cached(request, text, make)

    async def custom(self, ending: str, request: Request) -> Response:
        text = _query_of(request)

        def make(today: date) -> Resource:
            return self._custom(read_query(self._reference, text, _keys(ending)), ending, today)

        return await self._cached(request, text, make)

    async def _cached(
        self, request: Request, variant: Hashable, make: Callable[[date], Resource]
    ) -> Response:
        """`variant` is what the content depends on, beyond its path and the day."""
        today = self._today
        key = request.scope["path"], variant, today

        def make_once() -> Resource:
            with self._making:
                return self._cache.get(key) or self._cache.add(key, make(today))

        resource = self._cache.get(key) or await run_in_threadpool(make_once)
        return resource.response(request.headers)

    def _custom(self, query: Query, ending: str, today: date) -> Resource:
        if ending == "ics":
            return Resource(self._editions.custom_feed(query, today), ending)
        records = self._table(query, today)
        return Resource(
            to_csv(records, excel=query.excel) if ending == "csv" else to_json(records), ending
        )

    def _table(self, query: Query, today: date) -> Records[Any]:
        start, end = (query.start, query.end) if query.start else moving_horizon(today)
        if query.table == "events":
            return self._calendar.events(
                query.products, start=start, end=end, kinds=query.kinds, policy=query.policy
            )
        if query.table == "rolls":
            return self._calendar.rolls(query.products, start=start, end=end, policy=query.policy)
        horizons = horizons_of(self._reference, query.products, today, query.start, query.end)
        return self._reference.contracts(horizons, query.timed)


class _HeadWithoutBody:
    """Middleware. Starlette leaves the body of a HEAD for the server to drop, and not all do."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_head(message: Message) -> None:
            await send({**message, "body": b""} if "body" in message else message)

        await self._app(scope, receive, send_head if scope.get("method") == "HEAD" else send)


async def _refusal(request: Request, error: Exception) -> Response:
    return uncached(400, str(error))


async def _not_found(request: Request, error: Exception) -> Response:
    path = quoted(request.scope["whole_path"])
    return uncached(404, f"Nothing is at {path}. The front page lists the feeds.")


async def _wrong_method(request: Request, error: Exception) -> Response:
    return uncached(405, "Use GET.", headers={"Allow": "GET, HEAD"})


def _query_of(request: Request) -> str:
    """`v` means nothing. People add it to make a calendar app fetch a feed afresh."""
    parts = request.scope["query_string"].decode(errors="replace").split("&")
    return "&".join(part for part in parts if part and not part.startswith("v="))


def _keys(ending: str) -> tuple[str, ...]:
    return FEED_KEYS if ending == "ics" else TABLE_KEYS
