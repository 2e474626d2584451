"""Which months a roll may go into, and which of them trade."""

from datetime import date
from functools import cache

from rollcal.errors import PolicyError
from rollcal.positions import order_kinds as kinds
from rollcal.positions.planning.expiries import Expiry, Market
from rollcal.positions.planning.windows import SHORTEST_WINDOW, Window, Windows
from rollcal.trading.policies import DEFAULT_POLICY, Policies
from rollcal.trading.rolls import RollPlan


class Targets:
    """Ranks the months that a roll could enter. No position has any say in that."""

    def __init__(self, market: Market, policies: Policies, windows: Windows) -> None:
        self._market = market
        self._policies = policies
        self._windows = windows
        self._benchmark_plan = cache(self._benchmark_plan_of)
        self.ranked = cache(self._ranked)
        self.is_thin = cache(self._is_thin)
        self.benchmark = cache(self._benchmark)
        self.limit_after = cache(_limit_after)

    def _benchmark(self, product: str, day: date) -> Expiry | None:
        plan = self._benchmark_plan(product)
        contract = plan.held_on(day) if plan else None
        return self._market.expiry(contract) if contract else None

    def _ranked(self, expiry: Expiry, window: Window) -> list[Expiry]:
        """Returns the months that are safe to enter in a window, the most liquid first.

        First comes the month that the policy holds then, next those before it, and last those
        beyond it. Only a limit can send lots back into a month that ends sooner than their own.
        """
        product, own_end = expiry.rules.id, expiry.contract.last_trading_day
        day = max(window.opens, expiry.days.shift(window.closes, -SHORTEST_WINDOW))
        plan = self._windows.plan(product) or self._benchmark_plan(product)
        liquid_end = ((plan and plan.held_on(day)) or expiry.contract).last_trading_day

        def illiquidity(other: Expiry) -> tuple[bool, bool, bool, bool, int]:
            end = other.contract.last_trading_day
            return (
                end < own_end,
                other.contract.first_trading_day > day,
                bool(plan and not plan.may_hold(other.contract)),
                end > liquid_end,
                abs((end - liquid_end).days),
            )

        safe = (
            other
            for other in self._market.listed(product, window.closes)
            if other is not expiry and self._windows.deadline(other) > window.closes
            if other.contract.last_trading_day > own_end or window.reason == kinds.LIMIT
        )
        return sorted(safe, key=illiquidity)

    def _is_thin(self, target: Expiry, day: date) -> bool:
        """Returns whether a month is beyond the benchmark on a day.

        Where the front month is the benchmark, everyone rolls into the next, which trades too.
        """
        product = target.rules.id
        if not (plan := self._benchmark_plan(product)):
            return False
        if plan.rank == 1:  # on its last day the plan has moved on already
            day = target.days.shift(day, -1)
        if not (benchmark := self.benchmark(product, day)) or target.month <= benchmark.month:
            return False
        later = (
            other
            for other in self._market.listed(product, day)
            if other.month > benchmark.month and plan.may_hold(other.contract)
        )
        return plan.rank > 1 or target is not next(later, target)

    def _benchmark_plan_of(self, product: str) -> RollPlan | None:
        try:
            return self._policies.plan(product, self._policies.named(DEFAULT_POLICY))
        except PolicyError:
            return None


def _limit_after(target: Expiry, holder: str, day: date, days_kept: int) -> int | None:
    """Returns the most lots that may enter a month on a day, and stay for so many more."""
    until = target.days.shift(day, 1 + days_kept)
    return min([cap.lots for cap in target.caps[holder] if cap.day <= until], default=None)


def opens_in_time(target: Expiry, window: Window) -> bool:
    listing = target.contract.first_trading_day
    return listing <= window.opens or target.days.count(listing, window.closes) >= SHORTEST_WINDOW
