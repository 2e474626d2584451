"""The rows of a Parquet file."""

import io
from datetime import date, timedelta
from typing import Any

from rollcal.contract_months import add_months
from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_CELL_LENGTH, MAX_UNPACKED_BYTES, MEGABYTE
from rollcal.reading.cell_text import Lines, cell_text, check_size

_ROWS_AT_ONCE = 1000
_EPOCH = date(1970, 1, 1)


def parquet_lines(content: bytes, name: str) -> Lines:
    """Yields its header and its rows. The first row is line 1."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise RollcalError("Parquet needs pyarrow. Run: pip install pyarrow") from None

    try:
        about = parquet.read_metadata(io.BytesIO(content))
        check_size(about.num_rows, about.num_columns, name)
        groups = map(about.row_group, range(about.num_row_groups))
        if sum(group.total_byte_size for group in groups) > MAX_UNPACKED_BYTES:
            raise RollcalError(
                "{name} unpacks to over {limit:g} MB. Split it.",
                name=name,
                limit=MAX_UNPACKED_BYTES / MEGABYTE,
            )
        # Lists can hide any number of values in one cell, and are no column of ours.
        header = [
            c.name for c in about.schema.to_arrow_schema() if not pyarrow.types.is_nested(c.type)
        ]
        yield 0, header
        # As dictionaries, a long text that every row repeats is held once.
        file = parquet.ParquetFile(io.BytesIO(content), read_dictionary=header)
        batches = file.iter_batches(_ROWS_AT_ONCE, columns=header, use_threads=False)
        periods = [
            _period_of(about.schema.to_arrow_schema().field(column_name)) for column_name in header
        ]
        tables = (
            [
                _cells(column, period, name)
                for column, period in zip(batch.columns, periods, strict=True)
            ]
            for batch in batches
        )
        rows = (row for columns in tables for row in zip(*columns, strict=True))
        for line, row in enumerate(rows, 1):
            check_size(line, len(header), name)
            yield line, list(row)
    except RollcalError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError, LookupError):
        raise RollcalError(
            "{name} is a Parquet file that is cut off or damaged. Write it again.", name=name
        ) from None


def _period_of(field: Any) -> str | None:
    """Returns "M" or "D" for pandas' months or days, which it saves as a count from 1970."""
    about = getattr(field.type, "freq", None) or (field.metadata or {}).get(
        b"ARROW:extension:metadata"
    )
    return next((unit for unit in "MD" if about in (unit, f'{{"freq": "{unit}"}}'.encode())), None)


def _period_text(count: int | None, unit: str) -> str:
    if count is None:
        return ""
    return f"{add_months(_EPOCH, count):%Y-%m}" if unit == "M" else str(_EPOCH + timedelta(count))


def _cells(column: Any, period: str | None, name: str) -> list[str]:
    if period:
        counts = getattr(column, "storage", column).to_pylist()
        return [_period_text(count, period) for count in counts]
    if not hasattr(column, "dictionary"):
        if str(column.type) == "float":
            column = column.cast("string")  # so that 138.27 in 32 bits is not 138.270004
        return list(map(cell_text, column.to_pylist()))
    places = column.indices.to_pylist()
    words = {place: cell_text(column.dictionary[place].as_py()) for place in {*places} - {None}}
    if any(len(word) > MAX_CELL_LENGTH for word in words.values()):
        raise RollcalError(
            "{name} has a cell of over {limit:,} characters. Remove it.",
            name=name,
            limit=MAX_CELL_LENGTH,
        )
    return [words.get(place, "") for place in places]
