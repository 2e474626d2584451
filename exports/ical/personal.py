"""A trader's positions as a calendar of their own."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from rollcal import Contract, Event, Position
from rollcal.date_ranges import DateRange
from rollcal.exports.ical.entries import checked_reminders, entry_of, with_reminders
from rollcal.exports.ical.feeds import previous_edition
from rollcal.exports.ical.revisions import revise
from rollcal.exports.ical.rfc5545 import Entry, read_feed, write_feed
from rollcal.exports.titles import COMMERCIAL, ORDINARY, SIDES, alike, contract_title
from rollcal.files import PathLike
from rollcal.language import Language, Text, join
from rollcal.reference import Policy, Reference, events_of, roll_event

_TITLE = Text("My positions (rollcal)", "保有建玉 (rollcal)")
_LIMIT = Text("{contract}: position limit of {lots:,}", "{contract} 建玉制限{lots:,}枚")
_LOTS = Text("{side} {lots:,}", "{side}{lots:,}枚")
_KINDS = ("cutoff", "last-trading", "delivery", "settlement")


def positions_ical(
    reference: Reference,
    positions: Iterable[Position],
    today: date,
    policy: Policy,
    lang: Language,
    reminders: Iterable[int],
    timed: bool,
    previous: PathLike | None,
) -> bytes:
    days = checked_reminders(reminders)
    current = [
        with_reminders(entry, days)
        for rows in alike(positions, lambda position: position.contract)
        for entry in _entries(reference, rows, today, policy, lang, timed)
    ]
    content = previous_edition(previous)
    earlier = read_feed(content, previous) if content and previous else []
    held = {entry.uid for entry in current}
    revised = revise(current, earlier, lambda e: e.uid in held or e.day >= today, today)
    return write_feed(revised, _TITLE.of(lang))


def _entries(
    reference: Reference,
    rows: list[Position],
    today: date,
    policy: Policy,
    lang: Language,
    timed: bool,
) -> Iterator[Entry]:
    position = rows[0]
    contract = reference.calendar.contract(position.contract)
    events = [*events_of(contract, _KINDS), *_rolls(reference, position, contract, today, policy)]
    entries = [entry_of(reference, event, lang, timed) for event in events]

    for topic, kind, caps in (
        ("limit", ORDINARY, [(row.limit_day, row.limit) for row in rows]),
        (
            "commercial-limit",
            COMMERCIAL,
            [(row.commercial_limit_day, row.commercial_limit) for row in rows],
        ),
    ):
        if breaches := sorted((day, lots or 0) for day, lots in caps if day):
            day, lots = breaches[0]
            title = _LIMIT.fill(
                contract=contract_title(reference, position.product, position.contract), lots=lots
            )
            about = Text("For {kind} accounts, as of {as_of}.", "{kind}の制限（{as_of}時点）")
            entries.append(
                Entry(
                    uid=f"rollcal-{position.contract}-{topic}",
                    product=position.product,
                    topic=topic,
                    start=day,
                    end=day + timedelta(1),
                    summary=title.of(lang),
                    description=about.fill(kind=kind, as_of=position.limits_as_of).of(lang),
                    status="CONFIRMED",
                )
            )

    by_side: Counter[str] = Counter()
    for row in rows:
        by_side[row.side] += row.quantity
    holding = join([_LOTS.fill(side=SIDES[side], lots=by_side[side]) for side in sorted(by_side)])
    accounts = ", ".join(sorted({row.account for row in rows if row.account})[:20])
    for entry in entries:
        yield entry._replace(
            uid=f"{entry.uid}-mine",
            summary=f"{entry.summary} [{holding.of(lang)}]",
            description=f"{entry.description}\n{accounts}".strip(),
        )


def _rolls(
    reference: Reference, position: Position, contract: Contract, today: date, policy: Policy
) -> list[Event]:
    if not position.roll_day:
        return []
    if position.roll_overdue:
        return [roll_event(contract, position.roll_to, policy, position.roll_day, "confirmed")]
    days = DateRange(today, contract.last_trading_day)
    rolls = reference.events(position.product, days, ["roll"], policy)
    return [event for event in rolls if event.contract == contract.contract]
