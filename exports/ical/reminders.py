"""Alarms, which ring at 09:00 in Tokyo some days before an event."""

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
            f"Too many reminders, or one out of range. Give up to {MAX_REMINDERS}, "
            f"each from 0 to {MAX_REMINDER_DAYS} days before."
        )
    return chosen


def with_reminders(entry: Entry, days: tuple[int, ...]) -> Entry:
    """An alarm for a timed event rings at least an hour before it, even if that is before 09:00."""
    if not days or entry.status == CANCELLED:
        return entry
    alarms = [_MORNING - timedelta(count) for count in days]
    if isinstance(entry.start, datetime):
        since_midnight = entry.start - datetime.combine(entry.day, time.min, TOKYO)
        alarms = [min(alarm - since_midnight, -_LEAST_WARNING) for alarm in alarms]
    return entry._replace(alarms=tuple(alarms))
