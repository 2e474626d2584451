"""Inter-commodity spread pairs, and the days on which both legs trade."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from rollcal.contract_months import add_months
from rollcal.engine.chains import Chain
from rollcal.records import Status, status_of
from rollcal.rulebook.fields import FIRST_TRADING_DAY, LAST_TRADING_DAY


@dataclass(frozen=True, slots=True, kw_only=True)
class Spread:
    """Two contracts that the exchange pairs, and the days on which both trade."""

    spread: str
    first_contract: str
    second_contract: str
    first_trading_day: date
    last_trading_day: date
    status: Status


def pairs(
    name: str, first: Chain, second: Chain, month_offset: int, start: date, end: date
) -> Iterator[Spread]:
    others = {c.contract_month: c for c in second.trading(start, end)}
    for leg in first.trading(start, end):
        other = others.get(second.rules.tenor.code(add_months(first.month_of(leg), month_offset)))
        if other is None:
            continue
        opener = max(leg, other, key=lambda c: c.first_trading_day)
        closer = min(leg, other, key=lambda c: c.last_trading_day)
        if opener.first_trading_day <= closer.last_trading_day:
            yield Spread(
                spread=name,
                first_contract=leg.contract,
                second_contract=other.contract,
                first_trading_day=opener.first_trading_day,
                last_trading_day=closer.last_trading_day,
                status=status_of(
                    FIRST_TRADING_DAY in opener.provisional_dates
                    or LAST_TRADING_DAY in closer.provisional_dates
                ),
            )
