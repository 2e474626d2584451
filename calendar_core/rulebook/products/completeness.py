"""Checks on a product as a whole: nothing missing, and nothing that would be ignored."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from rollcal.contract_months import FRIDAY, Tenor
from rollcal.date_ranges import USUAL_FIRST_DAY
from rollcal.errors import note
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.fields import FIRST_TRADING_DAY, LAST_TRADING_DAY
from rollcal.rulebook.model import HOLDERS, ProductRules
from rollcal.rulebook.steps import EndOfWeek, OtherDate

_DATED = {
    "dates": "from_month",
    "months": "from_day",
    "hours": "from_day",
    "price_bands": "from_day",
}


def check_product(rules: ProductRules, layers: Sequence[Table]) -> None:
    file = layers[-1]
    for layer in layers:
        _check_order(layer)
    _note_dropped_limits(layers)
    undated = {key for spec in rules.specs if spec.since == date.min for key in spec.values}
    for key in ("exchange", "unit", "tick"):
        if key not in undated:
            raise file.fault(f"spec.{key}", "missing. Add it to a [[spec]] table without a date.")
    if rules.known_from > rules.known_until:
        raise file.fault(
            "known_until",
            "it is before {known_from}. Check the dates.",
            known_from=rules.known_from,
        )
    for key, boundary in ("launch.day", rules.launch), ("end.day", rules.end):
        if (
            boundary
            and boundary.day
            and boundary.day >= USUAL_FIRST_DAY
            and boundary.day.weekday() > FRIDAY
        ):
            raise file.fault(key, "{day} is on a weekend. Check the date.", day=boundary.day)
    for rule in (rule for version in rules.dates for rule in version.rules.values() if rule):
        if isinstance(rule.start, EndOfWeek) and rules.tenor is not Tenor.WEEK:
            raise rule.place.refusal('"end-of-week" needs period = "week". Name another day.')
    if rules.tenor is Tenor.NONE:
        _check_without_months(rules, file)
    else:
        _check_months(rules, file)


def _check_order(layer: Table) -> None:
    for section, key in _DATED.items():
        dated = [table for table in layer.tables(section) if key in table]
        for earlier, later in pairwise(dated):
            if str(later.values[key]).replace("-", "") < str(earlier.values[key]).replace("-", ""):
                raise later.fault(key, "it is earlier than the one above it. Put them in order.")


def _note_dropped_limits(layers: Sequence[Table]) -> None:
    """A later [limits] replaces the whole table, which someone who amends one may not expect."""
    stating = [layer for layer in layers if "limits" in layer]
    if len(stating) > 1 and stating[-1].get("amends", bool):
        earlier, later = (
            [
                f"{kind}.{cap}"
                for kind in filter(each.table("limits").__contains__, HOLDERS)
                for cap in each.table("limits").table(kind).values
            ]
            for each in stating[-2:]
        )
        if dropped := ", ".join(cap for cap in earlier if cap not in later):
            note(
                "{file}: [limits] replaces all the built-in limits, so these no longer apply: "
                "{dropped}. Write them there too, to keep them.",
                file=stating[-1].file,
                dropped=dropped,
            )


def _check_without_months(rules: ProductRules, file: Table) -> None:
    if not (rules.launch and rules.launch.day and rules.end_day):
        raise file.fault("period", "without months, give a day in both [launch] and [end].")
    for override in rules.overrides.values():
        raise override.place.refusal(
            "this product has no months. Change [launch] or [end] instead."
        )


def _check_months(rules: ProductRules, file: Table) -> None:
    if not rules.listings:
        raise file.fault("months", "missing. Add a [[months]] table, or name a schedule with one.")
    if rules.tenor is Tenor.WEEK and any(
        len(c.months) != 12 for li in rules.listings for c in li.cycles
    ):
        raise file.fault("months.cycle", "a weekly product lists every week. Remove the cycle.")
    cycles = [cycle for listing in rules.listings for cycle in listing.cycles]
    if any(cycle.nearest if rules.tenor is Tenor.WEEK else cycle.weeks for cycle in cycles):
        raise file.fault(
            "months", 'nearest counts months, and weeks needs period = "week". Remove one.'
        )
    if rules.skip and rules.tenor is not Tenor.WEEK:
        raise file.fault("skip", 'only a week can be skipped. Remove it, or write period = "week".')
    for field in FIRST_TRADING_DAY, LAST_TRADING_DAY:
        if not any(v.since == date.min and v.rules.get((field, None)) for v in rules.dates):
            raise file.fault(
                f"dates.{field}", "missing. Add it to a [[dates]] table without from_month."
            )
    openings = [r.start for v in rules.dates if (r := v.rules.get((FIRST_TRADING_DAY, None)))]
    counts_months = any(isinstance(start, OtherDate) and start.replaced for start in openings)
    if not counts_months and (rules.skip or any(c.nearest or c.weeks for c in cycles)):
        raise file.fault(
            "dates.first_trading_day",
            'nearest, weeks and [skip] would have no effect. Write it with contract = "replaced".',
        )
    if len({listing.cycles for listing in rules.listings}) > 1 and not counts_months:
        raise file.fault(
            "months.listed",
            "a change would have no effect, as this product's months open by a rule of their own. "
            'Also give a first_trading_day with contract = "replaced".',
        )
