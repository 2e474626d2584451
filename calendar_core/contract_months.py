"""Contract months (限月), and the arithmetic of months.

Inside rollcal a contract month is a date: the first of the month, or the day that ends its week.
Its code is what JPX writes and users see: 202612, or 20260501 for a week.
"""

from collections.abc import Collection
from datetime import date, timedelta
from enum import StrEnum
from functools import lru_cache

from rollcal.clock import ONE_DAY
from rollcal.language import MONTHS, Text, join

FRIDAY = 4
FISCAL_YEAR_START = 4

_ONE_WEEK = timedelta(weeks=1)
_CYCLE_NAMES = {
    tuple(range(1, 13)): Text("consecutive months", "連続する各月"),
    tuple(range(2, 13, 2)): Text("even months", "偶数月"),
    tuple(range(1, 13, 2)): Text("odd months", "奇数月"),
}


@lru_cache(maxsize=8192)
def add_months(day: date, months: int) -> date:
    """The first of the month that lies some months from a day's own."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def month_end(day: date) -> date:
    return add_months(day, 1) - ONE_DAY


@lru_cache(maxsize=8192)
def month_from_code(contract_month: str) -> date:
    return date(int(contract_month[:4]), int(contract_month[4:6]), int(contract_month[6:] or 1))


def cycle_name(months: Collection[int]) -> Text:
    cycle = tuple(sorted(months))
    return _CYCLE_NAMES.get(cycle) or join([MONTHS[month] for month in cycle], Text("/", "・"))


class Tenor(StrEnum):
    """What one contract stands for. Rule files call it `period`."""

    MONTH = "month"
    WEEK = "week"
    FISCAL_YEAR = "fiscal-year"
    NONE = "none"

    def month_near(self, day: date, weekday: int) -> date:
        if self is Tenor.WEEK:
            return day + timedelta((weekday - day.weekday()) % 7)
        return day.replace(day=1)

    def step(self, month: date, count: int) -> date:
        return month + count * _ONE_WEEK if self is Tenor.WEEK else add_months(month, count)

    def distance(self, start: date, end: date) -> int:
        """The count by which `step` leads from one to the other."""
        if self is Tenor.WEEK:
            return (end - start) // _ONE_WEEK
        return (end.year - start.year) * 12 + end.month - start.month

    def code(self, month: date) -> str:
        """The contract month as JPX writes it."""
        if self is Tenor.NONE:
            return ""
        digits = month.year * 100 + month.month
        return str(digits * 100 + month.day if self is Tenor.WEEK else digits)

    def in_brief(self, contract_month: str, day: date) -> Text:
        """For a title on that day. Japanese leaves the year out where the month is near."""
        if self is not Tenor.MONTH and self is not Tenor.WEEK:
            return self.in_words(contract_month)
        month = month_from_code(contract_month)
        name, year = MONTHS[month.month], f"{month.year % 100:02}"
        if self is Tenor.WEEK:
            return Text(f"week to {month.day} {name.en}", f"{month.month}/{month.day}週")
        is_near = abs(Tenor.MONTH.distance(day, month)) <= 2
        return Text(f"{name.en} {year}", f"{name.ja}限" if is_near else f"{year}年{name.ja}限")

    def in_words(self, contract_month: str) -> Text:
        """The contract month as a person would say it."""
        if self is Tenor.NONE:
            return Text("", "")
        month = month_from_code(contract_month)
        year, name = month.year, MONTHS[month.month]
        if self is Tenor.WEEK:
            return Text(
                f"week to {month.day} {name.en} {year}", f"{year}年{name.ja}{month.day}日週"
            )
        if self is Tenor.FISCAL_YEAR:
            return Text(f"FY{year}", f"{year}年度")
        return Text(f"{name.en} {year}", f"{year}年{name.ja}限")
