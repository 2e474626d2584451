"""Positions and symbols for the terminal."""

from collections.abc import Iterator, Sequence

from rollcal import Position, Records, Symbol
from rollcal.cli.grid import grid, wrap
from rollcal.cli.tables.wording import Cells
from rollcal.exports.titles import in_order_of_need, position_dates, position_title, products_title
from rollcal.messages import tr

_INDENT = "    "
_NO_LIMITS = tr("Position limits are not known for {products}.")
_JPX = {"jpx_code": tr("JPX code"), "jpx_name": tr("JPX name")}


def positions(cells: Cells, found: Sequence[Position]) -> list[str]:
    """Returns a paragraph for each, in the order in which they need something done."""
    if not found:
        return [cells.say(tr("No positions."))]
    shows_place = len({(p.file, p.sheet) for p in found}) > 1
    lines = [line for p in in_order_of_need(found) for line in _paragraph(cells, p, shows_place)]
    unknown = dict.fromkeys(p.product for p in found if not p.limits_as_of)
    more = [_NO_LIMITS.fill(products=products_title(cells.reference, unknown))] if unknown else []
    return [*lines[1:], *cells.legend(*more)]


def _paragraph(cells: Cells, p: Position, shows_place: bool) -> Iterator[str]:
    yield ""
    yield from wrap(cells.say(position_title(p, shows_place)))
    first, *rest = wrap(p.advice, indent=_INDENT)
    yield ("  ! " if p.urgent else "  > ") + first.lstrip()
    yield from rest
    for sentence in (*p.cautions, cells.say(position_dates(p))):
        yield from wrap(sentence, indent=_INDENT)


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
