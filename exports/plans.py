"""What tables, pages and calendars say of positions and their orders."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import PurePath
from typing import NamedTuple

from rollcal import Order, Position
from rollcal.exports.titles import alike, products_title
from rollcal.language import DayInWords
from rollcal.messages import SENTENCES, Text, join, tr, tr_in
from rollcal.reference import Reference

ACTIONS = {
    "roll": tr_in("an order", "Roll"),
    "close": tr_in("an order", "Close"),
    "declare": tr("Declare"),
}
_REASONS = {
    "benchmark": tr_in("why an order is due", "benchmark"),
    "policy": tr("policy"),
    "cutoff": tr("cut-off"),
    "last-day": tr("last trading day"),
    "limit": tr("position limit"),
    "total-limit": tr("position limit"),
    "spread": tr("spread"),
    "odd-lots": tr("delivery units"),
    "delivery": tr("delivery"),
}
_SIDES = {"long": tr("long"), "short": tr("short")}
_PUT_CALL = {"put": tr("put"), "call": tr("call")}
_SPACES = tr_in("two words", "{first} {second}")


class Paragraph(NamedTuple):
    position: Position
    title: Text
    remarks: list[str]
    dates: Text


def paragraphs(
    reference: Reference, positions: Sequence[Position]
) -> tuple[list[Paragraph], list[Text]]:
    """Returns a paragraph for each position, the most pressing first, and what is said only once.

    A remark is said once if several rows have it, and so does every row of their products.
    """
    by_product = {rows[0].product: rows for rows in alike(positions, lambda p: p.product)}
    holders: dict[str, list[Position]] = {}
    for p in positions:
        for remark in p.cautions:
            holders.setdefault(remark, []).append(p)
    common: dict[str, tuple[str, ...]] = {}
    for remark, rows in holders.items():
        products = tuple(dict.fromkeys(p.product for p in rows))
        is_an_order = any(order.advice.startswith(remark) for order in rows[0].orders)
        if (
            1 < len(rows) == sum(len(by_product[product]) for product in products)
            and not is_an_order
        ):
            common[remark] = products
    once: list[Text] = [
        tr(
            "{name}: {detail}",
            name=products_title(reference, common[same[0]]),
            detail=join(same, SENTENCES),
        )
        for same in alike(common, common.__getitem__)
    ]
    if unknown := [product for product, rows in by_product.items() if not rows[0].limits_as_of]:
        once.append(
            tr(
                "Position limits are not known for {products}.",
                products=products_title(reference, unknown),
            )
        )
    shows_place = len({(p.file, p.sheet) for p in positions}) > 1
    return [
        Paragraph(
            p, position_title(p, shows_place), [r for r in p.cautions if r not in common], _dates(p)
        )
        for p in sorted(positions, key=_pressure)
    ], once


def _pressure(p: Position) -> tuple[bool, date, date]:
    """Returns a key by which the position whose time runs out first comes first."""
    return not p.urgent, min((order.last_day for order in p.orders), default=p.action_day), p.act_by


def position_title(p: Position, with_place: bool = False) -> Text:
    """Returns a title like "Gold Oct 2027, long 5 (gold-202710, account A)"."""
    terms = p.underlying, p.put_call and _PUT_CALL[p.put_call], p.strike and f"{p.strike:.10g}"
    details: list[object] = [p.contract]
    details += [tr("account {name}", name=p.account)] if p.account else []
    if with_place:
        place = " ".join(filter(None, (PurePath(p.file).name, p.sheet)))
        details.append(tr("{place}, line {line}", place=place, line=p.line))
    name = join([p.name, *filter(None, terms)], _SPACES)
    return tr(
        "{name}, {lots} ({details})",
        name=name,
        lots=lots_title([(p.side, p.quantity)]),
        details=join(details),
    )


def lots_title(holdings: Iterable[tuple[str, int]]) -> Text:
    """Returns the lots on each side, added up: "long 5, short 2"."""
    by_side: Counter[str] = Counter()
    for side, lots in holdings:
        by_side[side] += lots
    return join(
        tr("{side} {lots:,}", side=_SIDES[side], lots=by_side[side]) for side in sorted(by_side)
    )


def reason_title(order: Order) -> Text:
    if order.overdue:
        return tr("{reason}: overdue", reason=_REASONS[order.reason])
    if not (order.best_first_day and order.best_last_day):
        return _REASONS[order.reason]
    first, last = (f"{day:%m-%d}" for day in (order.best_first_day, order.best_last_day))
    return tr(
        "{reason}; best {first} to {last}", reason=_REASONS[order.reason], first=first, last=last
    )


def _dates(p: Position) -> Text:
    """Returns the dates behind a position's advice, on one line."""
    is_alive = not (p.becomes and p.rank is None)  # else its dates are past, and others' count
    ending = tr("Delivery by {day}.") if p.physical_delivery else tr("Final settlement {day}.")
    dates = (
        (tr("Cut-off {day}."), p.cutoff_day),
        (tr("Last trading day {day}."), p.last_trading_day),
        (ending, p.final_day if p.final_day > p.last_trading_day else None),
    )
    return join(
        [words.fill(day=DayInWords(day)) for words, day in dates if day and is_alive], SENTENCES
    )
