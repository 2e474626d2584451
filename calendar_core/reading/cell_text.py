"""Cells as text, whatever kind of file they came from."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TITLE_ROWS
from rollcal.language import name_key, normalise
from rollcal.messages import Text, join, tr

Lines = Iterator[tuple[int, list[str]]]
"""Rows of cells, each with its line number."""

NO_VALUE = "#NO VALUE"
"""Stands for a formula whose result was not saved, or is an error."""
OVERFLOW = tr("It has more cells than the header. Put quotes around a value that holds a comma.")

_NOR = tr("{first}; nor {second}")
_UNIT = re.compile(r"\([^()]*\)$")


class Grid(NamedTuple):
    sheet: str | None
    lines: Lines


class Sheet(NamedTuple):
    title: str
    is_visible: bool
    lines: Lines


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # as a spreadsheet shows it: 3.0000000000000004 is 3
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def unwrapped(cell: str) -> str:
    """Returns a cell without the ="..." by which brokers keep Excel from changing a value."""
    cell = cell.strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


@lru_cache(maxsize=4096)
def title_keys(cell: str) -> tuple[str, str]:
    """Returns a column's title as it is looked up: whole, and without a unit in brackets."""
    title = normalise(cell[:100]).lstrip("#<").rstrip(">.")
    return name_key(title), name_key(_UNIT.sub("", title))


def check_width(header: list[str], name: object) -> None:
    if len(header) > MAX_COLUMNS:
        raise RollcalError(
            "{name} is over the limit of {limit:,} columns. Remove some.",
            name=name,
            limit=MAX_COLUMNS,
        )


def check_size(height: int, width: int, name: str) -> None:
    if height > MAX_ROWS:
        raise too_many_rows(name)
    if height * width > MAX_CELLS:
        raise RollcalError(
            "{name} is over the limit of {limit:,} cells in a sheet. "
            "Look for a stray cell far from the table.",
            name=name,
            limit=MAX_CELLS,
        )


def too_many_rows(name: object) -> RollcalError:
    return RollcalError(
        "{name} is over the limit of {limit:,} rows. Split it.", name=name, limit=MAX_ROWS
    )


class MissingHeader(RollcalError):
    """No row has the columns that are needed."""


def no_header(name: object, missing: list[Text], rows_tried: int, cure: Text) -> RollcalError:
    lack = tr(
        "{name} has no column named {missing}. {cure}",
        name=name,
        missing=join(missing, _NOR),
        cure=cure,
    )
    if rows_tried < MAX_TITLE_ROWS:
        return MissingHeader(lack)
    return MissingHeader(
        tr("{lack} The header must be in the first {limit} rows.", lack=lack, limit=MAX_TITLE_ROWS)
    )
