"""The past does not move: dates under a closure or an exception that says when it was announced."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial

from rollcal.clock import ONE_DAY
from rollcal.date_ranges import FIRST_DAY
from rollcal.days.calendars import Calendars
from rollcal.engine.derivation import DerivedDate, Engine, Operation, Waiting, operation
from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_ANNOUNCEMENTS
from rollcal.messages import tr
from rollcal.rulebook.fields import (
    CUTOFF_DAY,
    FIRST_TRADING_DAY,
    LAST_TRADING_DAY,
    WINDOW,
    after_trading,
)
from rollcal.rulebook.folders import Rulebook
from rollcal.rulebook.model import Override, ProductRules
from rollcal.rulebook.steps import OtherDate, Step

_EXCHANGE_DECIDES = tr(
    "the rules cannot place it after the announcement of {announced}, so the exchange decides"
)
_BROKER_DECIDES = tr("your broker sets the cut-off and may keep an earlier day, so ask it")


class EngineAfterAnnouncement(Engine):
    """One product's dates from the day of an announcement. `before` gives those of the day before.

    Most dates are counted backwards, so a sudden closure would move dates that have happened. Say
    that Friday the 25th is closed, and that this is announced on the 24th.

    1. A last trading day on the 23rd stays, though its rule now gives the 22nd.
    2. A later date follows its rule, counted from the dates that stayed.
    3. A last trading day on the 25th cannot go back to the 24th. It takes the next business day,
       Monday the 28th, and is provisional.
    """

    def __init__(
        self,
        rules: ProductRules,
        calendars: Calendars,
        operation_of: Callable[[Step], Operation],
        engine_of: Callable[[str], Engine],
        *,
        before: Engine,
        announced: date,
        is_newly_closed: Callable[[date], bool],
    ) -> None:
        super().__init__(rules, calendars, operation_of, engine_of)
        self.before = before
        self._announced = announced
        self._is_newly_closed = is_newly_closed

    def derive(self, field: str, month: date, waiting: Waiting = ()) -> DerivedDate | None:
        """Returns one date, in order with a last trading day that may have been postponed."""
        is_counted_back_from = any(name == LAST_TRADING_DAY for _, name in waiting)
        if is_counted_back_from or field not in (*after_trading(self.rules.physical), CUTOFF_DAY):
            return super().derive(field, month, waiting)
        last = super().derive(LAST_TRADING_DAY, month, waiting)
        found = super().derive(field, month, waiting)
        if not (found and last) or isinstance(found.basis, Override):
            return found
        if field == CUTOFF_DAY:
            if found.kept_since and found.doubts:
                found = found._replace(doubts=(*found.doubts, _BROKER_DECIDES))
            return last if last.day < found.day else found
        if last.kept_since and found.day < last.day and (old := self.before.derive(field, month)):
            return self._undecided(old, earliest=last.day)
        if last.kept_since and found.day == last.day > self._announced and not found.doubts:
            return found._replace(doubts=last.doubts)  # the exchange may well postpone both
        return found

    def counted(self, count: Callable[[Engine], DerivedDate]) -> DerivedDate:
        return self._placed(self.before.counted(count), count(self))

    def is_skipped(self, month: date) -> bool:
        """A contract that has opened stays, even if it now shares a date with another."""
        if not super().is_skipped(month):
            return False
        opening = self.before.derive(FIRST_TRADING_DAY, month)
        return not (opening and opening.day <= self._announced)

    def _worked_out(self, field: str, month: date, waiting: Waiting) -> DerivedDate | None:
        old, new = self.before.derive(field, month), super()._worked_out(field, month, waiting)
        if new and isinstance(new.basis, Override) and new.basis.announced == self._announced:
            return new  # it is the decision itself
        is_decided = new and isinstance(new.basis, Override) and field not in WINDOW
        if old and is_decided and self._is_newly_closed(old.day):
            return self._undecided(old)  # an earlier decision has no rule for a closed day
        if old and new:
            return self._placed(old, new)
        # A date that only one side has comes or goes, unless it lies in the past.
        only = old or new
        return old if only and only.day <= self._announced else new

    def _placed(self, old: DerivedDate, new: DerivedDate) -> DerivedDate:
        is_closed = self._is_newly_closed(old.day)
        has_happened = old.day <= self._announced and not is_closed
        if new.day == old.day:
            return new._replace(doubts=old.doubts) if has_happened else new
        if has_happened:
            return old._replace(kept_since=self._announced)
        return new if new.day > self._announced else self._undecided(old)

    def _undecided(self, old: DerivedDate, earliest: date = date.min) -> DerivedDate:
        day = self.days.next_or_same(old.day) if self._is_newly_closed(old.day) else old.day
        doubts = *old.doubts, _EXCHANGE_DECIDES.fill(announced=self._announced)
        return old._replace(day=max(day, earliest), doubts=doubts, kept_since=self._announced)


class Engines:
    """Each product's engine, and behind it one for each announcement that bears on the product."""

    def __init__(self, rulebook: Rulebook, calendars: Calendars) -> None:
        self._rulebook = rulebook
        self._closures_announced = calendars.announcements()
        self._calendars_on = cache(calendars.known_by)
        # Shared, so that products with a step in common work each day out once.
        self._operation = cache(operation)
        self._announcements = cache(self._find_announcements)
        self._engine = cache(self._build)

    def of(self, product: str, known_by: date = date.max) -> Engine:
        """Returns the engine that has every announcement up to the end of a day."""
        days = (day for day in self._announcements(product) if day <= known_by)
        return self._engine(product, max(days, default=date.min))

    def _build(self, product: str, announced: date) -> Engine:
        rules, calendars = self._rulebook.product(product), self._calendars_on(announced)
        decisions = {key: each.known_by(announced) for key, each in rules.overrides.items()}
        parts = (
            rules._replace(overrides={key: each for key, each in decisions.items() if each}),
            calendars,
            partial(self._operation, calendars=calendars),
            partial(self.of, known_by=announced),
        )
        if announced == date.min:
            return Engine(*parts)
        eve = announced - ONE_DAY
        was_open, is_open = (
            self._calendars_on(eve).home.is_business_day,
            calendars.home.is_business_day,
        )
        return EngineAfterAnnouncement(
            *parts,
            before=self.of(product, eve),
            announced=announced,
            is_newly_closed=lambda day: day >= FIRST_DAY and was_open(day) and not is_open(day),
        )

    def _find_announcements(self, product: str) -> set[date]:
        """Returns those of the closures, and of the exceptions of each product it counts from."""
        days, products = set(self._closures_announced), [product]
        for each in products:
            rules = self._rulebook.product(each)
            days.update(
                day for override in rules.overrides.values() for day in override.days_announced
            )
            products += _counted_from(rules) - set(products)
        if len(days) > MAX_ANNOUNCEMENTS:
            raise RollcalError(
                "The corrections are over the limit of {limit} days of announcement. "
                "Leave 'announced' empty where the notice was over a year.",
                limit=MAX_ANNOUNCEMENTS,
            )
        return days


def _counted_from(rules: ProductRules) -> set[str]:
    starts = (rule.start for version in rules.dates for rule in version.rules.values() if rule)
    others = {start.product for start in starts if isinstance(start, OtherDate) and start.product}
    return others | {rules.skip.product} if rules.skip else others
