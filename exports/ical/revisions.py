"""Carry a feed forward, so that subscribers see an event move rather than double."""

from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta

from rollcal.clock import TOKYO
from rollcal.exports.ical.rfc5545 import CANCELLED, Entry
from rollcal.messages import LANGUAGES, Language, tr

_CANCELLED = tr("Cancelled: {title}")


def revise(
    current: Iterable[Entry],
    previous: Iterable[Entry],
    belongs: Callable[[Entry], bool],
    today: date,
    lang: Language,
) -> list[Entry]:
    """Returns the feed's entries, numbered on from the previous ones.

    `belongs` says whether an entry's day and subject are the feed's business. `current` may reach
    beyond that, so that an event which has moved out is shown moved. An earlier entry that still
    belongs but has no successor is cancelled.
    """
    earlier = {entry.uid: entry for entry in previous}
    revised = []
    for entry in current:
        old = earlier.pop(entry.uid, None)
        if (
            belongs(entry)
            or (old and belongs(old))
            or (old and old.sequence and entry.day >= today)
        ):
            revised.append(_successor(old, entry, today) if old else entry)
    for old in filter(belongs, earlier.values()):
        revised.append(_successor(old, _cancelled(old, lang), today))
    return revised


def start_of(day: date) -> datetime:
    """Returns a revision's stamp: a day, not the clock, so that a rerun gives the same bytes."""
    return datetime.combine(day, time.min, TOKYO).astimezone(UTC)


def _cancelled(entry: Entry, lang: Language) -> Entry:
    """Returns the entry cancelled, in its title too, because some readers ignore STATUS."""
    says_so = entry.summary.startswith(
        tuple(_CANCELLED.fill(title="").of(each) for each in LANGUAGES)
    )
    summary = entry.summary if says_so else _CANCELLED.fill(title=entry.summary).of(lang)
    return entry._replace(status=CANCELLED, alarms=(), summary=summary)


def _successor(old: Entry, new: Entry, today: date) -> Entry:
    if new.says_the_same_as(old):
        return old
    stamp = max(start_of(today), old.stamp + timedelta(seconds=1))
    return new._replace(sequence=old.sequence + 1, stamp=stamp)
