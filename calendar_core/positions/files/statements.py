"""Read a statement: many tables in one file, each row marked with its section."""

from collections.abc import Iterable, Sequence

from rollcal.errors import RollcalError
from rollcal.positions.files.headers import Header
from rollcal.positions.files.report import LineOutcome
from rollcal.positions.files.rows import Row, rows_in
from rollcal.positions.files.tables import Reading, Table, is_a_total
from rollcal.reading.cell_text import check_width, word_key
from rollcal.reading.lines import Line
from rollcal.reading.written_days import days_mentioned
from rollcal.rulebook.layouts import Layout


def statement_layout(head: Sequence[Line], layouts: Sequence[Layout]) -> Layout | None:
    kinds = {word_key(cells[1]) for _, _, cells in head if len(cells) > 2}
    for layout in layouts:
        if layout.statement and kinds >= {layout.statement.header, layout.statement.data}:
            return layout
    return None


def statement_tables(lines: Iterable[Line], layout: Layout, reading: Reading) -> list[Table]:
    """Returns the positions, each with its account and what a later section says of its symbol."""
    statement = layout.statement
    assert statement
    headers: dict[str, Header] = {}
    tables: dict[Header, Table] = {}
    instruments: dict[str, Row] = {}
    account, where = "", reading.report.file
    for sheet, number, whole in lines:
        section, kind = map(word_key, [*whole, "", ""][:2])
        cells = whole[2:]
        if section in statement.account and kind == statement.data and len(cells) > 1:
            if layout.roles.get(word_key(cells[0])) == "account":
                account = cells[1].strip()
        elif kind == statement.data and len(cells) > 1 and word_key(cells[0]) in statement.period:
            reading.days.in_headings |= days_mentioned(cells[1])
        elif section not in (*statement.positions, *statement.instruments):
            continue
        elif kind == statement.header:
            headers[section] = header = Header(cells, layout)
            check_width(cells, where)
            if section in statement.positions and header.missing():
                raise RollcalError(
                    "{where}, line {line}: it has no {missing}. Export it again.",
                    where=where,
                    line=number,
                    missing=header.missing()[0],
                )
        elif kind == statement.data and section in headers:
            header, line = headers[section], Line(sheet, number, cells)
            for row in rows_in(header, line, {}):
                if section not in statement.positions:
                    instruments |= dict.fromkeys(row.symbols[:1], row)
                elif is_a_total(line, header):
                    reading.report.line(line, LineOutcome.TOTAL)
                else:
                    row.cells.setdefault("account", account)
                    tables.setdefault(header, Table(header)).rows.append(row)
    if headers.keys().isdisjoint(statement.positions):
        raise RollcalError(
            "{where} is a statement without a section of open positions. "
            "Download it in English, with that section.",
            where=where,
        )
    for table in tables.values():
        table.rows = [_with_its_instrument(row, instruments) for row in table.rows]
    return list(tables.values())


def _with_its_instrument(row: Row, instruments: dict[str, Row]) -> Row:
    if not (row.symbols and (about := instruments.get(row.symbols[0]))):
        return row
    symbols = tuple(dict.fromkeys((*row.symbols, *about.symbols)))
    return row._replace(symbols=symbols, cells=about.cells | row.cells)
