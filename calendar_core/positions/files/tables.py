"""One pass over a sheet: each line is classified, and then acted on."""

import re
from collections.abc import Sequence
from datetime import date
from enum import Enum, auto
from itertools import zip_longest
from typing import NamedTuple

from rollcal.errors import RollcalError, note, quoted
from rollcal.input_limits import MAX_COLUMNS
from rollcal.messages import a_few
from rollcal.positions.files.headers import Header, Row, header_in
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.report_days import ReportDays, days_mentioned
from rollcal.positions.files.sides import sides_spoken_of
from rollcal.reading.cell_text import Lines
from rollcal.rulebook.layout_files import Layout

_DITTO = {"〃", "同上"}
_LIST_WORDS = re.compile("一覧|明細|ポジション|positions?|[【】■●:]")


class Table(NamedTuple):
    """The rows under one header. What a whole column says is judged from all of them."""

    header: Header
    where: object
    titles: list[str]
    """Its sheet's name, and the lines between it and the table before."""
    rows: list[Row]
    totals: list[int]
    """The lines that only add up others."""
    notes: list[str]
    has_its_own_header: bool = True
    """False for rows that only a heading parts from those above."""

    def column(self, index: int) -> set[str]:
        return {row.cell(index) for row in self.rows}

    @property
    def other_heading(self) -> str | None:
        """Returns its heading, if that is one for orders or for closed positions."""
        layout = self.header.layout
        headings = [title for title in self.titles if not _names_a_block(title, layout)]
        return layout.first_like("other_heading", headings[-1:])

    @property
    def is_surely_unheld(self) -> bool:
        """Returns whether it is a whole table of orders or closed rows, with no heading inside."""
        is_one_block = self.has_its_own_header and not any(r.is_words_alone for r in self.rows)
        return bool(self.other_heading) and is_one_block

    @property
    def account(self) -> str | None:
        """Returns the account that its heading or its sheet's name gives."""
        matches = (self.header.layout.patterns["account_title"].match(t[:200]) for t in self.titles)
        return next((found[1] for found in reversed(list(matches)) if found), None)

    @property
    def days(self) -> set[date]:
        return {day for title in self.titles for day in days_mentioned(title)}

    @property
    def is_of_one_side(self) -> bool:
        return any(len(sides_spoken_of(title, self.header.layout)) == 1 for title in self.titles)


def name_accounts(tables: Sequence[Table]) -> None:
    """Gives rows the account in their heading, where a file has blocks of several."""
    accounts = [table.account for table in tables]
    if len(set(accounts) - {None}) < 2:
        return
    for table, account in zip(tables, accounts, strict=True):
        if account:
            for row in table.rows:
                row.cells["account"] = row.cells.get("account") or account


def _names_a_block(text: str, layout: Layout) -> bool:
    """Returns whether a line gives the account or the day of the rows below it."""
    is_dated = layout.first_like("as_of", [text]) and days_mentioned(text)
    return bool(is_dated or layout.patterns["account_title"].match(text[:200]))


class Line(Enum):
    BLANK = auto()
    """Empty, a rule of dashes, or a mark that the layout says is no position."""
    TITLE = auto()
    HEADING = auto()
    """Under the same header, it begins the rows of another account or day, or orders."""
    HEADER = auto()
    OTHER_HEADER = auto()
    """It begins a section of something else, such as trades or cash."""
    OTHER_ROW = auto()
    POSITION = auto()
    TOTAL = auto()
    NOTE = auto()


class TableFinder:
    """Gathers the tables of positions in one sheet. A file may begin again with other columns.

    What a line is depends on its own cells and on the header above it, never on its neighbours. So
    the order of a table's rows changes nothing, but for a ditto mark.
    """

    def __init__(
        self, layouts: Sequence[Layout], sheet: str | None, where: object, days: ReportDays
    ) -> None:
        self._layouts = layouts
        self._sheet = sheet
        self._where = where
        self._days = days
        self._layout = layouts[-1]
        self._symbol_titles = {
            title for each in layouts for title, role in each.roles.items() if role == "symbol"
        }
        self._table: Table | None = None
        self._other: Header | None = None
        self._titles = [sheet or ""]
        self._side_title = sheet if sheet and self._is_about_a_side(sheet) else ""
        self._above: list[str] = []

    def tables(self, lines: Lines) -> list[Table]:
        tables, notes = [], []
        for line, cells in lines:
            match self._kind_of(cells):
                case Line.BLANK:
                    self._days.read_mark(cells, self._layouts)
                case Line.HEADING if self._table:
                    self._read_title(cells)
                    self._table = self._table._replace(
                        titles=self._titles, rows=[], totals=[], has_its_own_header=False
                    )
                    tables.append(self._table)
                case Line.TITLE:
                    self._read_title(cells)
                case Line.HEADER:
                    tables.append(self._begin_table(cells))
                case Line.OTHER_HEADER:
                    self._table, self._other = None, header_in(cells, self._layouts)
                case Line.OTHER_ROW if self._other:
                    self._days.read_row(self._other.row(self._sheet, line, cells))
                case Line.POSITION if self._table:
                    self._table.rows.append(self._position(self._table.header, line, cells))
                case Line.TOTAL if self._table:
                    self._table.totals.append(line)
                case Line.NOTE if self._table:
                    self._table.notes.append(" ".join(filter(None, cells)))
                    notes.append(line)
        if notes:
            note(
                "{where}: these lines are taken to be notes, not positions: {lines}.",
                where=self._where,
                lines=a_few(notes, 5),
            )
        return tables

    def _kind_of(self, cells: list[str]) -> Line:
        keys = list(map(word_key, cells[:MAX_COLUMNS]))
        if not any(keys) and not any(map(word_key, cells[MAX_COLUMNS:])):
            return Line.BLANK
        filled = len(keys) - keys.count("")
        if filled <= 2 and self._is_a_heading(cells):
            return Line.HEADING if self._table else Line.TITLE
        if filled == 1 and self._is_about_a_side(max(cells)):
            return Line.TITLE
        if not (
            self._table
            and self._symbol_titles.isdisjoint(keys)
            and self._layout.section_titles.isdisjoint(keys)
        ):
            header = header_in(cells, self._layouts)
            if not header.missing and not header.holds_trades:
                return Line.HEADER
            if is_section(cells, header.layout) or is_section(cells, self._layout):
                return Line.OTHER_HEADER
        if not self._table:
            is_a_mark = any(each.patterns["no_position"].search(cells[0]) for each in self._layouts)
            return Line.BLANK if is_a_mark else Line.OTHER_ROW if self._other else Line.TITLE
        if self._layout.patterns["no_position"].search(cells[0]):
            return Line.BLANK
        if self._table.header.is_a_total(cells):
            return Line.TOTAL
        return Line.NOTE if self._table.header.is_a_note(cells) else Line.POSITION

    def _is_a_heading(self, cells: list[str]) -> bool:
        text = " ".join(filter(None, cells))
        if self._table and self._table.header.has_lots(cells):
            return False
        kinds = "other_heading", "book_heading"
        is_known = any(self._layout.first_like(kind, [text]) for kind in kinds)
        return is_known or _names_a_block(text, self._layout)

    def _is_about_a_side(self, text: str) -> bool:
        """Returns whether a line names one side, as 売建玉 does. A sheet named B is no buyer's."""
        is_a_word = len(word_key(text)) > 1 or not text.isascii()
        if not is_a_word or self._layout.patterns["prose"].search(text[:500]):
            return False
        return bool(self._side_in(text)) or len(sides_spoken_of(text, self._layout)) == 1

    def _side_in(self, title: str) -> str | None:
        key = _LIST_WORDS.sub("", word_key(title))
        return key if key in self._layout.words["side"] else None

    def _read_title(self, cells: list[str]) -> None:
        text = " ".join(filter(None, cells))
        self._titles.append(text)
        self._days.read_title(text, self._layout)
        if sum(map(bool, cells)) == 1 and self._is_about_a_side(text):
            self._side_title = text

    def _begin_table(self, cells: list[str]) -> Table:
        header = header_in(cells, self._layouts)
        header.check(self._where)
        self._table = Table(header, self._where, self._titles, [], [], [])
        self._layout = header.layout
        self._titles = [self._sheet or ""]
        return self._table

    def _position(self, header: Header, line: int, cells: list[str]) -> Row:
        if not _DITTO.isdisjoint(map(word_key, cells)):
            pairs = zip_longest(cells, self._above[: len(cells)], fillvalue="")
            cells = [old if word_key(new) in _DITTO else new for new, old in pairs]
        self._above, self._titles = cells, [self._sheet or ""]
        row = header.row(self._sheet, line, cells)
        if self._side_title and not row.states_its_side and (side := self._titled_side()):
            row.cells["side"] = side
        if self._days.marked and not row.cells.get("as_of"):
            row.cells["as_of"] = self._days.marked
        self._days.read_row(row)
        return row

    def _titled_side(self) -> str | None:
        title = self._side_title
        if not self._side_in(title) and "short" in sides_spoken_of(title, self._layout):
            raise RollcalError(
                "{where}: the title {title} may mean that its rows are short. "
                "Add a column named side or 売買.",
                where=self._where,
                title=quoted(title),
            )
        return self._side_in(title)


def is_section(cells: list[str], layout: Layout) -> bool:
    return not layout.section_titles.isdisjoint(map(word_key, cells))
