"""A trader's positions as a calendar of their own."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from rollcal import Contract, Order, Position, RollcalError
from rollcal.clock import ONE_DAY
from rollcal.exports.ical.entries import EntryWriter, Style
from rollcal.exports.ical.reminders import checked_reminders, with_reminders
from rollcal.exports.ical.revisions import revise
from rollcal.exports.ical.rfc5545 import Entry, read_feed, write_feed
from rollcal.exports.plans import lots_title
from rollcal.exports.titles import alike
from rollcal.files import PathLike
from rollcal.language import month_in_words
from rollcal.messages import Language, Message, Text, tr
from rollcal.reference import Reference, events_of, roll_event

_TITLE = tr("My positions (rollcal)")
_KINDS = ("cutoff", "last-trading", "delivery", "settlement")
_AFTER_EXPIRY = ("delivery", "settlement", "ready", "documents")
_TITLES = {
    "limit": tr("Limit: {contract}, {lots:,} lots"),
    "close": tr("Close: {contract}"),
    "reduce": tr("Reduce: {contract}"),
    "future": tr("Check: {contract}"),
    "ready": tr("Be ready: {contract}"),
    "documents": tr("Papers: {contract}"),
}
_LIMIT_HOLDS = {
    "limit": tr("The position limit, as of {as_of}."),
    "commercial-limit": tr("The limit for commercial accounts, as of {as_of}."),
}
_LAST_FOR_DOCUMENTS = tr("The last day for the delivery documents.")
_FIRST_CALL = tr(
    "The first day on which the buyer's money or the seller's documents may be called for."
)
_IF_HELD = tr("Only if you still hold it then: the plan is to roll or close it first.")
_MOST_ACCOUNTS = 20


def _leaves(row: Position) -> bool:
    return sum(order.lots for order in row.orders if order.action != "declare") == row.quantity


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
        self,
        positions: Iterable[Position],
        previous: bytes = b"",
        origin: PathLike = "",
        is_whole: bool = True,
    ) -> bytes:
        """Returns the calendar. Unless it is of the whole book, no earlier event is cancelled."""
        earlier = {entry.uid: entry for entry in (read_feed(previous, origin) if previous else [])}
        current = {
            entry.uid: self._left_in_place(
                with_reminders(entry, self._reminders), earlier.get(entry.uid)
            )
            for name, rows in self._by_contract(positions).items()
            for entry in self._entries(self._reference.calendar.contract(name), rows)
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
        first_day = self._reference.days(entry.product).next_or_same(self._today)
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

    def _by_contract(self, positions: Iterable[Position]) -> dict[str, list[Position]]:
        """Returns the rows in each contract, among them the months that a period has become."""
        rows: dict[str, list[Position]] = {}
        for p in positions:
            has_become = p.rank is None and not self._reference.profile(p.product).is_option
            for name in p.contract, *((p.becomes or "").split() if has_become else ()):
                rows.setdefault(name, []).append(p)
        return rows

    def _entries(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        own = [row for row in rows if row.contract == contract.contract]
        orders = [each for row in rows for each in row.orders if each.contract == contract.contract]
        contract = replace(contract, cutoff_day=own[0].cutoff_day) if own else contract
        for event in events_of(contract, _KINDS):
            for entry in self._writer.entries(event, contract):
                advised = [
                    row
                    for row in own
                    if (row.action_day == entry.day and not row.roll_to)
                    or (row.action == "deliver" and event.kind == "delivery")
                ]
                if event.kind == "delivery" and own and all(map(_leaves, own)):
                    entry = entry._replace(
                        description=f"{_IF_HELD.of(self._lang)}\n{entry.description}"
                    )
                yield self._mine(entry, rows, advised)
        yield from self._rolls(contract, [order for order in orders if order.to_contract], rows)
        yield from self._closes(
            contract, [order for order in orders if order.action == "close"], rows
        )
        if not own:
            return
        if (
            own[0].becomes
            and own[0].rank is None
            and self._reference.profile(contract.product).is_option
        ):
            yield self._mine(
                self._entry(contract, "future", _TITLES["future"], own[0].act_by), own, own
            )
        yield from self._limits(contract, own)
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

    def _rolls(
        self, contract: Contract, orders: list[Order], rows: list[Position]
    ) -> Iterator[Entry]:
        """Yields a contract's rolls. It may have several; the first has the plain UID."""
        ordered = sorted(orders, key=lambda order: (order.last_day, order.to_contract or ""))
        for number, same in enumerate(
            alike(ordered, lambda o: (o.first_day, o.last_day, o.to_contract)), 1
        ):
            first, suffix = same[0], f"-other{number}" * (number > 1)
            for part, day in enumerate(first.days, 1):
                event = roll_event(
                    contract,
                    first.to_contract,
                    self._policy,
                    day,
                    first.status,
                    part,
                    len(first.days),
                )
                (entry,) = self._writer.entries(replace(event, uid=event.uid + suffix), contract)
                yield from self._window(entry, same, rows)

    def _closes(
        self, contract: Contract, orders: list[Order], rows: list[Position]
    ) -> Iterator[Entry]:
        whole = {(row.file, row.sheet, row.line, row.quantity) for row in rows}
        numbers: Counter[str] = Counter()
        for same in alike(sorted(orders, key=lambda order: order.last_day), lambda o: o.last_day):
            topic = (
                "close"
                if all((o.file, o.sheet, o.line, o.lots) in whole for o in same)
                else "reduce"
            )
            numbers[topic] += 1
            entry = self._entry(contract, topic, _TITLES[topic], same[0].last_day)
            suffix = f"-other{numbers[topic]}" * (numbers[topic] > 1)
            yield from self._window(entry._replace(uid=entry.uid + suffix), same, rows)

    def _window(self, entry: Entry, orders: list[Order], rows: list[Position]) -> Iterator[Entry]:
        """Yields an order's event on its own day, and another at the other end of its window."""
        first = orders[0]
        advised = [
            row for row in rows if any(order in row.orders for order in orders[:_MOST_ACCOUNTS])
        ]
        lines = [
            *(order.advice for order in orders),
            *(
                line
                for row in advised
                for line in row.cautions
                if not any(line in o.advice for o in row.orders)
            ),
        ]
        entry = self._with_lots(
            entry, [(order.account, order.side, order.lots) for order in orders], lines
        )
        yield entry
        if len(first.days) == 1 and not first.overdue:
            is_a_deadline = first.days[0] == first.last_day and first.reason != "benchmark"
            day = first.first_day if is_a_deadline else first.last_day
            title = tr("From today: {title}") if is_a_deadline else tr("Last chance: {title}")
            if day != entry.day or first.first_day <= self._reference.days(
                entry.product
            ).next_or_same(self._today):
                yield entry._replace(
                    uid=entry.uid.removesuffix("-mine")
                    + ("-opens-mine" if is_a_deadline else "-end-mine"),
                    start=day,
                    end=day + ONE_DAY,
                    summary=title.fill(title=entry.summary).of(self._lang),
                )

    def _limits(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        own = [(row.limit_day, row.limit) for row in rows]
        commercial = [
            (row.commercial_limit_day, row.commercial_limit)
            for row in rows
            if row.holder == "ordinary"
        ]
        for topic, caps in ("limit", own), ("commercial-limit", commercial):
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
        lines = [line for row in advised for line in (row.advice, *row.cautions)]
        return self._with_lots(
            entry, [(row.account, row.side, row.quantity) for row in rows], lines
        )

    def _with_lots(
        self, entry: Entry, lots: list[tuple[str | None, str, int]], said: list[str]
    ) -> Entry:
        holding = lots_title((side, count) for _, side, count in lots)
        advice = dict.fromkeys(said)
        accounts = ", ".join(
            sorted({account for account, _, _ in lots if account})[:_MOST_ACCOUNTS]
        )
        lines = (*list(advice)[:_MOST_ACCOUNTS], entry.description, accounts)
        return entry._replace(
            uid=f"{entry.uid}-mine",
            summary=f"{entry.summary} [{holding.of(self._lang)}]",
            description="\n".join(filter(None, lines)),
        )
