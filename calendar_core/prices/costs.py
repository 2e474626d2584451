"""What a policy's rolls cost."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from rollcal.engine.contracts import Contract
from rollcal.errors import note
from rollcal.prices.continuous import DECIMALS
from rollcal.prices.quotes import Quotes
from rollcal.trading.rolls import Roll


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
