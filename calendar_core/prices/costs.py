"""What a roll costs, and what a delivery is worth."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from rollcal.engine.contracts import Contract
from rollcal.errors import note
from rollcal.prices.continuous import DECIMALS
from rollcal.prices.quotes import Quotes
from rollcal.records import Columns
from rollcal.trading.rolls import Roll

ROLL_COLUMNS: Columns = dict.fromkeys(("from_price", "to_price", "gap", "gap_yen"), "number")


class Amount(NamedTuple):
    """Yen for one long lot, and the day of the prices behind it."""

    yen: float
    day: date


def with_prices(
    rolls: Iterable[Roll], quotes: Quotes, contract_of: Callable[[str], Contract]
) -> list[Roll]:
    priced, lacking = [], []
    for roll in rolls:
        old, new = (
            quotes.of(name).get(roll.roll_day) for name in (roll.from_contract, roll.to_contract)
        )
        gap = yen = None
        if old is None or new is None:
            lacking.append(roll)
        else:
            gap, multiplier = round(new - old, DECIMALS), contract_of(roll.to_contract).multiplier
            yen = round(gap * multiplier, 2) if multiplier else None
        priced.append(replace(roll, from_price=old, to_price=new, gap=gap, gap_yen=yen))
    if lacking:
        note(
            f"Rolls without both prices, and so without a gap: {len(lacking)}, the first of "
            f"{lacking[0].product} on {lacking[0].roll_day}."
        )
    return priced


def roll_cost(old: Contract, new: Contract, quotes: Quotes, today: date) -> Amount | None:
    """At the latest day that has both prices. None if there is none, or no multiplier."""
    old_prices, new_prices = quotes.of(old.contract), quotes.of(new.contract)
    day = max((day for day in old_prices.keys() & new_prices.keys() if day <= today), default=None)
    if day is None or not new.multiplier:
        return None
    return Amount(round((new_prices[day] - old_prices[day]) * new.multiplier, 2), day)


def delivery_value(contract: Contract, quotes: Quotes, today: date) -> Amount | None:
    """At the latest price, which from the last trading day on is the one that counts."""
    prices = quotes.of(contract.contract)
    day = max((day for day in prices if day <= today), default=None)
    if day is None or not contract.multiplier:
        return None
    return Amount(round(prices[day] * contract.multiplier, 2), day)
