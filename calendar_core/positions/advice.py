"""The next thing to do, in a sentence: an order, or what is due where there is none."""

from datetime import date
from typing import NamedTuple

from rollcal.engine.products import profile_of
from rollcal.language import DayInWords, lots_in_words
from rollcal.messages import SENTENCES, EnglishOr, Text, join, tr
from rollcal.positions.facts import Facts
from rollcal.positions.order import OrderAction, Reason
from rollcal.positions.position import Action
from rollcal.positions.shapes import DELIVERING, Row
from rollcal.positions.windows import Window

_BECAUSE: dict[Reason, Text] = {
    "benchmark": tr("with the benchmark"),
    "policy": tr("as the policy says"),
    "cutoff": tr("in time for the cut-off"),
    "last-day": tr("in time for the last trading day"),
    "limit": tr("before a position limit tightens"),
    "spread": tr("together with the other legs"),
    "odd-lots": tr("to leave whole delivery units"),
}
_TOO_LATE: dict[Reason, Text] = {
    "policy": tr("the policy's day has passed"),
    "cutoff": tr("the cut-off has passed, and your broker may close it"),
    "limit": tr("this month is over its position limit"),
    "total-limit": tr("all months together are over their position limit"),
    "spread": tr("one leg of the spread is past its cut-off"),
    "odd-lots": tr("the cut-off has passed, and only whole units can be delivered"),
}
_TAKE_OR_MAKE = {"long": tr("take"), "short": tr("make")}


class Advice(NamedTuple):
    action: Action
    day: date
    sentence: Text
    urgent: bool = False


def order_in_words(
    action: OrderAction, lots: Text, side: str, window: Window, target: Facts | None
) -> Text:
    """Returns an order's sentence, which stays the same throughout its window."""
    if action == "declare" and window.missed:
        words = tr(
            "The cut-off has passed: if you have not told your broker that you will {do} delivery "
            "of {lots}, do so now."
        )
    elif action == "declare":
        words = tr("Tell your broker by {last} that you will {do} delivery of {lots}.")
    elif window.missed:
        words = (
            tr("Roll {lots} into {month} now: {why}.") if target else tr("Close {lots} now: {why}.")
        )
    elif len(window.days) > 1:
        words = tr("Roll {lots} into {month} in {count} equal parts, from {first} to {last}.")
    elif window.opens == window.closes:
        words = tr("Roll {lots} into {month} on {last}, {why}.")
    elif target:
        words = tr("Roll {lots} into {month} between {first} and {last}, {why}.")
    else:
        words = tr("Close {lots} between {first} and {last}, {why}.")
    return words.fill(
        lots=lots,
        month=target and target.month_name,
        first=DayInWords(window.opens),
        last=DayInWords(window.closes),
        why=(_TOO_LATE if window.missed else _BECAUSE).get(window.reason),
        count=len(window.days),
        do=_TAKE_OR_MAKE[side],
    )


def without_an_order(facts: Facts, side: str, fate: str, has_odd_lots: bool) -> Advice:
    """Returns what is next for lots that stay where they are."""
    if facts.trades and fate == "hold":
        return _to_hold(facts, side)
    if facts.is_delivered and not facts.trades and (has_odd_lots or fate not in DELIVERING):
        words = tr(
            "Call your broker now: trading is over, and it goes to delivery, which you did not "
            "intend."
        )
        if has_odd_lots:
            words = tr(
                "Call your broker now: trading is over, and not all of these lots can be delivered."
            )
        return Advice("deliver", facts.first_day, words, urgent=True)
    return to_finish(facts, side)


def _to_hold(facts: Facts, side: str) -> Advice:
    """Returns the advice for an option, or for what is settled in cash."""
    contract, rules = facts.contract, facts.rules
    day = contract.last_trading_day
    if facts.cutoff and facts.cutoff >= facts.board.today:
        day = facts.cutoff
        words = tr(
            "Ask your broker by {day}, the cut-off, whether it may stay open until cash settlement."
        )
    elif rules.is_option and rules.at_expiry.due_by and side == "long":
        words = tr("It trades until {day}; exercise notices are due by {time} on {exercise}.")
    elif rules.is_option:
        words = tr("It trades until {day}, and its exercise day is {exercise}.")
    elif rules.at_expiry.long:
        words = tr("It trades until {day}.")
    else:
        words = tr("It trades until {day}, and is then settled in cash.")
    exercise = DayInWords(contract.final_settlement_day or day)
    return Advice(
        "hold", day, words.fill(day=DayInWords(day), exercise=exercise, time=rules.at_expiry.due_by)
    )


def to_finish(facts: Facts, side: str) -> Advice:
    """Returns what is still due, once a position is sure to run to its end."""
    chain, contract, rules, today = facts.chain, facts.contract, facts.rules, facts.board.today
    start, end, settlement = (
        contract.delivery_start,
        contract.delivery_end,
        contract.final_settlement_day,
    )
    due_by, is_long, final_day = rules.at_expiry.due_by, side == "long", chain.final_day(contract)
    action: Action = "deliver"
    if rules.is_option and settlement and settlement >= today:
        action, day = "exercise", settlement
        words = tr("It has stopped trading, and may be assigned on {day}.")
        if is_long:
            words = (
                tr("Give any exercise notice by {time} on {day}.")
                if due_by
                else tr("It has stopped trading, and its exercise day is {day}.")
            )
    elif rules.is_option and rules.physical:
        action, day = "settle", final_day
        words = tr(
            "It has expired: check your account on {day} for what was exercised or assigned."
        )
    elif not rules.physical:
        action, day = "settle", final_day
        words = tr("It has stopped trading, and is settled in cash on {day}.")
        if not contract.payment_day:
            words = tr(
                "It has stopped trading, and is settled in cash at the final price of {day}. "
                "Ask your broker when the cash moves."
            )
    elif (ready := chain.ready_day(contract)) and today <= ready:
        day = ready
        words = tr(
            "Have the documents ready by {day}, the first day on which they may be called for."
        )
        if is_long:
            words = tr(
                "Have the full price ready by {day}, the first day on which it may be called for."
            )
    elif start and today <= start:
        day, words = (
            start,
            tr("Be ready to {do} delivery from {day}; the {window} closes on {end}."),
        )
    elif end and today <= end:
        day, words = end, tr("The {window} is open: be done by {day}, when it closes.")
    elif end and not contract.delivery_day:
        day, words = (
            final_day,
            tr("The delivery documents must change hands by {day} at the latest."),
        )
    else:
        day, words = (
            max(contract.delivery_day or final_day, today),
            tr("Be ready to {do} delivery on {day}."),
        )
        if due_by and is_long:
            words = tr("Have the full price ready, to take delivery by {time} on {day}.")
        elif due_by:
            words = tr("Have the documents ready, to make delivery by {time} on {day}.")
    sentence = words.fill(
        day=DayInWords(day),
        time=EnglishOr(due_by, tr("noon")) if due_by == "12:00" else due_by,
        do=_TAKE_OR_MAKE[side],
        window=profile_of(rules).delivery,
        end=DayInWords(end or day),
    )
    return Advice(action, day, sentence)


def after_exercise(row: Row, put_call: str | None) -> Advice:
    """Returns the advice for an expired option that may have opened a future."""
    facts, future = row.stake.facts, row.stake.facts.heirs[0]
    words = tr("If it was exercised or assigned, it has become {lots} of {name}.")
    if put_call and (put_call == "call") == (row.stake.side == "long"):
        words = tr("If it was exercised or assigned, it has become a long of {lots} in {name}.")
    elif put_call:
        words = tr("If it was exercised or assigned, it has become a short of {lots} in {name}.")
    deadline = tr(
        "That goes to delivery unless it is closed by {day}: check your account.",
        day=DayInWords(future.last_safe_day),
    )
    sentence = join(
        (words.fill(lots=lots_in_words(row.lots), name=future.name), deadline), SENTENCES
    )
    is_near = 0 <= facts.chain.days.count(facts.first_day, future.last_safe_day) <= 1
    return Advice("settle", facts.first_day, sentence, is_near)


def after_cascade(row: Row) -> Advice:
    """Returns the advice for a period that has turned into its months: that of the next of them."""
    facts, today = row.stake.facts, row.stake.facts.board.today
    became = tr(
        "It has become {lots} of each of {count} months, {first} to {last}.",
        lots=lots_in_words(row.lots),
        count=len(facts.heirs),
        first=facts.heirs[0].name,
        last=facts.heirs[-1].month_name,
    )
    month = next(
        (each for each in facts.heirs if each.chain.final_day(each.contract) >= today),
        facts.heirs[-1],
    )
    advice = without_an_order(month, row.stake.side, "hold", False)
    return advice._replace(
        sentence=join((became, named(month.month_name, advice.sentence)), SENTENCES)
    )


def named(name: Text, sentence: Text) -> Text:
    return tr("{name}: {detail}", name=name, detail=sentence)
