"""A plan as a page lists it: one thing to do after another, the most pressing first."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple, TypedDict

from rollcal import Order, Position
from rollcal.exports.plans import needs_more_than_orders
from rollcal.exports.titles import month_title
from rollcal.messages import Language
from rollcal.reference import Reference


class AddedRow(TypedDict):
    """A row that was entered by hand, as the browser keeps it."""

    product: str
    contract: str
    month: str
    side: str
    lots: str
    intent: str


class AddedRows(NamedTuple):
    """The rows that were entered by hand, and the name of the table that is made of them."""

    name: str = ""
    rows: Sequence[AddedRow] = ()

    def place_of(self, order: Order) -> int | None:
        """Returns which of them an order is about. The table's first line is its header."""
        place = order.line - 2
        is_own = order.file == self.name and 0 <= place < len(self.rows)
        return place if is_own and self.rows[place]["contract"] == order.contract else None


class Fill(TypedDict):
    """What doing an order does to a row: so many lots leave it, and may make another."""

    row: int
    lots: int
    becomes: AddedRow | None


class Task(NamedTuple):
    position: Position
    order: Order | None
    """None for what needs no order, such as paying for a delivery."""
    day: date
    days_left: int
    is_urgent: bool
    fills: list[Fill]
    """The order's own, and then those of a spread's other leg. None unless entered by hand."""
    too_late_at: datetime | None
    """When today's session ends, if that is the order's deadline or the end of trading."""


def tasks_of(
    reference: Reference,
    positions: Sequence[Position],
    today: date,
    added: AddedRows,
    lang: Language,
) -> list[Task]:
    """Returns the orders and the duties. A row that only runs to its end is shown if all do."""

    def task(p: Position, order: Order | None) -> Task:
        day = order.last_day if order else p.action_day
        is_possible = order and _can_be_done(reference, order, today)
        fills = (
            [*_fills(reference, p, order, positions, added, lang)] if order and is_possible else []
        )
        left = reference.days(p.product).count(today, day)
        too_late_at = None
        if order and today in (order.deadline, p.last_trading_day):
            too_late_at = reference.day_close(reference.contract(p.product, order.contract), today)
        return Task(p, order, day, left, order.urgent if order else p.urgent, fills, too_late_at)

    found = [task(p, order) for p in positions for order in p.orders]
    duties = [
        task(p, None)
        for p in positions
        if needs_more_than_orders(p) and (p.urgent or p.action_day >= today)
    ]
    found += [each for each in duties if _calls_for_a_choice(reference, each)]
    return sorted(found or duties, key=lambda each: (not each.is_urgent, each.day))


def _calls_for_a_choice(reference: Reference, duty: Task) -> bool:
    """An option's last day is the last chance to close it, although no order says so."""
    p = duty.position
    is_an_option = reference.profile(p.product).is_option
    return duty.is_urgent or p.action != "hold" or duty.day == p.cutoff_day or is_an_option


def _can_be_done(reference: Reference, order: Order, today: date) -> bool:
    """Nobody can have rolled into a month that is not yet listed."""
    into = order.to_contract and reference.contract(order.product, order.to_contract)
    return not into or into.first_trading_day <= today


def _fills(
    reference: Reference,
    position: Position,
    order: Order,
    positions: Sequence[Position],
    added: AddedRows,
    lang: Language,
) -> Iterator[Fill]:
    """Both legs of a spread are done at once, since one alone would be planned afresh."""
    if added.place_of(order) is None:
        return
    legs = [order]
    if order.reason == "spread":
        others = (p for p in positions if p.contract in (position.offsets or "").split())
        legs += [
            o for p in others for o in p.orders if o.reason == "spread" and o.side != order.side
        ]
    for leg in legs:
        if (place := added.place_of(leg)) is not None:
            becomes = None if leg.action == "close" else added.rows[place].copy()
            if becomes and leg.to_contract:
                becomes["contract"] = leg.to_contract
                becomes["month"] = month_title(reference, leg.product, leg.to_contract).of(lang)
            elif becomes:
                becomes["intent"] = "declared"
            yield Fill(row=place, lots=leg.lots, becomes=becomes)
