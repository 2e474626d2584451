"""Bars of minutes or hours, gathered into one for each trade date."""

from collections.abc import Iterator
from datetime import date, datetime

from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError
from rollcal.prices.quotes import PRICE, Figure


class DailyBars:
    """Keeps one figure of each measure for a contract and day: its first, last, extreme or sum."""

    def __init__(self) -> None:
        self._figures: dict[tuple[Contract, date, str], dict[datetime, Figure]] = {}

    def add(self, figure: Figure, moment: datetime) -> None:
        figures = self._figures.setdefault((figure.contract, figure.day, figure.measure), {})
        if figures.setdefault(moment, figure).value != figure.value and figure.measure == PRICE:
            raise RollcalError(
                "{contract} has two prices at that time. Remove one of them.",
                contract=figure.contract.contract,
            )

    @property
    def has_several_a_day(self) -> bool:
        return any(len(by_moment) > 1 for by_moment in self._figures.values())

    def figures(self) -> Iterator[Figure]:
        for (_, _, measure), by_moment in self._figures.items():
            in_order = [by_moment[moment] for moment in sorted(by_moment)]
            values = [figure.value for figure in in_order]
            of_the_day = {
                "open": values[0],
                "high": max(values),
                "low": min(values),
                "volume": sum(values),
            }
            yield in_order[-1]._replace(value=of_the_day.get(measure, values[-1]))
