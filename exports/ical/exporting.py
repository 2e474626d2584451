"""A calendar file of one's own choosing."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from rollcal import Calendar
from rollcal.date_ranges import DateRange
from rollcal.errors import note
from rollcal.exports.horizons import horizons_of, moving_horizon
from rollcal.exports.ical.digests import DIGEST_KINDS
from rollcal.exports.ical.entries import Style
from rollcal.exports.ical.feeds import FEED_KINDS, Feed, Feeds
from rollcal.exports.ical.reminders import checked_reminders
from rollcal.exports.ical.rfc5545 import is_calendar
from rollcal.exports.links import checked_base
from rollcal.files import PathLike, read_bytes
from rollcal.language import checked_language
from rollcal.messages import Language
from rollcal.reference import (
    DEFAULT_POLICY,
    DateLike,
    Products,
    Reference,
    names_of,
    parse_kinds,
    read_today,
)

_COMFORTABLE_BYTES = 1_000_000


def to_ical(
    calendar: Calendar,
    products: Products = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    on: DateLike | None = None,
    kinds: str | Iterable[str] = FEED_KINDS,
    policy: str = DEFAULT_POLICY,
    days_before: int | None = None,
    lang: Language = "en",
    reminders: Iterable[int] = (),
    timed: bool = False,
    previous: PathLike | None = None,
    digest: bool = False,
    long_windows: bool = False,
    base_url: str | None = None,
) -> bytes:
    """Returns an .ics file of the events in a range; by default, in the months around `on`.

    `reminders` are days before each event. `previous` is the file that this one will replace: its
    events keep their UIDs, and those that have moved or gone get a higher SEQUENCE. A `digest` has
    one event a day for each kind, by default cut-offs, last days, deliveries and rolls.
    `long_windows` makes a window one event over all its days. `base_url` adds links to a site.
    """
    reference, today, names = Reference(calendar), read_today(on), names_of(products)
    style = Style(
        checked_language(lang),
        timed,
        long_windows,
        None if base_url is None else checked_base(base_url),
    )
    chosen = parse_kinds(DIGEST_KINDS if digest and kinds is FEED_KINDS else kinds)
    roll_policy, days = reference.policy(policy, days_before), checked_reminders(reminders)
    horizons = horizons_of(reference, names, today, start, end, whole_strip=not digest)
    feeds = Feeds(reference, today)
    if digest:
        feed = feeds.digest(horizons, chosen, roll_policy, style)
    else:
        named = [product for product, is_named in reference.select(names).items() if is_named]
        feed = feeds.of_products(horizons, chosen, roll_policy, style, named)
    return _written_over(feed.with_reminders(days), today, previous)


def days_ical(
    calendar: Calendar,
    name: str,
    days: DateRange | None,
    today: date,
    lang: Language,
    previous: PathLike | None,
) -> bytes:
    feed = Feeds(Reference(calendar), today).of_days(name, days or moving_horizon(today), lang)
    return _written_over(feed, today, previous)


def previous_edition(path: PathLike | None) -> bytes:
    """Returns the calendar at a path, or nothing if there is no file or it is no calendar."""
    if path is None or not Path(path).is_file():
        return b""
    content = read_bytes(path)
    if not is_calendar(content):
        note("{path} was not a calendar, so no earlier events are carried forward.", path=path)
    return content if is_calendar(content) else b""


def _written_over(feed: Feed, today: date, previous: PathLike | None) -> bytes:
    edition = feed.edition(today, previous_edition(previous), previous or "")
    if any(entry.day >= today for entry in edition.dropped):
        note(
            "{previous} had coming events that are outside this export. "
            "They are left out, not cancelled, and their revisions are forgotten.",
            previous=previous,
        )
    if len(edition.content) > _COMFORTABLE_BYTES:
        note(
            "This calendar is {count:.1f} MB, and Google Calendar may drop events above 1 MB. "
            "Choose fewer products, kinds or days, or a digest.",
            count=len(edition.content) / 1000000.0,
        )
    return edition.content
