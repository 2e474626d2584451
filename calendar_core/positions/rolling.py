"""When to roll, and into what: for one holding alone, or for legs that must move together."""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache
from typing import Literal, NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.errors import PolicyError, note
from rollcal.positions.deadlines import Cause, Deadline, Deadlines
from rollcal.rulebook.model import Policy
from rollcal.trading.policies import DEFAULT_POLICY, Policies
from rollcal.trading.rolls import Rollover, RollPlan

Reason = Cause | Literal["benchmark", "policy", "policy-passed", "early"]


class Leg(NamedTuple):
    contract: Contract
    deadline: Deadline
    barred: frozenset[str]
    """The contracts that the account holds on the other side, into which a roll would net."""


class PlannedRoll(NamedTuple):
    days: tuple[date, ...]
    """More than one where a policy spreads the roll; some may have passed."""
    target: Contract | None
    """None where nothing is safe to roll into, so that the holding must be closed."""
    reason: Reason
    missed: bool


class Roller:
    """`policy` is None for the default: go with the benchmark, or else on the last safe day."""

    def __init__(
        self,
        catalogue: Catalogue,
        policies: Policies,
        deadlines: Deadlines,
        policy: str | None,
        days_before: int | None,
    ) -> None:
        self.policy: Policy = policies.named(policy or DEFAULT_POLICY, days_before)
        self._is_chosen = policy is not None
        self._days_before = days_before or 0
        self._catalogue = catalogue
        self._policies = policies
        self._deadlines = deadlines
        self._plan = cache(self._plan_of)
        self._open_on = cache(self._safe_to_enter)
        self.alone = cache(self._alone)
        self.together = cache(self._together)
        self.benchmark_move = cache(self._benchmark_move)

    def _alone(self, leg: Leg) -> PlannedRoll:
        contract, deadline, barred = leg
        step = self._by_policy(contract)
        if step is None or deadline.missed or self.next_of(step.days) > deadline.day:
            step = (
                PlannedRoll((deadline.day,), None, deadline.cause, deadline.missed)
                if step
                else self._at_the_deadline(deadline)
            )
        elif (
            step.target
            and step.days[-1] <= deadline.day
            and self._may_enter(step.target, step.days[-1], barred)
        ):
            # A roll on the very deadline should say that there is no day after it.
            return (
                step._replace(reason=deadline.cause)
                if step.days == (deadline.day,) and not step.missed
                else step
            )
        # All on one day, and into the best month that can be had then.
        day = self.next_of(step.days)
        return step._replace(days=(day,), target=self._best_target(contract, day, barred))

    def _together(self, legs: tuple[Leg, ...]) -> list[PlannedRoll]:
        """Legs move on one day and by one distance, so that the spread stays what it is."""
        first = min((leg.deadline for leg in legs), key=lambda d: (not d.missed, d.day))
        step = self._at_the_deadline(first)
        if self._is_chosen and not first.missed:
            planned = (self._by_policy(leg.contract) for leg in legs)
            days = [self.next_of(each.days) for each in planned if each and each.reason == "policy"]
            if days and min(days) <= first.day:
                step = PlannedRoll((min(days),), None, "policy", False)
        day = step.days[0]

        old = legs[0].contract
        moves = (
            self._moved_alike(legs, old, new, day)
            for new in self._open_on(old.product, day).values()
        )
        choices = filter(None, moves)
        best = min(
            choices,
            key=lambda targets: min(self._illiquidity(t, day) for t in targets),
            default=None,
        )
        return [step._replace(target=target) for target in best] if best else [step] * len(legs)

    def next_of(self, days: Sequence[date]) -> date:
        return min(day for day in days if day >= self._deadlines.today)

    def _at_the_deadline(self, deadline: Deadline) -> PlannedRoll:
        deadlines = self._deadlines
        day = max(deadlines.days.shift(deadline.day, -self._days_before), deadlines.first_day)
        return PlannedRoll(
            (day,), None, deadline.cause if day == deadline.day else "early", deadline.missed
        )

    def _by_policy(self, contract: Contract) -> PlannedRoll | None:
        """The policy's own roll of a contract, whatever its deadlines."""
        deadlines, plan = self._deadlines, self._plan(contract.product)
        if plan is None:
            return None
        if not self._is_chosen:
            return self._with_the_benchmark(contract, plan)
        try:
            rollover = plan.leaving(contract) if plan.policy == self.policy else None
        except PolicyError as error:
            note(error)
            return None
        if rollover and rollover.days[-1] < deadlines.today:
            return PlannedRoll((deadlines.first_day,), None, "policy-passed", True)
        return rollover and PlannedRoll(rollover.days, rollover.new, "policy", False)

    def _with_the_benchmark(self, contract: Contract, plan: RollPlan) -> PlannedRoll | None:
        """As many days early as were asked for, but never before the new month has opened."""
        days, first_day = self._deadlines.days, self._deadlines.first_day
        is_benchmark = contract in map(plan.held_on, (days.shift(first_day, -1), first_day))
        rollover = _leaving(plan, contract) if is_benchmark else None
        if rollover is None or rollover.days[-1] < self._deadlines.today:
            return None
        opening = max(first_day, rollover.new.first_trading_day)
        early = tuple(days.shift(day, -self._days_before) for day in rollover.days)
        if early[-1] < opening:
            early = (opening,)
        return PlannedRoll(
            early, rollover.new, "benchmark" if early == rollover.days else "early", False
        )

    def _benchmark_move(self, contract: Contract) -> Rollover | None:
        """The roll by which the contract gave way to today's benchmark, if it did."""
        plan = None if self._is_chosen else self._plan(contract.product)
        if plan and (rollover := _leaving(plan, contract)):
            today = self._deadlines.today
            if rollover.days[-1] < today and plan.held_on(today) == rollover.new:
                return rollover
        return None

    def _best_target(self, old: Contract, day: date, barred: Collection[str]) -> Contract | None:
        later = (
            contract
            for contract in self._open_on(old.product, day).values()
            if contract.last_trading_day > old.last_trading_day and contract.contract not in barred
        )
        return min(later, key=lambda contract: self._illiquidity(contract, day), default=None)

    def _moved_alike(
        self, legs: Sequence[Leg], old: Contract, new: Contract, day: date
    ) -> list[Contract] | None:
        """Where each leg goes if `old` goes to `new`; None if one of them cannot."""
        chain = self._catalogue.chain(old.product)
        distance = chain.rules.tenor.distance(chain.month_of(old), chain.month_of(new))
        targets = []
        for contract, _, barred in legs:
            own = self._catalogue.chain(contract.product)
            month = own.rules.tenor.step(own.month_of(contract), distance)
            target = self._open_on(contract.product, day).get(month)
            if distance <= 0 or target is None or target.contract in barred:
                return None
            targets.append(target)
        return targets

    def _may_enter(self, contract: Contract, day: date, barred: Collection[str]) -> bool:
        return (
            contract in self._open_on(contract.product, day).values()
            and contract.contract not in barred
        )

    def _safe_to_enter(self, product: str, day: date) -> dict[date, Contract]:
        """By month, the contracts that are open on a day and need not be left by then."""
        chain = self._catalogue.chain(product)
        listed = chain.trading(day, day)
        return {chain.month_of(c): c for c in listed if self._deadlines.last_safe_day(c) > day}

    def _illiquidity(self, contract: Contract, day: date) -> tuple[bool, int]:
        """How far a contract is from the one that the policy holds, its own months first."""
        plan = self._plan(contract.product)
        if not (plan and (liquid := plan.held_on(day))):
            return False, 0
        return not plan.may_hold(contract), abs(
            (contract.last_trading_day - liquid.last_trading_day).days
        )

    def _plan_of(self, product: str) -> RollPlan | None:
        """The policy's plan; failing that the benchmark's, which tells what is liquid."""
        benchmark = self._policies.named(DEFAULT_POLICY)
        for policy in (self.policy, benchmark) if self._is_chosen else (benchmark,):
            try:
                return self._policies.plan(product, policy)
            except PolicyError as error:
                if self._is_chosen and policy is self.policy:
                    note("{error} It rolls on the last safe day instead.", error=error)
        return None


def _leaving(plan: RollPlan, contract: Contract) -> Rollover | None:
    try:
        return plan.leaving(contract)
    except PolicyError:
        return None
