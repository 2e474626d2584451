"""Calendars, tables and the feed site. The names in `__all__` are the public API."""

from typing import TYPE_CHECKING

from rollcal.lazy import lazy_names

if TYPE_CHECKING:
    from rollcal.exports.csv_json import to_csv, to_json
    from rollcal.exports.ical.exporting import to_ical
    from rollcal.exports.pysystemtrade import to_pysystemtrade
    from rollcal.exports.session_calendars import register_calendars
    from rollcal.exports.typed import to_parquet
    from rollcal.exports.web.publishing import publish
    from rollcal.exports.web.server import create_app
    from rollcal.exports.zipline import to_zipline, zipline_tables
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "create_app": "web.server",
            "publish": "web.publishing",
            "register_calendars": "session_calendars",
            "zipline_tables": "zipline",
            "to_csv": "csv_json",
            "to_ical": "ical.exporting",
            "to_json": "csv_json",
            "to_parquet": "typed",
            "to_pysystemtrade": "pysystemtrade",
            "to_zipline": "zipline",
        },
    )

__all__ = [
    "create_app",
    "publish",
    "register_calendars",
    "to_csv",
    "to_ical",
    "to_json",
    "to_parquet",
    "to_pysystemtrade",
    "to_zipline",
    "zipline_tables",
]
