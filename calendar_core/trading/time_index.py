"""Map a whole pandas index at once.

Each answer is a step function of the trade date. Its steps are worked out once, as instants, and
one binary search then places every timestamp.
"""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from rollcal.clock import ONE_DAY, TOKYO
from rollcal.date_ranges import HOLIDAY_YEARS
from rollcal.days.business_days import BusinessDays
from rollcal.engine.chains import Chain, known_time
from rollcal.engine.contracts import Contract
from rollcal.errors import OutOfRangeError, RollcalError, note
from rollcal.trading.rolls import RollPlan

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class TimeIndex:
    """An index of days or moments on one product's clock."""

    def __init__(self, chain: Chain, index: Any) -> None:
        self._chain = chain
        self._moments = _datetime_index(index)
        own = index.index if isinstance(index, pd.Series) else index
        self._index = own if isinstance(own, pd.Index) else self._moments
        rules = chain.rules
        first, last = rules.known_from, rules.known_from
        if pd.notna(earliest := self._moments.min()):
            first, last = (self._day(moment) for moment in (earliest, self._moments.max()))
            if last < rules.known_from or first > rules.known_until:
                raise OutOfRangeError(
                    "{known} Give an index within that time.", known=known_time(chain)
                )
            if first < rules.known_from or last > rules.known_until:
                note(
                    "{known} The rest of the index maps to missing values.", known=known_time(chain)
                )
        first = max(first, rules.known_from)
        if not (chain.timetable.hours(first) or self._holds_days):
            chain.timetable.note_unknown_hours()
        # A moment after midnight may still belong to the day before.
        self.start = chain.days.next_or_same(max(first - ONE_DAY, rules.known_from))
        self.end = chain.days.shift(min(last, rules.known_until), 1)

    def trade_dates(self) -> "pd.Series[Any]":
        days = [self.start]
        while days[-1] < self.end:
            days.append(self._chain.days.shift(days[-1], 1))
        values = np.array([None, *days, None], dtype="datetime64[ns]")
        return self._result(values[self._places(self._edges(days))], "trade_date")

    def held_contracts(self, plan: RollPlan | None) -> "pd.Series[Any]":
        chain = self._chain

        def held_on(day: date) -> Contract | None:
            return plan.held_on(day) if plan else next(iter(chain.listed(day)), None)

        days = self._days(list(plan.turning_days(self.start, self.end)) if plan else [])
        steps: list[tuple[int, Contract | None]] = []
        for day, edge in zip(days, self._edges(days), strict=True):
            contract = held_on(day)
            if contract and (opening := self._opening(contract)) > edge:
                # Until the new contract opens, the position is still in the one before.
                before = held_on(chain.days.shift(day, -1))
                steps.append((edge, before if before and before.last_trading_day >= day else None))
                edge = opening
            steps.append((edge, contract))
        names = [contract.contract if contract else None for _, contract in steps]
        categories = list(dict.fromkeys(filter(None, names)))
        numbers = {name: number for number, name in enumerate(categories)}
        codes = np.array([-1, *(numbers[n] if n else -1 for n in names), -1], dtype=np.int16)
        places = self._places([edge for edge, _ in steps])
        dtype = pd.CategoricalDtype(categories)
        values = pd.Categorical.from_codes(codes[places], dtype=dtype, validate=False)
        return self._result(values, "contract")

    def ranks(self, contract: Contract) -> "pd.Series[Any]":
        chain = self._chain
        others = chain.trading(contract.first_trading_day, contract.last_trading_day)
        days = self._days(
            [
                day
                for c in others
                for day in (c.first_trading_day, chain.days.shift(c.last_trading_day, 1))
            ]
        )
        edges, ranks = [], []
        for day, start in zip(days, self._edges(days), strict=True):
            openings = [(c, max(start, self._opening(c))) for c in chain.listed(day)]
            for edge in sorted({start, *(opening for _, opening in openings)}):
                strip = [c for c, opening in openings if opening <= edge]
                edges.append(edge)
                ranks.append(strip.index(contract) + 1 if contract in strip else None)
        values = pd.array([None, *ranks, None], dtype="Int64")
        return self._result(values[self._places(edges)], "rank")

    def _days(self, changes: list[date]) -> list[date]:
        """Returns the trade dates on which an answer may change, from the index's first."""
        if end := self._chain.rules.end_day:
            changes = [*changes, self._chain.days.shift(end, 1)]
        return sorted({self.start, *(day for day in changes if self.start <= day <= self.end)})

    def _edges(self, days: Sequence[date]) -> list[int]:
        """Returns the last instant before each trade date."""
        chain = self._chain
        edges = [self._close(chain.days.shift(day, -1)) for day in days]
        if chain.days.shift(days[0], -1) < chain.rules.known_from:
            edges[0] = self._count(datetime.combine(chain.rules.known_from, time.min, TOKYO)) - 1
        return edges

    def _opening(self, contract: Contract) -> int:
        """Returns the last instant before a contract opens; among days, before its first."""
        midnight = datetime.combine(contract.first_trading_day, time.min, TOKYO)
        opens = contract.opens_at or midnight
        return self._count(min(opens, midnight) if self._holds_days else opens) - 1

    def _places(self, edges: Sequence[int]) -> npt.NDArray[np.intp]:
        """Returns how many edges each timestamp is past; one more if it is past what is known."""
        end = self._count(datetime.combine(self._chain.rules.known_until, time.max, TOKYO))
        return np.searchsorted(np.minimum([*edges, end], end), self._moments.asi8)

    @cached_property
    def _holds_days(self) -> bool:
        # The first few settle it for most indexes of moments, without a pass over them all.
        return all(part.dropna().is_normalized for part in (self._moments[:10], self._moments))

    def _close(self, day: date) -> int:
        timetable = self._chain.timetable
        if not self._holds_days and timetable.hours(day):
            return self._count(timetable.day_close(day))
        return self._count(datetime.combine(day + ONE_DAY, time.min, TOKYO)) - 1

    def _count(self, moment: datetime) -> int:
        """Returns a moment as the index stores it, which saves converting the index."""
        if self._moments.tz is None:
            moment = moment.replace(tzinfo=UTC)
        return (moment - _EPOCH) // timedelta(seconds=1) * _PER_SECOND[self._moments.unit]

    def _day(self, moment: pd.Timestamp) -> date:
        if moment.year not in HOLIDAY_YEARS:  # such as year 9999, which has no room to convert
            return date(min(max(moment.year, 1), 9999), 1, 1)
        return (moment.tz_convert(TOKYO) if moment.tzinfo else moment).date()

    def _result(self, values: Any, name: str) -> "pd.Series[Any]":
        return pd.Series(values, index=self._index, name=name, copy=False)


def business_day_offset(days: BusinessDays) -> pd.offsets.CustomBusinessDay:
    return pd.offsets.CustomBusinessDay(
        holidays=[day for y in HOLIDAY_YEARS for day in days.holidays(y)]
    )


def _datetime_index(index: Any) -> pd.DatetimeIndex:
    if isinstance(index, pd.DatetimeIndex):
        return index
    try:
        values = pd.Index(index)
        if len(values) and pd.api.types.is_numeric_dtype(values):
            raise TypeError
        # Text must be ISO, or pandas would guess which of 01/02/2027 is the month.
        return pd.DatetimeIndex(pd.to_datetime(values, format="ISO8601"))
    except (TypeError, ValueError):
        raise RollcalError(
            "The index does not hold dates or timestamps of one zone. "
            "Convert it with pandas.to_datetime."
        ) from None
