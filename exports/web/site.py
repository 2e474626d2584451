"""The site's feeds and tables by path. `publish` writes all; the server makes them on demand."""

import re
from datetime import date
from typing import NamedTuple

from rollcal.date_ranges import KNOWN_DAYS
from rollcal.exports.csv_json import to_csv, to_json
from rollcal.exports.horizons import horizons_of, moving_horizon
from rollcal.exports.ical.digests import DIGEST_KINDS
from rollcal.exports.ical.entries import Style
from rollcal.exports.ical.feeds import DAY_FEEDS, FEED_KINDS, Feed, Feeds, days_table
from rollcal.exports.links import in_language, language_in
from rollcal.exports.typed import data_package
from rollcal.files import PathLike
from rollcal.messages import ENGLISH, LANGUAGES, Language
from rollcal.reference import DEFAULT_POLICY, EVERYTHING, Reference

DIGEST = "-digest"
DATA_PACKAGE = "datapackage.json"

_FILE = re.compile(r"([a-z0-9-]{1,70})\.(ics|csv|json)")


class SiteFile(NamedTuple):
    name: str
    """A product, a group or `all`; one of the last two with -digest; `holidays`; or `sq`."""
    lang: Language
    ending: str

    @classmethod
    def at(cls, path: str) -> "SiteFile | None":
        lang, name = language_in(path.removeprefix("feeds/"))
        found = _FILE.fullmatch(name)
        return (
            cls(found[1], lang, found[2])
            if found and (lang == ENGLISH or found[2] == "ics")
            else None
        )

    @property
    def path(self) -> str:
        return "feeds/" + in_language(f"{self.name}.{self.ending}", self.lang)


class Subject(NamedTuple):
    """What the files of one name hold."""

    products: str | None
    """A product, a group or `all`. None for the holidays and the SQ days."""
    kinds: tuple[str, ...]
    is_digest: bool = False


def subjects_of(reference: Reference) -> dict[str, Subject]:
    """Returns each feed's subject by name. A user's product or group keeps a name that clashes."""
    wholes = [*reference.groups, EVERYTHING]
    subjects = {product: Subject(product, FEED_KINDS) for product in reference.select()}
    for name in wholes:
        expiries_only = name == EVERYTHING or reference.groups[name].expiries_only
        subjects[name] = Subject(name, ("last-trading",) if expiries_only else FEED_KINDS)
    for name in wholes:
        subjects.setdefault(name + DIGEST, Subject(name, DIGEST_KINDS, is_digest=True))
    for name in DAY_FEEDS:
        subjects.setdefault(name, Subject(None, ()))
    return subjects


def files_of(name: str, subject: Subject | None) -> list[SiteFile]:
    feeds = [SiteFile(name, lang, "ics") for lang in LANGUAGES]
    is_digest = subject.is_digest if subject else name.endswith(DIGEST)
    return (
        feeds if is_digest else [*feeds, SiteFile(name, "en", "csv"), SiteFile(name, "en", "json")]
    )


class Site:
    """The files as they are on one day. A name that the rules no longer have is an empty one."""

    def __init__(self, reference: Reference, today: date, base: str | None) -> None:
        self.reference = reference
        self.today = today
        self.base = base
        self.subjects = subjects_of(reference)
        self.feeds = Feeds(reference, today)

    def content(self, file: SiteFile, previous: bytes = b"", origin: PathLike = "") -> bytes:
        if file.ending == "ics":
            return self.feed(file).edition(self.today, previous, origin, file.path).content
        write, subject = to_csv if file.ending == "csv" else to_json, self.subjects.get(file.name)
        if subject and subject.products is None:
            days = moving_horizon(self.today).overlap(KNOWN_DAYS)
            return write(days_table(self.reference, file.name, days, "en"))
        horizons = horizons_of(self.reference, subject.products, self.today) if subject else {}
        return write(self.reference.contracts(horizons))

    def data_package(self) -> bytes:
        return data_package(
            {
                SiteFile(name, ENGLISH, "csv").path: "contracts" if subject.products else name
                for name, subject in self.subjects.items()
                if not subject.is_digest
            },
            self.reference.calendar.checked_through,
        )

    def feed(self, file: SiteFile) -> Feed:
        subject, style = self.subjects.get(file.name), Style(file.lang, base=self.base)
        policy = self.reference.policy(DEFAULT_POLICY)
        if subject is None:
            days = moving_horizon(self.today)
            return Feed(
                f"{file.name} (rollcal)", file.lang, [], lambda entry: days.holds(entry.day)
            )
        if subject.products is None:
            return self.feeds.of_days(file.name, moving_horizon(self.today), file.lang)
        horizons = horizons_of(
            self.reference, subject.products, self.today, whole_strip=not subject.is_digest
        )
        if subject.is_digest:
            return self.feeds.digest(horizons, subject.kinds, policy, style, subject.products)
        style = style._replace(brief=subject.products == EVERYTHING)
        return self.feeds.of_products(horizons, subject.kinds, policy, style)
