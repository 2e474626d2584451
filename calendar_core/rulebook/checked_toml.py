"""A TOML table that checks each value as it is read, and says where a fault lies."""

import re
import tomllib
from collections.abc import Callable, Collection, Hashable, Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from rollcal.contract_months import FRIDAY
from rollcal.errors import RollcalError, RuleError, at, close_to, quoted, suggestion
from rollcal.files import decode, read_bytes
from rollcal.input_limits import MAX_RULE_BYTES
from rollcal.language import one_line
from rollcal.messages import Name, Text, tr
from rollcal.reading.written_days import month_number

FORMAT = 1
ID = re.compile(r"(?!.*-\d{6,8}$)(?=.{1,60}$)[a-z0-9]+(-[a-z0-9]+)*")
ID_CURE = tr("Use lower-case letters, digits and hyphens, as in my-product.")

Value = TypeVar("Value")

_EXPECTED: dict[type, Text] = {
    str: tr("text in quotes"),
    int: tr("a whole number"),
    bool: tr("true or false"),
    date: tr("a date without quotes, like 2026-12-01"),
    dict: tr("a table, like { key = value }"),
    list: tr("a list, like [a, b]"),
}
_YEARS = range(1900, 2200)


class Place(NamedTuple):
    """Where something is written, so that a fault found later can point at it."""

    file: str
    key: str

    def refusal(self, problem: Text | str, /, **values: object) -> RuleError:
        return RuleError(at(f"{self.file}: {self.key}", RuleError(problem, **values)))


class Table:
    def __init__(self, values: dict[str, Any], file: str, path: str = "") -> None:
        self.values = values
        self.file = file
        self._path = path
        self._entries: dict[Hashable, list[Any]] = {}

    @classmethod
    def read(cls, path: Path) -> "Table":
        try:
            values = tomllib.loads(decode(read_bytes(path, MAX_RULE_BYTES), path))
        except RollcalError as error:
            raise RuleError(error) from None
        except RecursionError:
            raise RuleError(
                "{path}: its brackets nest too deeply. Flatten them.", path=path
            ) from None
        except ValueError as error:
            raise RuleError(
                "{path}: not valid TOML: {error}. Correct that line.",
                path=path,
                error=_toml_fault(error),
            ) from None
        table = cls(values, str(path))
        if "format" not in table:
            raise table.fault(
                "format", "missing. Begin the file with: format = {format}", format=FORMAT
            )
        if table.need("format", int) != FORMAT:
            raise table.fault(
                "format",
                "this rollcal reads format {format}. Write that, or upgrade rollcal.",
                format=FORMAT,
            )
        del values["format"]
        return table

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def place(self, key: str) -> Place:
        return Place(self.file, one_line(f"{self._path}.{key}".strip("."))[:200])

    def fault(self, key: str, problem: Text | str, /, **values: object) -> RuleError:
        return self.place(key).refusal(problem, **values)

    def allow(self, *keys: str) -> "Table":
        for key in self.values:
            if key not in keys:
                raise self.fault(key, "unknown key. {cure}", cure=suggestion(key, keys))
        return self

    def get(self, key: str, kind: type[Value]) -> Value | None:
        return self._checked(key, self.values[key], kind) if key in self else None

    def need(self, key: str, kind: type[Value]) -> Value:
        if key not in self:
            raise self.fault(key, "missing. Add it, as {expected}.", expected=_EXPECTED[kind])
        return self._checked(key, self.values[key], kind)

    def each(self, key: str, kind: type[Value]) -> tuple[Value, ...]:
        """Returns a list of values; one value alone counts as a list of one."""
        found = self.values.get(key, [])
        items = found if isinstance(found, list) else [found]
        return tuple(self._checked(key, item, kind) for item in items)

    def number(self, key: str, low: int, high: int, default: int | None = None) -> int:
        value = self.need(key, int) if key in self or default is None else default
        if not low <= value <= high:
            raise self.fault(
                key, "out of range. Write a number from {low} to {high}.", low=low, high=high
            )
        return value

    def choice(self, key: str, choices: Collection[str]) -> str:
        return self._chosen(key, self.need(key, str), choices)

    def choices(self, key: str, choices: Collection[str]) -> tuple[str, ...]:
        return tuple(self._chosen(key, word, choices) for word in self.each(key, str))

    def table(self, key: str) -> "Table":
        return Table(self.need(key, dict), self.file, self.place(key).key)

    def tables(self, key: str) -> list["Table"]:
        """Returns the entries of [[key]], or the one table [key]."""
        numbered = isinstance(self.values.get(key), list)
        return [
            Table(values, self.file, self.place(key).key + (f"[{n}]" if numbered else ""))
            for n, values in enumerate(self.each(key, dict), 1)
        ]

    def entries(
        self, key: str, read: Callable[["Table"], Value], calendar: Hashable
    ) -> list[Value]:
        """Returns each of `tables`, read once for all the products that share a calendar."""
        if (key, calendar) not in self._entries:
            self._entries[key, calendar] = list(map(read, self.tables(key)))
        return self._entries[key, calendar]

    def text(self, key: str) -> Name:
        """Returns words written as { en = "...", ja = "..." }, or as one string for both."""
        if not isinstance(self.values.get(key), dict):
            return Name(self.need(key, str), self.need(key, str))
        both = self.table(key).allow("en", "ja")
        return Name(both.need("en", str), both.need("ja", str))

    def optional_text(self, key: str) -> Name | None:
        return self.text(key) if key in self else None

    def source(self, sources: Mapping[str, str]) -> str:
        """Returns a citation: the name of an entry in sources.toml, an address, or words."""
        if not self.values.get("source"):
            raise self.fault("source", 'missing. Say where this is published: source = "..."')
        cited = self.each("source", str)
        for name in cited:
            if (
                name not in sources
                and ID.fullmatch(name)
                and "-" in name
                and close_to(name, sources)
            ):
                self._chosen("source", name, sources)  # most likely a slip, not words
        return "; ".join(sources.get(name, name) for name in cited)

    def months(self, key: str) -> tuple[int, ...]:
        numbers = set()
        for name in self.each(key, str):
            if not (number := month_number(name.lower())):
                raise self.fault(
                    key, '{name} is not a month. Write it like "Feb".', name=quoted(name)
                )
            numbers.add(number)
        return tuple(sorted(numbers))

    def contract_month(self, key: str) -> date:
        """Returns a contract month, "2026-12", or a weekly contract's day, "2026-05-01"."""
        value = self.values.get(key)
        found = re.fullmatch(r"(199\d|2[01]\d\d)-?(\d\d)(?:-?(\d\d))?", str(value), re.ASCII)
        try:
            month = date(int(found[1]), int(found[2]), int(found[3] or 1)) if found else None
        except ValueError:
            month = None
        if not (found and month) or (found[3] and month.weekday() > FRIDAY):
            raise self.fault(
                key, 'name a contract month like "2026-12", or a week by its day, "2026-05-01".'
            )
        return month

    def optional_contract_month(self, key: str) -> date | None:
        return self.contract_month(key) if key in self else None

    def yearly_days(self, key: str, but: str | None = None) -> tuple[tuple[int, int], ...]:
        try:
            days = [date.fromisoformat(f"2001-{day}") for day in self.each(key, str) if day != but]
        except ValueError:
            raise self.fault(key, 'write each day as month and day, like "12-31".') from None
        return tuple((day.month, day.day) for day in days)

    def _chosen(self, key: str, word: str, choices: Collection[str]) -> str:
        if word not in choices:
            raise self.fault(
                key,
                "{word} is not known. {cure}",
                word=quoted(word),
                cure=suggestion(word, choices),
            )
        return word

    def _checked(self, key: str, value: Any, kind: type[Value]) -> Value:
        # An exact match, or true would pass for a number and a moment for a day.
        if type(value) is not kind:
            raise self.fault(
                key, "wrong kind of value. Write {expected}.", expected=_EXPECTED[kind]
            )
        checked: Any = one_line(value) if isinstance(value, str) else value
        if checked == "":
            raise self.fault(key, "empty. Fill it in.")
        if isinstance(checked, date) and checked.year not in _YEARS:
            raise self.fault(key, "{day} is out of range. Check the year.", day=checked)
        return checked  # type: ignore[no-any-return]


def _toml_fault(error: ValueError) -> Text | str:
    """Returns tomllib's reason, which is English, with its place in any language."""
    found = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error))
    if not found:
        return str(error)
    return tr(
        "{why} (at line {line}, column {column})", why=found[1], line=found[2], column=found[3]
    )
