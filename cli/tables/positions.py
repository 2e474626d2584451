"""Positions and symbols for the terminal."""

from collections.abc import Sequence

from rollcal import Order, Position, Records, Symbol
from rollcal.cli.grid import grid, wrap
from rollcal.cli.tables.wording import CONTRACT, Cells, number
from rollcal.exports import plans
from rollcal.exports.titles import alike, contract_title, month_title
from rollcal.messages import SENTENCES, Name, Text, join, tr, tr_in

_INDENT = "    "

_JPX = {"jpx_code": tr("JPX code"), "jpx_name": tr("JPX name")}


def positions(cells: Cells, found: Sequence[Position]) -> list[str]:
    """Returns a paragraph for each, in the order in which they need something done."""
    if not found:
        return [cells.say(tr("No positions."))]
    lines = []
    for p, title, remarks, dates in plans.paragraphs(cells.reference, found):
        lines += ["", *wrap(cells.say(title)), *_marked(p)]
        lines += [
            line
            for words in filter(None, (*remarks, cells.say(dates)))
            for line in wrap(words, indent=_INDENT)
        ]
    return [*lines[1:], *_notes(cells, plans.said_once(cells.reference, found))]


def orders(cells: Cells, found: Sequence[Order], rows: Sequence[Position]) -> list[str]:
    """Returns the schedule, its remarks, and what the rows without an order need."""
    reference = cells.reference
    header: list[Text] = [
        Name("", ""),
        tr_in("of a window", "From"),
        tr_in("of a window", "To"),
        tr("Order"),
        tr("Lots"),
        CONTRACT,
    ]
    header += [tr("Into"), tr("Account"), tr("Why"), tr("Cost, yen")]
    table = [
        [
            "!" * order.urgent,
            cells.day(order.first_day),
            cells.day(order.last_day, order.status == "provisional"),
            cells.say(plans.action_title(order)),
            cells.say(plans.lots_title([(order.side, order.lots)])),
            cells.say(contract_title(reference, order.product, order.contract)),
            cells.say(month_title(reference, order.product, order.to_contract))
            if order.to_contract
            else "",
            order.account or "",
            cells.say(plans.reason_title(order)),
            number(order.roll_cost),
        ]
        for order in found
    ]
    others = list(filter(plans.needs_more_than_orders, rows))
    if not (table or others):
        return [cells.say(tr("No order is due."))]
    lines = ["", *cells.grid(header, table, 9)] if table else []
    lines += _notes(cells, _remarks_on(cells, found, rows))
    for p in others:
        lines += ["", *wrap(cells.say(plans.position_title(p))), *_marked(p)]
        for remark in p.cautions:
            if p.urgent and remark not in p.shared_cautions:
                lines += wrap(remark, indent=_INDENT)
    lines += _notes(cells, plans.said_once(reference, rows))
    legend = [tr("! Urgent.")] * any(order.urgent for order in found)
    closes = {order.product: reference.early_close(order) for order in found if order.deadline}
    for product, time in closes.items():
        if time:
            name = reference.profile(product).name
            legend.append(
                tr("On its last day, {name} stops trading at {time}.", name=name, time=time)
            )
    if not all(closes.values()):
        legend.append(
            tr(
                "On an order's last day, trade before the day session closes: that evening is too "
                "late."
            )
        )
    return [*lines[1:], *cells.legend(*legend, tr("'rollcal positions' explains each row."))]


def _remarks_on(cells: Cells, found: Sequence[Order], rows: Sequence[Position]) -> list[Text]:
    """Returns the orders' own remarks, under the name of the position that they are about."""
    shared = {remark for p in rows for remark in p.shared_cautions}
    notes: list[Text] = []
    for same in alike(found, lambda order: (order.contract, order.account)):
        first = same[0]
        name = contract_title(cells.reference, first.product, first.contract)
        if first.account:
            name = join((name, tr("account {name}", name=first.account)))
        if own := dict.fromkeys(c for order in same for c in order.cautions if c not in shared):
            notes.append(tr("{name}: {detail}", name=name, detail=join(own, SENTENCES)))
    return notes


def _notes(cells: Cells, notes: Sequence[Text]) -> list[str]:
    return ["", *(line for note in notes for line in wrap(cells.say(note)))] if notes else []


def _marked(p: Position) -> list[str]:
    first, *rest = wrap(p.advice, indent=_INDENT)
    return [("  ! " if p.urgent else "  > ") + first.lstrip(), *rest]


def symbols(cells: Cells, found: Records[Symbol]) -> list[str]:
    lines = []
    for symbol in found:
        rows = [
            [cells.say(_JPX[column]) if column in _JPX else column, value]
            for column in list(found.columns)[2:]
            if (value := getattr(symbol, column))
        ]
        lines += [
            "",
            *wrap(f"{symbol.text}: {symbol.contract}"),
            *grid(["", ""], rows, indent="  "),
        ]
    return lines[1:]
