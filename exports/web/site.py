"""The feed site's files, by path. `publish` writes them all; the server makes them on demand."""

import re
from datetime import date
from typing import NamedTuple

from rollcal.exports.horizons import horizons_of
from rollcal.exports.ical.feeds import Edition, Feed, feed_title
from rollcal.exports.tables import to_csv, to_json
from rollcal.files import PathLike
from rollcal.language import Language
from rollcal.reference import DEFAULT_KINDS, DEFAULT_POLICY, EVERYTHING, Reference

PAGES: dict[str, Language] = {"index.html": "en", "ja/index.html": "ja"}

_FILE = re.compile(r"feeds/(?:(ja)/(?=.*\.ics$))?([a-z0-9-]{1,60})\.(ics|csv|json)")


class SiteFile(NamedTuple):
    name: str
    """A product, a group or `all`."""
    lang: Language
    ending: str

    @classmethod
    def at(cls, path: str) -> "SiteFile | None":
        found = _FILE.fullmatch(path)
        return cls(found[2], "ja" if found[1] else "en", found[3]) if found else None

    @property
    def path(self) -> str:
        return f"feeds/{'ja/' if self.lang == 'ja' else ''}{self.name}.{self.ending}"


def feed_names(reference: Reference) -> list[str]:
    return [*reference.select(), *reference.groups, EVERYTHING]


def files_of(name: str) -> list[SiteFile]:
    return [
        SiteFile(name, "en", "ics"),
        SiteFile(name, "ja", "ics"),
        SiteFile(name, "en", "csv"),
        SiteFile(name, "en", "json"),
    ]


def expiries_only(reference: Reference, name: str) -> bool:
    group = reference.groups.get(name)
    return name == EVERYTHING or bool(group and group.expiries_only)


def content_of(
    reference: Reference, file: SiteFile, today: date, previous: bytes, origin: PathLike
) -> bytes:
    """One file. A name that the rules no longer have gives no rows, and cancelled events."""
    if file.ending == "ics":
        return edition_of(reference, file, today, previous, origin).content
    horizons = (
        horizons_of(reference, file.name, today) if file.name in feed_names(reference) else {}
    )
    return (to_csv if file.ending == "csv" else to_json)(reference.contracts(horizons))


def edition_of(
    reference: Reference, file: SiteFile, today: date, previous: bytes, origin: PathLike
) -> Edition:
    exists = file.name in feed_names(reference)
    horizons = horizons_of(reference, file.name, today, whole_strip=True) if exists else {}
    kinds = ("last-trading",) if expiries_only(reference, file.name) else DEFAULT_KINDS
    feed = Feed(reference, today, horizons, kinds, reference.policy(DEFAULT_POLICY), file.lang)
    title = feed_title(reference, horizons, file.lang) if exists else f"{file.name} (rollcal)"
    return feed.edition(previous, origin, title, file.path)
