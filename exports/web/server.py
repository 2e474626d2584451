"""The site as an ASGI application, with feeds and tables chosen by query."""

import json
from datetime import date
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rollcal import Calendar, __version__, clock
from rollcal.errors import RollcalError, quoted
from rollcal.exports.links import checked_base, in_language, language_in
from rollcal.exports.web.mine.uploads import Uploads
from rollcal.exports.web.pages import Pages
from rollcal.exports.web.pages.answers import refusal_page
from rollcal.exports.web.proxy import WithoutPrefix, address_of
from rollcal.exports.web.queries import Parameters, parameters_in
from rollcal.exports.web.resources import Resources
from rollcal.exports.web.responses import uncached
from rollcal.exports.web.site import DATA_PACKAGE, SiteFile
from rollcal.files import PathLike
from rollcal.input_limits import MAX_SYMBOL_LENGTH
from rollcal.messages import ENGLISH, LANGUAGES, Language, Text, tr
from rollcal.reference import DateLike, Reference, read_today

_PAGES = ("", "index.html", "year.html", "months/{month}.html", "products/{product}.html")


def create_app(
    calendar: Calendar,
    *,
    state: PathLike | None = None,
    base_url: str | None = None,
    on: DateLike | None = None,
) -> ASGIApp:
    """Returns an ASGI application. `state` is a folder in which to remember served feeds."""
    base = None if base_url is None else checked_base(base_url)
    answer = _Endpoints(
        Reference(calendar),
        None if state is None else Path(state),
        base,
        None if on is None else read_today(on),
    )
    routes = [
        *(
            Route("/" + in_language(path, lang), answer.page)
            for lang in LANGUAGES
            for path in _PAGES
        ),
        *(Route("/feeds/" + in_language("{file}", lang), answer.file) for lang in LANGUAGES),
        Route("/custom", answer.custom_page),
        *(Route(f"/custom.{end}", partial(answer.custom, end)) for end in ("ics", "csv", "json")),
        Route("/positions", answer.positions, methods=["POST"]),
        Route(f"/{DATA_PACKAGE}", answer.data_package),
        Route("/health", answer.health),
    ]
    app = Starlette(
        routes=routes,
        middleware=[Middleware(_HeadWithoutBody), Middleware(WithoutPrefix, routes, base)],
        exception_handlers={RollcalError: _refusal, 404: _not_found, 405: _wrong_method},
    )
    app.router.redirect_slashes = False
    return app


class _Endpoints:
    def __init__(
        self, reference: Reference, state: Path | None, base: str | None, today: date | None
    ) -> None:
        self._reference = reference
        self._resources = Resources(reference, state, base)
        self._uploads = Uploads(reference)
        self._base = base
        self._fixed_today = today

    @property
    def _today(self) -> date:
        return self._fixed_today or clock.today()

    async def health(self, request: Request) -> Response:
        health = {"status": "ok", "today": str(self._today), "version": __version__}
        health["checked_through"] = str(self._reference.calendar.checked_through)
        return uncached(200, json.dumps(health), "json")

    async def page(self, request: Request) -> Response:
        path = request.scope["path"][1:]
        path += "index.html" * (not language_in(path)[1])
        if path not in Pages(self._reference, self._today, None).paths():
            raise HTTPException(404)
        search = request.query_params.get("q", "") if path.endswith("index.html") else ""
        arguments = self._today, path, self._base or address_of(request), search[:MAX_SYMBOL_LENGTH]
        return (await self._resources.get(self._resources.page, *arguments)).response(
            request.headers
        )

    async def file(self, request: Request) -> Response:
        file = SiteFile.at(request.scope["path"][1:])
        if not (file and self._resources.has(file)):
            raise HTTPException(404)
        arguments = self._today, file, _parameters(request)
        return (await self._resources.get(self._resources.file, *arguments)).response(
            request.headers
        )

    async def data_package(self, request: Request) -> Response:
        package = await self._resources.get(self._resources.data_package, self._today)
        return package.response(request.headers)

    async def custom(self, ending: str, request: Request) -> Response:
        arguments = self._today, ending, _parameters(request)
        return (await self._resources.get(self._resources.custom, *arguments)).response(
            request.headers
        )

    async def custom_page(self, request: Request) -> Response:
        try:
            arguments = _parameters(request), self._base or address_of(request), self._today
            page = await self._resources.get(self._resources.custom_page, *arguments)
        except RollcalError as error:
            return uncached(400, refusal_page(self._reference, _language(request), error), "html")
        return page.response(request.headers)

    async def positions(self, request: Request) -> Response:
        return await self._uploads.answer(request, self._today, _language(request))


class _HeadWithoutBody:
    """Middleware. Starlette leaves the body of a HEAD for the server to drop, and not all do."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_head(message: Message) -> None:
            await send({**message, "body": b""} if "body" in message else message)

        await self._app(scope, receive, send_head if scope.get("method") == "HEAD" else send)


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, RollcalError)
    return _plain(request, 400, error)


async def _not_found(request: Request, error: Exception) -> Response:
    path = quoted(request.scope["whole_path"])
    return _plain(
        request, 404, tr("Nothing is at {path}. The front page lists the feeds.", path=path)
    )


async def _wrong_method(request: Request, error: Exception) -> Response:
    if request.scope["path"] == "/positions":
        return _plain(
            request, 405, tr("Send a file from the form on the front page."), Allow="POST"
        )
    return _plain(request, 405, tr("Use GET."), Allow="GET, HEAD")


def _plain(request: Request, status: int, message: Text, **headers: str) -> Response:
    return uncached(status, message.of(_language(request)), headers=headers)


def _parameters(request: Request) -> Parameters:
    return parameters_in(request.scope["query_string"].decode(errors="replace"))


def _language(request: Request) -> Language:
    named = request.query_params.get("lang"), *request.scope["path"].split("/")[:-1]
    return next((lang for lang in named if lang and lang in LANGUAGES), ENGLISH)
