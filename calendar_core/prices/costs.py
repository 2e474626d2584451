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
            "Rolls without both prices, and so without a gap: {count}, the first of {product} on "
            "{roll_day}.",
            count=len(lacking),
            product=lacking[0].product,
            roll_day=lacking[0].roll_day,
        )
    return priced


def roll_cost(old: Contract, new: Contract, quotes: Quotes, today: date) -> Amount | None:
    """Returns one long lot's cost on the latest day with both prices, if that can be known."""
    old_prices, new_prices = quotes.of(old.contract), quotes.of(new.contract)
    day = max((day for day in old_prices.keys() & new_prices.keys() if day <= today), default=None)
    if day is None or not new.multiplier:
        return None
    return Amount(round((new_prices[day] - old_prices[day]) * new.multiplier, 2), day)


def delivery_value(contract: Contract, quotes: Quotes, today: date) -> Amount | None:
    """Returns one lot's value at the latest price, if that can be known."""
    prices = quotes.of(contract.contract)
    day = max((day for day in prices if day <= today), default=None)
    if day is None or not contract.multiplier:
        return None
    return Amount(round(prices[day] * contract.multiplier, 2), day)
