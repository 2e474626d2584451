"""When an order may be done, and which months it might go into.

A window is counted from its deadline or from the policy's day, and never from today. So an order
stays what it is for as long as it is due.
"""

from datetime import date
from functools import cache
from typing import NamedTuple

from rollcal.contract_months import Tenor
from rollcal.errors import PolicyError, note
from rollcal.positions.facts import Board, Cap, Facts
from rollcal.positions.order import Reason
from rollcal.trading.policies import DEFAULT_POLICY, Policies
from rollcal.trading.rolls import RollPlan

WINDOW_DAYS = 10
# A month must open this long before a window closes, or a trader who is late would miss it.
SHORTEST_WINDOW = 3


class Window(NamedTuple):
    opens: date
    closes: date
    reason: Reason
    days: tuple[date, ...]
    """The day that it is counted from; several where a policy rolls in parts."""
    missed: bool = False
    """It has closed, and stands for "now"."""
    best: tuple[date, date] | None = None
    is_hard: bool = True
    """Missing it does harm."""


class Windows:
    """`policy` is None for the default: go with the benchmark, or else by the last safe day."""

    def __init__(
        self, board: Board, policies: Policies, policy: str | None, days_before: int | None
    ) -> None:
        self._board = board
        self._policies = policies
        self._policy = policies.named(policy or DEFAULT_POLICY, days_before)
        self.is_chosen = policy is not None
        self._days_before = days_before or 0
        self._plan = cache(self._plan_of)
        self.final = cache(self._final)
        self.before = cache(self._before)
        self.optional = cache(self._optional)
        self.targets = cache(self._targets)

    def now(self, facts: Facts, reason: Reason, is_hard: bool = True) -> Window:
        day = facts.first_day
        return Window(day, day, reason, (day,), missed=True, is_hard=is_hard)

    def liquid(self, facts: Facts, day: date) -> Facts | None:
        """Returns the month of that product which the policy holds on a day."""
        plan = self._plan(facts.rules.id)
        contract = plan and plan.held_on(day)
        return self._board.facts(contract) if contract else None

    def _final(self, facts: Facts) -> Window:
        """Returns the window that ends on the last safe day."""
        return self._ending(facts, facts.last_safe_day, "cutoff" if facts.cutoff else "last-day")

    def _before(self, facts: Facts, cap: Cap) -> Window:
        """Returns the window in which to get under a limit, which binds from its day on."""
        final, eve = self.final(facts), facts.chain.days.shift(cap.day, -1)
        return self._ending(facts, eve if final.missed else min(eve, facts.last_safe_day), "limit")

    def _ending(self, facts: Facts, deadline: date, reason: Reason) -> Window:
        if deadline < facts.first_day:
            return self.now(facts, reason)
        days = facts.chain.days
        closes = max(days.shift(deadline, -self._days_before), facts.first_day)
        return Window(
            self._lead(facts, closes), closes, reason, (closes,), is_hard=closes == deadline
        )

    def _lead(self, facts: Facts, closes: date) -> date:
        """Returns a window's first day. A week's is short, so as not to overlap the week before."""
        length = SHORTEST_WINDOW if facts.rules.tenor is Tenor.WEEK else WINDOW_DAYS
        return facts.chain.days.shift(closes, -length)

    def _optional(self, facts: Facts) -> tuple[Window, Facts] | None:
        """Returns the policy's own roll of a contract, if it has one that is still due."""
        plan = self._plan(facts.rules.id)
        if not plan or (self.is_chosen and plan.policy != self._policy):
            return None
        try:
            rollover = plan.leaving(facts.contract)
        except PolicyError as error:
            if self.is_chosen:
                note(error)
            return None
        # Some policies name the first day on which to roll, and the others the last.
        anchor, shift = plan.policy.anchor, facts.chain.days.shift
        names_the_first = anchor == "month-start" or (anchor == "rank-change" and plan.rank > 1)
        if not (rollover and (names_the_first or self.is_chosen)):
            return None
        days, listing, best = rollover.days, rollover.new.first_trading_day, None
        opens, closes = days[0], days[-1]
        if len(days) == 1 and names_the_first:
            closes = shift(opens, WINDOW_DAYS - 1)
        elif len(days) == 1:
            opens = max(self._lead(facts, closes), listing)
        is_benchmark = plan.policy.rank is None
        if (
            is_benchmark
            and names_the_first
            and (benchmark := facts.rules.benchmark)
            and benchmark.best_days
        ):
            best = (
                shift(opens, benchmark.best_days[0] - 1),
                shift(opens, benchmark.best_days[1] - 1),
            )
        if not self.is_chosen:
            opens = max(shift(opens, -self._days_before), listing)
            days = (opens,) if len(days) == 1 else days
        if closes >= facts.first_day:
            reason: Reason = "benchmark" if is_benchmark else "policy"
            return Window(opens, closes, reason, days, False, best, False), self._board.facts(
                rollover.new
            )
        if not self.is_chosen:
            return None
        window = self.now(facts, "policy", is_hard=False)
        return next(((window, target) for target in self.targets(facts, window, False)), None)

    def _targets(self, facts: Facts, window: Window, may_go_back: bool) -> list[Facts]:
        """Returns the months that are safe to enter in a window, the most liquid first."""
        plan, closes = self._plan(facts.rules.id), window.closes
        day = max(window.opens, facts.chain.days.shift(closes, -SHORTEST_WINDOW))
        liquid, expiry = self.liquid(facts, day) or facts, facts.contract.last_trading_day

        def illiquidity(other: Facts) -> tuple[bool, bool, bool, int]:
            contract = other.contract
            return (
                contract.last_trading_day < expiry,
                contract.first_trading_day > day,
                bool(plan and not plan.may_hold(contract)),
                abs((contract.last_trading_day - liquid.contract.last_trading_day).days),
            )

        return sorted(
            (
                other
                for other in self._board.listed(facts.rules.id, closes)
                if other.last_safe_day > closes and other is not facts
                if may_go_back or other.contract.last_trading_day > expiry
            ),
            key=illiquidity,
        )

    def _plan_of(self, product: str) -> RollPlan | None:
        """Returns the policy's plan; failing that the benchmark's, which tells what is liquid."""
        benchmark = self._policies.named(DEFAULT_POLICY)
        for policy in (self._policy, benchmark) if self.is_chosen else (benchmark,):
            try:
                return self._policies.plan(product, policy)
            except PolicyError as error:
                if self.is_chosen and policy is self._policy:
                    note("{error} It rolls on the last safe day instead.", error=error)
        return None
