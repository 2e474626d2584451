"""Alarms, which ring at 09:00 some days before an event: for an all-day one, the reader's 09:00."""

from collections.abc import Iterable
from datetime import datetime, time, timedelta

from rollcal.clock import TOKYO
from rollcal.errors import RollcalError
from rollcal.exports.ical.rfc5545 import CANCELLED, Entry
from rollcal.input_limits import MAX_REMINDER_DAYS, MAX_REMINDERS

_MORNING = timedelta(hours=9)
_LEAST_WARNING = timedelta(hours=1)


def checked_reminders(days: Iterable[int]) -> tuple[int, ...]:
    chosen = tuple(sorted(set(days), reverse=True))
    if len(chosen) > MAX_REMINDERS or not all(0 <= day <= MAX_REMINDER_DAYS for day in chosen):
        raise RollcalError(
            "Too many reminders, or one out of range. "
            "Give up to {limit}, each from 0 to {days} days before.",
            limit=MAX_REMINDERS,
            days=MAX_REMINDER_DAYS,
        )
    return chosen


def with_reminders(entry: Entry, days: tuple[int, ...]) -> Entry:
    """Returns the entry with alarms. That of a timed event rings at least an hour before it."""
    if not days or entry.status == CANCELLED:
        return entry
    alarms = [_MORNING - timedelta(count) for count in days]
    if isinstance(entry.start, datetime):
        since_midnight = entry.start - datetime.combine(entry.day, time.min, TOKYO)
        alarms = [min(alarm - since_midnight, -_LEAST_WARNING) for alarm in alarms]
    return entry._replace(alarms=tuple(alarms))
