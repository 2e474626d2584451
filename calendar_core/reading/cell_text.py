"""Cells as text, whatever kind of file they came from."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from rollcal.language import name_key, normalise

Lines = Iterator[tuple[int, list[str]]]
"""Rows of cells, each with its line number."""

NO_VALUE = "#NO VALUE"
"""Stands for a formula whose result was not saved, or is an error."""
OVERFLOW = "It has more cells than the header. Put quotes around a value that holds a comma."

_UNIT = re.compile(r"\([^()]*\)$")


class Grid(NamedTuple):
    sheet: str | None
    lines: Lines


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # as a spreadsheet shows it: 3.0000000000000004 is 3
    return "" if value is None else str(value)


def unwrapped(cell: str) -> str:
    """Brokers write ="202612" to keep Excel from changing a value."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


@lru_cache(maxsize=4096)
def title_keys(cell: str) -> tuple[str, str]:
    """A column's title as it is looked up: whole, and without a unit in brackets."""
    title = normalise(cell[:100]).lstrip("#")
    return name_key(title), name_key(_UNIT.sub("", title))


def check_width(header: list[str], name: object) -> None:
    if len(header) > MAX_COLUMNS:
        raise RollcalError(f"{name} is over the limit of {MAX_COLUMNS:,} columns. Remove some.")


def too_many_rows(name: object) -> RollcalError:
    return RollcalError(f"{name} is over the limit of {MAX_ROWS:,} rows. Split it.")


class MissingHeader(RollcalError):
    """No row has the columns that are needed."""


def no_header(name: object, missing: list[str], rows_tried: int, cure: str) -> RollcalError:
    lack = f"{name} has no column named {'; nor '.join(missing)}. {cure}"
    if rows_tried < MAX_TITLE_ROWS:
        return MissingHeader(lack)
    return MissingHeader(f"{lack} The header must be in the first {MAX_TITLE_ROWS} rows.")
