"""Fetch JPX's files of the day. Nothing else in rollcal uses the network."""

import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from datetime import UTC, date
from email.utils import parsedate_to_datetime
from html.parser import HTMLParser
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from threading import Thread
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import quote, urljoin, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from rollcal import clock
from rollcal.engine.catalogue import Catalogue
from rollcal.errors import RollcalError, cause_of, note, quoted
from rollcal.files import read_bytes, within_limit, write_bytes
from rollcal.input_limits import MAX_FILE_BYTES, MAX_PAGE_BYTES
from rollcal.messages import SENTENCES, join, tr
from rollcal.prices.files.open_interest import open_interest_day
from rollcal.prices.files.settlements import SettlementReader
from rollcal.reading.grids import Source

SECONDS_OF_SILENCE = 20
SECONDS_IN_ALL = 120
PAUSES = (2, 8)
"""Seconds before each further try."""
LONGEST_PAUSE = 300
"""A server that asks for a longer one is not tried again."""

_MOST_LINKS = 3
_A_DAY = re.compile(r"20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_CHUNK_BYTES = 65_536
_WORTH_ANOTHER_TRY = (408, 429, 500, 502, 503, 504)


class Daily(NamedTuple):
    page: str
    link: re.Pattern[str]
    name: str


SETTLEMENTS = Daily(
    "/markets/derivatives/settlement-price/index.html",
    re.compile(r"rb(?:_e)?(\d{8})\.csv"),
    "rb{:%Y%m%d}.csv",
)
OPEN_INTEREST = Daily(
    "/markets/derivatives/trading-volume/index.html",
    re.compile(r"(\d{8})open_interest(?:_e)?\.xlsx"),
    "{:%Y%m%d}open_interest.xlsx",
)


def fetch(
    catalogue: Catalogue, settlements: SettlementReader, folder: Path, source: str, agent: str
) -> Iterator[Path]:
    """Yields each file that is new. One that fails does not cost the other."""
    site, failures = _Site(source, agent), []
    if folder.exists() and not folder.is_dir():
        raise RollcalError("{folder} is a file. Give a folder to save into.", folder=folder)
    readers: dict[Daily, Callable[[Source], date]] = {
        SETTLEMENTS: settlements.whole_files_day,
        OPEN_INTEREST: lambda file: open_interest_day(catalogue, file),
    }
    trade_dates = []
    for daily, day_of in readers.items():
        try:
            day, content = _days_file(site, daily, day_of)
            trade_dates.append(day)
            target = folder / daily.name.format(day)
            if (
                target.exists()
                and content.startswith(kept := read_bytes(target))
                and content != kept
            ):
                # What was kept had been cut at a line's end, which cannot be told until now.
                target = target.with_stem(f"{target.stem}-{len(content)}")
            if not target.exists():
                write_bytes(target, content)
                yield target
            elif read_bytes(target) != content:
                note(
                    "{target} differs from JPX's file of the same day, and is kept. "
                    "To take JPX's, move it away.",
                    target=target,
                )
        except RollcalError as error:
            failures.append(error)
    if failures:
        raise RollcalError(join(failures, SENTENCES))
    if len(set(trade_dates)) > 1:
        note(
            "JPX's settlement prices are of {prices}, and its open interest of {volumes}. Fetch "
            "again later today, or download the newer file by hand.",
            prices=trade_dates[0],
            volumes=trade_dates[1],
        )


def _days_file(site: "_Site", daily: Daily, day_of: Callable[[Source], date]) -> tuple[date, bytes]:
    """Returns the trade date and the content of the first link that leads to a day's file."""
    failures = []
    for address in site.links(daily)[:_MOST_LINKS]:
        try:
            content = site.get(address, MAX_FILE_BYTES)[1]
            day = _checked_day(Source(address, content), day_of)
        except RollcalError as error:
            failures.append(error)
            continue
        for failure in failures:
            note("Another link was taken instead. {error}", error=failure)
        return day, content
    raise failures[0]


def _checked_day(download: Source, day_of: Callable[[Source], date]) -> date:
    try:
        return day_of(download)
    except RollcalError as error:
        raise RollcalError(
            "A download was bad, and is not kept. Try again today. {error}", error=error
        ) from None


class _Site(HTTPRedirectHandler):
    """One host. Neither a link nor a redirection leads off it."""

    def __init__(self, source: str, agent: str) -> None:
        if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./~%-]*)?", source, re.ASCII):
            raise RollcalError(
                "{source} is not a site's address. Write it like https://example.com.",
                source=quoted(source),
            )
        self._source = source.rstrip("/")
        self._agent = agent

    def holds(self, address: str) -> bool:
        return address.lower().split("/")[:3] == self._source.lower().split("/")[:3]

    def redirect_request(self, *arguments: Any) -> Request | None:
        if not self.holds(address := arguments[-1]):
            raise RollcalError(
                "JPX's site leads to {address}, which is another host, and is not followed. "
                "Download the file by hand.",
                address=quoted(address),
            )
        return super().redirect_request(*arguments)

    def links(self, daily: Daily) -> list[str]:
        """Returns the links to such files, the newest first. One named by no day is a sample."""
        page, html = self.get(self._source + daily.page, MAX_PAGE_BYTES)
        links = {}
        for address in links_in(html, page):
            found = daily.link.fullmatch(urlsplit(address).path.rpartition("/")[2])
            if found and self.holds(address):
                links[found[1]] = address
        if not links:
            raise RollcalError(
                "{page} has no link to the day's file on the same host. It may have moved: "
                "download the file by hand.",
                page=page,
            )
        by_age = sorted(links, key=lambda name: (bool(_A_DAY.fullmatch(name)), name), reverse=True)
        return [links[name] for name in by_age]

    def get(self, address: str, limit: int) -> tuple[str, bytes]:
        """Returns the address that answered, and its content."""
        for pause in (*PAUSES, None):
            try:
                return _in_time(lambda: self._once(address, limit))
            except RollcalError:
                raise
            except (OSError, HTTPException, ValueError) as error:
                is_final = isinstance(error, HTTPError) and error.code not in _WORTH_ANOTHER_TRY
                asked = _seconds_asked_for(error)
                if pause is None or is_final or asked > LONGEST_PAUSE:
                    cause = _cause(error)
                    break
                time.sleep(max(pause, asked))
        raise RollcalError(
            "Cannot fetch {address}: {cause}. Try again today, or download it by hand.",
            address=address,
            cause=cause,
        )

    def _once(self, address: str, limit: int) -> tuple[str, bytes]:
        request = Request(address, headers={"User-Agent": self._agent})
        content = bytearray()
        with build_opener(self).open(request, timeout=SECONDS_OF_SILENCE) as response:
            while len(content) <= limit and (chunk := response.read1(_CHUNK_BYTES)):
                content += chunk
            whole = within_limit(bytes(content), address, limit)
            if response.length:  # what it promised, and did not send
                raise IncompleteRead(b"")
            return response.url, whole


def _in_time(download: Callable[[], tuple[str, bytes]]) -> tuple[str, bytes]:
    """A socket's timeout is for silence alone, and a server may drip even its headers for ever."""
    outcome: Future[tuple[str, bytes]] = Future()

    def run() -> None:
        try:
            outcome.set_result(download())
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    return outcome.result(SECONDS_IN_ALL)


def _seconds_asked_for(error: Exception) -> float:
    """Reads Retry-After, which is a number of seconds or a moment."""
    asked = error.headers.get("Retry-After", "").strip() if isinstance(error, HTTPError) else ""
    with suppress(ValueError, TypeError, OverflowError):
        if asked.isdigit():
            return float(asked)
        moment = parsedate_to_datetime(asked)  # in asctime's form it has no zone, and means UTC
        return (moment.replace(tzinfo=moment.tzinfo or UTC) - clock.now()).total_seconds()
    return 0


def _cause(error: Exception) -> object:
    if isinstance(error, HTTPError):
        return f"HTTP {error.code}"
    reason = getattr(error, "reason", error)
    if isinstance(reason, TimeoutError):
        return tr("it took too long")
    return tr("it was cut off") if isinstance(reason, IncompleteRead) else cause_of(reason)


def links_in(html: bytes, page: str) -> list[str]:
    links = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag: str, attributes: list[tuple[str, str | None]]) -> None:
            if tag == "a" and (href := dict(attributes).get("href")):
                with suppress(ValueError):
                    links.append(quote(urljoin(page, href.strip()), safe=":/?&=%[]#"))

    # The links are ASCII in any encoding. The parser asserts on some kinds of damage.
    with suppress(AssertionError):
        Parser().feed(html.decode("latin-1"))
    return links
