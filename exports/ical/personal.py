"""A trader's positions as a calendar of their own: their orders, and their contracts' dates."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from operator import attrgetter

from rollcal import Contract, Order, Position, RollcalError, clock
from rollcal.clock import ONE_DAY
from rollcal.errors import note
from rollcal.exports.ical.entries import EntryWriter, Style
from rollcal.exports.ical.order_events import MINE, Share, entries_of, order_events, uids_for
from rollcal.exports.ical.reminders import checked_reminders, with_reminders
from rollcal.exports.ical.revisions import revise, start_of
from rollcal.exports.ical.rfc5545 import CANCELLED, FIRST_STAMP, Entry, read_feed, write_feed
from rollcal.exports.plans import lots_title
from rollcal.files import PathLike
from rollcal.language import month_in_words
from rollcal.messages import Language, Message, Text, tr
from rollcal.reference import ACTIONS, DEFAULT_POLICY, Reference, events_of

_TITLE = tr("My positions (rollcal)")
_CONTRACT_DATES = ("cutoff", "last-trading", "delivery", "settlement")
_AFTER_EXPIRY = ("delivery", "settlement", "ready", "documents")
_LIMIT = tr("Limit: {contract}, {lots:,} lots")
_LIMIT_HOLDS = {
    "limit": tr("The position limit, as of {as_of}."),
    "commercial-limit": tr("The limit for commercial accounts, as of {as_of}."),
}
_LAST_FOR_DOCUMENTS = tr("The last day for the delivery documents.")
_FIRST_CALL = tr(
    "The first day on which the buyer's money or the seller's documents may be called for."
)
_IF_HELD = tr("Only if you still hold it then: the plan is to roll or close it first.")
_MOST_LINES = 20


class PersonalCalendar:
    """Writes a book's plan as events, carrying on from the edition before if there is one.

    It plans nothing itself. Each order has an event, and so has each date of a contract that is
    held. Whatever the earlier edition had, and the book no longer calls for, is cancelled.
    """

    def __init__(
        self,
        reference: Reference,
        today: date,
        policy: str | None,
        lang: Language,
        timed: bool = False,
        reminders: Iterable[int] = (),
    ) -> None:
        self._reference = reference
        self._today = today
        self._policy = reference.policy(policy or DEFAULT_POLICY).id
        self._lang = lang
        self._writer = EntryWriter(reference, Style(lang, timed))
        self._reminders = checked_reminders(reminders)

    def write(
        self,
        positions: Iterable[Position],
        previous: bytes = b"",
        origin: PathLike = "",
        is_whole: bool = True,
        outranks_all: bool = False,
    ) -> bytes:
        """Returns the calendar. Unless it is of the whole book, no earlier event is cancelled.

        With `outranks_all`, every event looks newer than in any edition, and not only `previous`.
        """
        earlier = {entry.uid: entry for entry in read_feed(previous, origin)} if previous else {}
        public = [e for e in earlier.values() if MINE not in e.uid and e.status != CANCELLED]
        if is_whole and any(entry.day >= self._today for entry in public):
            note(
                "{previous} was a public feed, and not a calendar of positions. Its coming events "
                "are now cancelled. To keep them, export that feed again to another file.",
                previous=origin,
            )
        current: dict[str, Entry] = {}
        for contract, rows in self._by_contract(positions).items():
            own = [
                e for uid, e in earlier.items() if uid.startswith(f"rollcal-{contract.contract}-")
            ]
            for entry in *self._orders(contract, rows, own), *self._dates(contract, rows):
                entry = with_reminders(entry, self._reminders)
                old = earlier.get(entry.uid)
                current[entry.uid] = self._left_in_place(entry, old) if old else self._as_new(entry)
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
        if outranks_all:
            revised = [max(e, self._as_new(e), key=attrgetter("sequence")) for e in revised]
        return write_feed(revised, _TITLE.of(self._lang))

    def _as_new(self, entry: Entry) -> Entry:
        """Returns the entry numbered by the time, so that it looks newer than any written before.

        A calendar app may have this UID from a download that we were not shown.
        """
        now = clock.now().replace(microsecond=0)
        stamp = start_of(self._today) + (now - start_of(now.date()))
        minutes = (stamp - FIRST_STAMP) // timedelta(minutes=1)
        return entry._replace(stamp=stamp, sequence=max(0, minutes))

    def _left_in_place(self, entry: Entry, old: Entry) -> Entry:
        """Returns the entry on its old day, if it has only been open or overdue for longer."""
        first_day = self._reference.days(entry.product).next_or_same(self._today)
        is_dated_today = (
            entry.topic not in _CONTRACT_DATES and self._today <= entry.day <= first_day
        )
        if is_dated_today and old.day < entry.day:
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

    def _by_contract(self, positions: Iterable[Position]) -> dict[Contract, list[Position]]:
        """Returns the rows in each contract, among them the months that a period has become."""
        rows: dict[str, list[Position]] = {}
        for p in positions:
            rows.setdefault(p.contract, []).append(p)
            has_cascaded = p.rank is None and not self._reference.profile(p.product).is_option
            if has_cascaded and p.becomes:
                for name in p.becomes.split():
                    rows.setdefault(name, []).append(p)
        return {self._as_held(name, own[0]): own for name, own in rows.items()}

    def _as_held(self, name: str, row: Position) -> Contract:
        """Returns a contract with the cut-off of the row's broker."""
        contract = self._reference.calendar.contract(name)
        return replace(contract, cutoff_day=row.cutoff_day) if row.contract == name else contract

    def _orders(
        self, contract: Contract, rows: list[Position], earlier: list[Entry]
    ) -> Iterator[Entry]:
        events = order_events(rows, contract.contract, self._policy)
        for event, uid in zip(events, uids_for(events, earlier), strict=True):
            for entry in entries_of(event, uid, self._writer):
                entry = entry._replace(description=self._writer.about(contract))
                yield self._with_lots(entry, event.shares, self._advice(event.orders))

    def _advice(self, orders: Sequence[Order]) -> list[str]:
        """Where an event stands for several rows, each line says whose it is."""
        if len(orders) == 1:
            return [orders[0].advice]
        held = (lots_title([(order.side, order.lots)]).of(self._lang) for order in orders)
        return [
            f"[{' '.join(filter(None, (order.account, lots)))}] {order.advice}"
            for order, lots in zip(orders, held, strict=True)
        ]

    def _dates(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        """Yields a contract's own dates. One that a row has to act on carries that row's advice."""
        own = [row for row in rows if row.contract == contract.contract]
        staying = [row for row in own if not row.orders]
        for event in events_of(contract, _CONTRACT_DATES):
            for entry in self._writer.entries(event, contract):
                is_delivery = event.kind == "delivery"
                if is_delivery and own and all(map(_leaves, own)):
                    lines = _IF_HELD.of(self._lang), entry.description
                    entry = entry._replace(description="\n".join(lines))
                advised = [
                    row
                    for row in staying
                    if row.action_day == entry.day or (is_delivery and row.action == "deliver")
                ]
                yield self._for_rows(entry, rows, advised)
        if own:
            yield from self._further_dates(contract, own)

    def _further_dates(self, contract: Contract, rows: list[Position]) -> Iterator[Entry]:
        """Yields the dates that no public feed has."""
        first = rows[0]
        if (
            first.becomes
            and first.rank is None
            and self._reference.profile(first.product).is_option
        ):
            entry = self._entry(contract, "future", first.act_by, tr("Check: {contract}"))
            yield self._for_rows(entry, rows, rows)
        ordinary = [row for row in rows if row.holder == "ordinary"]
        for topic, caps in (
            ("limit", [(row.limit_day, row.limit) for row in rows]),
            ("commercial-limit", [(r.commercial_limit_day, r.commercial_limit) for r in ordinary]),
        ):
            if breaches := [(day, lots) for day, lots in caps if day]:
                day, lots = min(breaches)
                about = _LIMIT_HOLDS[topic].fill(as_of=month_in_words(first.limits_as_of or ""))
                entry = self._entry(contract, topic, day, _LIMIT.fill(lots=lots), about)
                yield self._for_rows(entry, rows)
        if ready_day := self._reference.ready_day(contract):
            entry = self._entry(
                contract, "ready", ready_day, tr("Be ready: {contract}"), _FIRST_CALL
            )
            yield self._for_rows(entry, rows)
        if first.physical_delivery and first.final_day > (contract.delivery_end or date.max):
            title = tr("Papers: {contract}")
            entry = self._entry(contract, "documents", first.final_day, title, _LAST_FOR_DOCUMENTS)
            yield self._for_rows(entry, rows)

    def _entry(
        self, contract: Contract, topic: str, day: date, title: Message, about: Text | None = None
    ) -> Entry:
        name = self._writer.brief_name(contract.product, contract.contract, day)
        return Entry(
            uid=f"rollcal-{contract.contract}-{topic}",
            product=contract.product,
            topic=topic,
            start=day,
            end=day + ONE_DAY,
            summary=title.fill(contract=name).of(self._lang),
            description=about.of(self._lang) if about else "",
            status="CONFIRMED",
        )

    def _for_rows(
        self, entry: Entry, rows: Sequence[Position], advised: Sequence[Position] = ()
    ) -> Entry:
        """Returns the entry with the lots of `rows`, and the advice of those `advised`."""
        shares = [Share(row.account, row.side, row.quantity) for row in rows]
        advice = [line for row in advised for line in (row.advice, *row.cautions)]
        return self._with_lots(entry._replace(uid=entry.uid + MINE), shares, advice)

    def _with_lots(self, entry: Entry, shares: list[Share], advice: list[str]) -> Entry:
        held = lots_title((each.side, each.lots) for each in shares).of(self._lang)
        accounts = sorted({each.account for each in shares if each.account})[:_MOST_LINES]
        lines = *list(dict.fromkeys(advice))[:_MOST_LINES], entry.description, ", ".join(accounts)
        return entry._replace(
            summary=f"{entry.summary} [{held}]", description="\n".join(filter(None, lines))
        )


def _leaves(row: Position) -> bool:
    leaving = (order.lots for order in row.orders if ACTIONS[order.action].lots_leave)
    return sum(leaving) == row.quantity
