"""Read [[dates]] tables into steps."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import NamedTuple

from rollcal.errors import quoted
from rollcal.input_limits import MAX_RULE_DEPTH
from rollcal.language import MONTH_NAMES, WEEKDAY_NAMES
from rollcal.rulebook import steps
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.model import FIELD_NAMES, FIRST_TRADING_DAY, DateRule, DateVersion

_STARTS = ("day", "business_day", "from")
_START_KEYS = (*_STARTS, "month_offset", "product", "contract")
_MOVE_KEYS = ("calendar_days", "business_days", "if_closed", "never_on", "calendar")
_MONTH_CASES = {name.lower(): number for number, name in enumerate(MONTH_NAMES, 1)}
_NTH = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": steps.LAST}
_WEEKDAYS = {name.lower(): number for number, name in enumerate(WEEKDAY_NAMES)}
_DIRECTIONS = {"preceding": -1, "following": 1}


class Names(NamedTuple):
    """What a product's file may refer to."""

    sources: Mapping[str, str]
    calendars: Collection[str]
    products: Collection[str]
    groups: Collection[str]


def read_version(table: Table, names: Names) -> DateVersion:
    table.allow("from_month", "source", *FIELD_NAMES, *_MONTH_CASES)
    source = table.source(names.sources)
    cases: dict[int | None, Table] = {None: table}
    for name, month in _MONTH_CASES.items():
        if name in table:
            cases[month] = table.table(name).allow(*FIELD_NAMES)
    rules = {
        (field, month): read_rule(case, field, source, names)
        for month, case in cases.items()
        for field in FIELD_NAMES
        if field in case
    }
    return DateVersion(table.optional_contract_month("from_month") or date.min, rules)


def read_rule(table: Table, field: str, source: str, names: Names) -> DateRule | None:
    """The rule under the key `field`; None where it says "none"."""
    if table.values[field] == "none":
        return None
    parts = table.tables(field)
    if not 0 < len(parts) <= MAX_RULE_DEPTH:
        raise table.error(field, f"write from 1 to {MAX_RULE_DEPTH} steps.")
    first = parts[0].allow(*_START_KEYS, *_MOVE_KEYS)
    moves = _moves(first, names)
    for later in parts[1:]:
        moves += _moves(later.allow(*_MOVE_KEYS), names)
    return DateRule(_start(first, field, names), tuple(moves), source, table.place(field))


def _start(table: Table, field: str, names: Names) -> steps.Start:
    if sum(key in table for key in _STARTS) != 1:
        raise table.error("", "say where to start with one of day, business_day or from.")
    offset = table.number("month_offset", -120, 120, default=0)
    if "from" in table:
        replaced = "contract" in table and bool(table.choice("contract", ["replaced"]))
        if replaced and field != FIRST_TRADING_DAY:
            raise table.error("contract", "only first_trading_day may use it. Use month_offset.")
        product = table.choice("product", names.products) if "product" in table else None
        return steps.OtherDate(table.choice("from", FIELD_NAMES), product, offset, replaced)
    for key in ("product", "contract"):
        if key in table:
            raise table.error(key, 'it goes with from = "...". Add that, or remove it.')
    calendar = _calendar(table, names)
    if "business_day" in table:
        return steps.BusinessDayOfMonth(table.number("business_day", 1, 15), offset, calendar)
    if not isinstance(table.values["day"], str):
        return steps.DayOfMonth(table.number("day", 1, 31), offset)

    word = table.need("day", str)
    nth, _, what = word.partition("-")
    if word == "end-of-week":
        return steps.EndOfWeek()
    if word == "last-day":
        return steps.DayOfMonth(steps.LAST, offset)
    if nth in _NTH and what == "business-day":
        return steps.BusinessDayOfMonth(_NTH[nth], offset, calendar)
    if nth in _NTH and what in _WEEKDAYS:
        return steps.WeekdayOfMonth(_NTH[nth], _WEEKDAYS[what], offset)
    raise table.error(
        "day",
        f'{quoted(word)} is not a day. Write a number, "last-day", "first-business-day", '
        '"last-business-day", "end-of-week" or a weekday like "second-friday".',
    )


def _moves(table: Table, names: Names) -> list[steps.Move]:
    calendar = _calendar(table, names)
    moves: list[steps.Move] = []
    if count := table.number("calendar_days", -366, 366, default=0):
        moves.append(steps.AddDays(count))
    if count := table.number("business_days", -250, 250, default=0):
        moves.append(steps.AddBusinessDays(count, calendar))
    never_last = "never_on" in table and bool(table.choice("never_on", ["last-business-day"]))
    if "if_closed" in table or never_last:
        direction = _DIRECTIONS[table.choice("if_closed", _DIRECTIONS)]
        moves.append(steps.IfClosed(direction, calendar, never_last))
    return moves


def _calendar(table: Table, names: Names) -> steps.CalendarNames:
    return table.choices("calendar", names.calendars) or steps.HOME
