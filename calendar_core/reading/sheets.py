"""Find a table in a CSV file or a workbook, however it was saved."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.files import PathLike, decode, read_bytes
from rollcal.input_limits import MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from rollcal.language import name_key, normalise

Headers = Mapping[str, Collection[str]]
Lines = Iterator[tuple[int, list[str]]]

_UNIT = re.compile(r"\([^()]*\)$")


class SheetRow(NamedTuple):
    line: int
    cells: dict[str, str]
    others: list[str]
    """The cells of the columns that were not asked for."""
    overflows: bool
    """It has more cells than the header, so its columns may have slipped."""


OVERFLOW = "It has more cells than the header. Put quotes around a value that holds a comma."


def read_sheet(
    path: PathLike,
    headers: Headers,
    required: Collection[str],
    cure: str = "Name it in a header row.",
) -> Iterator[SheetRow]:
    """The rows under a header, which maps each column to the names it may go by.

    Title rows, empty rows and repeats of the header are passed over.
    """
    content = read_bytes(path)
    names = {name_key(name): column for column, own in headers.items() for name in (column, *own)}
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RollcalError(
            f"{path} is an old .xls or a locked workbook. Save it as .xlsx without a password."
        )
    if content.startswith(b"PK\x03\x04"):
        from rollcal.reading.workbooks import sheets_of

        candidates = sheets_of(content, path)
    else:
        candidates = _splittings(decode(content, path), content, path)

    tables = []
    nearest: Collection[str] = ()
    for lines in candidates:
        for _, header in islice(lines, MAX_TITLE_ROWS):
            found = _columns(header, names)
            if all(column in found for column in required):
                tables.append(_rows(lines, header, _one_each(found, header, path), path))
                break
            nearest = max(nearest, found, key=len)
    if len(tables) > 1:
        raise RollcalError(f"{path} has {len(tables)} sheets with such a table. Keep one.")
    if not tables:
        missing = [" or ".join([c, *headers[c]][:3]) for c in required if c not in nearest]
        raise RollcalError(f"{path} has no column named {'; nor '.join(missing)}. {cure}")
    return tables[0]


def _splittings(text: str, content: bytes, path: PathLike) -> list[Lines]:
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS:
        raise _too_many_rows(path)
    head = text[:20_000]
    delimiters = [delimiter for delimiter in ",\t;|" if delimiter in head] or [","]
    return [_lines(text, delimiter, path) for delimiter in delimiters]


def _lines(text: str, delimiter: str, path: PathLike) -> Lines:
    physical = (found[0] for found in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader = csv.reader(physical, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise RollcalError(
            f"{path}, line {line}: a cell is too long. Look for a quote that is never closed."
        ) from None


def _columns(header: Iterable[str], names: Mapping[str, str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for index, cell in enumerate(islice(header, MAX_COLUMNS)):
        title = normalise(cell[:100]).lstrip("#")
        if column := names.get(name_key(title)) or names.get(name_key(_UNIT.sub("", title))):
            found.setdefault(column, []).append(index)
    return found


def _one_each(found: dict[str, list[int]], header: list[str], path: PathLike) -> dict[str, int]:
    for column, indexes in found.items():
        if len(indexes) > 1:
            titles = " and ".join(repr(header[index]) for index in indexes[:2])
            raise RollcalError(f"{path}: {titles} could both be the {column}. Rename one of them.")
    return {column: indexes[0] for column, indexes in found.items()}


def _rows(
    lines: Lines, header: list[str], columns: dict[str, int], path: PathLike
) -> Iterator[SheetRow]:
    width = len(header)
    unnamed = [
        n for n, title in enumerate(header[:MAX_COLUMNS]) if n not in columns.values() and title
    ]
    for line, cells in lines:
        if line > MAX_ROWS:
            raise _too_many_rows(path)
        if cells != header and any(map(str.strip, cells)):
            cells += [""] * (width - len(cells))
            named = {column: _unwrapped(cells[index]) for column, index in columns.items()}
            yield SheetRow(
                line, named, [cells[index] for index in unnamed], any(map(str.strip, cells[width:]))
            )


def _unwrapped(cell: str) -> str:
    """Brokers write ="202612" to keep Excel from changing a value."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _too_many_rows(path: PathLike) -> RollcalError:
    return RollcalError(f"{path} is over the limit of {MAX_ROWS:,} rows. Split it.")
