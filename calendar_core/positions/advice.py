"""The next thing to do with a holding, and its day, in a sentence."""

from datetime import date
from typing import NamedTuple

from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import profile_of
from rollcal.language import Text, day_in_words
from rollcal.positions.deadlines import Deadline
from rollcal.positions.position import Action
from rollcal.positions.rolling import PlannedRoll, Reason

_BECAUSE: dict[Reason, Text] = {
    "cutoff": Text("the cut-off", "指示日"),
    "last-day": Text("the last trading day", "取引最終日"),
    "limit": Text("before a position limit tightens", "建玉制限が厳しくなる前"),
    "early": Text("ahead of its deadline", "期限より早め"),
    "benchmark": Text("with the benchmark", "中心限月交代日"),
    "policy": Text("as the policy says", "方針上のロール日"),
}
_TOO_LATE: dict[Reason, Text] = {
    "cutoff": Text(
        "the cut-off has passed, and your broker may close it",
        "指示日を過ぎており、取引業者が建玉を処分することがあります",
    ),
    "limit": Text("it is over a position limit", "建玉制限を超えています"),
    "policy-passed": Text("the policy's day has passed", "方針で定めたロール日を過ぎています"),
}
_ROLL_ON = Text(
    "Roll into {target} on {day}, {why}.", "{why}の{day}に{target}へロールしてください。"
)
_ROLL_BY = Text(
    "Roll into {target} by {day}, {why}.", "{why}の{day}までに{target}へロールしてください。"
)
_ROLL_IN_PARTS = Text(
    "Roll into {target} in {count} equal parts, from {first} to {last}.",
    "{first}から{last}まで、{count}回に等分して{target}へロールしてください。",
)
_ROLL_NOW = Text(
    "Close it or roll into {target} now: {why}.",
    "至急、決済するか{target}へロールしてください。{why}。",
)
_CLOSE_BY = Text("Close it by {day}, {why}.", "{why}の{day}までに決済してください。")
_CLOSE_NOW = Text("Close it now: {why}.", "至急、決済してください。{why}。")
_LEGS_ROLL = Text(
    "Roll into {target} by {day}, on the same day as the other legs.",
    "{day}までに、反対の建玉と同じ日に{target}へロールしてください。",
)
_LEGS_ROLL_NOW = Text(
    "Roll into {target} now, with the other legs: one of them is past a deadline.",
    "至急、反対の建玉と同時に{target}へロールしてください。いずれかが期限を過ぎています。",
)
_LEGS_CLOSE = Text(
    "Close it by {day}, with the other legs: no later months keep the spread as it is.",
    "{day}までに、反対の建玉と同時に決済してください。同じ組合せで乗り換えられる限月がありません。",
)
_LEGS_CLOSE_NOW = Text(
    "Close it now, with the other legs: one is past a deadline, and no later months will do.",
    "至急、反対の建玉と同時に決済してください。いずれかが期限を過ぎており、同じ組合せで乗り換えられる限月もありません。",
)
_REDUCE_BY = Text(
    "Reduce the account's holding to {lots:,} lots by {day}, before a position limit tightens.",
    "建玉制限が厳しくなるため、{day}までに口座の建玉を{lots:,}枚以下に減らしてください。",
)
_REDUCE_NOW = Text(
    "Reduce the account's holding to {lots:,} lots now: it is over a position limit.",
    "建玉制限を超えています。至急、口座の建玉を{lots:,}枚以下に減らしてください。",
)
_TAKE_OR_MAKE = {"long": Text("take", "現受け"), "short": Text("make", "現渡し")}
_DECLARE = Text(
    "Tell your broker by {day} that you will {do} delivery.",
    "{day}までに取引業者へ{do}を申し出てください。",
)
_DECLARE_NOW = Text(
    "The cut-off has passed: if you have not told your broker that you will {do} delivery, "
    "do so now.",
    "指示日を過ぎています。{do}を取引業者に申し出ていなければ、至急連絡してください。",
)
_ODD_LOTS_BY = Text(
    "Close {lots} of the account's lots by {day}, to leave whole delivery units.",
    "受渡単位に満たない{lots}枚を{day}までに決済してください。",
)
_ODD_LOTS_NOW = Text(
    "Close {lots} of the account's lots now, to leave whole delivery units.",
    "受渡単位に満たない{lots}枚を至急決済してください。",
)
_TOO_FEW_BY = Text(
    "Close it by {day}: it is too small to deliver.",
    "受渡単位に満たず受渡しできないため、{day}までに決済してください。",
)
_TOO_FEW_NOW = Text(
    "Close it now: it is too small to deliver.",
    "受渡単位に満たず受渡しできないため、至急決済してください。",
)
_DELIVER_ON = Text("Be ready to {do} delivery on {day}.", "{day}の{do}に備えてください。")
_DELIVER_BY_TIME = Text(
    "Be ready to {do} delivery by {time} on {day}.", "{day} {time}までの{do}に備えてください。"
)
_WINDOW_OPENS = Text(
    "Be ready to {do} delivery from {day}; the {window} closes on {end}.",
    "{day}からの{do}に備えてください。{window}は{end}までです。",
)
_READY = {
    "long": Text(
        "Have the full price ready by {day}, the first day on which it may be called for.",
        "最も早い支払日の{day}までに、受渡代金の全額を用意してください。",
    ),
    "short": Text(
        "Have the documents ready by {day}, the first day on which they may be called for.",
        "最も早い提出日の{day}までに、受渡書類を用意してください。",
    ),
}
_STRANDED = Text(
    "Call your broker now: trading is over, and not all of these lots can be delivered.",
    "至急、取引業者に連絡してください。取引は終了しており、受渡しできない端数があります。",
)
_UNWANTED = Text(
    "Call your broker now: trading is over, and it goes to delivery, which you did not intend.",
    "至急、取引業者に連絡してください。取引は終了しており、方針に反して受渡しになります。",
)
_WINDOW_CLOSES = Text(
    "The {window} is open: be done by {day}, when it closes.",
    "{window}に入っています。末日の{day}までに済ませてください。",
)
_DOCUMENTS = Text(
    "The delivery documents must change hands by {day} at the latest.",
    "遅くとも{day}までに受渡書類の授受を済ませてください。",
)
_HOLD = Text(
    "It trades until {day}, and is then settled in cash.",
    "{day}まで取引でき、その後は現金決済されます。",
)
_HOLD_ON_ITS_OWN_TERMS = Text("It trades until {day}.", "{day}まで取引できます。")
_HOLD_OPTION = Text(
    "It trades until {day}, and its exercise day is {exercise}.",
    "{day}まで取引でき、権利行使日は{exercise}です。",
)
_HOLD_OPTION_NOTICE = Text(
    "It trades until {day}; exercise notices are due by {time} on {exercise}.",
    "{day}まで取引でき、権利行使の申告は{exercise}の{time}までです。",
)
_HOLD_PAST_CUTOFF = Text(
    "Ask your broker by {day}, the cut-off, whether it may stay open until cash settlement.",
    "最終決済まで保有できるか、指示日の{day}までに取引業者へ確認してください。",
)
_ENDS_FOR_GOOD = Text(
    "Trading ends for good on {day}: close it by then, or it is settled in cash.",
    "{day}で取引が終了します。それまでに決済しなければ現金決済されます。",
)
_NOTICE_BY = Text(
    "Give any exercise notice by {time} on {day}.", "権利行使の申告は{day}の{time}までです。"
)
_NOTICE_ON = Text("Give any exercise notice on {day}.", "権利行使の申告は{day}です。")
_ASSIGNED = Text(
    "It has stopped trading, and may be assigned on {day}.",
    "取引は終了しました。{day}に割当てを受けることがあります。",
)
_SETTLED = Text(
    "It has stopped trading, and is settled in cash on {day}.",
    "取引は終了しました。{day}に現金決済されます。",
)
_EXERCISED = Text(
    "It has expired: check your account on {day} for what was exercised or assigned.",
    "満期を迎えました。{day}に権利行使・割当ての結果を口座で確認してください。",
)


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
        day=day_in_words(day),
        why=(_TOO_LATE if step.missed else _BECAUSE)[reason],
        count=len(step.days),
        first=day_in_words(step.days[0]),
        last=day_in_words(step.days[-1]),
    )
    is_urgent = step.missed and reason != "policy-passed"
    return Advice("roll" if target else "close", day, sentence, is_urgent)


def to_reduce(deadline: Deadline, lots: int) -> Advice:
    words = _REDUCE_NOW if deadline.missed else _REDUCE_BY
    sentence = words.fill(lots=lots, day=day_in_words(deadline.day))
    return Advice("reduce", deadline.day, sentence, deadline.missed)


def to_close_odd_lots(deadline: Deadline, lots: int) -> Advice:
    words = _ODD_LOTS_NOW if deadline.missed else _ODD_LOTS_BY
    sentence = words.fill(lots=lots, day=day_in_words(deadline.day))
    return Advice("reduce", deadline.day, sentence, deadline.missed)


def to_close_too_few(deadline: Deadline) -> Advice:
    words = _TOO_FEW_NOW if deadline.missed else _TOO_FEW_BY
    return Advice(
        "close", deadline.day, words.fill(day=day_in_words(deadline.day)), deadline.missed
    )


def to_call_the_broker(day: date, has_odd_lots: bool) -> Advice:
    """For a delivery that has gone wrong, and that no trade can mend."""
    return Advice("deliver", day, _STRANDED if has_odd_lots else _UNWANTED, urgent=True)


def to_declare(deadline: Deadline, side: str) -> Advice:
    words = _DECLARE_NOW if deadline.missed else _DECLARE
    sentence = words.fill(day=day_in_words(deadline.day), do=_TAKE_OR_MAKE[side])
    return Advice("declare", deadline.day, sentence, deadline.missed)


def to_hold(chain: Chain, contract: Contract, deadline: Deadline) -> Advice:
    """For an option, or what is settled in cash."""
    day = contract.last_trading_day
    if deadline.cause == "cutoff" and not deadline.missed:
        return Advice("hold", deadline.day, _HOLD_PAST_CUTOFF.fill(day=day_in_words(deadline.day)))
    if day == chain.rules.end_day:
        return Advice("close", day, _ENDS_FOR_GOOD.fill(day=day_in_words(day)))
    due_by = chain.rules.at_expiry.due_by
    if chain.rules.is_option:
        words = _HOLD_OPTION_NOTICE if due_by else _HOLD_OPTION
    else:
        words = _HOLD_ON_ITS_OWN_TERMS if chain.rules.at_expiry.long else _HOLD
    exercise = day_in_words(contract.final_settlement_day or day)
    return Advice("hold", day, words.fill(day=day_in_words(day), exercise=exercise, time=due_by))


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
        day=day_in_words(day),
        time=due_by,
        do=_TAKE_OR_MAKE[side],
        window=profile_of(rules).delivery,
        end=day_in_words(end or day),
    )
    return Advice(action, day, sentence)
