"""The next thing to do with a holding, and its day, in a sentence."""

from datetime import date
from typing import NamedTuple

from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import profile_of
from rollcal.language import DayInWords
from rollcal.messages import Text, tr
from rollcal.positions.deadlines import Deadline
from rollcal.positions.position import Action
from rollcal.positions.rolling import PlannedRoll, Reason

_BECAUSE: dict[Reason, Text] = {
    "cutoff": tr("the cut-off"),
    "last-day": tr("the last trading day"),
    "limit": tr("before a position limit tightens"),
    "early": tr("ahead of its deadline"),
    "benchmark": tr("with the benchmark"),
    "policy": tr("as the policy says"),
}
_TOO_LATE: dict[Reason, Text] = {
    "cutoff": tr("the cut-off has passed, and your broker may close it"),
    "limit": tr("it is over a position limit"),
    "policy-passed": tr("the policy's day has passed"),
}
_ROLL_ON = tr("Roll into {target} on {day}, {why}.")
_ROLL_BY = tr("Roll into {target} by {day}, {why}.")
_ROLL_IN_PARTS = tr("Roll into {target} in {count} equal parts, from {first} to {last}.")
_ROLL_NOW = tr("Close it or roll into {target} now: {why}.")
_CLOSE_BY = tr("Close it by {day}, {why}.")
_CLOSE_NOW = tr("Close it now: {why}.")
_LEGS_ROLL = tr("Roll into {target} by {day}, on the same day as the other legs.")
_LEGS_ROLL_NOW = tr("Roll into {target} now, with the other legs: one of them is past a deadline.")
_LEGS_CLOSE = tr(
    "Close it by {day}, with the other legs: no later months keep the spread as it is."
)
_LEGS_CLOSE_NOW = tr(
    "Close it now, with the other legs: one is past a deadline, and no later months will do."
)
_REDUCE_BY = tr(
    "Reduce the account's holding to {lots:,} lots by {day}, before a position limit tightens."
)
_REDUCE_NOW = tr("Reduce the account's holding to {lots:,} lots now: it is over a position limit.")
_TAKE_OR_MAKE = {"long": tr("take"), "short": tr("make")}
_DECLARE = tr("Tell your broker by {day} that you will {do} delivery.")
_DECLARE_NOW = tr(
    "The cut-off has passed: if you have not told your broker that you will {do} delivery, do so "
    "now."
)
_ODD_LOTS_BY = tr("Close {lots} of the account's lots by {day}, to leave whole delivery units.")
_ODD_LOTS_NOW = tr("Close {lots} of the account's lots now, to leave whole delivery units.")
_TOO_FEW_BY = tr("Close it by {day}: it is too small to deliver.")
_TOO_FEW_NOW = tr("Close it now: it is too small to deliver.")
_DELIVER_ON = tr("Be ready to {do} delivery on {day}.")
_DELIVER_BY_TIME = tr("Be ready to {do} delivery by {time} on {day}.")
_WINDOW_OPENS = tr("Be ready to {do} delivery from {day}; the {window} closes on {end}.")
_READY = {
    "long": tr("Have the full price ready by {day}, the first day on which it may be called for."),
    "short": tr(
        "Have the documents ready by {day}, the first day on which they may be called for."
    ),
}
_STRANDED = tr("Call your broker now: trading is over, and not all of these lots can be delivered.")
_UNWANTED = tr(
    "Call your broker now: trading is over, and it goes to delivery, which you did not intend."
)
_WINDOW_CLOSES = tr("The {window} is open: be done by {day}, when it closes.")
_DOCUMENTS = tr("The delivery documents must change hands by {day} at the latest.")
_HOLD = tr("It trades until {day}, and is then settled in cash.")
_HOLD_ON_ITS_OWN_TERMS = tr("It trades until {day}.")
_HOLD_OPTION = tr("It trades until {day}, and its exercise day is {exercise}.")
_HOLD_OPTION_NOTICE = tr("It trades until {day}; exercise notices are due by {time} on {exercise}.")
_HOLD_PAST_CUTOFF = tr(
    "Ask your broker by {day}, the cut-off, whether it may stay open until cash settlement."
)
_ENDS_FOR_GOOD = tr("Trading ends for good on {day}: close it by then, or it is settled in cash.")
_NOTICE_BY = tr("Give any exercise notice by {time} on {day}.")
_NOTICE_ON = tr("Give any exercise notice on {day}.")
_ASSIGNED = tr("It has stopped trading, and may be assigned on {day}.")
_SETTLED = tr("It has stopped trading, and is settled in cash on {day}.")
_EXERCISED = tr("It has expired: check your account on {day} for what was exercised or assigned.")


class Advice(NamedTuple):
    action: Action
    day: date
    sentence: Text
    urgent: bool = False


def to_roll(chain: Chain, step: PlannedRoll, day: date, is_a_leg: bool) -> Advice:
    """`day` is the next of the step's days. Without a target, the advice is to close."""
    reason, target = step.reason, step.target
    if is_a_leg:
        now, later = (_LEGS_ROLL_NOW, _LEGS_ROLL) if target else (_LEGS_CLOSE_NOW, _LEGS_CLOSE)
    elif not target:
        now, later = _CLOSE_NOW, _CLOSE_BY
    elif len(step.days) > 1:
        now = later = _ROLL_IN_PARTS
    else:
        now, later = _ROLL_NOW, _ROLL_ON if reason in ("benchmark", "policy") else _ROLL_BY
    sentence = (now if step.missed else later).fill(
        target=chain.rules.tenor.in_words(target.contract_month) if target else "",
        day=DayInWords(day),
        why=(_TOO_LATE if step.missed else _BECAUSE)[reason],
        count=len(step.days),
        first=DayInWords(step.days[0]),
        last=DayInWords(step.days[-1]),
    )
    is_urgent = step.missed and reason != "policy-passed"
    return Advice("roll" if target else "close", day, sentence, is_urgent)


def to_reduce(deadline: Deadline, lots: int) -> Advice:
    words = _REDUCE_NOW if deadline.missed else _REDUCE_BY
    sentence = words.fill(lots=lots, day=DayInWords(deadline.day))
    return Advice("reduce", deadline.day, sentence, deadline.missed)


def to_close_odd_lots(deadline: Deadline, lots: int) -> Advice:
    words = _ODD_LOTS_NOW if deadline.missed else _ODD_LOTS_BY
    sentence = words.fill(lots=lots, day=DayInWords(deadline.day))
    return Advice("reduce", deadline.day, sentence, deadline.missed)


def to_close_too_few(deadline: Deadline) -> Advice:
    words = _TOO_FEW_NOW if deadline.missed else _TOO_FEW_BY
    return Advice("close", deadline.day, words.fill(day=DayInWords(deadline.day)), deadline.missed)


def to_call_the_broker(day: date, has_odd_lots: bool) -> Advice:
    """For a delivery that has gone wrong, and that no trade can mend."""
    return Advice("deliver", day, _STRANDED if has_odd_lots else _UNWANTED, urgent=True)


def to_declare(deadline: Deadline, side: str) -> Advice:
    words = _DECLARE_NOW if deadline.missed else _DECLARE
    sentence = words.fill(day=DayInWords(deadline.day), do=_TAKE_OR_MAKE[side])
    return Advice("declare", deadline.day, sentence, deadline.missed)


def to_hold(chain: Chain, contract: Contract, deadline: Deadline) -> Advice:
    """For an option, or what is settled in cash."""
    day = contract.last_trading_day
    if deadline.cause == "cutoff" and not deadline.missed:
        return Advice("hold", deadline.day, _HOLD_PAST_CUTOFF.fill(day=DayInWords(deadline.day)))
    if day == chain.rules.end_day:
        return Advice("close", day, _ENDS_FOR_GOOD.fill(day=DayInWords(day)))
    due_by = chain.rules.at_expiry.due_by
    if chain.rules.is_option:
        words = _HOLD_OPTION_NOTICE if due_by else _HOLD_OPTION
    else:
        words = _HOLD_ON_ITS_OWN_TERMS if chain.rules.at_expiry.long else _HOLD
    exercise = DayInWords(contract.final_settlement_day or day)
    return Advice("hold", day, words.fill(day=DayInWords(day), exercise=exercise, time=due_by))


def to_finish(chain: Chain, contract: Contract, side: str, today: date) -> Advice:
    """What is still due, once a position is sure to run to its end."""
    rules, due_by = chain.rules, chain.rules.at_expiry.due_by
    start, end, settlement = (
        contract.delivery_start,
        contract.delivery_end,
        contract.final_settlement_day,
    )
    action: Action = "deliver"
    if rules.is_option and settlement and settlement >= today:
        notice = _NOTICE_BY if due_by else _NOTICE_ON
        action, day, words = "exercise", settlement, notice if side == "long" else _ASSIGNED
    elif rules.is_option and rules.physical:
        action, day, words = "settle", max(chain.final_day(contract), today), _EXERCISED
    elif not rules.physical:
        action, day, words = "settle", chain.final_day(contract), _SETTLED
    elif (ready := chain.ready_day(contract)) and today <= ready:
        day, words = ready, _READY[side]
    elif start and today <= start:
        day, words = start, _WINDOW_OPENS
    elif end and today <= end:
        day, words = end, _WINDOW_CLOSES
    elif end and not contract.delivery_day:
        day, words = chain.final_day(contract), _DOCUMENTS
    else:
        day = max(contract.delivery_day or chain.final_day(contract), today)
        words = _DELIVER_BY_TIME if due_by else _DELIVER_ON
    sentence = words.fill(
        day=DayInWords(day),
        time=due_by,
        do=_TAKE_OR_MAKE[side],
        window=profile_of(rules).delivery,
        end=DayInWords(end or day),
    )
    return Advice(action, day, sentence)
