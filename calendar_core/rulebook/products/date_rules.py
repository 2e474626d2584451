"""Read [[dates]] tables into steps."""

from datetime import date

from rollcal.input_limits import MAX_RULE_DEPTH
from rollcal.language import MONTH_NAMES
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.fields import FIELD_NAMES, FIRST_TRADING_DAY
from rollcal.rulebook.model import DateRule, DateVersion
from rollcal.rulebook.steps import MOVE_KEYS, START_KEYS, Names, OtherDate, read_moves, read_start

_MONTH_CASES = {name.lower(): number for number, name in enumerate(MONTH_NAMES, 1)}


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
    """Returns the rule under the key `field`; None where it says "none"."""
    if table.values[field] == "none":
        return None
    parts = table.tables(field)
    if not 0 < len(parts) <= MAX_RULE_DEPTH:
        raise table.fault(field, "write from 1 to {limit} steps.", limit=MAX_RULE_DEPTH)
    first = parts[0].allow(*START_KEYS, *MOVE_KEYS)
    moves = read_moves(first, names)
    for later in parts[1:]:
        moves += read_moves(later.allow(*MOVE_KEYS), names)
    start = read_start(first, names)
    if isinstance(start, OtherDate) and start.replaced and field != FIRST_TRADING_DAY:
        raise first.fault("contract", "only first_trading_day may use it. Use month_offset.")
    return DateRule(start, tuple(moves), source, table.place(field))
