"""Decide what each holding of a book needs, with the rest of its account in view."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from rollcal.contract_months import Tenor
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.messages import Text
from rollcal.positions import advice, cautions
from rollcal.positions.advice import Advice
from rollcal.positions.deadlines import Deadline, Deadlines
from rollcal.positions.files.holdings import Holding
from rollcal.positions.limits import Breaches, Limits
from rollcal.positions.offsets import Stake, offsets_among, spreads_among
from rollcal.positions.rolling import Leg, PlannedRoll, Roller
from rollcal.rulebook.broker_files import Broker


class Verdict(NamedTuple):
    advice: Advice
    step: PlannedRoll | None
    """The roll, if there is one."""
    breaches: Breaches
    offsets: tuple[str, ...]
    report_threshold: int | None
    """Only where the holding is over it."""
    cautions: tuple[Text, ...]


class Adviser:
    def __init__(
        self,
        catalogue: Catalogue,
        holdings: Sequence[Holding],
        deadlines: Deadlines,
        roller: Roller,
        broker: Broker | None,
    ) -> None:
        self._catalogue = catalogue
        self._deadlines = deadlines
        self._roller = roller
        self._broker = broker
        self._today = deadlines.today
        # A large book says the same few things many times, so each is worded once.
        self._to_roll, self._to_hold = cache(advice.to_roll), cache(advice.to_hold)
        self._limits = Limits(catalogue, holdings, self._today)
        futures = [h for h in holdings if self._trades(h) and not h.terms.is_option]
        self._offsets = offsets_among(catalogue, futures)
        self._steps: dict[Stake, PlannedRoll] = {}
        self._legs: set[Stake] = set()
        rolling = list(filter(self._rolls, futures))
        self._plan_rolls({Stake.of(held): held for held in rolling})
        self._arriving: Counter[Stake] = Counter()
        self._staying: Counter[Stake] = Counter()
        for held in holdings:
            stake = Stake.of(held)
            if step := self._step(held):
                self._arriving[
                    stake._replace(contract=step.target.contract if step.target else "")
                ] += held.lots
            else:
                self._staying[stake] += held.lots

    def verdict(self, held: Holding) -> Verdict:
        chain = self._catalogue.chain(held.contract.product)
        stake, step, breaches = Stake.of(held), self._step(held), self._limits.breaches(held)
        others = self._offsets.get(stake, ())
        next_thing = self._advice(held, chain, step, breaches)
        report, lots = chain.rules.report, self._limits.lots(held, held.contract)
        offsets = tuple([other.contract for other in others])
        rolls = step if next_thing.action == "roll" else None
        remarks = (
            *cautions.of_offsets(self._catalogue, others),
            *cautions.of_limits(chain.rules, breaches, lots, self._today),
            *self._cautions(held, chain, rolls, next_thing),
        )
        return Verdict(
            next_thing,
            rolls,
            breaches,
            offsets,
            report.over if report and lots > report.over else None,
            remarks,
        )

    def _trades(self, held: Holding) -> bool:
        return held.contract.last_trading_day >= self._deadlines.first_day

    def _rolls(self, held: Holding) -> bool:
        rules = self._catalogue.rulebook.product(held.contract.product)
        if rules.is_option or rules.tenor is Tenor.NONE or not self._trades(held):
            return False
        return held.intent == "roll" or not (held.intent or rules.is_hedge)

    def _step(self, held: Holding) -> PlannedRoll | None:
        return self._steps[Stake.of(held)] if self._rolls(held) else None

    def _plan_rolls(self, rolling: dict[Stake, Holding]) -> None:
        for stakes in spreads_among(list(rolling), self._offsets):
            legs = tuple(self._leg(stake, rolling[stake]) for stake in stakes)
            if len({stake.contract for stake in stakes}) == 1:
                # Both sides of one month (両建て) are no spread, and roll as the more pressed does.
                pressed = min(legs, key=lambda leg: (not leg.deadline.missed, leg.deadline.day))
                barred = frozenset().union(*(leg.barred for leg in legs))
                self._steps |= dict.fromkeys(
                    stakes, self._roller.alone(pressed._replace(barred=barred))
                )
            else:
                self._steps |= zip(stakes, self._roller.together(legs), strict=True)
                self._legs.update(stakes)

    def _leg(self, stake: Stake, held: Holding) -> Leg:
        deadline = self._deadlines.of(held.contract, self._limits.breaches(held).by_month)
        barred = frozenset(other.contract for other in self._offsets.get(stake, ()))
        return Leg(held.contract, deadline, barred)

    def _advice(
        self, held: Holding, chain: Chain, step: PlannedRoll | None, breaches: Breaches
    ) -> Advice:
        contract, rules = held.contract, chain.rules
        if not self._trades(held):
            has_odd_lots = bool(self._odd_lots(held, chain))
            is_delivered = rules.physical and not rules.is_option
            if is_delivered and (has_odd_lots or held.intent in ("roll", "hold")):
                return advice.to_call_the_broker(self._deadlines.first_day, has_odd_lots)
            return advice.to_finish(chain, contract, held.side, self._today)
        deadline = self._deadlines.of(contract, breaches.by_month)
        if breaches.ceiling is not None and not (deadline.missed and deadline.cause == "cutoff"):
            return advice.to_reduce(
                Deadline(self._deadlines.first_day, "limit", True), breaches.ceiling
            )
        if step:
            day = self._roller.next_of(step.days)
            return self._to_roll(chain, step, day, Stake.of(held) in self._legs)
        if breaches.by_month and deadline.cause == "limit":
            # It is to be held to the end, so the limit that counts is the last and tightest.
            most = self._limits.most_in(contract, contract.last_trading_day)
            return advice.to_reduce(deadline, breaches.by_month.lots if most is None else most)
        if rules.is_option or not rules.physical:
            return self._to_hold(chain, contract, deadline)
        if held.intent != "deliver" or (self._broker and not self._broker.delivers):
            closing = PlannedRoll((deadline.day,), None, deadline.cause, deadline.missed)
            return self._to_roll(chain, closing, deadline.day, is_a_leg=False)
        if odd := self._odd_lots(held, chain):
            if odd == self._staying[Stake.of(held)]:
                return advice.to_close_too_few(deadline)
            return advice.to_close_odd_lots(deadline, odd)
        return advice.to_declare(deadline, held.side)

    def _odd_lots(self, held: Holding, chain: Chain) -> int:
        """What the account keeps on that side, beyond whole delivery units."""
        return self._staying[Stake.of(held)] % cautions.lots_in_a_delivery(chain, held.contract)

    def _cautions(
        self, held: Holding, chain: Chain, step: PlannedRoll | None, next_thing: Advice
    ) -> Iterator[Text]:
        contract, rules, trades = held.contract, chain.rules, self._trades(held)
        stake, cutoff = Stake.of(held), self._deadlines.cutoff(contract)
        if step and step.target:
            arriving = stake._replace(contract=step.target.contract)
            lots = self._arriving[arriving] + self._limits.lots(held, step.target)
            most = self._limits.most_in(step.target, step.days[-1])
            if most is not None and lots > most:
                yield cautions.TOO_MANY_TO_ROLL.fill(lots=lots, most=most)
            staying = (other for other in self._offsets.get(stake, ()) if other not in self._steps)
            if any(contract.contract < other.contract < step.target.contract for other in staying):
                yield cautions.REVERSES_THE_SPREAD
        if step and (moved := self._roller.benchmark_move(contract)):
            yield cautions.of_benchmark_move(rules, moved)
        if next_thing.urgent and not trades:
            yield advice.to_finish(chain, contract, held.side, self._today).sentence
        if held.intent == "deliver" and trades:
            if not rules.physical:
                yield cautions.NOT_DELIVERED
            elif next_thing.action == "reduce":
                yield advice.to_declare(self._deadlines.of(contract, None), held.side).sentence
        is_delivering = rules.physical and (held.intent == "deliver" or not trades)
        if is_delivering and self._broker and not self._broker.delivers:
            yield cautions.BROKER_DOES_NOT_DELIVER.fill(broker=self._broker.name)
        may_be_delivered = (
            held.intent == "deliver" or not trades or (cutoff and cutoff < self._today)
        )
        if rules.physical and may_be_delivered:
            lots = self._limits.lots(held, contract) if step else self._staying[stake]
            yield from cautions.of_odd_lots(cautions.lots_in_a_delivery(chain, contract), lots)
        if may_be_delivered or (not step and not rules.physical) or rules.is_option:
            if terms := getattr(rules.at_expiry, held.side):
                yield terms
            elif is_delivering:
                yield cautions.NO_DELIVERY_TERMS
        if trades:
            if rules.is_option and held.intent == "roll":
                yield cautions.OPTION_NOT_ROLLED
            elif rules.is_hedge and not held.intent:
                yield cautions.HEDGE_NOT_ROLLED
            if rules.physical and not (cutoff or rules.is_option):
                yield cautions.NO_CUTOFF
            if next_thing.action in ("roll", "close", "reduce"):
                yield from cautions.of_liquidity(rules, bool(step and step.target))
        yield from cautions.of_successor(self._catalogue, contract)
        if contract.status == "provisional":
            yield cautions.MAY_MOVE
