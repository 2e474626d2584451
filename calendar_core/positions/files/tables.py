"""One pass over a sheet: its headers begin tables, and every other line gets an outcome."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from rollcal.errors import quoted
from rollcal.input_limits import MAX_COLUMNS
from rollcal.language import normalise
from rollcal.messages import tr
from rollcal.positions.files.contracts import Contracts
from rollcal.positions.files.headers import Header, begins_a_section, header_in
from rollcal.positions.files.headings import NO_HEADING, Heading, read_heading
from rollcal.positions.files.lots import side_with_lots
from rollcal.positions.files.report import LineOutcome, Report
from rollcal.positions.files.report_days import ReportDays
from rollcal.positions.files.rows import Row, rows_in
from rollcal.reading.cell_text import NO_VALUE, Covered, cell_at, check_size, check_width, word_key
from rollcal.reading.declarations import Flag
from rollcal.reading.lines import Line, own_cell
from rollcal.reading.numbers import lots_in
from rollcal.reading.written_days import DAY_IN_A_TEXT, DAY_WITHOUT_A_YEAR
from rollcal.rulebook.layouts import Layout
from rollcal.symbols.months import looks_like_a_month
from rollcal.symbols.typed_lines import TypedPosition, typed_position

_DITTO = re.compile("〃|同上")
_FIGURE = re.compile(r"\W*\d[\d\W]*(枚|lots?|e\+?\d+)?\W*", re.IGNORECASE)


class Reading(NamedTuple):
    """What the sheets of one file share while they are read."""

    layouts: Sequence[Layout]
    contracts: Contracts
    days: ReportDays
    report: Report

    def header(self, lines: Sequence[Sequence[str]]) -> tuple[Header, int]:
        return header_in(lines, self.layouts, self.contracts.is_a_product)

    def is_a_symbol(self, text: str) -> bool:
        return self.contracts.is_a_symbol(self.contracts.split_exchange(text, self.layouts[-1])[1])

    def heading(self, text: str, layout: Layout) -> Heading:
        return read_heading(text, layout, self.contracts.is_a_product)


@dataclass(eq=False)
class Table:
    """The rows under one header. What a whole column says is judged from all of them."""

    header: Header
    sheet: Heading = NO_HEADING
    headings: list[str] = field(default_factory=list)
    """The lines between its header and the table before."""
    rows: list[Row] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    loose_headings: dict[Heading, Line] = field(default_factory=dict)
    """Lines that have a word for a side among unknown words. They may be remarks."""
    has_its_own_header: bool = True
    """False where only a heading parts its rows from those above, as a heading for orders may."""
    is_typed: bool = False


class TableFinder:
    """Gathers the tables of one sheet. Without a header, the sheet is a typed list.

    A heading holds until the next one on its subject. That one also ends the headings that came
    in between: "Account B" ends the "Shorts" that stood under "Account A".
    """

    def __init__(self, reading: Reading, sheet: str | None, is_typed: bool) -> None:
        self._reading = reading
        self._report = reading.report
        self._is_typed = is_typed
        self._sheet = reading.heading(sheet or "", reading.layouts[-1])
        self._tables: list[Table] = []
        self._other_section: Header | None = None
        self._outline: dict[str, Heading] = {}
        self._headings = dict.fromkeys(self._sheet.subjects, self._sheet)
        self._waiting: list[Line] = []
        """Lines that are no rows. What comes after them decides what they are."""

    def tables(self, lines: list[Line]) -> list[Table]:
        layouts, place = self._reading.layouts, 0
        while place < len(lines):
            line, height = lines[place], 1
            table = self._tables[-1] if self._tables and not self._other_section else None
            if marked := [
                each for each in layouts if each.patterns["no_position"].search(line.cells[0])
            ]:
                if any(each.patterns["period_mark"].search(line.cells[0]) for each in marked):
                    self._reading.days.read_mark(list(line.cells))
            elif table and _has_lots(line, table.header) and line.cells != table.header.cells:
                self._read_line(table, line)
            elif table and table.header.layout.declared.ignores(line.text):
                self._report.line(line, LineOutcome.IGNORED)
            else:
                header, height = self._reading.header(
                    [each.cells for each in lines[place : place + 3]]
                )
                has_a_product = self._has_a_product(header)
                has_a_row = place + height < len(lines) and not self._is_typed
                if header.missing(has_a_product) and has_a_row:
                    header.find_missing(lines[place + height].cells, self._reading.is_a_symbol)
                if not header.missing(has_a_product) and not header.holds_trades:
                    self._begin(Table(header, self._sheet, is_typed=self._is_typed))
                elif any(
                    begins_a_section(line.cells, each.layout)
                    for each in (header, *(t.header for t in self._tables[-1:]))
                ):
                    self._other_section, height = Header(line.cells, header.layout), 1
                else:
                    height = 1
                    self._read_line(table, line)
            place += height
        return self._finished()

    def typed_list(self, lines: list[Line]) -> list[Table]:
        layout, product = self._reading.layouts[-1], self._sheet.product or ""
        for written in lines:
            # After a line that was not read, a ditto mark may stand for that line's words.
            line = written if self._waiting else self._with_its_dittos_filled(written)
            under_its_heading = line._replace(cells=[product, *line.cells])
            if not (typed := self._typed(line, layout) or self._typed(under_its_heading, layout)):
                # After a heading that is not known, a line without a product is not guessed at.
                heading = self._reading.heading(line.text, layout)
                product = heading.product or ("" if heading.has_unknown_words else product)
                self._waiting.append(line)
                continue
            if not self._tables:
                self._begin(Table(Header([], layout), self._sheet))
            self._add_typed(line, typed)
            if word_key(typed.rest) and not layout.declared.ignores_beginning(typed.rest):
                self._report.line(line._replace(cells=[typed.rest]), LineOutcome.UNREAD)
        return self._finished()

    def _finished(self) -> list[Table]:
        if self._tables:
            self._read_headings(self._tables[-1], "below")
        for table in self._tables:
            header, width = (
                table.header,
                max((len(row.line.cells) for row in table.rows if not row.is_typed), default=0),
            )
            while len(header.columns) < min(width, MAX_COLUMNS):
                header.add_column()
        return self._tables

    def _has_a_product(self, header: Header) -> bool:
        if header.symbols or not (header.lots or header.across):
            return False
        above = (self._reading.heading(line.text, header.layout) for line in self._waiting[-3:])
        return "product" in self._headings or any(heading.product for heading in above)

    def _begin(self, table: Table) -> None:
        check_width(table.header.cells, self._report.file)
        self._read_headings(table, "between" if self._tables else "above")
        self._tables.append(table)
        self._other_section = None

    def _read_line(self, table: Table | None, line: Line) -> None:
        if other := self._other_section:
            for row in rows_in(other, line, {}):
                self._reading.days.read_row(row.cells, other.holds_trades)
            return
        if not table:
            return self._waiting.append(line)
        header = table.header
        line = self._with_the_product_above(self._with_its_dittos_filled(line), table)
        is_split = self._is_typed and len(line.cells) != len(header.cells)
        is_one_cell = not any(line.cells[1:])
        typed = self._typed(line, header.layout) if is_split or is_one_cell else None
        if typed and not typed.rest:
            self._add_typed(line, typed)
        elif is_a_total(line, header):
            self._report.line(line, LineOutcome.TOTAL)
        elif _is_harmless(line, header):
            table.footnotes.append(line.text)
        elif _is_a_row(line, header):
            self._read_headings(table, "among")
            for row in rows_in(header, line, self._headings):
                self._add(row)
        else:
            self._waiting.append(line)

    def _with_its_dittos_filled(self, line: Line) -> Line:
        if not (self._tables and self._tables[-1].rows and _DITTO.search("".join(line.cells))):
            return line
        above = self._tables[-1].rows[-1].line.cells[: len(line.cells)]
        pairs = zip_longest(line.cells, above, fillvalue="")
        return line._replace(
            cells=[old if _DITTO.fullmatch(new.strip()) else new for new, old in pairs]
        )

    def _with_the_product_above(self, line: Line, table: Table) -> Line:
        """People write a product once, and leave its cell blank beside its further months."""
        header, above = table.header, table.rows[-1].line if table.rows else None
        if not above or len(header.symbols) != 1 or self._waiting or "product" in self._headings:
            return line
        column = header.symbols[0]
        if cell_at(line.cells, column.place) or above.number != line.number - 1:
            return line
        month, side = (header.cell_of(role, line.cells) for role in ("month", "side"))
        if not (header.layout.is_a_side(side) if header.across else _gives_a_month(month)):
            return line
        if column.key not in header.layout.declared.columns:
            words = tr(
                "A blank cell under {name} was taken to repeat the product above it.",
                name=quoted(column.name),
            )
            self._report.doubt(words, Flag("column", f"{column.name}=product"))
        cells = [*line.cells, *[""] * (column.place + 1 - len(line.cells))]
        cells[column.place] = cell_at(above.cells, column.place)
        return line._replace(cells=cells)

    def _typed(self, line: Line, layout: Layout) -> TypedPosition | None:
        return typed_position(line.text, layout, self._reading.contracts.is_a_contract)

    def _add_typed(self, line: Line, typed: TypedPosition) -> None:
        self._read_headings(self._tables[-1], "among")
        layout = self._tables[-1].header.layout
        self._add(Row(layout, line, (typed.symbol,), typed.cells, self._headings, is_typed=True))

    def _add(self, row: Row) -> None:
        table, days = self._tables[-1], self._reading.days
        if row.layout.declared.ignore and row.layout.declared.ignores(row.line.text):
            return self._report.line(row.line, LineOutcome.IGNORED)
        if days.marked and not row.cells.get("as_of"):
            row.cells["as_of"] = days.marked
        days.read_row(row.cells)
        table.rows.append(row)
        check_size(len(table.rows), len(table.header.cells), self._report.file)

    def _read_headings(self, table: Table, where: str) -> None:
        """Settles the waiting lines: above the first table, between two, among rows, or below."""
        waiting, self._waiting = self._waiting, []
        if waiting and where != "among" and _is_a_sum(waiting[0], (self._tables or [table])[-1]):
            self._report.line(waiting.pop(0), LineOutcome.TOTAL)
        for line in waiting:
            self._report.line(line, self._outcome(line, table, where))
            table = self._tables[-1] if where == "among" else table

    def _outcome(self, line: Line, table: Table, where: str) -> LineOutcome:
        layout, text = table.header.layout, line.text
        if layout.declared.ignores(*line.own_cells[:1]) or layout.declared.ignores_beginning(text):
            return LineOutcome.IGNORED
        if self._typed(line, layout):
            return LineOutcome.UNREAD
        heading, above = self._reading.heading(text, layout), (self._tables or [table])[-1]
        if layout.first_like("as_of", [text]):
            self._reading.days.in_headings |= heading.days
        is_of_orders = bool(layout.first_like("other_heading", [text]))
        if layout.first_like("prose", [text]) and heading.has_unknown_words and not is_of_orders:
            above.footnotes.append(text)
            return LineOutcome.FOOTNOTE
        # A typed list has no header to end its titles, so any line may be a mistyped position.
        if not table.header.cells and heading.has_unknown_words and _has_a_figure(text, layout):
            return LineOutcome.UNREAD
        if where in ("above", "between"):
            table.headings.append(text)
        elif where == "among" and (is_of_orders or (unheld_heading(table) and table.rows)):
            self._tables.append(Table(table.header, self._sheet, [text], has_its_own_header=False))
        self._follow(heading)
        if where == "above" or is_of_orders:
            return LineOutcome.HEADING
        if heading.has_unknown_words and heading.side:
            table.loose_headings[heading] = line
            return LineOutcome.HEADING
        is_spare = (
            heading.subjects == ["product"] and where != "between" and not table.header.missing()
        )
        return LineOutcome.UNREAD if heading.has_unknown_words or is_spare else LineOutcome.HEADING

    def _follow(self, heading: Heading) -> None:
        while not self._outline.keys().isdisjoint(heading.subjects):
            self._outline.popitem()
        self._outline |= dict.fromkeys(heading.subjects, heading)
        self._headings = dict.fromkeys(self._sheet.subjects, self._sheet) | self._outline


def unheld_heading(table: Table) -> str | None:
    """Returns a table's heading, if that is one for orders or for closed positions."""
    return table.header.layout.first_like("other_heading", table.headings)


def is_a_total(line: Line, header: Header) -> bool:
    """Returns whether a word like 合計 stands for a line's product, its month or its side."""
    totals, roles = header.layout.words["symbol"], header.by_role
    named = [*header.symbols, *(roles[role] for role in ("month", "side") if role in roles)]
    keys = [word_key(cell_at(line.cells, column.place)).rstrip(":") for column in named]
    sums = tuple(word for word, meaning in totals.items() if meaning == "total")
    # "Net" counts only in place of a product. Beside one, it may be a position's side.
    if any(key in sums for key in keys) or any(
        key in totals for key in keys[: len(header.symbols)]
    ):
        return True
    if _gives_a_month(header.cell_of("month", line.cells)):
        return False
    if not any(keys[: len(header.symbols)]):
        keys = [word_key(cell).rstrip(":") for cell in line.own_cells]
    is_beside = any(key.endswith(sums) or key.startswith(sums) for key in keys)
    return is_beside and any(map(_FIGURE.fullmatch, line.own_cells))


@lru_cache(maxsize=4096)
def _gives_a_month(cell: str) -> bool:
    return looks_like_a_month(normalise(cell[:100]))


def _is_a_sum(line: Line, table: Table) -> bool:
    """Returns whether a line has only figures, and among them the sum of the table's lots."""
    if not all(map(_FIGURE.fullmatch, line.own_cells)):
        return False
    for column in table.header.lots:
        lots = [lots_in(row.cell(column.place)) or 0 for row in table.rows]
        if lots_in(cell_at(line.cells, column.place)) in (sum(lots), sum(map(abs, lots))):
            return True
    return False


def _has_a_figure(text: str, layout: Layout) -> bool:
    """Returns whether a line has a figure that is no part of a day."""
    rest = DAY_WITHOUT_A_YEAR.sub(" ", DAY_IN_A_TEXT.sub(" ", normalise(text[:500])))
    return any(map(str.isdigit, rest)) and not layout.first_like("as_of", [text])


def _has_lots(line: Line, header: Header) -> bool:
    cells = (own_cell(line, column.place) for column in header.lots or header.across)
    sides = header.layout.words["side"]
    return any(_FIGURE.fullmatch(cell[:100]) or side_with_lots(cell, sides) for cell in cells)


def _is_a_row(line: Line, header: Header) -> bool:
    """Returns whether a line is meant as a position, even one that lacks a cell."""
    is_named = any(cell_at(line.cells, column.place) for column in header.symbols)
    if _has_lots(line, header):
        others = (header.cell_of(role, line.cells) for role in ("month", "side", "detail"))
        return is_named or any(others) or bool(header.across and not header.symbols)
    if NO_VALUE in line.cells:
        return True
    if any(word_key(cell_at(line.cells, column.place)) for column in header.across):
        return False
    is_merged = any(type(cell) is Covered for cell in line.cells)
    month, side = (header.cell_of(role, line.cells) for role in ("month", "side"))
    is_placed = _gives_a_month(month) or header.layout.is_a_side(side)
    return is_named and is_placed and not is_merged


def _is_harmless(line: Line, header: Header) -> bool:
    """Returns whether a line has only an unused row's number, or remarks on a merged row."""
    is_a_number = line.cells[0].strip().isdecimal() and len(line.own_cells) == 1
    if not is_a_number and Covered not in map(type, line.cells):
        return False
    own = (column for column in header.columns if own_cell(line, column.place))
    return all(column.is_ignored or column.key in header.layout.harmless for column in own)
