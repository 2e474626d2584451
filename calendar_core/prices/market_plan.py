"""Rolls that follow volume or open interest."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date

from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.errors import PolicyError, note
from rollcal.messages import tr
from rollcal.prices.quotes import Quotes
from rollcal.rulebook.model import Policy
from rollcal.trading.rolls import Rollover


class MarketPlan:
    """Start in the leading contract, and move on the business day after a later one overtakes it.

    A day's figures are known only after its close, so nothing looks ahead. It never moves back,
    and leaves a contract on its cut-off at the latest.
    """

    def __init__(self, chain: Chain, policy: Policy, quotes: Quotes) -> None:
        self.policy = policy
        self._chain = chain
        self._quotes = quotes
        self._measure = policy.follows or ""
        days = quotes.extent(chain.rules.id, self._measure)
        if days is None:
            raise PolicyError(
                policy.label,
                chain.rules.label,
                tr(
                    "the prices given hold no such figures for it, or only zeros. "
                    "Add JPX's open-interest workbooks"
                ),
            )
        self.days = days
        self._first = self._leader(days.start, days.start, None) or chain.listed(days.start)[-1]
        self._rollovers = list(self._follow())
        self._roll_days = [rollover.switch_day for rollover in self._rollovers]

    def held_on(self, day: date) -> Contract | None:
        done = bisect_right(self._roll_days, day)
        return self._rollovers[done - 1].new if done else self._first

    def rollovers(self, start: date, end: date) -> Iterator[Rollover]:
        return (each for each in self._rollovers if start <= each.switch_day <= end)

    def _follow(self) -> Iterator[Rollover]:
        held, day, blind_days = self._first, self.days.start, []
        last_seen = day
        while day <= self.days.end:
            next_day, own = self._chain.days.shift(day, 1), self._figure(held, day)
            if own is None:
                blind_days.append(day)
            else:
                last_seen = day
            rival = self._leader(last_seen, next_day, held)
            is_overtaken = rival and own is not None and (self._figure(rival, day) or 0) > own
            if rival and (is_overtaken or next_day >= _last_safe_day(held)):
                yield Rollover(held, rival, (next_day,), "confirmed")
                held = rival
            day = next_day
        if blind_days:
            note(
                "{product}: days without a figure for the held contract: {count}, the first on "
                "{day}. Only a cut-off makes it roll after such a day.",
                product=self._chain.rules.label,
                count=len(blind_days),
                day=blind_days[0],
            )

    def _leader(self, seen_on: date, entered_on: date, after: Contract | None) -> Contract | None:
        """Returns the leader of the later contracts that are safe; in a tie, the nearer."""
        candidates = (
            contract
            for contract in self._chain.listed(entered_on)
            if _last_safe_day(contract) > entered_on
            and (after is None or contract.last_trading_day > after.last_trading_day)
        )
        return max(candidates, key=lambda c: self._figure(c, seen_on) or 0, default=None)

    def _figure(self, contract: Contract, day: date) -> float | None:
        return self._quotes.of(contract.contract, self._measure).get(day)


def _last_safe_day(contract: Contract) -> date:
    return contract.cutoff_day or contract.last_trading_day
