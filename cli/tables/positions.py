"""Positions and symbols for the terminal."""

from collections.abc import Sequence

from rollcal import Order, Position, Records, Symbol
from rollcal.cli.grid import grid, wrap
from rollcal.cli.tables.wording import CONTRACT, Cells, number
from rollcal.exports.plans import ACTIONS, lots_title, paragraphs, position_title, reason_title
from rollcal.exports.titles import contract_title, month_title
from rollcal.messages import Name, Text, tr, tr_in

_INDENT = "    "

_JPX = {"jpx_code": tr("JPX code"), "jpx_name": tr("JPX name")}


def positions(cells: Cells, found: Sequence[Position]) -> list[str]:
    """Returns a paragraph for each, in the order in which they need something done."""
    if not found:
        return [cells.say(tr("No positions."))]
    each, once = paragraphs(cells.reference, found)
    lines = []
    for p, title, remarks, dates in each:
        lines += ["", *wrap(cells.say(title)), *_marked(p)]
        lines += [
            line
            for words in filter(None, (*remarks, cells.say(dates)))
            for line in wrap(words, indent=_INDENT)
        ]
    lines += [""] * bool(once) + [line for words in once for line in wrap(cells.say(words))]
    return lines[1:]


def orders(cells: Cells, found: Sequence[Order], rows: Sequence[Position]) -> list[str]:
    """Returns the schedule, and under it whatever is urgent that no order can mend."""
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
            cells.say(ACTIONS[order.action]),
            cells.say(lots_title([(order.side, order.lots)])),
            cells.say(contract_title(reference, order.product, order.contract)),
            cells.say(month_title(reference, order.product, order.to_contract))
            if order.to_contract
            else "",
            order.account or "",
            cells.say(reason_title(order)),
            number(order.roll_cost),
        ]
        for order in found
    ]
    lines = cells.grid(header, table, 9) if table else [cells.say(tr("No order is due."))]
    for p in rows:
        if p.urgent and not any(order.urgent for order in p.orders):
            lines += ["", *wrap(cells.say(position_title(p))), *_marked(p)]
    legend = [tr("! Urgent.")] * any(order.urgent for order in found)
    if any(p.holder == "ordinary" and p.limit_day for p in rows):
        legend.append(tr("The limits are an ordinary customer's; see --holder."))
    return [*lines, *cells.legend(*legend, tr("'rollcal positions' says more of each row."))]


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
