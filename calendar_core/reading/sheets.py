"""Find the one table in a file by its header."""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_TITLE_ROWS
from rollcal.language import name_key
from rollcal.messages import AND, OR, Text, join, tr
from rollcal.reading.cell_text import Lines, check_width, no_header, title_keys, unwrapped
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
    """With the title that each has in the file."""
    unread_titles: list[str]
    rows: Iterator[SheetRow]


def read_sheet(
    source: Source, headers: Headers, required: Collection[str], cure: Text = NAME_IT
) -> Iterator[SheetRow]:
    return find_table(source, headers, required, cure).rows


def find_table(
    source: Source, headers: Headers, required: Collection[str], cure: Text
) -> HeadedTable:
    """Returns the table under a header. `headers` maps each column to the names it may go by.

    Title rows, empty rows and repeats of the header are passed over.
    """
    names = {name_key(name): column for column, own in headers.items() for name in (column, *own)}
    nearest: Collection[str] = ()
    rows_tried = 0
    for grids in source.readings():
        tables = []
        for _, lines in grids:
            for number, (_, header) in enumerate(islice(lines, MAX_TITLE_ROWS), 1):
                found = _columns(header, names)
                if all(column in found for column in required):
                    check_width(header, source.name)
                    columns = _one_each(found, header, source.name)
                    unread = [t for i, t in enumerate(header) if t and i not in columns.values()]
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


def _columns(header: list[str], names: Mapping[str, str]) -> dict[str, list[int]]:
    """Returns where each column is. An exact title wins over one with something in brackets."""
    exact: dict[str, list[int]] = {}
    near: dict[str, list[int]] = {}
    for index, (whole, bare) in enumerate(map(title_keys, header)):
        if column := names.get(whole) or names.get(bare):
            (exact if whole in names else near).setdefault(column, []).append(index)
    return near | exact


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
