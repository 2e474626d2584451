"""What the price files hold, as one tidy table."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache

from rollcal.date_ranges import DateRange
from rollcal.engine.chains import Chain
from rollcal.prices.quotes import BARS, PRICE, Quotes

Day = date


@dataclass(frozen=True, slots=True, kw_only=True)
class Price:
    """One contract on one trade date, with whatever figures the files give."""

    date: Day
    contract: str
    price: float | None
    open: float | None
    high: float | None
    low: float | None
    close: float | None
    volume: int | None
    open_interest: int | None
    rank: int | None
    product: str
    contract_month: str
    days_left: int
    business_days_left: int


def prices_of(quotes: Quotes, chain: Chain, days: DateRange) -> Iterator[Price]:
    ranks = cache(lambda day: {c.contract: n for n, c in enumerate(chain.listed(day), 1)})
    for contract in quotes.contracts(chain.rules.id):
        name, expiry = contract.contract, contract.last_trading_day
        prices = {measure: quotes.of(name, measure) for measure in (PRICE, *BARS)}
        lots = [quotes.of(name, measure) for measure in ("volume", "open_interest")]
        for day in filter(days.holds, {d for own in (*prices.values(), *lots) for d in own}):
            volume, open_interest = (round(own[day]) if day in own else None for own in lots)
            yield Price(
                date=day,
                contract=name,
                volume=volume,
                open_interest=open_interest,
                rank=ranks(day).get(name),
                product=contract.product,
                contract_month=contract.contract_month,
                days_left=(expiry - day).days,
                business_days_left=chain.days.count(day, expiry),
                **{measure: own.get(day) for measure, own in prices.items()},
            )
