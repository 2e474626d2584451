"""One row's cells by role, and what they say in the words of its layout."""

import re
from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted
from rollcal.language import name_key, normalise
from rollcal.positions.files.headers import LOTS_ROLES, Header
from rollcal.positions.files.headings import Heading
from rollcal.positions.files.lots import side_with_lots
from rollcal.positions.holding import Holding
from rollcal.reading.cell_text import cell_at, word_key
from rollcal.reading.lines import Line, own_cell
from rollcal.reading.numbers import lots_in
from rollcal.reading.written_days import days_in, nearest_days, parse_date
from rollcal.rulebook.layouts import Layout
from rollcal.symbols.options import OptionTerms

_OBJECT = re.compile(r"([A-Za-z]{1,30})\((.{1,1000})\)")
_ASIDE = re.compile(r"([^(]+?) ?\((.+)\)")
_FIELD = re.compile(r"\b(\w{1,40})='?([^',]*)")


class Row(NamedTuple):
    layout: Layout
    line: Line
    symbols: tuple[str, ...]
    """Each cell that names the contract or its product."""
    cells: dict[str, str]
    """By role. The lots that count are under `quantity`, or under `long_lots` and `short_lots`."""
    headings: Mapping[str, Heading]
    """By subject, the headings that it stands under."""
    is_typed: bool = False
    """It is one line of words, which stand in no column."""

    def meaning(self, role: str) -> str | None:
        cell = self.cells.get(role)
        return self.layout.words[role].get(word_key(cell)) if cell else None

    def cell(self, place: int) -> str:
        return "" if self.is_typed else cell_at(self.line.cells, place)


class HeldRow(NamedTuple):
    holding: Holding
    row: Row

    @property
    def position(self) -> Hashable:
        """Returns what the rows of one position have in common, whatever their side."""
        return self.holding.contract, self.holding.terms, self.holding.account


def rows_in(header: Header, line: Line, headings: Mapping[str, Heading]) -> Iterator[Row]:
    """Yields a line's one row; or one for each filled cell, where months or products run across."""
    layout = header.layout
    symbols = [cell_at(line.cells, column.place) for column in header.symbols]
    cells = {role: cell_at(line.cells, c.place) for role, c in header.by_role.items()}
    if symbols and symbols[0].endswith("')"):
        _unpack(symbols, cells, layout)
    if not any(symbols) and "product" in headings:
        symbols = [headings["product"].product or ""]
    named = tuple(filter(None, symbols))
    opened = cells.get("quantity", "")
    for role in LOTS_ROLES:
        cells.pop(role, None)
    for column in header.lots:
        role = "quantity" if column.role == "remaining" else column.role or ""
        cells[role] = _without_its_aside(own_cell(line, column.place), column.name, layout)
        if column.role == "remaining":
            cells.pop("closed", None)  # what remains is told, whatever has been closed and when
            cells.pop("closed_on", None)
            if "side" not in cells and (lots_in(opened) or 0) < 0:
                cells["side"] = "short"
    for column in header.across:
        if word_key(lots := own_cell(line, column.place)):
            own = {**cells, **column.across, "quantity": lots}
            product = (own.pop("symbol"),) if "symbol" in column.across else named
            yield Row(layout, line, product, _sided(own, layout), headings)
    if not header.across:
        yield Row(layout, line, named, _sided(cells, layout), headings)


def _without_its_aside(lots: str, name: str, layout: Layout) -> str:
    """Under the name "Lots (on order)", the cell "4 (1)" is 4 lots."""
    if lots.endswith((")", "）")):
        in_name, in_cell = (_ASIDE.fullmatch(normalise(text[:100])) for text in (name, lots))
        if in_name and in_cell and name_key(in_name[2]) in layout.harmless:
            return in_cell[1]
    return lots


def _sided(cells: dict[str, str], layout: Layout) -> dict[str, str]:
    if not cells.get("side"):
        cells.update(side_with_lots(cells.get("quantity", ""), layout.words["side"]))
    return cells


def _unpack(symbols: list[str], cells: dict[str, str], layout: Layout) -> None:
    """A program may save a contract as Future(symbol='X', ...), whose fields are more cells."""
    if found := _OBJECT.fullmatch(symbols[0]):
        symbols[0], cells["asset"] = "", found[1]
        for name, value in _FIELD.findall(found[2]):
            if (role := layout.roles.get(name_key(name))) == "symbol":
                symbols.append(value)
            elif role:
                cells[role] = value


def is_closed(row: Row, today: date) -> bool:
    """Judges by the row's status, lots and closing day. A day to come is a final settlement."""
    if row.meaning("status") == "closed" or row.meaning("closed_on"):
        return True
    lots = [row.cells[role] for role in LOTS_ROLES if word_key(row.cells.get(role, ""))]
    if lots and all(lots_in(cell) == 0 for cell in lots):
        return True
    if not word_key(cell := row.cells.get("closed_on", "")):
        return False
    verdicts = {day < today for day in days_in(cell) or nearest_days(cell, today)}
    return verdicts == {True} if len(verdicts) == 1 else parse_date(cell) < today


def detail(row: Row) -> str | None:
    """Returns "summary" or "lot", if the file tells which the row is."""
    if "detail" not in row.cells and "lot_opened" in row.cells:
        return "lot" if row.cells["lot_opened"] else "summary"
    found = row.meaning("detail")
    if not found and word_key(cell := row.cells.get("detail", "")):
        raise RollcalError(
            "{cell} marks neither a summary row nor a detail row. Export only the open positions.",
            cell=quoted(cell),
        )
    return found


def option_terms(row: Row) -> OptionTerms:
    put_call = row.meaning("put_call")
    if not put_call and word_key(cell := row.cells.get("put_call", "")):
        raise RollcalError("{cell} is neither put nor call. Write P or C.", cell=quoted(cell))
    put_call, strike = None if put_call == "none" else put_call, _strike(row)
    is_option = bool(put_call or strike) or row.meaning("asset") == "option"
    return OptionTerms(is_option, put_call, strike)


def _strike(row: Row) -> float | None:
    cell = row.cells.get("strike", "")
    if not word_key(cell) or row.layout.words["put_call"].get(word_key(cell)) == "none":
        return None
    with suppress(ValueError):
        if 0 <= (strike := float(normalise(cell).replace(",", "").removesuffix("円"))) < 1e9:
            return strike or None
    raise RollcalError("{cell} is not a strike. Write it like 60000.", cell=quoted(cell))
