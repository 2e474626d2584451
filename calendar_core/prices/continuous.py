"""A continuous series: the price of whichever contract a policy holds, adjusted at each roll."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from rollcal.date_ranges import DateRange
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note
from rollcal.messages import a_few, tr
from rollcal.prices.quotes import BARS, Quotes

ADJUSTMENTS = ("difference", "ratio", "none")
# Enough for any tick, and few enough to drop what binary fractions add.
DECIMALS = 9
Day = date
_NEAR = timedelta(days=14)
_FEWEST_STILL_DAYS = 10


@dataclass(frozen=True, slots=True, kw_only=True)
class ContinuousPrice:
    """One trade date of a continuous series. A roll day's row is the new contract's."""

    date: Day
    contract: str
    price: float
    adjusted: float
    gap: float | None
    """On a roll day, the new contract's price less the old one's."""
    estimated: bool
    """The price or the gap was missing, and a fallback stands in for it."""
    product: str = ""
    open: float | None = None
    """Adjusted, like `high`, `low` and `close`, where the input has it."""
    high: float | None = None
    low: float | None = None
    close: float | None = None
    volume: int | None = None


class _Row(NamedTuple):
    day: date
    contract: str
    price: float
    roll_prices: tuple[float, float] | None
    """The old and the new contract's."""
    is_estimated: bool


def continuous_series(
    chain: Chain,
    held_on: Callable[[date], Contract | None],
    quotes: Quotes,
    days: DateRange,
    adjust: str,
) -> list[ContinuousPrice]:
    """Returns the series with earlier rows shifted, so that the last is the real price.

    With a roll from 100 into 103, `difference` adds 3 to every earlier row, and `ratio` multiplies
    each by 1.03.
    """
    rows = list(_rows(_holdings(chain, held_on, quotes, days), quotes, chain))
    series = []
    shift, factor = 0.0, 1.0
    for row in reversed(rows):
        old, new = row.roll_prices or (1, 1)
        bars = {measure: quotes.of(row.contract, measure).get(row.day) for measure in BARS}
        volume = quotes.of(row.contract, "volume").get(row.day)
        series.append(
            ContinuousPrice(
                date=row.day,
                contract=row.contract,
                price=row.price,
                adjusted=round(row.price * factor + shift, DECIMALS),
                gap=round(new - old, DECIMALS) if row.roll_prices else None,
                estimated=row.is_estimated,
                product=chain.rules.id,
                volume=None if volume is None else round(volume),
                **{
                    name: bar and round(bar * factor + shift, DECIMALS)
                    for name, bar in bars.items()
                },
            )
        )
        if adjust == "difference":
            shift += new - old
        elif adjust == "ratio":
            if min(old, new) <= 0:
                raise RollcalError(
                    "A price on {day} is not above zero. Adjust by difference.", day=row.day
                )
            factor *= new / old
    return series[::-1]


def _holdings(
    chain: Chain, held_on: Callable[[date], Contract | None], quotes: Quotes, days: DateRange
) -> list[tuple[date, str]]:
    """Returns each business day with its contract, from the first with its price to the last."""
    holdings, day = [], chain.days.next_or_same(days.start)
    while day <= days.end:
        if contract := held_on(day):
            holdings.append((day, contract.contract))
        day = chain.days.shift(day, 1)
    priced = [place for place, (day, name) in enumerate(holdings) if day in quotes.of(name)]
    if not priced:
        raise RollcalError(
            "The files hold no price of what the policy holds in {product} from {start} to {end}. "
            "Give other files, days or another policy.",
            product=chain.rules.label,
            start=days.start,
            end=days.end,
        )
    kept = holdings[priced[0] : priced[-1] + 1]
    if len(kept) < len(holdings):
        note(
            "The series of {product} runs only from {first} to {last}: the held contract has no "
            "price outside those days.",
            product=chain.rules.label,
            first=kept[0][0],
            last=kept[-1][0],
        )
    return kept


def _rows(holdings: list[tuple[date, str]], quotes: Quotes, chain: Chain) -> Iterator[_Row]:
    """Yields the rows. A roll waits for the new contract's first price, so nothing looks ahead."""
    before: _Row | None = None
    lacking: list[date] = []
    for day, contract in holdings:
        if (price := quotes.of(contract).get(day)) is None:
            assert before
            price = quotes.of(before.contract).get(day, before.price)
            before = _Row(day, before.contract, price, None, True)
            lacking.append(day)
        elif before and before.contract != contract:
            has_expired = chain.named(before.contract).last_trading_day == before.day
            roll_prices, is_exact = _roll_prices(before, contract, day, quotes, has_expired)
            before = _Row(day, contract, price, roll_prices, not is_exact)
        else:
            before = _Row(day, contract, price, None, False)
        yield before
    if lacking:
        note(
            "{product}: days without a price of the held contract: {count} ({listed}). The series "
            "stays level on them, or in the old contract, and they are marked as estimated.",
            product=chain.rules.label,
            count=len(lacking),
            listed=a_few(lacking, 5),
        )


def note_stillness(chain: Chain, rows: list[ContinuousPrice]) -> None:
    """The exchange sets a price each day, even where nobody trades."""
    still = sum(old.price == new.price and not new.estimated for old, new in pairwise(rows))
    if chain.rules.liquidity or _FEWEST_STILL_DAYS <= still > len(rows) / 2:
        note(
            "{product}: {why}. Its price is unchanged on {still} of {count} days.",
            product=chain.rules.label,
            why=chain.rules.liquidity or tr("it may not have traded"),
            still=still,
            count=len(rows),
        )


def _roll_prices(
    before: _Row, contract: str, day: date, quotes: Quotes, has_expired: bool
) -> tuple[tuple[float, float], bool]:
    """Returns the old and the new contract's prices at a roll, and whether they are exact.

    They are that day's, or those of the old contract's last day if it was held to its end.
    """
    old, new = quotes.of(before.contract), quotes.of(contract)
    if day in old and day in new:
        return (old[day], new[day]), True
    if has_expired and before.day in old and before.day in new:
        return (old[before.day], new[before.day]), True
    lack = tr(
        "The roll from {contract} to {new} on {day} lacks a price.",
        contract=before.contract,
        new=contract,
        day=day,
    )
    if shared := [other for other in old.keys() & new.keys() if abs(other - day) <= _NEAR]:
        nearest = min(shared, key=lambda other: (abs(other - day), other))
        note(
            "{lack} Its gap is that of {nearest}, the nearest day with both.",
            lack=lack,
            nearest=nearest,
        )
        return (old[nearest], new[nearest]), False
    note("{lack} No day near it has both, so the series is joined without a change.", lack=lack)
    return (old.get(day, before.price), new[day]), False
