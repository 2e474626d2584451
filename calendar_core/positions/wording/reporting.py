"""A plan as the records that users see: a Position for each row, with its Orders."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from rollcal.messages import SENTENCES, Language, Text, join
from rollcal.positions.files.holdings import Holding
from rollcal.positions.order import Order
from rollcal.positions.planning.accounts import OpenPosition
from rollcal.positions.planning.expiries import Cap, Expiry
from rollcal.positions.planning.planner import Plan
from rollcal.positions.planning.steps import Step
from rollcal.positions.position import Action, Position
from rollcal.positions.wording import duties
from rollcal.positions.wording.duties import Duty
from rollcal.positions.wording.pricing import Amounts, Pricer
from rollcal.positions.wording.remarks import Remarks
from rollcal.positions.wording.sentences import named, order_in_words
from rollcal.records import status_of

_NO_AMOUNTS = Amounts()


class BookRow(NamedTuple):
    """One row of a book: as it was read, and as it is planned for."""

    holding: Holding
    position: OpenPosition
    becomes: Sequence[Expiry]
    """What its contract turns into: an option's future, or a period's months."""
    cascaded: Sequence[OpenPosition]
    """Those months, once the period has ended and they have taken its place."""
    compulsory_exit: date | None


class _Next(NamedTuple):
    action: Action
    day: date
    sentence: str
    is_urgent: bool


class Reporter:
    """Words one account's plan in one language, and puts yen on it if there are prices."""

    def __init__(self, plan: Plan, remarks: Remarks, pricer: Pricer | None, lang: Language) -> None:
        self._plan = plan
        self._remarks = remarks
        self._pricer = pricer
        self._lang = lang

    def position(self, row: BookRow) -> Position:
        holding, position, account = row.holding, row.position, self._plan.account
        expiry, contract, rules = position.expiry, holding.contract, position.expiry.rules
        steps = [step for each in (position, *row.cascaded) for step in self._plan.steps_of(each)]
        sentences = self._worded(self._sentence(step, position) for step in steps)
        on_the_market = self._worded(self._remarks.on_the_market(position))
        orders = tuple(
            self._order(holding, step, sentence, on_the_market)
            for step, sentence in zip(steps, sentences, strict=True)
        )
        due = _next_of(orders, sentences[0], position) if orders else self._next_without_orders(row)
        roll = next((order for order in orders if order.to_contract), None)
        breach = account.first_breach(position, account.holder)
        commercial = account.first_breach(position, "commercial")
        is_reported = bool(
            rules.report
            and expiry.still_trades
            and account.lots_in(expiry, position.side) > rules.report.over
        )
        amounts = _NO_AMOUNTS
        if self._pricer:
            amounts = self._pricer.amounts(position, holding.terms, self._plan)
        shared = (*on_the_market, *self._worded(self._remarks.on_the_product(position)))
        own = (
            *sentences[1:],
            *(caution for order in orders for caution in order.cautions if caution not in shared),
            *self._worded(self._remarks.on_a_row(position)),
            *self._worded(amount.sentence for amount in amounts if amount.sentence),
        )
        return Position(
            contract=contract.contract,
            product=contract.product,
            contract_month=contract.contract_month,
            account=holding.account,
            side=position.side,
            quantity=position.lots,
            act_by=_next_deadline(row, breach) or due.day,
            rank=expiry.rank,
            last_trading_day=contract.last_trading_day,
            business_days_left=expiry.business_days_left,
            cutoff_day=expiry.cutoff,
            roll_day=_next_day(roll) if roll else None,
            roll_to=roll.to_contract if roll else None,
            roll_overdue=roll.overdue if roll else False,
            physical_delivery=rules.physical,
            limit_day=breach.day if breach else None,
            limit=breach.lots if breach else None,
            commercial_limit_day=commercial.day if commercial else None,
            commercial_limit=commercial.lots if commercial else None,
            limits_as_of=rules.limits.as_of if rules.limits else None,
            status=contract.status,
            line=holding.line,
            name=expiry.name.of(self._lang),
            action=due.action,
            action_day=due.day,
            urgent=due.is_urgent or amounts.exercise.is_urgent,
            advice=due.sentence,
            cautions=tuple(dict.fromkeys((*own, *shared))),
            final_day=expiry.final_day,
            intent=position.stated_intent,
            offsets=_ids(account.offsets(position)),
            report_threshold=rules.report.over if rules.report and is_reported else None,
            put_call=holding.terms.put_call,
            strike=holding.terms.strike,
            file=holding.file,
            sheet=holding.sheet,
            roll_days=roll.days if roll else (),
            underlying=holding.terms.member,
            roll_cost=amounts.roll.yen,
            delivery_amount=amounts.delivery.yen,
            prices_as_of=min([amount.day for amount in amounts if amount.day], default=None),
            exercise_amount=amounts.exercise.yen,
            tick_value=amounts.tick.yen,
            holder=account.holder,
            becomes=_ids(row.becomes),
            _orders=orders,
            shared_cautions=shared,
        )

    def _sentence(self, step: Step, of_row: OpenPosition) -> Text:
        sentence = order_in_words(step)
        return sentence if step.position is of_row else named(step.position.expiry.name, sentence)

    def _order(
        self, holding: Holding, step: Step, sentence: str, on_the_market: Sequence[str]
    ) -> Order:
        expiry, window = step.position.expiry, step.window
        today = expiry.trade_date
        best = window.best if window.best and window.best[1] >= today else None
        cautions = (*self._worded(self._remarks.on_an_order(step)), *on_the_market)
        return Order(
            account=holding.account,
            action=step.action,
            contract=expiry.contract.contract,
            to_contract=step.target.contract.contract if step.target else None,
            side=step.position.side,
            lots=step.lots,
            first_day=max(window.opens, today),
            last_day=window.closes,
            line=holding.line,
            reason=window.reason.code,
            best_first_day=max(best[0], today) if best else None,
            best_last_day=best[1] if best else None,
            overdue=bool(window.missed),
            urgent=bool(window.deadline and expiry.is_near(window.deadline)),
            advice=join((sentence, *cautions), SENTENCES).of(self._lang),
            product=expiry.rules.id,
            status=status_of(window.is_provisional),
            file=holding.file,
            sheet=holding.sheet,
            days=window.days if len(window.days) > 1 else (max(window.days[0], today),),
            roll_cost=self._pricer.cost(step) if self._pricer else None,
            deadline=window.deadline,
            cautions=cautions,
        )

    def _next_without_orders(self, row: BookRow) -> _Next:
        duty = self._duty(row)
        return _Next(duty.action, duty.day, duty.sentence.of(self._lang), duty.is_urgent)

    def _duty(self, row: BookRow) -> Duty:
        position, expiry = row.position, row.position.expiry
        if row.cascaded:
            return duties.after_cascade(position, row.becomes)
        if row.becomes and not expiry.still_trades:
            return duties.after_exercise(position, row.holding.terms.put_call, row.becomes[0])
        odd_lots = self._plan.account.lots_in(expiry, position.side) % expiry.delivery_unit
        return duties.duty_of(expiry, position.side, position.intent, bool(odd_lots))

    def _worded(self, texts: Iterable[Text]) -> list[str]:
        return [text.of(self._lang) for text in texts]


def _next_of(orders: Sequence[Order], sentence: str, position: OpenPosition) -> _Next:
    first = orders[0]
    action: Action = (
        "reduce" if first.action == "close" and first.lots < position.lots else first.action
    )
    return _Next(action, _next_day(first), sentence, any(order.urgent for order in orders))


def _next_day(order: Order) -> date:
    return next((day for day in order.days if day >= order.first_day), order.first_day)


def _next_deadline(row: BookRow, breach: Cap | None) -> date | None:
    days = [row.compulsory_exit, breach.day if breach else None]
    for expiry in row.position.expiry, *row.becomes:
        days += expiry.cutoff, expiry.contract.last_trading_day
    return min([day for day in days if day and day >= row.position.expiry.today], default=None)


def _ids(expiries: Iterable[Expiry]) -> str | None:
    return " ".join([expiry.contract.contract for expiry in expiries]) or None
