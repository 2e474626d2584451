"""Lay listed contracts out along a time axis, in per cent of its width."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from rollcal import Contract
from rollcal.clock import ONE_DAY
from rollcal.contract_months import add_months
from rollcal.language import MONTHS
from rollcal.messages import Name, Text
from rollcal.reference import Rollover

_MOST_TICKS = 6
_MONTHS_PER_TICK = (1, 2, 3, 6, 12, 24, 48, 120)


class Stretch(NamedTuple):
    left: float
    width: float


class Bar(NamedTuple):
    contract: Contract
    trading: Stretch
    delivery: Stretch | None
    roll: tuple[float, date] | None


class Timeline(NamedTuple):
    bars: list[Bar]
    today: float
    ticks: list[tuple[float, Text]]


class Axis(NamedTuple):
    first: date
    last: date

    def place(self, day: date) -> float:
        return round(100 * (day - self.first) / (self.last + ONE_DAY - self.first), 2)

    def stretch(self, first: date, last: date) -> Stretch:
        return Stretch(self.place(first), round(self.place(last + ONE_DAY) - self.place(first), 2))

    def ticks(self) -> list[tuple[float, Text]]:
        count = (self.last - self.first).days // 28 + 1
        months = [add_months(self.first, n + 1) for n in range(count)]
        months = [month for month in months if self.place(month) < 92]
        step = next(
            (n for n in _MONTHS_PER_TICK if len(months) <= n * _MOST_TICKS), _MONTHS_PER_TICK[-1]
        )
        return [
            (
                self.place(month),
                Name(str(month.year), str(month.year)) if month.month == 1 else MONTHS[month.month],
            )
            for month in months
            if (month.year * 12 + month.month - 1) % step == 0
        ]


def timeline_of(contracts: Sequence[Contract], rolls: dict[str, Rollover], today: date) -> Timeline:
    axis = Axis(
        min(today, *(c.first_trading_day for c in contracts)),
        max(today, *(_delivery(c)[1] or c.last_trading_day for c in contracts)),
    )
    bars = []
    for contract in contracts:
        first, last = _delivery(contract)
        roll = rolls.get(contract.contract)
        bars.append(
            Bar(
                contract,
                axis.stretch(contract.first_trading_day, contract.last_trading_day),
                axis.stretch(first, last) if first and last else None,
                (axis.place(roll.switch_day), roll.switch_day) if roll else None,
            )
        )
    return Timeline(bars, axis.place(today), axis.ticks())


def _delivery(contract: Contract) -> tuple[date | None, date | None]:
    day = contract.delivery_day or contract.final_settlement_day
    return contract.delivery_start or day, contract.delivery_end or day
