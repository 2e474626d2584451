"""When a holding will exceed a position limit as its contract ages."""

from datetime import date
from typing import NamedTuple

from rollcal.contract_months import add_months
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.rulebook.model import LAST_TRADING_DAY, Caps


class Cap(NamedTuple):
    day: date
    lots: int


def caps_ahead(
    chain: Chain, contract: Contract, caps: Caps, monthly_ranks: bool, today: date
) -> list[Cap]:
    """The limits on one contract, each with the day from which it binds: soonest, then tightest."""
    days, expiry = chain.days, contract.last_trading_day
    starts = [
        (today, caps.each_month),
        (days.nth_of_month(add_months(expiry, -1), 1), caps.month_before_expiry),
        (days.nth_of_month(expiry, 1), caps.expiry_month),
    ]
    for rank, lots in caps.by_rank.items():
        gone = chain.engine.required(
            LAST_TRADING_DAY, chain.step(chain.month_of(contract), -rank)
        ).day
        start = days.nth_of_month(add_months(gone, 1), 1) if monthly_ranks else days.shift(gone, 1)
        starts.append((start, lots))
    return sorted(
        Cap(max(day, today), lots) for day, lots in starts if lots is not None and day <= expiry
    )


def first_breach(
    ahead: list[Cap], in_contract: int, total: int | None, in_product: int, today: date
) -> Cap | None:
    breaches = [cap for cap in ahead if in_contract > cap.lots]
    if total is not None and in_product > total:
        breaches.append(Cap(today, total))
    return min(breaches, default=None)
