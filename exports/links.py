"""Addresses of the site, and the links that subscribe a calendar app to a feed."""

import re
from typing import NamedTuple
from urllib.parse import quote, urlencode

from rollcal.errors import RollcalError, quoted
from rollcal.messages import ENGLISH, LANGUAGES, Language

_BASE = re.compile(
    r"(?P<origin>https?://(\[[0-9a-f:.]+\]|[\w.-]+)(:\d{1,5})?)(?P<path>/[^?#\s\x00-\x1f]*|)",
    re.IGNORECASE,
)


class Links(NamedTuple):
    url: str
    webcal: str
    google: str
    outlook: str
    microsoft365: str


def checked_base(url: str) -> str:
    """Returns the site's address, ending in a slash."""
    if len(url) > 500 or not (found := _BASE.fullmatch(url)):
        raise RollcalError(
            "{url} is not the address of a site. Write it like https://example.com/futures",
            url=quoted(url),
        )
    path = quote(found["path"].rstrip("/"), safe="/%~", errors="replace")
    return f"{found['origin'].lower()}{path}/"


def in_language(path: str, lang: Language) -> str:
    """Returns where a page is within the site."""
    return path if lang == ENGLISH else f"{lang}/{path}"


def language_in(path: str) -> tuple[Language, str]:
    """Returns what `in_language` was given."""
    folder, slash, rest = path.partition("/")
    return (
        (folder, rest) if slash and folder != ENGLISH and folder in LANGUAGES else (ENGLISH, path)
    )


def product_page(product: str) -> str:
    return f"products/{product}.html"


def links_to(url: str, title: str) -> Links:
    webcal = "webcal://" + url.partition("://")[2]
    outlook = "calendar/0/addfromweb?" + urlencode({"url": url, "name": title}, quote_via=quote)
    return Links(
        url,
        webcal,
        # Google takes an https address here for an account's name.
        "https://calendar.google.com/calendar/render?" + urlencode({"cid": webcal}),
        f"https://outlook.live.com/{outlook}",
        f"https://outlook.office.com/{outlook}",
    )
