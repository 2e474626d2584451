"""A feed: chosen products and kinds of event, carried forward from its previous edition."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from rollcal import Calendar
from rollcal.date_ranges import DateRange
from rollcal.errors import note
from rollcal.exports.horizons import horizons_of, moving_horizon
from rollcal.exports.ical.entries import checked_reminders, entry_of, topic_of, with_reminders
from rollcal.exports.ical.revisions import revise
from rollcal.exports.ical.rfc5545 import Entry, is_calendar, read_feed, write_feed
from rollcal.exports.titles import products_title
from rollcal.files import PathLike, read_bytes
from rollcal.language import Language, Text
from rollcal.reference import (
    DEFAULT_KINDS,
    DEFAULT_POLICY,
    DateLike,
    Policy,
    Products,
    Reference,
    names_of,
    parse_kinds,
    read_today,
)

_MANY = Text("Japanese futures", "国内先物")
# No corrected date is expected to move further than this.
_MARGIN = timedelta(days=62)
_COMFORTABLE_BYTES = 1_000_000


class Edition(NamedTuple):
    entries: list[Entry]
    content: bytes


class Feed(NamedTuple):
    reference: Reference
    today: date
    horizons: dict[str, DateRange]
    kinds: tuple[str, ...]
    policy: Policy
    lang: Language
    timed: bool = False
    reminders: tuple[int, ...] = ()
    named: frozenset[str] | None = None
    """Where a person chose the contents and should get notes: the products that they named."""

    def _entries(self, previous: Sequence[Entry] = ()) -> list[Entry]:
        reference = self.reference
        topics = {topic_of(kind, self.policy.id) for kind in self.kinds}
        usual = moving_horizon(self.today)

        def belongs(entry: Entry) -> bool:
            withdrawn = not reference.knows(entry.product)
            horizon = self.horizons.get(entry.product, usual if withdrawn else None)
            return bool(horizon and entry.topic in topics and horizon.holds(entry.day))

        current = []
        for product, horizon in self.horizons.items():
            days = horizon.widened(_MARGIN) if previous else horizon
            named = product in (self.named or ())
            current += [
                with_reminders(entry_of(reference, event, self.lang, self.timed), self.reminders)
                for event in reference.events(product, days, self.kinds, self.policy, named)
            ]
        return revise(current, previous, belongs, self.today)

    def edition(
        self, previous: bytes, path: PathLike, title: str, site_path: str | None = None
    ) -> Edition:
        """The new edition. Reading the previous one is slow, so an untouched one is not read."""
        entries = self._entries()
        content = write_feed(entries, title, site_path)
        if not previous or previous == content:
            return Edition(entries, content)
        earlier = read_feed(previous, path)
        entries = self._entries(earlier)
        kept = {entry.uid for entry in entries}
        if self.named is not None and any(
            e.day >= self.today and e.uid not in kept for e in earlier
        ):
            note(
                f"{path} had coming events that are outside this export. They are left out, not "
                "cancelled, and their revisions are forgotten."
            )
        return Edition(entries, write_feed(entries, title, site_path))


def to_ical(
    calendar: Calendar,
    products: Products = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    on: DateLike | None = None,
    kinds: str | Iterable[str] = DEFAULT_KINDS,
    policy: str = DEFAULT_POLICY,
    days_before: int | None = None,
    lang: Language = "en",
    reminders: Iterable[int] = (),
    timed: bool = False,
    previous: PathLike | None = None,
) -> bytes:
    """Returns an .ics file of the events in a range; by default, in the months around `on`.

    `reminders` are days before each event. `previous` is the file that this one will replace: its
    events keep their UIDs, and those that have moved or gone get a higher SEQUENCE.
    """
    reference, today = Reference(calendar), read_today(on)
    names = names_of(products)
    feed = Feed(
        reference,
        today,
        horizons_of(reference, names, today, start, end, whole_strip=True),
        parse_kinds(kinds),
        reference.policy(policy, days_before),
        lang,
        timed,
        checked_reminders(reminders),
        frozenset(product for product, named in reference.select(names).items() if named),
    )
    title = feed_title(reference, feed.horizons, lang)
    content = feed.edition(previous_edition(previous), previous or "", title).content
    if len(content) > _COMFORTABLE_BYTES:
        note(
            f"This calendar is {len(content) / 1e6:.1f} MB, and Google Calendar may drop events "
            "above 1 MB. Choose fewer products, kinds or days."
        )
    return content


def previous_edition(path: PathLike | None) -> bytes:
    """The calendar at a path, or nothing if there is no file or it is no calendar."""
    content = read_bytes(path) if path is not None and Path(path).is_file() else b""
    if content.strip() and not is_calendar(content):
        note(f"{path} was not a calendar, so no earlier events are carried forward.")
    return content if is_calendar(content) else b""


def feed_title(reference: Reference, products: Iterable[str], lang: Language) -> str:
    chosen = list(products)
    name = _MANY if len(chosen) > 6 else products_title(reference, chosen)
    if len(chosen) > 1:
        whole = (g.name for g in reference.groups.values() if set(g.products) == set(chosen))
        name = next(whole, name)
    return f"{name.of(lang)} (rollcal)"
