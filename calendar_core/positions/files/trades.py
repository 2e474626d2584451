"""Whether a table is a list of trades, whose rows would add up to no book."""

from collections.abc import Iterable

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.sides import sides_spoken_of
from rollcal.positions.files.tables import Table
from rollcal.rulebook.layout_files import Layout


def sign_of_trades(table: Table, has_both_sides: bool) -> str | None:
    """Returns the title or the cell that shows a table to be of trades, if any does.

    `has_both_sides` says that one account has bought and sold one contract in it. A book may too,
    and may have dates, but with both it is more likely a list of fills.
    """
    header, patterns = table.header, table.header.layout.patterns
    if "remaining" in header.roles:
        return None
    for index in header.label_columns:
        cells = {row.cell(index) for row in table.rows}
        if closing := [cell for cell in cells if _closes_a_position(cell, header.layout)]:
            return min(closing)
    # With a column for what is closed, a journal of trades tells what is open.
    if header.roles & {"closed", "closed_on", "status"}:
        return None
    if heading := _first_matching(table.titles, "trade_list", header.layout):
        return heading
    titles = [header.cells[index] for index in header.unread_columns]
    if any(patterns["position_title"].search(normalise(cell[:100])) for cell in header.cells):
        return None
    return _first_matching(titles, "trade_title", header.layout) or (
        _first_matching(titles, "dated_title", header.layout) if has_both_sides else None
    )


def list_of_trades(where: object, sign: str) -> RollcalError:
    return RollcalError(
        "{where} is a list of trades, to judge by {sign}, and not of open positions. Download your "
        "open positions (建玉一覧) instead. If these are open, title their lots remaining or "
        "残枚数.",
        where=where,
        sign=quoted(sign),
    )


def _closes_a_position(cell: str, layout: Layout) -> bool:
    if status := layout.words["status"].get(word_key(cell)):
        return status == "closing"
    return bool(sides_spoken_of(cell, layout) and _first_matching([cell], "closing_word", layout))


def _first_matching(texts: Iterable[str], pattern: str, layout: Layout) -> str | None:
    matches = layout.patterns[pattern].search
    return next((text for text in texts if matches(normalise(text[:100]).replace("_", " "))), None)
