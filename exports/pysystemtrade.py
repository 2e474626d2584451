"""Roll calendars for pysystemtrade."""

from types import SimpleNamespace

from rollcal import Calendar
from rollcal.exports.csv_json import to_csv
from rollcal.exports.horizons import horizons_of
from rollcal.records import Columns, Records
from rollcal.reference import DEFAULT_POLICY, DateLike, Reference, parse_date, read_today

_ROLL_CALENDAR: Columns = dict.fromkeys(
    ("DATE_TIME", "current_contract", "next_contract", "carry_contract"), "text"
)


def to_pysystemtrade(
    calendar: Calendar,
    product: str,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    on: DateLike | None = None,
    policy: str = DEFAULT_POLICY,
    days_before: int | None = None,
) -> bytes:
    """Returns one product's roll calendar as CSV, by default for its history up to today.

    pysystemtrade needs both contracts' prices at every roll, which no later one has. A roll spread
    over days is dated on the middle one.
    """
    reference = Reference(calendar)
    product = reference.one(product)
    plan = reference.roll_plan(product, reference.policy(policy, days_before))
    known, today = reference.profile(product).known, read_today(on)
    if end is None and (start is None or parse_date(start) <= today):
        end = min(max(today, known.start), known.end)
    (horizon,) = horizons_of(reference, product, today, start or known.start, end).values()
    days = horizon.overlap(known)
    rows = []
    for rollover in plan.rollovers(*days):
        if days.holds(rollover.switch_day):
            rows.append(
                SimpleNamespace(
                    DATE_TIME=f"{rollover.switch_day} 23:00:00",
                    current_contract=rollover.old.contract_month.ljust(8, "0"),
                    next_contract=rollover.new.contract_month.ljust(8, "0"),
                    carry_contract=plan.carry_month(rollover.old).ljust(8, "0"),
                )
            )
    return to_csv(Records(rows, _ROLL_CALENDAR))
