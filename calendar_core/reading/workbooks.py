"""The sheets of an .xlsx workbook as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl

from rollcal.errors import RollcalError
from rollcal.files import PathLike
from rollcal.input_limits import MAX_COLUMNS, MAX_UNPACKED_BYTES, MEGABYTE


def sheets_of(content: bytes, path: PathLike) -> list[Iterator[tuple[int, list[str]]]]:
    with _damage_reported(path), zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise RollcalError(
            f"{path} unpacks to over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
            "Save the one sheet as CSV."
        )
    with _damage_reported(path), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles that it does not read
        workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        return [_lines(sheet, path) for sheet in workbook.worksheets]


def _lines(sheet: Any, path: PathLike) -> Iterator[tuple[int, list[str]]]:
    with _damage_reported(path):
        sheet.reset_dimensions()  # some writers state a size that would cut rows off
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = ["" if value is None else str(value) for value in values[:MAX_COLUMNS]]
            # Full width, so that a remark beside the table does not count as a slipped cell.
            yield line, cells + [""] * (MAX_COLUMNS - len(cells))


@contextmanager
def _damage_reported(path: PathLike) -> Iterator[None]:
    try:
        yield
    except Exception:  # openpyxl lets its zip and XML layers raise what they like
        raise RollcalError(
            f"{path} is not a readable .xlsx workbook. Save it again, or as CSV."
        ) from None
