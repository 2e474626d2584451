"""Rewrite rules/holidays/ from the installed jpholiday and exchange-calendars."""

from pathlib import Path

from rollcal.date_ranges import HOLIDAY_YEARS
from rollcal.days.stored import StoredHolidays
from rollcal.files import write_bytes
from rollcal.rulebook.folders import Rulebook

FOLDER = Path(__file__).parent.parent / "rules" / "holidays"

if __name__ == "__main__":
    for source in {calendar.holidays for calendar in Rulebook().calendars.values()} - {""}:
        stored = StoredHolidays(source, FOLDER)
        for year in HOLIDAY_YEARS:
            stored.year(year)
        write_bytes(FOLDER / f"{source}.json", stored.to_bytes())
