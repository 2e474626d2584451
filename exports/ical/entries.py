"""Events as calendar entries: their titles, descriptions and reminders."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from rollcal import Event
from rollcal.clock import ONE_DAY
from rollcal.errors import RollcalError
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.exports.titles import contract_title, kind_name, month_title
from rollcal.input_limits import MAX_REMINDER_DAYS, MAX_REMINDERS
from rollcal.language import Language, Text
from rollcal.reference import Reference

_TITLE = Text("{contract}: {kind}", "{contract} {kind}")
_ROLL_TITLE = Text("{product} roll{share}: {old} → {new}", "{product} ロール{share} {old}→{new}")
_PROVISIONAL = Text(" (provisional)", "（暫定）")
_MAY_MOVE = Text("Provisional: this date may move.", "暫定：日付が変わることがあります。")
_DELIVERED = Text("Positions left open go to delivery.", "未決済の建玉は現物受渡しとなります。")
_CASH = Text("Positions left open are settled in cash.", "未決済の建玉は現金決済となります。")
_CUTOFF = Text("Check your own broker's day.", "指示日は取引業者により異なります。")
_POLICY = Text("Roll policy: {name}.", "ロール方針：{name}")
_MORNING = timedelta(hours=9)


def entry_of(reference: Reference, event: Event, lang: Language, timed: bool) -> Entry:
    product = event.product
    lines = []
    if event.to_contract and event.policy:
        title = _ROLL_TITLE.fill(
            product=reference.profile(product).name,
            share=f" {event.fraction:.0%}" if event.fraction and event.fraction < 1 else "",
            old=month_title(reference, product, event.contract),
            new=month_title(reference, product, event.to_contract),
        )
        lines.append(_POLICY.fill(name=reference.policy(event.policy).name))
    else:
        contract = contract_title(reference, product, event.contract)
        title = _TITLE.fill(contract=contract, kind=kind_name(reference, event))
    if event.kind == "last-trading":
        lines.append(_DELIVERED if reference.profile(product).physical else _CASH)
    if event.kind == "cutoff":
        lines.append(_CUTOFF)
    provisional = event.status == "provisional"
    if provisional:
        lines.append(_MAY_MOVE)

    moment = event.moment.astimezone(UTC) if timed and event.moment else None
    return Entry(
        uid=event.uid,
        product=product,
        topic=topic_of(event.kind, event.policy),
        start=moment or event.date,
        end=None if moment else (event.end_date or event.date) + ONE_DAY,
        summary=title.of(lang) + (_PROVISIONAL.of(lang) if provisional else ""),
        description="\n".join([event.contract, *(line.of(lang) for line in lines)]),
        status="TENTATIVE" if provisional else "CONFIRMED",
    )


def topic_of(kind: str, policy: str | None) -> str:
    return f"roll-{policy}" if kind == "roll" else kind


def checked_reminders(days: Iterable[int]) -> tuple[int, ...]:
    chosen = tuple(sorted(set(days), reverse=True))
    if len(chosen) > MAX_REMINDERS or not all(0 <= day <= MAX_REMINDER_DAYS for day in chosen):
        raise RollcalError(
            f"Too many reminders, or one out of range. Give up to {MAX_REMINDERS}, "
            f"each from 0 to {MAX_REMINDER_DAYS} days before."
        )
    return chosen


def with_reminders(entry: Entry, days: tuple[int, ...]) -> Entry:
    """An all-day event starts at midnight, when no one wants an alarm, so it rings at 09:00."""
    hour = timedelta() if isinstance(entry.start, datetime) else _MORNING
    return entry._replace(alarms=tuple(hour - timedelta(count) for count in days))
