"""Find the rows of positions in a file: under titles, in several sheets, among other sections."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, zip_longest

from rollcal.errors import RollcalError, note
from rollcal.input_limits import MAX_COLUMNS, MAX_TITLE_ROWS
from rollcal.language import one_line
from rollcal.messages import a_few, join
from rollcal.positions.files.headers import DITTO, Header, Row, header_in
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.statements import statement_layout, statement_rows
from rollcal.reading.bad_rows import place
from rollcal.reading.cell_text import Grid, Lines, no_header
from rollcal.reading.grids import Source
from rollcal.reading.sheets import NAME_IT
from rollcal.rulebook.layout_files import Layout

_LIST_WORDS = re.compile("一覧|明細|ポジション|positions?|[【】■●:]")


def rows_in(
    source: Source, layouts: Sequence[Layout], complain: Callable[[RollcalError], None]
) -> Iterator[Row]:
    """Returns the rows of positions. `complain` is told of a likely sheet that cannot be read."""
    misses: list[tuple[int, RollcalError]] = []
    for grids in source.readings():
        tables: list[Iterator[Row]] = []
        near_misses, left_out = [], []
        for sheet, lines in (
            _elements(grids, layouts, source.name) if source.is_xml else _chosen(grids, layouts)
        ):
            where = place(source.name, sheet)
            head = list(islice(lines, MAX_TITLE_ROWS))
            if head == [(0, [])]:
                tables.append(iter(()))  # an empty list, from an account that holds nothing
                continue
            headers = [header_in(cells[: MAX_COLUMNS + 1], layouts) for _, cells in head]
            if layout := statement_layout(head, layouts):
                tables.append(statement_rows(chain(head, lines), layout, sheet, where))
            elif any(not h.missing or _is_section(h.cells, h.layout) for h in headers):
                tables.append(_sections(chain(head, lines), layouts, sheet, where))
            else:
                best = min(headers, key=lambda h: len(h.missing), default=header_in([], layouts))
                error = no_header(where, best.missing, len(head), NAME_IT)
                misses.append((len(best.missing), error))
                if any(header.nearly_fits for header in headers):
                    near_misses.append(error)
                elif len([cells for _, cells in head if any(cells)]) > 1:
                    left_out.append(sheet or "")
        if tables:
            for error in near_misses:
                complain(error)
            if left_out:
                note(
                    "{name}: no positions were found in {left_out}.",
                    name=source.name,
                    left_out=join(map(one_line, left_out)),
                )
            return chain(*tables)
    if not misses:
        raise RollcalError(
            "{name} has no visible sheet. Unhide the one with the positions.", name=source.name
        )
    raise min(misses, key=lambda miss: miss[0])[1]


def _elements(grids: list[Grid], layouts: Sequence[Layout], file: str) -> list[Grid]:
    """Returns the kinds of XML element that a layout knows to be positions."""
    known = {name for layout in layouts for name in layout.xml_rows}
    if found := [Grid(None, lines) for name, lines in grids if word_key(name or "") in known]:
        return found
    raise _no_section(file)


def _no_section(where: object) -> RollcalError:
    return RollcalError(
        "{where} has no section of open positions, with a symbol and a quantity. "
        "Export one; trades are not read.",
        where=where,
    )


def _chosen(grids: list[Grid], layouts: Sequence[Layout]) -> list[Grid]:
    """Returns a broker's own sheet, if there is one; else all but those of orders and trades."""
    own_names = {word_key(layout.sheet) for layout in layouts if layout.sheet}
    other_sheet = layouts[-1].patterns["other_sheet"]
    chosen = [grid for grid in grids if word_key(grid.sheet or "") in own_names]
    chosen = chosen or [g for g in grids if not other_sheet.search(g.sheet or "")] or grids
    if others := [one_line(grid.sheet or "") for grid in grids if grid not in chosen]:
        listed = a_few(others, 5)
        note(
            "These sheets are taken not to hold positions, and are not read: {listed}.",
            listed=listed,
        )
    return chosen


def _sections(
    lines: Lines, layouts: Sequence[Layout], sheet: str | None, where: object
) -> Iterator[Row]:
    """Yields the rows under each header of positions. A file may begin again with other columns."""
    symbol_titles = {t for each in layouts for t, role in each.roles.items() if role == "symbol"}
    layout = layouts[-1]
    header: Header | None = None
    found_positions = False
    above: list[str] = []
    footnotes: list[int] = []
    side = _side_in_title(sheet or "", layout)
    for line, cells in lines:
        if header and not side and (row := header.like_an_earlier_row(line, cells)):
            above = cells
            yield row
            continue
        if not any(map(word_key, cells)):
            continue
        keys = list(map(word_key, cells[:MAX_COLUMNS]))
        if sum(map(bool, keys)) == 1 and (titled := _side_in_title(max(cells), layout)):
            side = titled
            continue
        if header is None or not (
            symbol_titles.isdisjoint(keys) and layout.section_titles.isdisjoint(keys)
        ):
            candidate = header_in(cells, layouts)
            if not candidate.missing and not candidate.holds_trades:
                candidate.check(where)
                header, layout, found_positions = candidate, candidate.layout, True
                continue
            if _is_section(cells, candidate.layout) or _is_section(cells, layout):
                header = None
        if header and not layout.patterns["no_position"].search(cells[0]):
            if not DITTO.isdisjoint(keys):
                cells = [
                    old if key in DITTO else new
                    for new, key, old in zip_longest(cells, keys, above[: len(cells)], fillvalue="")
                ]
            if header.is_a_footnote(cells):
                footnotes.append(line)
                continue
            row, above = header.row(sheet, line, cells), cells
            if side and row.cells.keys().isdisjoint(("side", "long_lots")):
                row.cells["side"] = side
            yield row
    if not found_positions:
        raise _no_section(where)
    if footnotes:
        note(
            "{where}: these lines are taken to be notes, not positions: {lines}.",
            where=where,
            lines=a_few(footnotes, 5),
        )


def _side_in_title(title: str, layout: Layout) -> str | None:
    """Returns the side that a title such as 売建玉 or "Short positions" gives all its rows."""
    key = _LIST_WORDS.sub("", word_key(title))
    is_a_word = len(key) > 1 or not key.isascii()  # a sheet named B is not one of buyers
    return key if is_a_word and key in layout.words["side"] else None


def _is_section(cells: list[str], layout: Layout) -> bool:
    return not layout.section_titles.isdisjoint(map(word_key, cells))
