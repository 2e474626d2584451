"""Contract months (限月), and the arithmetic of months.

Inside rollcal a contract month is a date: the first of the month, or the day that ends its week.
Its code is what JPX writes and users see: 202612, or 20260501 for a week.
"""

from collections.abc import Collection
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache

from rollcal.clock import ONE_DAY
from rollcal.language import MONTHS
from rollcal.messages import SLASHES, EnglishOr, Name, Text, join, tr, tr_in

FRIDAY = 4
FISCAL_YEAR_START = 4
RESET_MONTH = 12

_ONE_WEEK = timedelta(weeks=1)
_CYCLE_NAMES = {
    tuple(range(1, 13)): tr("consecutive months"),
    tuple(range(2, 13, 2)): tr("even months"),
    tuple(range(1, 13, 2)): tr("odd months"),
}


@lru_cache(maxsize=8192)
def add_months(day: date, months: int) -> date:
    """Returns the first of the month that lies some months from a day's own."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def month_end(day: date) -> date:
    return add_months(day, 1) - ONE_DAY


@lru_cache(maxsize=8192)
def month_from_code(contract_month: str) -> date:
    return date(int(contract_month[:4]), int(contract_month[4:6]), int(contract_month[6:] or 1))


def cycle_name(months: Collection[int]) -> Text:
    cycle = tuple(sorted(months))
    return _CYCLE_NAMES.get(cycle) or join([MONTHS[month] for month in cycle], SLASHES)


class Tenor(StrEnum):
    """What one contract stands for. Rule files call it `period`."""

    MONTH = "month"
    WEEK = "week"
    FISCAL_YEAR = "fiscal-year"
    RESET_YEAR = "reset-year"
    """A December, the only month of its year, and so called by that year."""
    NONE = "none"

    def month_near(self, day: date, weekday: int) -> date:
        if self is Tenor.WEEK:
            return day + timedelta((weekday - day.weekday()) % 7)
        return day.replace(day=1)

    def step(self, month: date, count: int) -> date:
        return month + count * _ONE_WEEK if self is Tenor.WEEK else add_months(month, count)

    def distance(self, start: date, end: date) -> int:
        """Returns the count by which `step` leads from one to the other."""
        if self is Tenor.WEEK:
            return (end - start) // _ONE_WEEK
        return (end.year - start.year) * 12 + end.month - start.month

    def code(self, month: date) -> str:
        """Returns the contract month as JPX writes it."""
        if self is Tenor.NONE:
            return ""
        digits = month.year * 100 + month.month
        return str(digits * 100 + month.day if self is Tenor.WEEK else digits)

    def in_brief(self, contract_month: str, day: date) -> Text:
        """Returns the month for a title on that day. Only English keeps the year of a near one."""
        if self is Tenor.RESET_YEAR:
            brief = Tenor.MONTH.in_brief(contract_month, day)
            return EnglishOr(brief, self.in_words(contract_month))
        if self is not Tenor.MONTH and self is not Tenor.WEEK:
            return self.in_words(contract_month)
        month = month_from_code(contract_month)
        name, year = MONTHS[month.month], f"{month.year % 100:02}"
        if self is Tenor.WEEK:
            return EnglishOr(
                f"week to {month.day} {name.english}",
                tr("week to {month}/{day}", month=month.month, day=month.day),
            )
        brief = tr_in(
            "a contract month, its year in two digits", "{month} {year}", month=name, year=year
        )
        is_near = abs(Tenor.MONTH.distance(day, month)) <= 2
        return (
            EnglishOr(brief, tr_in("a near contract month", "{month}", month=name))
            if is_near
            else brief
        )

    def in_words(self, contract_month: str) -> Text:
        """Returns the contract month as a person would say it."""
        if self is Tenor.NONE:
            return Name("", "")
        month = month_from_code(contract_month)
        year, name = month.year, MONTHS[month.month]
        if self is Tenor.WEEK:
            return tr("week to {day} {month} {year}", day=month.day, month=name, year=year)
        if self is Tenor.FISCAL_YEAR:
            return tr("FY{year}", year=year)
        words = tr_in("a contract month", "{month} {year}", month=name, year=year)
        return (
            EnglishOr(words, tr("{year} reset", year=year)) if self is Tenor.RESET_YEAR else words
        )
