"""Read the sections of a product's file, other than its date rules."""

import re
from collections.abc import Collection, Mapping
from datetime import date, timedelta

from rollcal.contract_months import FRIDAY
from rollcal.errors import quoted
from rollcal.input_limits import MAX_QUANTITY
from rollcal.rulebook import model
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.fields import FIELD_NAMES, FIRST_TRADING_DAY, LAST_TRADING_DAY

Sources = Mapping[str, str]

_ALL_MONTHS = tuple(range(1, 13))
_SESSION = re.compile(r"([01]\d|2[0-3]):([0-5]\d)-([01]\d|2[0-3]):([0-5]\d)", re.ASCII)
_MAX_LISTED_YEARS = 10
_CYCLE_KEYS = ("cycle", "listed", "nearest", "weeks")
_WEEKS = ("first", "second", "third", "fourth", "fifth")


def listing(table: Table, sources: Sources) -> model.Listing:
    table.allow("from_day", *_CYCLE_KEYS, "cycles", "source", "inferred")
    if "cycles" in table and any(key in table for key in _CYCLE_KEYS):
        raise table.fault("cycles", "write either cycles, or cycle and listed.")
    cycles: list[model.Cycle] = []
    for part in [part.allow(*_CYCLE_KEYS) for part in table.tables("cycles")] or [table]:
        cycle = _cycle(part)
        if not cycle.months or any(_places(cycle) & _places(other) for other in cycles):
            raise part.fault("cycle", "name at least one month, and each in one cycle only.")
        cycles.append(cycle)
    if any(cycle.weeks for cycle in cycles) and sum(len(c.weeks) for c in cycles) != len(_WEEKS):
        raise table.fault("cycles", "put each of the weeks from first to fifth in one cycle.")
    between = tuple(month for month in _ALL_MONTHS if month not in cycles[0].months)
    if "nearest" in table and between:
        cycles.append(model.Cycle(between, 0, cycles[0].nearest))
    return model.Listing(
        table.get("from_day", date) or date.min,
        tuple(cycles),
        table.source(sources),
        table.optional_text("inferred"),
    )


def _cycle(table: Table) -> model.Cycle:
    months = table.months("cycle") if "cycle" in table else _ALL_MONTHS
    nearest = table.number("nearest", 1, 12) if "nearest" in table else 0
    has_count = "listed" in table or not nearest
    listed = table.number("listed", 1, _MAX_LISTED_YEARS * (len(months) or 1)) if has_count else 0
    weeks = sorted({_WEEKS.index(week) + 1 for week in table.choices("weeks", _WEEKS)})
    return model.Cycle(months, listed, nearest, tuple(weeks))


def _places(cycle: model.Cycle) -> set[tuple[int, int]]:
    return {(month, week) for month in cycle.months for week in cycle.weeks or range(1, 6)}


def skip(table: Table, products: Collection[str], sources: Sources) -> model.Skip:
    table.allow("if_same", "as_product", "source", "inferred")
    return model.Skip(
        table.choice("if_same", (LAST_TRADING_DAY, "final_settlement_day")),
        table.choice("as_product", products),
        table.source(sources),
        table.optional_text("inferred"),
    )


def boundary(table: Table, month_key: str, sources: Sources) -> model.Boundary:
    table.allow("day", month_key, "source", "inferred")
    day = table.get("day", date) if month_key in table else table.need("day", date)
    return model.Boundary(
        day,
        table.optional_contract_month(month_key),
        table.source(sources),
        table.optional_text("inferred"),
    )


def spec_change(table: Table, sources: Sources) -> model.SpecChange:
    table.allow("from_day", "from_month", "source", *model.Spec._fields)
    if "from_day" in table and "from_month" in table:
        raise table.fault("from_day", "write either from_day or from_month.")
    values: dict[str, object] = {key: table.text(key) for key in ("unit", "quote") if key in table}
    for key in ("multiplier", "multiplier_per_day", "delivery_unit"):
        if key in table:
            values[key] = table.number(key, 1, MAX_QUANTITY)
    if "exchange" in table:
        values["exchange"] = table.need("exchange", str)
    if "tick" in table:
        tick = table.values["tick"]
        if type(tick) not in (int, float) or not 0 < tick < MAX_QUANTITY:
            raise table.fault("tick", "write a number above zero, like 0.5.")
        values["tick"] = float(tick)
    since = table.optional_contract_month("from_month") or table.get("from_day", date) or date.min
    return model.SpecChange(since, "from_month" in table, values, table.source(sources))


def overrides(table: Table, sources: Sources) -> dict[tuple[str, date], model.Override]:
    table.allow("month", "reason", "source", "inferred", "announced", *FIELD_NAMES)
    found = {}
    for field in filter(table.__contains__, FIELD_NAMES):
        day = table.need(field, date)
        if field in (FIRST_TRADING_DAY, LAST_TRADING_DAY) and day.weekday() > FRIDAY:
            raise table.fault(field, "{day} is on a weekend. Check the date.", day=day)
        found[field, table.contract_month("month")] = model.Override(
            day,
            table.text("reason"),
            table.source(sources),
            table.optional_text("inferred"),
            table.place(field),
            table.get("announced", date),
        )
    if not found:
        raise table.fault("", "name the date that moved, like last_trading_day = 2019-04-25.")
    return found


def doubt(table: Table) -> model.Doubt:
    table.allow("dates", "from_month", "to_month", "cycle", "reason")
    return model.Doubt(
        table.choices("dates", FIELD_NAMES) or tuple(FIELD_NAMES),
        table.optional_contract_month("from_month") or date.min,
        table.optional_contract_month("to_month") or date.max,
        table.months("cycle") or _ALL_MONTHS,
        table.text("reason"),
    )


def hours(table: Table, sources: Sources) -> model.Hours:
    table.allow("from_day", *model.Hours._fields[1:])
    night = _session_times(table, "night", table.need("night", str)) if "night" in table else None
    summer = last_day_closes = None
    if "summer" in table:
        own = table.table("summer").allow("zone", "day")
        summer = own.need("zone", str), _day_sessions(own, night)
    if time := table.get("last_day_closes", str):
        if not _SESSION.fullmatch(f"{time}-{time}"):
            raise table.fault("last_day_closes", 'write a time of day, like "12:00".')
        last_day_closes = _session_times(table, "last_day_closes", f"{time}-{time}").opens
    return model.Hours(
        table.get("from_day", date) or date.min,
        _day_sessions(table, night),
        night,
        table.get("year_end_night", bool) is not False,
        bool(table.get("opens_at_night", bool)),
        table.source(sources),
        table.optional_text("inferred"),
        summer,
        last_day_closes,
    )


def _day_sessions(table: Table, night: model.SessionTimes | None) -> tuple[model.SessionTimes, ...]:
    """Returns a trade date's own sessions. The last may pass midnight, if no night follows it."""
    day = tuple(_session_times(table, "day", text) for text in table.each("day", str))
    times = [time for session in (*day, *([night] if night else [])) for time in session]
    if not day or times != sorted(times):
        raise table.fault("day", 'list the sessions in order, like day = "08:45-15:45".')
    return day


def _session_times(table: Table, key: str, text: str) -> model.SessionTimes:
    if not (found := _SESSION.fullmatch(text)):
        raise table.fault(
            key, '{text} is not a session. Write it like "17:00-06:00".', text=quoted(text)
        )
    opens = timedelta(hours=int(found[1]), minutes=int(found[2]))
    closes = timedelta(hours=int(found[3]), minutes=int(found[4]))
    return model.SessionTimes(opens, closes if closes > opens else closes + timedelta(days=1))


def sessions(table: Table, earlier: model.Sessions, sources: Sources) -> model.Sessions:
    table.allow(*model.Sessions._fields, "source").source(sources)
    holiday_trading = earlier.holiday_trading
    if "holiday_trading" in table:
        is_unknown = table.values["holiday_trading"] == "unknown"
        holiday_trading = None if is_unknown else table.need("holiday_trading", bool)
    night_expiries = earlier.night_expiries
    if "night_expiries" in table:
        months = table.table("night_expiries").allow("from_month", "to_month")
        night_expiries = months.contract_month("from_month"), months.contract_month("to_month")
    return model.Sessions(
        holiday_trading,
        earlier.cancelled_nights.union(table.each("cancelled_nights", date)),
        earlier.uncertain_nights.union(table.each("uncertain_nights", date)),
        night_expiries,
    )
