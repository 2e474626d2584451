"""Find the one table in a file by its header."""

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_TITLE_ROWS
from rollcal.language import name_key
from rollcal.messages import AND, OR, Text, join, tr
from rollcal.reading.cell_text import Lines, check_width, name_keys, no_header, unwrapped
from rollcal.reading.declarations import NOTHING_DECLARED, Declarations
from rollcal.reading.grids import Source

Headers = Mapping[str, Collection[str]]


NAME_IT = tr("Name it in a header row.")


class SheetRow(NamedTuple):
    line: int
    cells: dict[str, str]
    overflows: bool
    """It has more cells than the header, so its columns may have slipped."""


class HeadedTable(NamedTuple):
    columns: Mapping[str, str]
    """With the name that each has in the file."""
    unread_names: list[str]
    rows: Iterator[SheetRow]


def read_sheet(
    source: Source, headers: Headers, required: Collection[str], cure: Text = NAME_IT
) -> Iterator[SheetRow]:
    return find_table(source, headers, required, cure).rows


def find_table(
    source: Source,
    headers: Headers,
    required: Collection[str],
    cure: Text,
    declared: Declarations = NOTHING_DECLARED,
    spare: Headers | None = None,
) -> HeadedTable:
    """Returns the table under a header. `headers` maps each column to the names it may go by.

    A name in `spare` counts only where a column has none of those, and a declared one before all.
    Title rows, empty rows and repeats of the header are passed over.
    """
    names = {name_key(name): column for column, own in headers.items() for name in (column, *own)}
    spare_names = {name_key(name): column for column, own in (spare or {}).items() for name in own}
    nearest: Collection[str] = ()
    rows_tried = 0
    for grids in source.readings():
        tables = []
        for lines in (grid.lines for grid in grids):
            for number, (_, header) in enumerate(islice(lines, MAX_TITLE_ROWS), 1):
                found = _columns(header, names, spare_names, declared)
                if all(column in found for column in required):
                    check_width(header, source.name)
                    columns = _one_each(found, header, source.name)
                    unread = [
                        t
                        for i, t in enumerate(header)
                        if t and i not in columns.values() and not declared.ignores(t)
                    ]
                    titles = {column: header[index] for column, index in columns.items()}
                    tables.append(HeadedTable(titles, unread, _rows(lines, header, columns)))
                    break
                nearest, rows_tried = max(nearest, found, key=len), max(rows_tried, number)
        if len(tables) > 1:
            raise RollcalError(
                "{name} has {count} sheets with such a table. Keep one.",
                name=source.name,
                count=len(tables),
            )
        if tables:
            return tables[0]
    missing = [join([c, *headers[c]][:3], OR) for c in required if c not in nearest]
    raise no_header(source.name, missing, rows_tried, cure)


def _columns(
    header: list[str], names: Mapping[str, str], spare: Mapping[str, str], declared: Declarations
) -> dict[str, list[int]]:
    """Returns where each column is. An exact name wins over one with something in brackets."""
    choices: list[dict[str, list[int]]] = [{}, {}, {}, {}]
    for index, (whole, bare) in enumerate(map(name_keys, header)):
        meanings = declared.columns.get(whole), names.get(whole), names.get(bare), spare.get(bare)
        for choice, column in zip(choices, meanings, strict=True):
            if column and not declared.ignores(header[index]):
                choice.setdefault(column, []).append(index)
                break
    return dict(ChainMap(*choices))


def _one_each(found: dict[str, list[int]], header: list[str], name: str) -> dict[str, int]:
    for column, indexes in found.items():
        if len(indexes) > 1:
            titles = join((repr(header[index]) for index in indexes[:2]), AND)
            raise RollcalError(
                "{name}: {titles} could both be the {column}. Rename one of them.",
                name=name,
                titles=titles,
                column=column,
            )
    return {column: indexes[0] for column, indexes in found.items()}


def _rows(lines: Lines, header: list[str], columns: dict[str, int]) -> Iterator[SheetRow]:
    width = len(header)
    for line, cells in lines:
        if cells != header and any(map(str.strip, cells)):
            cells += [""] * (width - len(cells))
            named = {column: unwrapped(cells[index]) for column, index in columns.items()}
            yield SheetRow(line, named, any(map(str.strip, cells[width:])))
