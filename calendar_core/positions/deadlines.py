"""The last day on which a holding can safely be left, and what sets that day."""

from datetime import date
from typing import Literal, NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.errors import note
from rollcal.positions.limits import Cap
from rollcal.rulebook.broker_files import Broker
from rollcal.rulebook.model import DateRule
from rollcal.rulebook.steps import EndOfWeek, OtherDate

Cause = Literal["cutoff", "last-day", "limit"]


class Deadline(NamedTuple):
    day: date
    """The last business day to act; the first from today, if it is too late already."""
    cause: Cause
    missed: bool


class Deadlines:
    def __init__(self, catalogue: Catalogue, broker: Broker | None, today: date) -> None:
        self.today = today
        self.days = catalogue.calendars.home
        self.first_day = self.days.next_or_same(today)
        self._catalogue = catalogue
        self._broker = broker
        self._cutoffs: dict[str, date | None] = {}

    def cutoff(self, contract: Contract) -> date | None:
        if contract.contract not in self._cutoffs:
            self._cutoffs[contract.contract] = self._brokers_cutoff(contract)
        return self._cutoffs[contract.contract]

    def last_safe_day(self, contract: Contract) -> date:
        return self.cutoff(contract) or contract.last_trading_day

    def of(self, contract: Contract, breach: Cap | None) -> Deadline:
        """A limit binds from its day, so the holding must be down by the business day before."""
        day = self.last_safe_day(contract)
        cause: Cause = "cutoff" if self.cutoff(contract) else "last-day"
        if day < self.today:
            return Deadline(self.first_day, cause, True)
        if breach and breach.day <= day:
            eve = self.days.shift(breach.day, -1)
            return Deadline(max(eve, self.first_day), "limit", breach.day <= self.today)
        return Deadline(day, cause, False)

    def _brokers_cutoff(self, contract: Contract) -> date | None:
        chain, broker = self._catalogue.chain(contract.product), self._broker
        key = broker.key_for(chain.rules) if broker else None
        if broker and key:
            rule = broker.cutoffs[key]
            day = rule and chain.engine.follow(rule, _month_for(rule, chain, contract)).day
            if day and day > contract.last_trading_day:
                note(
                    "{name}: its cut-off for {product} can fall after the last trading day, which "
                    "is then used instead. Check the rule.",
                    name=broker.name,
                    product=chain.rules.label,
                )
        else:
            day = contract.cutoff_day
            if broker and day:
                note(
                    "{name}: its cut-off for {product} is not known, so the default is used. "
                    "Ask your broker.",
                    name=broker.name,
                    product=chain.rules.label,
                )
        return day and self.days.previous_or_same(min(day, contract.last_trading_day))


def _month_for(rule: DateRule, chain: Chain, contract: Contract) -> date:
    """A broker's "10th" is in the month in which trading ends, often not the contract month."""
    if isinstance(rule.start, OtherDate | EndOfWeek):
        return chain.month_of(contract)
    return contract.last_trading_day.replace(day=1)
