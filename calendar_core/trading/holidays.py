"""The weekdays that are not business days, and whether the market opens on them all the same."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from rollcal.date_ranges import FIRST_DAY, KNOWN_DAYS, LAST_DAY, DateRange
from rollcal.engine.catalogue import Catalogue
from rollcal.errors import OutOfRangeError, note
from rollcal.language import Language
from rollcal.records import Columns, Status, status_of

Trading = Literal["yes", "no", "unknown"]
Day = date

COLUMNS: Columns = {"date": "date", "name": "text", "holiday_trading": "text", "status": "text"}
_TRADING: dict[str | None, Trading] = {
    "open": "yes",
    "planned_open": "yes",
    "closed": "no",
    "planned_closed": "no",
    None: "unknown",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Holiday:
    """A weekday on which nothing lists, expires or settles, even if there is holiday trading."""

    date: Day
    name: str
    holiday_trading: Trading
    status: Status


def holidays_in(catalogue: Catalogue, asked: DateRange, lang: Language) -> Iterator[Holiday]:
    days, known = catalogue.calendars.home, asked.overlap(KNOWN_DAYS)
    extent = f"rollcal knows the days from {FIRST_DAY} to {LAST_DAY}."
    if known.is_empty:
        raise OutOfRangeError(f"{extent} Ask about a day in that time.")
    if known != asked:
        note(f"{extent} The rest of the range is left out.")
    for year in range(known.start.year, known.end.year + 1):
        for day, name in days.holidays(year).items():
            if known.holds(day):
                state = catalogue.rulebook.holiday_trading.state_on(day)
                yield Holiday(
                    date=day,
                    name=name.of(lang),
                    holiday_trading=_TRADING[state],
                    status=status_of(days.doubt(year) or state not in ("open", "closed")),
                )
