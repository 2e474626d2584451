"""Read a contract month as exchanges, brokers and spreadsheets write it."""

import re
from contextlib import suppress
from datetime import date

from rollcal.contract_months import FISCAL_YEAR_START, RESET_MONTH, Tenor
from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.messages import OR, join
from rollcal.reading.written_days import (
    full_year,
    is_number,
    month_number,
    parse_date,
    parts_of,
    readings,
)

MonthLike = date | str | int

MONTH_LETTERS = "fghjkmnquvxz"
_FISCAL_YEAR = re.compile(r"fy ?(\d\d|\d{4})|(\d\d|\d{4})年度|(20\d\d)")
_RESET_YEAR = re.compile(r"/?(?:リセット|reset)? ?((?:20)?\d\d)年?(?:12月)? ?(?:リセット|reset)?")


def parse_month(value: MonthLike, tenor: Tenor = Tenor.MONTH) -> date:
    """Returns the contract month that a value names."""
    if isinstance(value, date):
        day = parse_date(value)
        return day if tenor is Tenor.WEEK else day.replace(day=1)
    text = re.sub(r"(限月?|ぎり|週|物)$|^week to ", "", normalise(str(value)))
    if tenor is Tenor.WEEK:
        if not readings(parts_of(text)):
            raise RollcalError(
                "{value} is not a week. Give the day that ends it, like 2026-05-01.",
                value=quoted(value),
            )
        return parse_date(text)
    if tenor is Tenor.RESET_YEAR and (found := _RESET_YEAR.fullmatch(text)):
        return date(full_year(found[1]), RESET_MONTH, 1)
    if found := _FISCAL_YEAR.fullmatch(text):
        if tenor is Tenor.FISCAL_YEAR:
            year = full_year(found[1] or found[2] or found[3])
            return date(max(year, 1), FISCAL_YEAR_START, 1)
        if not found[3]:
            raise RollcalError(
                "{value} is a fiscal year, which is a product of its own. "
                "Name that product, or give a month.",
                value=quoted(value),
            )

    if found := re.fullmatch(r"(\d{4}|\d\d)\.1", text):
        raise RollcalError(
            "{value} could be January, or October with its last zero lost. "
            "Write {year}-01 or {year}-10.",
            value=quoted(value),
            year=found[1],
        )
    parts = parts_of(text)
    months = _month_readings(parts, year_first="年" in text)
    if not months and (days := readings(parts)):
        # Excel makes 2027-02 the 1st of that month, but Feb-27 the 27th of this February.
        months = {day.replace(day=1) for day in days if day.day in (1, day.year % 100)}
        if not months:
            raise RollcalError(
                "{value} is a day, and Excel may have made it from a month of another year. "
                "Write the contract month like 202612.",
                value=quoted(value),
            )
    if not months:
        raise RollcalError(
            "{value} is not a contract month. Write it like 2026-12, 202612 or Z26.",
            value=quoted(value),
        )
    if len(months) > 1:
        choices = join((str(month)[:7] for month in sorted(months)), OR)
        raise RollcalError(
            "{value} could be {days}. Write it in that form.", value=quoted(value), days=choices
        )
    return months.pop()


def _month_readings(parts: list[str], year_first: bool) -> set[date]:
    orders: list[tuple[str, str]] = []
    match parts:
        case [whole] if is_number(whole) and len(whole) in (4, 6):
            # A bare 2012 is far more likely a year than December 2020.
            is_year = len(whole) == 4 and whole.startswith("20")
            orders = [] if is_year else [(whole[:-2], whole[-2:])]
        case [whole] if is_number(whole) and len(whole) == 8 and whole.endswith("00"):
            orders = [(whole[:4], whole[4:6])]
        case [letter, year] if len(letter) == 1 and letter in MONTH_LETTERS:
            orders = [(year, str(MONTH_LETTERS.index(letter) + 1))]
        case [first, second]:
            orders = [(first, second)] if year_first else [(first, second), (second, first)]
    months = set()
    for year, month in orders:
        with suppress(ValueError, OverflowError):
            months.add(date(full_year(year), month_number(month) or int(month), 1))
    # 27/02 is February 2027: the other reading of 11/02 or 10/09 is before any known contract.
    return {month for month in months if month.year >= 2010} or months
