"""The visible sheets of an .xlsx, .xls or .ods workbook as rows of text."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_CELLS, MAX_ROWS, MAX_SHEETS, MAX_UNPACKED_BYTES, MEGABYTE
from rollcal.reading.cell_text import NO_VALUE, Grid, Lines, cell_text, too_many_rows

_CELL = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"([^<>/]*)>(.{0,9000}?)</(?:\w+:)?c>', re.S
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
# The row of a filled cell that is far down, and the column of one that is far to the right.
_FAR_DOWN = re.compile(rb'c r="[A-Z]+(\d{3,7})"[^<>/]*>')
_FAR_RIGHT = re.compile(rb'c r="([A-Z]{2,3})\d+"[^<>/]*>')


def sheets_of(content: bytes, name: str) -> list[Grid]:
    parts = _sheet_parts(content, name) if content.startswith(b"PK") else {}
    with _damage_reported(name):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if len(sheets) > MAX_SHEETS:
        raise RollcalError(
            "{name} is over the limit of {limit} sheets. Remove some.", name=name, limit=MAX_SHEETS
        )
    return [Grid(sheet, _lines(workbook, sheet, parts.get(sheet), name)) for sheet in sheets]


def _lines(
    workbook: CalamineWorkbook, title: str, part: tuple[bytes, bool] | None, name: str
) -> Lines:
    xml, never_calculated = part or (b"", False)
    # calamine makes room for every cell up to the farthest, so that is looked for first.
    _check_size(
        max(map(int, set(_FAR_DOWN.findall(xml))), default=0),
        max(map(_column_number, set(_FAR_RIGHT.findall(xml))), default=0),
        name,
    )
    with _damage_reported(name):
        sheet = workbook.get_sheet_by_name(title)
    height, width = (last + 1 for last in sheet.end or (-1, -1))
    gaps = _cells_without_value(xml, never_calculated)
    height, width = max([height, *gaps]), max([width, *(max(row) + 1 for row in gaps.values())])
    _check_size(height, width, name)
    with _damage_reported(name):
        rows = sheet.to_python(skip_empty_area=False)
    for line in range(1, height + 1):
        values = rows[line - 1] if line <= len(rows) else []
        cells = [value if type(value) is str else cell_text(value) for value in values]
        # Full width, so that a remark beside the table does not count as a slipped cell.
        cells += [""] * (width - len(cells))
        for column in gaps.get(line, ()):
            cells[column] = NO_VALUE
        yield line, cells


def _check_size(height: int, width: int, name: str) -> None:
    if height > MAX_ROWS:
        raise too_many_rows(name)
    if height * width > MAX_CELLS:
        raise RollcalError(
            "{name} is over the limit of {limit:,} cells in a sheet. "
            "Look for a stray cell far from the table.",
            name=name,
            limit=MAX_CELLS,
        )


def _sheet_parts(content: bytes, name: str) -> dict[str, tuple[bytes, bool]]:
    """Returns each .xlsx sheet's XML, and whether the workbook was saved uncalculated."""
    with _damage_reported(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise RollcalError(
                "{name} unpacks to over the limit of {limit} MB. Save the one sheet as CSV.",
                name=name,
                limit=MAX_UNPACKED_BYTES // MEGABYTE,
            )
        members = set(archive.namelist())
        if "xl/workbook.xml" not in members:
            return {}
        book = archive.read("xl/workbook.xml")
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {
            link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/")
            for link in links
        }
        parts: dict[str, tuple[bytes, bool]] = {}
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if paths.get(link) in members and len(parts) <= MAX_SHEETS:
                xml = archive.read(paths[link])
                members.remove(paths[link])
                parts[sheet.get("name", "")] = xml, b'fullCalcOnLoad="1"' in book
        return parts


def _cells_without_value(xml: bytes, never_calculated: bool) -> dict[int, list[int]]:
    """Returns by line the columns that calamine would give as empty or as a made-up zero."""
    gaps: dict[int, list[int]] = {}
    if _FORMULA.search(xml) or b't="e"' in xml:
        for letters, line, attributes, inside in _CELL.findall(xml):
            value = _VALUE.search(inside)
            is_empty_text = not value and b't="str"' in attributes
            is_unsaved = not is_empty_text and (
                not value or (never_calculated and value[1] == b"0")
            )
            if b't="e"' in attributes or (is_unsaved and _FORMULA.search(inside)):
                gaps.setdefault(int(line), []).append(_column_number(letters) - 1)
    return gaps


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (RollcalError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine is not an Exception
        raise RollcalError(
            "{name} is not a readable workbook: it may be damaged, locked or too large. "
            "Save it again without a password, or as CSV.",
            name=name,
        ) from None
