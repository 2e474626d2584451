"""Prices, volumes and open interest, by contract and trade date."""

from datetime import date
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from rollcal.date_ranges import DateRange
from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note, on_line
from rollcal.input_limits import MAX_PRICES
from rollcal.rulebook.shared_files import MEASURES

PRICE = "price"
BARS = ("open", "high", "low", "close")
# From one quote to the next, this is more likely a slipped digit than a market.
_SPIKE = 5


def underlying_measure(member: str | None) -> str:
    """Returns the measure for an underlying's price. A class of options has one for each member."""
    return f"underlying {member or ''}"


class Figure(NamedTuple):
    """One number, as a file gives it."""

    contract: Contract
    day: date
    measure: str
    """`price`, one of a bar's four, `volume`, `open_interest`, or an underlying's price."""
    value: float
    line: int = 0


class Quotes:
    def __init__(self) -> None:
        self._values: dict[tuple[str, str], dict[date, float]] = {}
        self._places: dict[tuple[str, str], dict[date, tuple[str, int]]] = {}
        self._contracts: dict[str, Contract] = {}
        self._days: dict[tuple[str, str], set[date]] = {}
        self._count = 0

    def add(self, figure: Figure, file: str) -> None:
        """A figure that is already known counts once, as in a holiday's copy of the day before."""
        contract, day, measure, value, line = figure
        key = measure, contract.contract
        values, places = self._values.setdefault(key, {}), self._places.setdefault(key, {})
        if day not in values:
            values[day], places[day] = value, (file, line)
            self._contracts[contract.contract] = contract
            if value or measure == PRICE:  # a day of zeros tells nothing of which month leads
                self._days.setdefault((measure, contract.product), set()).add(day)
            self._count += 1
            if value < 0 and measure == PRICE:
                note(
                    "{file} has a price below zero, which is taken as real. "
                    "Leave a missing one empty.",
                    file=file,
                )
            if self._count > MAX_PRICES:
                raise RollcalError(
                    "The files are over the limit of {limit:,} figures. Give fewer.",
                    limit=MAX_PRICES,
                )
        elif values[day] != value and measure == PRICE:
            raise RollcalError(
                "{contract} has two prices on {day}: {other_price:.15g} in {files}, and "
                "{value:.15g} in {file}. Remove one of them.",
                contract=contract.contract,
                day=day,
                other_price=values[day],
                files=places[day][0],
                value=value,
                file=file,
            )
        elif values[day] != value and measure in MEASURES:
            note(
                "{files} and {file} differ in volume or open interest. The first is used.",
                files=places[day][0],
                file=file,
            )

    def note_spikes(self) -> None:
        for name in self._contracts:
            prices = {day: price for day, price in sorted(self.of(name).items()) if price > 0}
            for pair in pairwise(prices):
                low, high = sorted(pair, key=prices.__getitem__)
                if prices[high] > _SPIKE * prices[low]:
                    is_high = prices[high] * prices[low] > median_low(prices.values()) ** 2
                    day, other = (high, low) if is_high else (low, high)
                    note(
                        "{place}: {contract} is {price:.15g} on {day}, against {usual:.15g} on "
                        "{other}. It is used as it is: check it.",
                        place=on_line(*self._places[PRICE, name][day]),
                        contract=name,
                        price=prices[day],
                        day=day,
                        usual=prices[other],
                        other=other,
                    )
                    break
            if len(prices) == 1:
                self._note_lone_spike(name, *prices.popitem())

    def _note_lone_spike(self, name: str, day: date, price: float) -> None:
        """A new month's first price sets a roll's gap, and only other months can check it."""
        others = (c.contract for c in self.contracts(self._contracts[name].product))
        beside = [p for other in others if other != name and (p := self.of(other).get(day, 0)) > 0]
        if beside and not min(beside) / _SPIKE <= price <= max(beside) * _SPIKE:
            note(
                "{place}: {contract} is {price:.15g} on {day}, against {usual:.15g} for another "
                "month. It is used as it is: check it.",
                place=on_line(*self._places[PRICE, name][day]),
                contract=name,
                price=price,
                day=day,
                usual=median_low(beside),
            )

    def contracts(self, product: str) -> list[Contract]:
        return [contract for contract in self._contracts.values() if contract.product == product]

    def of(self, contract: str, measure: str = PRICE) -> dict[date, float]:
        return self._values.get((measure, contract), {})

    def extent(self, product: str, measure: str = PRICE) -> DateRange | None:
        """Returns the days from a product's first such figure to its last."""
        days = self._days.get((measure, product))
        return DateRange(min(days), max(days)) if days else None
