"""Any table as rows of text: CSV, JSON, XML, Parquet, a workbook or a DataFrame."""

import csv
import io
import json
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias

from rollcal.errors import RollcalError, note
from rollcal.files import PathLike, decode, read_bytes, within_limit
from rollcal.input_limits import MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS
from rollcal.language import one_line
from rollcal.messages import a_few, tr
from rollcal.reading.cell_text import Grid, Lines, cell_text, too_many_rows

if TYPE_CHECKING:
    import pandas as pd

TableLike: TypeAlias = "PathLike | IO[bytes] | pd.DataFrame"
Tables: TypeAlias = "TableLike | Iterable[TableLike]"

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET, _GZIP = b"PAR1\x15", b"\x1f\x8b"
_HEAD_BYTES = 8000
_PAST_THE_END = "\0"  # which `decode` lets no text hold
_XML = re.compile(r"\s*<(\?xml|[A-Za-z!])")
_ANGLED_NAMES = re.compile(r"\s*(<\w+>[\t,;]){2}")  # as MetaTrader writes them
_JSON = re.compile(r'\s*(\[\s*[{\]]|\{\s*")')
_NO_TABLES = (
    (re.compile(rb"%PDF-"), tr("a PDF")),
    (
        re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|\0{3}.ftyp|II\*\0|MM\0\*", re.S),
        tr("a picture"),
    ),
)


class Source(NamedTuple):
    """A file or a DataFrame, read into memory."""

    name: str
    content: "bytes | pd.DataFrame"
    skip: Callable[[str], bool] | None = None
    """Tells the lines of a text file that need not be split into cells, which is the slow part."""

    @property
    def is_workbook(self) -> bool:
        return isinstance(self.content, bytes) and self.content.startswith(_WORKBOOKS)

    @property
    def is_xml(self) -> bool:
        head = self.content[:200] if isinstance(self.content, bytes) else b""
        text = head.lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\0", b"").decode("latin-1")
        return bool(_XML.match(text) and not _ANGLED_NAMES.match(text))

    @property
    def is_text(self) -> bool:
        """Returns whether it is lines of text, in an encoding where a line ends in one byte."""
        return isinstance(self.content, bytes) and not (
            self.is_workbook
            or self.is_xml
            or b"\0" in self.content[:99]
            or self.content.lstrip()[:5].startswith((_PARQUET, b"[", b"{"))
        )

    @property
    def is_empty_list(self) -> bool:
        """Returns whether it is JSON without a row, and so without a header."""
        return isinstance(self.content, bytes) and self.content.split() in ([b"[]"], [b"[", b"]"])

    def head(self) -> "Source":
        """Returns enough of a long text file to show its header."""
        if not (self.is_text and isinstance(self.content, bytes)):
            return self
        end = self.content.find(b"\n", _HEAD_BYTES)
        return self if end < 0 else self._replace(content=self.content[: end + 1])

    def readings(self, with_hidden: bool = False) -> Iterator[list[Grid]]:
        """Yields the ways to read it, likeliest first: for text, one for each delimiter."""
        if not isinstance(self.content, bytes):
            yield [Grid(None, _frame_lines(self.content, self.name))]
        elif self.is_workbook:
            from rollcal.reading.formats.workbooks import sheets_of

            sheets = sheets_of(self.content, self.name)
            yield sheets if with_hidden else _visible(sheets, self.name)
        elif self.content.startswith(_PARQUET):
            from rollcal.reading.formats.parquet import parquet_lines

            yield [Grid(None, parquet_lines(self.content, self.name))]
        elif self.is_xml:
            yield self.elements()
        else:
            yield from ([grid] for grid in _text_readings(self.content, self.name, self.skip))

    def elements(self, with_parents: bool = False) -> list[Grid]:
        """Returns a table for each kind of element in an XML file."""
        from rollcal.reading.formats.xml_rows import elements_of

        assert isinstance(self.content, bytes)
        return elements_of(decode(self.content, self.name), self.name, with_parents)


def _visible(sheets: list[Grid], name: str) -> list[Grid]:
    if hidden := [one_line(each.sheet or "") for each in sheets if each.is_hidden]:
        note("{name}: hidden sheets are not read: {sheets}.", name=name, sheets=a_few(hidden, 5))
    return [each for each in sheets if not each.is_hidden]


def source_of(table: TableLike) -> Source:
    if isinstance(table, str | os.PathLike):
        if Path(table).is_dir():
            raise RollcalError("{name} is a folder. Name a file in it, such as a CSV.", name=table)
        return _unpacked(str(table), read_bytes(table))
    if hasattr(table, "itertuples") or hasattr(table, "iter_rows"):
        return Source("The DataFrame", table)  # type: ignore[arg-type]
    if not hasattr(table, "read"):
        raise RollcalError(
            "Cannot read a {name}. Give a path or a DataFrame.", name=type(table).__name__
        )
    name, content = str(getattr(table, "name", "The file")), table.read(MAX_FILE_BYTES + 1)
    return _unpacked(
        name, within_limit(content.encode() if isinstance(content, str) else content, name)
    )


def _unpacked(name: str, content: bytes) -> Source:
    if not content.startswith(_GZIP):
        return Source(name, content)
    import gzip

    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise RollcalError(
            "{name} is a gzip file that is cut off or damaged. Download it again.", name=name
        ) from None
    return Source(name, within_limit(content, name))


def several(tables: Tables) -> list[TableLike]:
    """Returns one table or many, as a list."""
    is_one = isinstance(tables, str) or any(
        hasattr(tables, name) for name in ("iloc", "columns", "read")
    )
    return [tables] if is_one or not isinstance(tables, Iterable) else list(tables)  # type: ignore[list-item, arg-type]


def _text_readings(content: bytes, name: str, skip: Callable[[str], bool] | None) -> Iterator[Grid]:
    for beginning, kind in _NO_TABLES:
        if beginning.match(content):
            raise RollcalError(
                "{name} is {kind}, and rollcal reads only tables. Save or download a CSV instead.",
                name=name,
                kind=kind,
            )
    text = decode(content, name)
    if _JSON.match(text):
        yield Grid(None, _json_lines(text, name))
        return
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS:
        raise too_many_rows(name)
    head = text[:20_000]
    for delimiter in [delimiter for delimiter in ",\t;|" if delimiter in head] or [","]:
        if skip:
            yield Grid(None, _thinned_lines(text, delimiter, name, skip))
        else:
            yield Grid(None, _csv_lines(text, delimiter, name))
    from rollcal.reading.formats.typed_text import typed_lines

    yield Grid(None, typed_lines(text), is_typed=True)


def _csv_lines(text: str, delimiter: str, name: str) -> Lines:
    physical = (found[0] for found in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    # One more line, which only a quote that is still open takes into its cell.
    reader = csv.reader(
        chain(physical, [_PAST_THE_END]), delimiter=delimiter, skipinitialspace=delimiter != "\t"
    )
    line = 1
    try:
        for cells in reader:
            if cells == [_PAST_THE_END]:
                return
            if reader.line_num > line:
                if _has_swallowed_rows(cells, delimiter):
                    raise RollcalError(
                        "{name}, line {line}: a cell runs into the next row. Close its quote.",
                        name=name,
                        line=line,
                    )
                cells[-1] = cells[-1].removesuffix(_PAST_THE_END)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise RollcalError(
            "{name}, line {line}: a cell is too long. Look for a quote that is never closed.",
            name=name,
            line=line,
        ) from None


def _has_swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Returns whether a quote is never closed, or is closed only after what looks like a row."""
    if cells[-1].endswith(_PAST_THE_END):
        return len(cells[-1].removesuffix(_PAST_THE_END).strip().splitlines()) > 1
    # Between two stray quotes in one column stand as many delimiters as whole rows have.
    return len(cells) > 2 and any(
        cell.count(delimiter) == (len(cells) - 1) * cell.count("\n") > 0 for cell in cells
    )


def _thinned_lines(text: str, delimiter: str, name: str, skip: Callable[[str], bool]) -> Lines:
    lines = text.split("\n" if "\n" in text else "\r")
    kept = {number: line for number, line in enumerate(lines, 1) if not skip(line)}
    numbers = list(kept)
    for place, cells in _csv_lines("\n".join(kept.values()), delimiter, name):
        yield numbers[min(place, len(numbers)) - 1], cells


def _json_lines(text: str, name: str) -> Lines:
    """Yields the rows of a list of objects, alone or in an object. The first is line 1."""
    # Counted first, since millions of empty objects would take a gigabyte to parse.
    if text.count("{") + text.count("[") > 2 * MAX_ROWS or text.count(",") > MAX_CELLS:
        raise too_many_rows(name)
    found: Any = None
    with suppress(ValueError, RecursionError):
        found = json.loads(text)
    if isinstance(found, dict):
        if found.get("pagination_key"):
            note("{name} is one page of several. Give the later pages too.", name=name)
        lists = [value for value in found.values() if isinstance(value, list)]
        found = lists[0] if len(lists) == 1 else None
    if not (isinstance(found, list) and all(isinstance(row, dict) for row in found)):
        raise RollcalError("{name} is not a whole JSON list of rows. Download it again.", name=name)
    if len(found) > MAX_ROWS:
        raise too_many_rows(name)
    keys = list(dict.fromkeys(key for row in found for key in row))
    yield 0, keys
    if len(keys) <= MAX_COLUMNS:
        for number, row in enumerate(found, 1):
            yield number, [cell_text(row.get(key)) for key in keys]


def _frame_lines(frame: "pd.DataFrame", name: str) -> Lines:
    """Yields a pandas or polars table's header and rows. Its first row is line 1."""
    if len(frame) > MAX_ROWS:
        raise too_many_rows(name)
    if hasattr(frame, "itertuples"):
        if any(level is not None and level not in frame.columns for level in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    else:
        rows = frame.iter_rows()  # type: ignore[operator]
    yield 0, [str(column) for column in frame.columns]
    for number, row in enumerate(rows, 1):
        yield number, list(map(cell_text, row))
