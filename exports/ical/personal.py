"""A trader's positions as a calendar of their own."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from rollcal import Contract, Position, RollcalError
from rollcal.clock import ONE_DAY
from rollcal.exports.ical.entries import EntryWriter, Style
from rollcal.exports.ical.exporting import previous_edition
from rollcal.exports.ical.reminders import checked_reminders, with_reminders
from rollcal.exports.ical.revisions import revise
from rollcal.exports.ical.rfc5545 import Entry, read_feed, write_feed
from rollcal.exports.titles import alike, lots_title
from rollcal.files import PathLike
from rollcal.language import month_in_words
from rollcal.messages import Language, Message, Text, join, tr
from rollcal.reference import Reference, events_of, roll_event

_TITLE = tr("My positions (rollcal)")
_KINDS = ("cutoff", "last-trading", "delivery", "settlement")
_AFTER_EXPIRY = ("delivery", "settlement", "ready", "documents")
_TITLES = {
    "limit": tr("Limit: {contract}, {lots:,} lots"),
    "close": tr("Close: {contract}"),
    "reduce": tr("Reduce: {contract}"),
    "ready": tr("Be ready: {contract}"),
    "documents": tr("Papers: {contract}"),
}
_LIMIT_HOLDS = {
    "limit": tr("The limit for ordinary accounts, as of {as_of}."),
    "commercial-limit": tr("The limit for commercial accounts, as of {as_of}."),
}
_LAST_FOR_DOCUMENTS = tr("The last day for the delivery documents.")
_FIRST_CALL = tr(
    "The first day on which the buyer's money or the seller's documents may be called for."
)
_MOST_ACCOUNTS = 20


class PersonalCalendar:
    def __init__(
        self,
        reference: Reference,
        today: date,
        policy: str,
        lang: Language,
        timed: bool = False,
        reminders: Iterable[int] = (),
    ) -> None:
        self._reference = reference
        self._today = today
        self._policy = reference.policy(policy)
        self._lang = lang
        self._writer = EntryWriter(reference, Style(lang, timed))
        self._reminders = checked_reminders(reminders)

    def write(
        self, positions: Iterable[Position], previous: PathLike | None = None, is_whole: bool = True
    ) -> bytes:
        """Returns the calendar. Unless it is of the whole book, no earlier event is cancelled."""
        content = previous_edition(previous)
        earlier = {e.uid: e for e in (read_feed(content, previous) if content and previous else [])}
        current = {
            entry.uid: self._left_in_place(
                with_reminders(entry, self._reminders), earlier.get(entry.uid)
            )
            for rows in alike(positions, lambda position: position.contract)
            for entry in self._entries(rows)
        }
        for uid, entry in earlier.items():
            if uid not in current and (not is_whole or self._is_still_due(entry)):
                current[uid] = entry
        revised = revise(
            current.values(),
            earlier.values(),
            lambda entry: entry.uid in current or entry.day >= self._today,
            self._today,
            self._lang,
        )
        return write_feed(revised, _TITLE.of(self._lang))

    def _left_in_place(self, entry: Entry, old: Entry | None) -> Entry:
        """Returns the entry on its old day, if it has only been overdue for longer."""
        first_day = self._reference.calendar.business_days.next_or_same(self._today)
        is_dated_today = entry.topic not in _KINDS and self._today <= entry.day <= first_day
        if old and is_dated_today and old.day < entry.day:
            unmoved = entry._replace(start=old.start, end=old.end)
            if unmoved.says_the_same_as(old):
                return unmoved
        return entry

    def _is_still_due(self, entry: Entry) -> bool:
        """Returns whether a delivery is to come, of a position that brokers no longer list."""
        if entry.topic in _AFTER_EXPIRY and entry.day >= self._today:
            with suppress(RollcalError):
                name = entry.uid.removeprefix("rollcal-").rpartition(f"-{entry.topic}")[0]
                return self._reference.calendar.contract(name).last_trading_day <= self._today
        return False

    def _entries(self, rows: list[Position]) -> Iterator[Entry]:
        contract = self._reference.calendar.contract(rows[0].contract)
        contract = replace(contract, cutoff_day=rows[0].cutoff_day)
        for event in events_of(contract, _KINDS):
            for entry in self._writer.entries(event, contract):
                advised = [
                    row
                    for row in rows
                    if (row.action_day == entry.day and not row.roll_to)
                    or (row.action == "deliver" and event.kind == "delivery")
                ]
                yield self._mine(entry, rows, advised)
        yield from self._rolls(contract, [row for row in rows if row.roll_to])
        for action in "close", "reduce":
            if acting := [row for row in rows if row.action == action]:
                day = min(row.action_day for row in acting)
                yield self._mine(
                    self._entry(contract, action, _TITLES[action], day), acting, acting
                )
        yield from self._limits(contract, rows)
        if ready_day := self._reference.ready_day(contract):
            entry = self._entry(contract, "ready", _TITLES["ready"], ready_day, _FIRST_CALL)
            yield self._mine(entry, rows)
        if (
            contract.delivery_end
            and rows[0].physical_delivery
            and rows[0].final_day > contract.delivery_end
        ):
            entry = self._entry(
                contract, "documents", _TITLES["documents"], rows[0].final_day, _LAST_FOR_DOCUMENTS
            )
            yield self._mine(entry, rows)

    def _rolls(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        """Yields a contract's rolls. Its rows may differ; the first to roll has the plain UID."""
        ordered = sorted(rows, key=lambda row: (row.roll_days, row.roll_to or ""))
        for number, same in enumerate(alike(ordered, lambda row: (row.roll_days, row.roll_to)), 1):
            days, target = same[0].roll_days, same[0].roll_to
            for part, day in enumerate(days, 1):
                event = roll_event(
                    contract, target, self._policy, day, same[0].status, part, len(days)
                )
                if number > 1:
                    event = replace(event, uid=f"{event.uid}-other{number}")
                (entry,) = self._writer.entries(event, contract)
                yield self._mine(entry, same, same)

    def _limits(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        for topic, caps in (
            ("limit", [(row.limit_day, row.limit) for row in rows]),
            (
                "commercial-limit",
                [(row.commercial_limit_day, row.commercial_limit) for row in rows],
            ),
        ):
            if breaches := sorted((day, lots or 0) for day, lots in caps if day):
                day, lots = breaches[0]
                about = _LIMIT_HOLDS[topic].fill(as_of=month_in_words(rows[0].limits_as_of or ""))
                yield self._mine(
                    self._entry(contract, topic, _TITLES["limit"], day, about, lots), rows
                )

    def _entry(
        self,
        contract: Contract,
        topic: str,
        title: Message,
        day: date,
        about: Text | None = None,
        lots: int = 0,
    ) -> Entry:
        name = self._writer.brief_name(
            contract.product, contract.contract, contract.last_trading_day
        )
        return Entry(
            uid=f"rollcal-{contract.contract}-{topic}",
            product=contract.product,
            topic=topic,
            start=day,
            end=day + ONE_DAY,
            summary=title.fill(contract=name, lots=lots).of(self._lang),
            description=about.of(self._lang) if about else "",
            status="CONFIRMED",
        )

    def _mine(
        self, entry: Entry, rows: Sequence[Position], advised: Sequence[Position] = ()
    ) -> Entry:
        """Returns the entry with the lots of `rows`, and the advice of those `advised`."""
        by_side: Counter[str] = Counter()
        for row in rows:
            by_side[row.side] += row.quantity
        holding = join([lots_title(side, by_side[side]) for side in sorted(by_side)])
        advice = dict.fromkeys(line for row in advised for line in (row.advice, *row.cautions))
        accounts = ", ".join(sorted({row.account for row in rows if row.account})[:_MOST_ACCOUNTS])
        lines = (*list(advice)[:_MOST_ACCOUNTS], entry.description, accounts)
        return entry._replace(
            uid=f"{entry.uid}-mine",
            summary=f"{entry.summary} [{holding.of(self._lang)}]",
            description="\n".join(filter(None, lines)),
        )
