"""Find the tables of positions in a file: under titles, in several sheets, among other sections."""

from collections.abc import Callable, Sequence
from itertools import chain, islice

from rollcal.errors import Note, PressingNote, RollcalError, note
from rollcal.input_limits import MAX_COLUMNS, MAX_TITLE_ROWS
from rollcal.language import one_line
from rollcal.messages import a_few, join
from rollcal.positions.files.headers import Header, header_in
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.report_days import ReportDays
from rollcal.positions.files.statements import statement_layout, statement_tables
from rollcal.positions.files.tables import Table, TableFinder, is_section
from rollcal.reading.bad_rows import place
from rollcal.reading.cell_text import Grid, no_header
from rollcal.reading.grids import Source
from rollcal.reading.sheets import NAME_IT
from rollcal.rulebook.layout_files import Layout


def tables_in(
    source: Source,
    layouts: Sequence[Layout],
    days: ReportDays,
    complain: Callable[[RollcalError], None],
) -> list[Table]:
    """Returns the tables of positions. `complain` is told of a likely sheet that cannot be read."""
    if source.is_xml:
        return _xml_tables(source, layouts, days)
    misses: list[tuple[int, RollcalError]] = []
    for grids in source.readings():
        sheets: list[list[Table]] = []
        near_misses, left_out = [], []
        for sheet, lines in _chosen(grids, layouts):
            where = place(source.name, sheet)
            head = list(islice(lines, MAX_TITLE_ROWS))
            headers = [header_in(cells[: MAX_COLUMNS + 1], layouts) for _, cells in head]
            if head == [(0, [])]:
                sheets.append([])  # an empty list, from an account that holds nothing
            elif layout := statement_layout(head, layouts):
                sheets.append(statement_tables(chain(head, lines), layout, sheet, where, days))
            elif any(not h.missing or is_section(h.cells, h.layout) for h in headers):
                sheets.append(TableFinder(layouts, sheet, where, days).tables(chain(head, lines)))
                if not sheets[-1]:
                    raise _no_section(where)
            else:
                best = min(headers, key=lambda h: len(h.missing), default=header_in([], layouts))
                error = no_header(where, best.missing, len(head), NAME_IT)
                misses.append((len(best.missing), error))
                if any(header.nearly_fits for header in headers):
                    near_misses.append(error)
                elif len([cells for _, cells in head if any(cells)]) > 1:
                    left_out.append(sheet or "")
        if sheets:
            for error in near_misses:
                complain(error)
            if left_out:
                note(
                    "{name}: no positions were found in {left_out}.",
                    name=source.name,
                    left_out=join(map(one_line, left_out)),
                )
            return list(chain(*sheets))
    if not misses:
        raise RollcalError(
            "{name} has no visible sheet. Unhide the one with the positions.", name=source.name
        )
    raise min(misses, key=lambda miss: miss[0])[1]


def _xml_tables(source: Source, layouts: Sequence[Layout], days: ReportDays) -> list[Table]:
    """Returns the elements that a layout knows to be positions. Any other may give a day."""
    elements = source.elements(with_parents=True)
    names = {word_key(name or "") for name, _ in elements}
    if not (layout := next((each for each in layouts if each.xml_rows & names), None)):
        raise _no_section(source.name)
    tables = []
    for name, lines in elements:
        header = Header(next(lines)[1], layout)
        rows = [header.row(None, line, cells) for line, cells in lines]
        for row in rows:
            days.read_row(row)
        if rows and word_key(name or "") in layout.xml_rows:
            if header.missing:
                raise no_header(source.name, header.missing, 0, NAME_IT)
            header.check(source.name)
            tables.append(Table(header, source.name, [], rows, [], []))
    return tables


def _no_section(where: object) -> RollcalError:
    return RollcalError(
        "{where} has no section of open positions, with a symbol and a quantity. "
        "A list of trades is not read: export the open positions.",
        where=where,
    )


def _chosen(grids: list[Grid], layouts: Sequence[Layout]) -> list[Grid]:
    """Returns a broker's own sheet, if there is one; else all but those of orders and trades."""
    own_names = {word_key(layout.sheet) for layout in layouts if layout.sheet}
    other_sheet = layouts[-1].patterns["other_sheet"]
    chosen = [grid for grid in grids if word_key(grid.sheet or "") in own_names]
    chosen = chosen or [g for g in grids if not other_sheet.search(g.sheet or "")] or grids
    if others := [one_line(grid.sheet or "") for grid in grids if grid not in chosen]:
        # A sheet named Trades is plainly no book, and one named Trade Desk may be.
        are_plain = any(word_key(g.sheet or "") in own_names for g in chosen) or all(
            any(layouts[-1].first_like(kind, [name]) for kind in ("other_heading", "trade_list"))
            for name in others
        )
        note(
            "These sheets are taken not to hold positions, and are not read: {listed}.",
            Note if are_plain else PressingNote,
            listed=a_few(others, 5),
        )
    return chosen
