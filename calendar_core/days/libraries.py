"""Ask the libraries for holidays. They are slow, so see `stored`."""

from datetime import date

from rollcal.contract_months import FRIDAY
from rollcal.date_ranges import HOLIDAY_YEARS
from rollcal.errors import RollcalError

NATIONAL = "jpholiday"
LATER = "holidays-"
"""Before an exchange's code, for its years as the `holidays` package foresees them."""

Years = dict[str, dict[str, str] | None]
"""Year -> "MM-DD" -> name, for closed weekdays. None where the library does not know the year."""


def package_of(source: str) -> str:
    if source.startswith(LATER):
        return "holidays"
    return NATIONAL if source == NATIONAL else "exchange_calendars"


def ask(source: str, year: int) -> Years:
    """Returns a year's holidays, and any other years that come at no further cost."""
    if source.startswith(LATER):
        return _foreseen(source.removeprefix(LATER), year)
    return _national(year) if source == NATIONAL else _exchange(source)


def _national(year: int) -> Years:
    from jpholiday import JPHoliday

    # An instance of our own, untouched by holidays that other code registers with the module.
    holidays = JPHoliday().year_holidays(year)
    return {str(year): {str(h.date)[5:]: h.name for h in holidays if h.date.weekday() <= FRIDAY}}


def _foreseen(code: str, year: int) -> Years:
    import holidays

    if code not in holidays.list_supported_financial():
        return {str(year): None}
    found = holidays.financial_holidays(code, years=year, language="en_US")
    closed = {str(day)[5:]: found[day] for day in sorted(found) if day.weekday() <= FRIDAY}
    return {str(year): closed or None}


def _exchange(code: str) -> Years:
    import exchange_calendars
    import pandas as pd

    if code not in exchange_calendars.get_calendar_names(include_aliases=False):
        raise RollcalError(
            "exchange-calendars has no calendar {code}. Use a code such as XNYS.", code=code
        )
    kind = type(exchange_calendars.get_calendar(code))
    first, last = date(HOLIDAY_YEARS[0], 1, 1), date(HOLIDAY_YEARS[-1], 12, 31)
    start = max(first, kind.bound_min().date()) if kind.bound_min() else first
    end = min(last, kind.bound_max().date()) if kind.bound_max() else last
    # The default bounds slide with today's date, so they are always given.
    calendar = exchange_calendars.get_calendar(code, start=str(start), end=str(end))
    rules = calendar.regular_holidays
    names = dict(rules.holidays(start, end, return_name=True).items()) if rules else {}

    closed = pd.bdate_range(start, end).difference(calendar.sessions)
    return {
        str(year): {str(day)[5:10]: names.get(day, "") for day in closed[closed.year == year]}
        if start <= date(year, 1, 1) and date(year, 12, 31) <= end
        else None
        for year in HOLIDAY_YEARS
    }
