"""Rewrite rules/holidays/ from the installed holiday libraries."""

from collections.abc import Iterable
from pathlib import Path

from rollcal.date_ranges import HOLIDAY_YEARS
from rollcal.days.libraries import LATER
from rollcal.days.stored import StoredHolidays
from rollcal.files import write_bytes
from rollcal.rulebook.folders import Rulebook

FOLDER = Path(__file__).parent.parent / "rules" / "holidays"


def refresh(source: str, years: Iterable[int]) -> list[int]:
    """Returns the years that the library does not know."""
    stored = StoredHolidays(source, FOLDER)
    unknown = [year for year in years if stored.year(year) is None]
    write_bytes(FOLDER / f"{source}.json", stored.to_bytes())
    return unknown


if __name__ == "__main__":
    for calendar in Rulebook().calendars.values():
        if calendar.holidays:
            unknown = refresh(calendar.holidays, HOLIDAY_YEARS)
            last = calendar.known_through or HOLIDAY_YEARS[-1]
            if later := [year for year in HOLIDAY_YEARS if year in unknown or year > last]:
                refresh(LATER + calendar.holidays, later)
