"""The holiday libraries' answers, kept so that no query waits for them.

A stored table counts only if its seal matches both its own content and the installed library's
code. So an upgraded library or a damaged file costs time, and never changes an answer. Where the
library is not installed, as in a browser, the content alone must match.
"""

import json
import os
import zlib
from contextlib import suppress
from datetime import date
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from rollcal.days import libraries
from rollcal.errors import RollcalError
from rollcal.files import read_bytes, user_folder, write_bytes


class StoredHolidays:
    """One library calendar: from the shipped table, else the user's cache, else the library."""

    def __init__(self, source: str, shipped: Path) -> None:
        self._source = source
        self._package = libraries.package_of(source)
        self._fingerprint = fingerprint(self._package)
        folder = user_folder("XDG_CACHE_HOME", ".cache")
        self._cache = folder / f"{source}-{self._fingerprint}.json" if folder else None
        self._years = self._read(shipped / f"{source}.json") or self._read(self._cache)

    def year(self, year: int) -> dict[date, str] | None:
        """Returns the closed weekdays with their names, or None if the library lacks that year."""
        if str(year) not in self._years:
            if not find_spec(self._package):
                raise RollcalError(
                    "The holidays of {year} are not stored. Install {package}.",
                    year=year,
                    package=self._package,
                )
            self._years = {**self._years, **libraries.ask(self._source, year)}
            if self._cache and self._fingerprint:
                with suppress(RollcalError):
                    write_bytes(self._cache, self.to_bytes())
        days = self._years[str(year)]
        if days is None:
            return None
        return {date.fromisoformat(f"{year}-{day}"): name for day, name in days.items()}

    def to_bytes(self) -> bytes:
        rows = ",\n".join(
            f'"{year}": {json.dumps(days, ensure_ascii=False)}'
            for year, days in sorted(self._years.items())
        )
        return f'{{"seal": "{self._seal(self._years)}", "years": {{\n{rows}\n}}}}\n'.encode()

    def _seal(self, years: libraries.Years) -> str:
        return f"{self._fingerprint}-{self._checksum(years)}"

    def _checksum(self, years: libraries.Years) -> str:
        return f"{zlib.crc32(json.dumps([self._source, years], sort_keys=True).encode()):08x}"

    def _read(self, path: Path | None) -> libraries.Years:
        if path:
            with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
                stored = json.loads(read_bytes(path))
                years: libraries.Years = stored["years"]
                made_by, checksum = stored["seal"].split("-")
                is_ours = made_by == self._fingerprint or not find_spec(self._package)
                if is_ours and checksum == self._checksum(years):
                    return years
        return {}


@cache
def fingerprint(package: str) -> str:
    """Returns a checksum of a package's source, without importing it; empty if it has none."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        return ""
    checksum = 0
    for folder, subfolders, names in os.walk(Path(spec.origin).parent):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        for name in sorted(names):
            if name.endswith(".py"):
                checksum = zlib.crc32(Path(folder, name).read_bytes(), checksum)
    return f"{checksum:08x}" if checksum else ""
