"""The words of the rule language. A date rule is a starting day followed by moves."""

from typing import NamedTuple

CalendarNames = tuple[str, ...]
HOME: CalendarNames = ("japan",)
LAST = -1


class DayOfMonth(NamedTuple):
    day: int
    month_offset: int


class BusinessDayOfMonth(NamedTuple):
    nth: int
    month_offset: int
    calendar: CalendarNames


class WeekdayOfMonth(NamedTuple):
    nth: int
    weekday: int
    month_offset: int


class EndOfWeek(NamedTuple):
    """The day that a weekly contract is named after."""


class OtherDate(NamedTuple):
    """Another date of this contract, of the one that it replaces, or of another product's."""

    field: str
    product: str | None
    month_offset: int
    replaced: bool


class AddDays(NamedTuple):
    days: int


class AddBusinessDays(NamedTuple):
    days: int
    calendar: CalendarNames


class IfClosed(NamedTuple):
    direction: int
    calendar: CalendarNames
    never_last_business_day: bool


Start = DayOfMonth | BusinessDayOfMonth | WeekdayOfMonth | EndOfWeek | OtherDate
Move = AddDays | AddBusinessDays | IfClosed
Step = Start | Move
