"""Prices, volumes and open interest, by contract and trade date."""

from datetime import date
from typing import NamedTuple

from rollcal.date_ranges import DateRange
from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note
from rollcal.input_limits import MAX_PRICES

PRICE = "price"


class Figure(NamedTuple):
    """One number, as a file gives it."""

    contract: Contract
    day: date
    measure: str
    """`price`, `volume` or `open_interest`."""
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
                    f"{file} has a price below zero, which is taken as real. "
                    "Leave a missing one empty."
                )
            if self._count > MAX_PRICES:
                raise RollcalError(
                    f"The files are over the limit of {MAX_PRICES:,} figures. Give fewer."
                )
        elif values[day] != value and measure == PRICE:
            raise RollcalError(
                f"{contract.contract} has two prices on {day}: {values[day]:.15g} in {files[day]}, "
                f"and {value:.15g} in {file}. Remove one of them."
            )
        elif values[day] != value:
            note(f"{files[day]} and {file} differ in volume or open interest. The first is used.")

    def of(self, contract: str, measure: str = PRICE) -> dict[date, float]:
        return self._values.get((measure, contract), {})

    def extent(self, product: str, measure: str = PRICE) -> DateRange | None:
        """From the first day with any such figure of a product to the last."""
        days = self._days.get((measure, product))
        return DateRange(min(days), max(days)) if days else None
