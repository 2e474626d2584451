"""Futures for zipline's asset database."""

from datetime import date
from types import SimpleNamespace

from rollcal import Calendar, Contract
from rollcal.exports.horizons import horizons_of
from rollcal.exports.tables import to_csv
from rollcal.exports.titles import contract_title
from rollcal.records import Columns, Records
from rollcal.reference import DateLike, Policy, Products, Reference, read_today

_ZIPLINE: Columns = {
    "sid": "integer",
    **dict.fromkeys(("symbol", "root_symbol", "asset_name"), "text"),
    **dict.fromkeys(("start_date", "end_date", "first_traded"), "date"),
    "exchange": "text",
    **dict.fromkeys(("notice_date", "expiration_date", "auto_close_date"), "date"),
    "multiplier": "integer",
    "tick_size": "number",
}


def to_zipline(
    calendar: Calendar,
    products: Products = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    on: DateLike | None = None,
    policy: str | None = None,
    days_before: int | None = None,
) -> bytes:
    """Returns zipline's futures table as CSV.

    `auto_close_date` is the last trading day, or with a policy the day of its roll.
    """
    reference = Reference(calendar)
    roll_policy = reference.policy(policy, days_before) if policy else None
    found = reference.contracts(horizons_of(reference, products, read_today(on), start, end))
    rows = [
        SimpleNamespace(
            sid=sid,
            symbol=contract.contract,
            root_symbol=contract.product,
            asset_name=contract_title(reference, contract.product, contract.contract).en,
            start_date=contract.first_trading_day,
            end_date=contract.last_trading_day,
            first_traded=contract.first_trading_day,
            exchange=contract.exchange,
            notice_date=contract.last_trading_day,
            expiration_date=contract.last_trading_day,
            auto_close_date=_auto_close(reference, contract, roll_policy),
            multiplier=contract.multiplier,
            tick_size=contract.tick,
        )
        for sid, contract in enumerate(found)
    ]
    return to_csv(Records(rows, _ZIPLINE))


def _auto_close(reference: Reference, contract: Contract, policy: Policy | None) -> date:
    rollover = None
    if policy and contract.contract_month:
        rollover = reference.roll_plan(contract.product, policy).leaving(contract)
    return rollover.switch_day if rollover else contract.last_trading_day
