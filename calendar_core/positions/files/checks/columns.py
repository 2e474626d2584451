"""Each column's outcome: it is used, known to be harmless, ignored or reported."""

from collections.abc import Sequence
from itertools import pairwise

from rollcal.errors import RollcalError, quoted
from rollcal.messages import tr, tr_in
from rollcal.positions.files.contracts import Contracts
from rollcal.positions.files.headers import LOTS_ROLES, Column
from rollcal.positions.files.report import ColumnOutcome, ReportedColumn
from rollcal.positions.files.rows import HeldRow, Row
from rollcal.positions.files.tables import Reading, Table
from rollcal.reading.cell_text import word_key
from rollcal.reading.declarations import Flag
from rollcal.reading.numbers import lots_in
from rollcal.rulebook.layouts import is_a_word

# A word of one of these roles that is not known leaves its row held, and is reported.
_OPTIONAL_ROLES = ("status", "asset", "exchange", "currency", "intent", "holder")
# By role: its name in --column, and in a note.
_ASSUMED_ROLES = {
    "symbol": ("product", tr("the product")),
    "month": ("month", tr_in("what a column holds", "the contract month")),
    "quantity": ("quantity", tr("the lots")),
    "side": ("side", tr("the side")),
}


def find_roles(table: Table, reading: Reading) -> None:
    """Gives a role to a column whose name has none, if all its cells are sides, sizes or months."""
    header = table.header
    for role, fits in ("side", _has_sides), ("size", _has_sizes), ("month", _has_months):
        spare = (column for column in header.columns if not (column.role or column.is_ignored))
        fitting = [column for column in spare if fits(column, table, reading.contracts)]
        if table.rows and (len(fitting) == 1 or (fitting and role == "side")):
            header.assume(column := fitting[0], role)
            table.rows = [_with_its_cell(row, column, role) for row in table.rows]
    for column in header.assumed:
        # A word such as 売建 or mini leaves no doubt. But B may be a grade, and a memo a plan.
        is_plain = column.key not in header.layout.harmless and any(
            is_a_word(row.cell(column.place)) for row in table.rows
        )
        if column.role and not (column.role in ("side", "size") and is_plain):
            role, meaning = _ASSUMED_ROLES[column.role]
            words = tr(
                "The column {name} was taken for {it}.", name=quoted(column.name), it=meaning
            )
            reading.report.doubt(words, Flag("column", f"{column.name}={role}"))


def _has_sides(column: Column, table: Table, _: Contracts) -> bool:
    def fits(row: Row) -> bool:
        cell, lots = row.cell(column.place), row.cells.get("quantity")
        if "side" in row.cells or lots is None or not row.layout.is_a_side(cell):
            return False
        return row.layout.words["side"][word_key(cell)] == "short" or (lots_in(lots) or 0) >= 0

    rows = [row for row in table.rows if not row.is_typed]
    return bool(rows) and all(map(fits, rows))


def _has_sizes(column: Column, table: Table, contracts: Contracts) -> bool:
    def fits(row: Row) -> bool:
        is_a_size = word_key(row.cell(column.place)) in row.layout.words["size"]
        return is_a_size and contracts.is_a_product(_with_its_size(row, column.place))

    return column.key not in table.header.layout.harmless and all(map(fits, table.rows))


def _has_months(column: Column, table: Table, contracts: Contracts) -> bool:
    """Only rows that name a product and still lack their contract count."""
    if column.key or table.header.across or table.header.by_role.keys() & {"month", "expiry"}:
        return False
    names = ((" ".join(row.symbols), row.cell(column.place)) for row in table.rows)
    lacking = [
        f"{name} {cell}"
        for name, cell in names
        if contracts.is_a_product(name) and not contracts.is_a_contract(name)
    ]
    return bool(lacking) and all(map(contracts.is_a_contract, lacking))


def _with_its_cell(row: Row, column: Column, role: str) -> Row:
    if role == "size":
        return row._replace(symbols=(_with_its_size(row, column.place),))
    return row if row.is_typed else row._replace(cells=row.cells | {role: row.cell(column.place)})


def _with_its_size(row: Row, place: int) -> str:
    """Returns nothing for a name that has a size already, so that the column is reported."""
    sizes, name = row.layout.words["size"], " ".join(row.symbols)
    if any(word in word_key(name) for word in sizes):
        return ""
    return name if sizes[word_key(row.cell(place))] == "standard" else f"{name} {row.cell(place)}"


def report_columns(
    table: Table, rows: Sequence[Row], held: Sequence[HeldRow], reading: Reading
) -> None:
    """`rows` are those of our contracts, held or closed. A share's cells do not matter."""
    for column in table.header.columns:
        outcome, cells = _outcome(column, table, rows)
        if outcome is ColumnOutcome.USED and column.role in _OPTIONAL_ROLES:
            cells = _unknown_words(column, held, reading)
            outcome = ColumnOutcome.UNREAD if cells else outcome
        example = next(filter(None, (row.cell(column.place) for row in table.rows)), "")
        if example or column.name in table.header.cells:
            reading.report.column(column.name, ReportedColumn(outcome, column.role, example), cells)


def _unknown_words(column: Column, held: Sequence[HeldRow], reading: Reading) -> list[str]:
    rows = [each.row for each in held if not each.row.meaning(column.role or "")]
    cells = list(filter(word_key, dict.fromkeys(row.cell(column.place) for row in rows)))
    if column.role != "asset" or not cells:
        return cells
    # A broker's code for a class says nothing new, and nor does one of our groups, like Metals.
    is_coded = rows[0].layout.knows_every_column
    return [cell for cell in cells if not (is_coded or reading.contracts.is_a_product(cell))]


def _outcome(column: Column, table: Table, rows: Sequence[Row]) -> tuple[ColumnOutcome, list[str]]:
    """Returns a column's outcome, and the cells that a report would show of it."""
    header, layout = table.header, table.header.layout
    if column.is_ignored:
        return ColumnOutcome.IGNORED, []
    if column in header.lots and header.is_measure(column):
        raise RollcalError(
            "{name} suggests that the quantities are not lots. Give them in lots; or, if they are "
            "lots, say so with {flag}.",
            name=quoted(column.name),
            flag=Flag("column", f"{column.name}={column.role}"),
        )
    first = header.by_role.get(column.role or "")
    if column in (*header.symbols, *header.lots, *header.across) or (
        column == first and column.role not in LOTS_ROLES
    ):
        return ColumnOutcome.USED, []
    if layout.knows_every_column or (column.key in layout.harmless and not column.role):
        return ColumnOutcome.HARMLESS, []
    # A dash stands for nothing in a column that we know. In any other, it may be a minus.
    is_filled = word_key if column.role else str.strip
    cells = list(filter(is_filled, dict.fromkeys(row.cell(column.place) for row in rows)))
    if column.role in LOTS_ROLES:
        is_as_opened = column.role == "quantity" and any(
            layout.declared.columns.get(each.key) == "remaining" for each in header.lots
        )
        is_harmless = (
            is_as_opened
            or header.is_measure(column)
            or all(_agrees_on_lots(row, column, table) for row in rows)
        )
    elif first:
        is_harmless = _repeats(column, first, rows)
    else:
        is_harmless = _numbers_the_rows(column, cells) or all(
            word_key(row.cell(column.place)) in layout.harmless_words for row in rows
        )
    return ColumnOutcome.HARMLESS if is_harmless or not cells else ColumnOutcome.UNREAD, cells


def _agrees_on_lots(row: Row, column: Column, table: Table) -> bool:
    """Returns whether unused lots equal those read: their sum, their net, or before closing."""
    if not word_key(cell := row.cell(column.place)):
        return True
    read = [abs(lots_in(row.cell(each.place)) or 0) for each in table.header.lots]
    closed = table.header.by_role.get("closed")
    before_closing = sum(read) + abs((closed and lots_in(row.cell(closed.place))) or 0)
    lots = lots_in(cell)
    return lots is not None and abs(lots) in (
        sum(read),
        abs(read[0] - sum(read[1:])),
        before_closing,
    )


def _repeats(column: Column, first: Column, rows: Sequence[Row]) -> bool:
    """Returns whether a second column of one role tells nothing that the first does not."""
    pairs = {(word_key(row.cell(first.place)), word_key(row.cell(column.place))) for row in rows}
    if column.role == "account":  # its number and its name
        return len(pairs) == len(dict(pairs))
    words = rows[0].layout.words.get(column.role or "", {}) if rows else {}
    return all(words.get(one, one) == words.get(other, other) for one, other in pairs if other)


def _numbers_the_rows(column: Column, cells: list[str]) -> bool:
    """A DataFrame's index is saved as a first column without a name."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 10]
    is_rising = len(numbers) == len(cells) and all(a < b for a, b in pairwise(numbers))
    return column.name == "column A" and is_rising
