"""What holds for everyone in one contract: its last safe day, its limits, and what it becomes."""

from datetime import date
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from rollcal.contract_months import add_months
from rollcal.days.business_days import BusinessDays
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import contract_name, spec_of
from rollcal.errors import note
from rollcal.messages import Text
from rollcal.rulebook.broker_files import Broker
from rollcal.rulebook.fields import LAST_TRADING_DAY
from rollcal.rulebook.model import Caps
from rollcal.rulebook.steps import EndOfWeek, OtherDate

_shift = lru_cache(maxsize=4096)(BusinessDays.shift)


class Cap(NamedTuple):
    """A limit on one contract, and the day from which it binds."""

    day: date
    lots: int


class Board:
    """The facts of every contract on one day, under one broker's cut-offs."""

    def __init__(self, catalogue: Catalogue, broker: Broker | None, today: date) -> None:
        self.catalogue = catalogue
        self.broker = broker
        self.today = today
        self._facts: dict[str, Facts] = {}
        self.listed = cache(self._listed)

    def facts(self, contract: Contract) -> "Facts":
        return self._facts.get(contract.contract) or self._facts.setdefault(
            contract.contract, Facts(self, contract)
        )

    def _listed(self, product: str, day: date) -> list["Facts"]:
        return list(map(self.facts, self.catalogue.chain(product).listed(day)))


class Facts:
    def __init__(self, board: Board, contract: Contract) -> None:
        self.board = board
        self.contract = contract
        self.chain = chain = board.catalogue.chain(contract.product)
        self.rules = rules = chain.rules
        self.month = chain.month_of(contract)
        self.first_day = chain.days.next_or_same(board.today)
        """The first business day on which anything can be done."""
        self.trades = contract.last_trading_day >= self.first_day
        self.is_delivered = rules.physical and not rules.is_option
        self.cutoff = _cutoff(board.broker, chain, contract)
        self.last_safe_day = self.cutoff or contract.last_trading_day
        self._caps: dict[str, list[Cap]] = {}

    @cached_property
    def name(self) -> Text:
        return contract_name(self.rules.name, self.rules.tenor, self.contract.contract_month)

    @cached_property
    def month_name(self) -> Text:
        return self.rules.tenor.in_words(self.contract.contract_month)

    @cached_property
    def unit(self) -> int:
        """Returns the lots in one delivery."""
        spec = spec_of(self.rules, self.month, self.contract.last_trading_day)
        return (
            max(1, spec.delivery_unit // spec.multiplier)
            if spec.delivery_unit and spec.multiplier
            else 1
        )

    @cached_property
    def heirs(self) -> list["Facts"]:
        """Returns the contracts that it turns into: an option's future, or a period's months."""
        contract, product = self.contract, self.rules.becomes
        if not product:
            return []
        listed = self.board.listed(product, contract.last_trading_day)
        start, end = contract.delivery_start, contract.delivery_end
        return (
            [each for each in listed if start <= each.month <= end] if start and end else listed[:1]
        )

    def caps(self, holder: str) -> list[Cap]:
        """Returns a holder's limits on this contract from today: the soonest, then the tightest."""
        if holder not in self._caps:
            limits = self.rules.limits
            self._caps[holder] = (
                self._caps_ahead(limits.of(holder), limits.monthly_ranks)
                if limits and self.trades
                else []
            )
        return self._caps[holder]

    def most_after(self, holder: str, day: date, days_later: int) -> int | None:
        """Returns a holder's limit on this contract some business days after a day."""
        if not (caps := self.caps(holder)):
            return None
        day = _shift(self.chain.days, day, days_later)
        return min([cap.lots for cap in caps if cap.day <= day], default=None)

    def _caps_ahead(self, caps: Caps, monthly_ranks: bool) -> list[Cap]:
        chain, days, expiry = self.chain, self.chain.days, self.contract.last_trading_day
        today = self.board.today
        starts = [
            (today, caps.each_month),
            (days.nth_of_month(add_months(expiry, -1), 1), caps.month_before_expiry),
            (days.nth_of_month(expiry, 1), caps.expiry_month),
        ]
        for rank, lots in caps.by_rank.items():
            gone = chain.engine.required(LAST_TRADING_DAY, chain.step(self.month, -rank)).day
            start = (
                days.nth_of_month(add_months(gone, 1), 1) if monthly_ranks else days.shift(gone, 1)
            )
            starts.append((start, lots))
        return sorted(
            Cap(max(day, today), lots) for day, lots in starts if lots is not None and day <= expiry
        )


def _cutoff(broker: Broker | None, chain: Chain, contract: Contract) -> date | None:
    """Returns the broker's own cut-off if it has a rule for the product, or else the default."""
    day, key = contract.cutoff_day, broker.key_for(chain.rules) if broker else None
    if broker and key:
        rule, month = broker.cutoffs[key], chain.month_of(contract)
        # A broker's "10th" is in the month in which trading ends, often not the contract month.
        if rule and not isinstance(rule.start, OtherDate | EndOfWeek):
            month = contract.last_trading_day.replace(day=1)
        day = rule and chain.engine.follow(rule, month).day
        if day and day > contract.last_trading_day:
            note(
                "{name}: its cut-off for {product} can fall after the last trading day, which is "
                "then used instead. Check the rule.",
                name=broker.name,
                product=chain.rules.label,
            )
    elif broker and day:
        note(
            "{name}: its cut-off for {product} is not known, so the default is used. "
            "Ask your broker.",
            name=broker.name,
            product=chain.rules.label,
        )
    return day and chain.days.previous_or_same(min(day, contract.last_trading_day))
