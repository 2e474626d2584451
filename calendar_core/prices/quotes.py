"""Prices, volumes and open interest, by contract and trade date."""

from datetime import date
from typing import NamedTuple

from rollcal.date_ranges import DateRange
from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note
from rollcal.input_limits import MAX_PRICES
from rollcal.rulebook.shared_files import MEASURES

PRICE = "price"


def underlying_measure(member: str | None) -> str:
    """Returns the measure for an underlying's price. A class of options has one for each member."""
    return f"underlying {member or ''}"


class Figure(NamedTuple):
    """One number, as a file gives it."""

    contract: Contract
    day: date
    measure: str
    """`price`, `volume`, `open_interest`, or an underlying's price."""
    value: float


class Quotes:
    def __init__(self) -> None:
        self._values: dict[tuple[str, str], dict[date, float]] = {}
        self._files: dict[tuple[str, str], dict[date, str]] = {}
        self._days: dict[tuple[str, str], set[date]] = {}
        self._count = 0

    def add(self, figure: Figure, file: str) -> None:
        """A figure that is already known counts once, as in a holiday's copy of the day before."""
        contract, day, measure, value = figure
        key = measure, contract.contract
        values, files = self._values.setdefault(key, {}), self._files.setdefault(key, {})
        if day not in values:
            values[day], files[day] = value, file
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
                files=files[day],
                value=value,
                file=file,
            )
        elif values[day] != value and measure in MEASURES:
            note(
                "{files} and {file} differ in volume or open interest. The first is used.",
                files=files[day],
                file=file,
            )

    def of(self, contract: str, measure: str = PRICE) -> dict[date, float]:
        return self._values.get((measure, contract), {})

    def extent(self, product: str, measure: str = PRICE) -> DateRange | None:
        """Returns the days from a product's first such figure to its last."""
        days = self._days.get((measure, product))
        return DateRange(min(days), max(days)) if days else None
