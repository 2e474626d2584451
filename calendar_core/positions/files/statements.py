"""Read a statement: many tables in one file, each row marked with its section."""

from collections.abc import Sequence

from rollcal.errors import RollcalError
from rollcal.positions.files.headers import Header, Row
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.report_days import ReportDays
from rollcal.positions.files.tables import Table
from rollcal.reading.cell_text import Lines
from rollcal.rulebook.layout_files import Layout


def statement_layout(
    head: Sequence[tuple[int, list[str]]], layouts: Sequence[Layout]
) -> Layout | None:
    kinds = {word_key(cells[1]) for _, cells in head if len(cells) > 2}
    for layout in layouts:
        if layout.statement and kinds >= {layout.statement.header, layout.statement.data}:
            return layout
    return None


def statement_tables(
    lines: Lines, layout: Layout, sheet: str | None, where: object, days: ReportDays
) -> list[Table]:
    """Returns the positions, each with its account and what a later section says of its symbol."""
    statement = layout.statement
    assert statement
    headers: dict[str, Header] = {}
    tables: dict[Header, Table] = {}
    instruments: dict[str, Row] = {}
    account = ""
    for line, whole in lines:
        section, kind = map(word_key, [*whole, "", ""][:2])
        cells = whole[2:]
        if section in statement.account and kind == statement.data and len(cells) > 1:
            if layout.roles.get(word_key(cells[0])) == "account":
                account = cells[1].strip()
        elif kind == statement.data and len(cells) > 1 and word_key(cells[0]) in statement.period:
            days.read_period(cells[1])
        elif section not in (*statement.positions, *statement.instruments):
            continue
        elif kind == statement.header:
            headers[section] = header = Header(cells, layout)
            header.check(where)
            if section in statement.positions and header.missing:
                raise RollcalError(
                    "{where}, line {line}: it has no {missing}. Export it again.",
                    where=where,
                    line=line,
                    missing=header.missing[0],
                )
        elif kind == statement.data and section in headers:
            header = headers[section]
            row = header.row(sheet, line, cells)
            if section in statement.positions:
                table = tables.setdefault(header, Table(header, where, [], [], [], []))
                if header.is_a_total(cells):
                    table.totals.append(line)
                else:
                    table.rows.append(row._replace(cells={"account": account, **row.cells}))
            elif row.symbols:
                instruments[row.symbols[0]] = row
    if headers.keys().isdisjoint(statement.positions):
        raise RollcalError(
            "{where} is a statement without a section of open positions. "
            "Download it in English, with that section.",
            where=where,
        )
    return [
        table._replace(rows=[_with_its_instrument(row, instruments) for row in table.rows])
        for table in tables.values()
    ]


def _with_its_instrument(row: Row, instruments: dict[str, Row]) -> Row:
    if not (row.symbols and (about := instruments.get(row.symbols[0]))):
        return row
    symbols = tuple(dict.fromkeys((*row.symbols, *about.symbols)))
    return row._replace(symbols=symbols, cells=about.cells | row.cells)
