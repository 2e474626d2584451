"""Tables that keep their types: Parquet, and the description of a site's CSV files."""

import io
import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from rollcal import RollcalError
from rollcal.records import Records, cells_of, table_schema


def to_parquet(records: Records[Any]) -> bytes:
    """Returns a Parquet file, whose types do not depend on what the rows hold. Needs pyarrow."""
    try:
        import pyarrow as pa
        from pyarrow import parquet
    except ImportError:
        raise RollcalError("Parquet needs pyarrow. Run: pip install pyarrow") from None

    types = {
        "text": pa.string(),
        "date": pa.date32(),
        "instant": pa.timestamp("us", "Asia/Tokyo"),
        "integer": pa.int64(),
        "number": pa.float64(),
        "flag": pa.bool_(),
    }
    columns = {}
    for name, kind in records.columns.items():
        values = cells_of(records, name)
        columns[name] = pa.array([None if value == "" else value for value in values], types[kind])
    parquet.write_table(pa.table(columns), content := io.BytesIO())
    return content.getvalue()


def data_package(queries: Mapping[str, str], checked_through: date) -> bytes:
    """Returns a Frictionless Data Package of CSV files, given each one's path and query."""
    resources = [
        {
            "name": path.rpartition("/")[2].removesuffix(".csv"),
            "path": path,
            "format": "csv",
            "encoding": "utf-8",
            "schema": table_schema(query),
        }
        for path, query in queries.items()
    ]
    package = {"name": "rollcal", "resources": resources, "checked_through": str(checked_through)}
    return json.dumps(package).encode() + b"\n"
