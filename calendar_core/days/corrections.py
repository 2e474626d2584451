"""Read a holiday file: our own date,status,name,announced, or the Cabinet Office's list."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from rollcal.contract_months import FRIDAY
from rollcal.errors import PressingNote, RollcalError, at, note, on_line, quoted
from rollcal.files import PathLike
from rollcal.input_limits import MAX_CLOSED_DAYS_A_YEAR
from rollcal.language import name_key, one_line
from rollcal.messages import a_few
from rollcal.reading.cell_text import OVERFLOW
from rollcal.reading.grids import source_of
from rollcal.reading.sheets import NAME_IT, SheetRow, find_table, read_sheet
from rollcal.reading.written_days import parse_date

_HEADERS = {
    "date": ("日付", "年月日"),
    "status": ("状態", "区分"),
    "name": ("名称", "名前", "国民の祝日・休日名称", "国民の祝日名称"),
    "announced": ("announced on", "発表日", "公表日", "告知日"),
}
_OFFICIAL_DATE = ("国民の祝日・休日月日", "国民の祝日月日")
_HARMLESS = ("memo", "note", "notes", "comment", "source", "備考", "メモ", "出典", "曜日")
_CLOSED = {"closed": True, "休業": True, "休場": True, "open": False, "営業": False}
_FEWEST_HOLIDAYS_IN_A_YEAR = 15


class Corrections(NamedTuple):
    closed: dict[date, str]
    opened: set[date]
    whole_years: set[int]
    """Years for which `closed` is the official list, so that no other national holiday holds."""
    announced: dict[date, date]
    """For a day that was closed or opened, the day on which that was made known, if it is given."""

    def known_by(self, day: date) -> "Corrections":
        """Returns the corrections without those that were announced after a day."""
        unknown = {changed for changed, announced in self.announced.items() if announced > day}
        closed = {each: name for each, name in self.closed.items() if each not in unknown}
        return self._replace(closed=closed, opened=self.opened - unknown)


def read_corrections(path: PathLike) -> Corrections:
    headers = {**_HEADERS, "date": (*_HEADERS["date"], *_OFFICIAL_DATE)}
    source = source_of(path)
    table = find_table(source, headers, ["date"], NAME_IT)
    rows = list(table.rows)
    is_official = bool(rows) and "status" not in rows[0].cells
    if is_official:
        try:
            read_sheet(source, {"official-date": _OFFICIAL_DATE}, ["official-date"])
        except RollcalError:
            raise RollcalError(
                "{path} has no status column. Give it the header date,status,name.", path=path
            ) from None

    if unread := [name for name in table.unread_names if name_key(name) not in _HARMLESS]:
        note(
            "{path}: these columns were not read: {names}. A holiday file has date, status, name, "
            "announced and memo.",
            PressingNote,
            path=path,
            names=a_few(map(quoted, unread), 5),
        )
    corrections = Corrections({}, set(), set(), {})
    for row in rows:
        try:
            _add(row, corrections)
        except RollcalError as error:
            raise RollcalError(at(on_line(path, row.line), error)) from None
    for day, announced in corrections.announced.items():
        if announced > day:
            note(
                "{path}: the change of {day} is announced on {announced}, after that day. Every "
                "date up to the announcement stays as it was. Check both days.",
                PressingNote,
                path=path,
                day=day,
                announced=announced,
            )
    per_year = Counter(day.year for day in corrections.closed)
    for year, count in per_year.items():
        if count > MAX_CLOSED_DAYS_A_YEAR:
            raise RollcalError(
                "{path} closes {count} days of {year}, over the limit of {limit}. "
                "List only the holidays.",
                path=path,
                count=count,
                year=year,
                limit=MAX_CLOSED_DAYS_A_YEAR,
            )
    if is_official:
        corrections.whole_years.update(
            year
            for year, count in per_year.items()
            # New Year's Day and Labour Thanksgiving Day show that neither end was cut off.
            if count >= _FEWEST_HOLIDAYS_IN_A_YEAR
            and {date(year, 1, 1), date(year, 11, 23)} <= corrections.closed.keys()
        )
    return corrections


def _add(row: SheetRow, corrections: Corrections) -> None:
    if row.overflows:
        raise RollcalError(OVERFLOW)
    day = parse_date(row.cells["date"])
    status = row.cells.get("status", "closed")
    name = row.cells.get("name", "")
    closed = _CLOSED.get(name_key(status))
    if closed is None:
        raise RollcalError("{status} is not a status. Write closed or open.", status=quoted(status))
    if day in (corrections.opened if closed else corrections.closed):
        raise RollcalError("{day} is both closed and open. Keep one of its rows.", day=day)
    if row.cells.get("announced"):
        announced = parse_date(row.cells["announced"])
        if corrections.announced.setdefault(day, announced) != announced:
            raise RollcalError("{day} is announced on two days. Keep one of its rows.", day=day)
    if closed:
        corrections.closed[day] = one_line(name)
    elif day.weekday() > FRIDAY:
        raise RollcalError(
            "{day} is on a weekend, which cannot be opened. Check the date.", day=day
        )
    else:
        corrections.opened.add(day)
