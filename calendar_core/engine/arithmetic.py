"""The calendar arithmetic of each step in a rule. A step gives a day, and any doubt about it."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache

from rollcal.contract_months import add_months, month_end
from rollcal.days.calendars import Calendars
from rollcal.language import Text
from rollcal.rulebook import steps

Doubts = tuple[Text, ...]
Operation = Callable[[date], tuple[date, Doubts]]
"""A starting step takes a contract month, and a move takes the day so far."""


def operation(step: steps.Step, calendars: Calendars) -> Operation:
    """Raises ValueError, when called, for a day that the month does not have."""
    match step:
        case steps.EndOfWeek() | steps.OtherDate():
            return lambda day: (day, ())  # a week is its own day; the engine finds other dates
        case steps.DayOfMonth(steps.LAST, offset):
            return lambda month: (month_end(add_months(month, offset)), ())
        case steps.DayOfMonth(number, offset):
            return lambda month: (add_months(month, offset).replace(day=number), ())
        case steps.WeekdayOfMonth(nth, weekday, offset):
            return lambda month: (_nth_weekday(add_months(month, offset), nth, weekday), ())
        case steps.AddDays(count):
            return lambda day: (day + timedelta(count), ())

    days = calendars[step.calendar]

    def on_the_calendar(start: date) -> tuple[date, Doubts]:
        if isinstance(step, steps.AddBusinessDays):
            day = days.shift(start, step.days)
        elif isinstance(step, steps.BusinessDayOfMonth):
            start = day = days.nth_of_month(add_months(start, step.month_offset), step.nth)
        else:
            day = start if days.is_business_day(start) else days.shift(start, step.direction)
            if step.never_last_business_day and day == days.nth_of_month(day, steps.LAST):
                day = days.shift(day, step.direction)
        doubt = days.doubt(max(start, day).year)
        return day, (doubt,) if doubt else ()

    return cache(on_the_calendar)


def _nth_weekday(month: date, nth: int, weekday: int) -> date:
    earliest = (
        month_end(month) - timedelta(6) if nth == steps.LAST else month + timedelta(weeks=nth - 1)
    )
    return earliest + timedelta((weekday - earliest.weekday()) % 7)
