"""Any query's records as CSV or JSON."""

import csv
import io
import json
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from operator import attrgetter
from typing import Any

from rollcal.records import ColumnType, Records

_FORMULA_STARTS = tuple("=+-@\t\r＝＋－＠")


def to_csv(records: Records[Any], *, excel: bool = False) -> bytes:
    """Returns UTF-8 CSV. `excel` adds the byte-order mark that Japanese Excel needs."""
    content = io.BytesIO()
    text = io.TextIOWrapper(content, "utf-8-sig" if excel else "utf-8", newline="")
    writer = csv.writer(text, lineterminator="\r\n" if excel else "\n")
    writer.writerow(records.columns)
    cells = {kind: lru_cache(maxsize=16384)(cell) for kind, cell in _CSV_CELLS.items()}
    columns = [
        map(cells[kind], map(attrgetter(name), records)) for name, kind in records.columns.items()
    ]
    writer.writerows(zip(*columns, strict=True))
    text.flush()
    return content.getvalue()


def to_json(records: Records[Any]) -> bytes:
    """Returns a UTF-8 array with one object to a line, whose keys are the CSV's columns."""
    encode = json.JSONEncoder(ensure_ascii=False, default=lambda day: day.isoformat()).encode
    names = list(records.columns)
    lines = (
        encode({name: _plain(getattr(row, name)) for name in names}).encode() for row in records
    )
    return b"[\n" + b",\n".join(lines) + b"\n]\n" if records else b"[]\n"


def _plain(value: object) -> object:
    return None if value == "" else value


def _text(value: str | None) -> str:
    """Returns a cell, with an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{value}" if value and value.startswith(_FORMULA_STARTS) else value or ""


def _iso(value: date | None) -> str:
    return value.isoformat() if value else ""


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:.15g}"


_CSV_CELLS: dict[ColumnType, Callable[[Any], str]] = {
    "text": _text,
    "date": _iso,
    "instant": _iso,
    "integer": _number,
    "number": _number,
    "flag": lambda value: "true" if value else "false",
}
