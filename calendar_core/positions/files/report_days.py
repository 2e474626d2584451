"""The day of which a file speaks. It is the file's own, whichever of its rows we keep."""

import re
from collections.abc import Sequence
from datetime import date

from rollcal.date_ranges import KNOWN_DAYS
from rollcal.days.business_days import BusinessDays
from rollcal.errors import PressingNote, RollcalError, note
from rollcal.language import normalise
from rollcal.positions.files.headers import Row
from rollcal.positions.files.rows import account_in, days_in
from rollcal.reading.written_days import parse_date, parts_of, readings
from rollcal.rulebook.layout_files import Layout

_MOST_BUSINESS_DAYS_OLD = 5
_DAY_IN_A_TITLE = re.compile(
    r"(?:令和)?\d{1,4}[-/.年]\d\d?[-/.月]\d{1,4}|\b20\d{6}\b|\b[a-z]{3,9} \d\d?, \d{4}"
    r"|\b\d\d? [a-z]{3,9} \d{4}"
)


class ReportDays:
    """Gathers the days that one file mentions as its own: in any section, mark or title.

    A report of several days repeats each position, and says nothing of one that has been closed. So
    only the rows of its last day count, and there may be none.
    """

    def __init__(self, file: str) -> None:
        self.marked = ""
        """The last day of the part that the latest mark began."""
        self._file = file
        self._written: dict[str | None, set[str]] = {}
        """By account. None is for the whole file."""
        self._in_titles: set[date] = set()

    def read_row(self, row: Row) -> None:
        if written := row.cells.get("as_of"):
            self._written.setdefault(account_in(row.cells.get("account", "")), set()).add(written)

    def read_mark(self, cells: list[str], layouts: Sequence[Layout]) -> None:
        """Reads a line like BOF, an account, and among its other cells a first and a last day."""
        if len(cells) > 2 and any(
            each.patterns["period_mark"].search(cells[0]) for each in layouts
        ):
            days = [cell for cell in cells[2:] if len(cell) > 7 and readings(parts_of(cell))]
            if days:
                self.marked = days[:2][-1]
                self._written.setdefault(account_in(cells[1]), set()).add(self.marked)

    def read_title(self, text: str, layout: Layout) -> None:
        if layout.patterns["as_of"].search(normalise(text[:200])):
            self.read_period(text)

    def read_period(self, text: str) -> None:
        self._in_titles |= days_mentioned(text)

    def current(self, account: str | None, cells: set[str], days: BusinessDays) -> set[str]:
        """Returns those of the days written beside an account's positions that are its last.

        A report may end on a day off, and have the positions of the business day before.
        """
        mentioned = self._written.get(account, set()) | self._written.get(None, set())
        if account is None:
            mentioned = mentioned.union(*self._written.values())
        if len(mentioned) < 2:
            return cells
        by_cell = self._as_days(mentioned)
        last = max(by_cell.values())
        if KNOWN_DAYS.holds(last):
            last = days.previous_or_same(last)
        last = max([last, *(by_cell[cell] for cell in cells if cell)])
        return {cell for cell in cells if not cell or by_cell[cell] == last}

    def note_age(self, days: BusinessDays, today: date) -> None:
        """Says so if the file, or any account in it, is old enough to miss a position."""
        latest = [
            max((day for cell in cells for day in days_in(cell)), default=date.max)
            for cells in self._written.values()
        ]
        day = min(latest) if latest else max(self._in_titles, default=date.max)
        if day < days.shift(today, -_MOST_BUSINESS_DAYS_OLD):
            note(
                "{file} is as of {day}, which is {count:,} days ago. If you have traded since, "
                "download it again.",
                PressingNote,
                file=self._file,
                day=day,
                count=(today - day).days,
            )

    def _as_days(self, cells: set[str]) -> dict[str, date]:
        try:
            return {cell: _one_day(cell) for cell in sorted(cells)}
        except RollcalError as error:
            raise RollcalError(
                "{file} covers several days, and the last cannot be told. {error}",
                file=self._file,
                error=error,
            ) from None


def days_mentioned(title: str) -> set[date]:
    return {
        day for each in _DAY_IN_A_TITLE.findall(normalise(title[:200])) for day in days_in(each)
    }


def _one_day(cell: str) -> date:
    days = days_in(cell)
    return days.pop() if len(days) == 1 else parse_date(cell)
