"""Whether a table holds trades or closed rows, which would add up to no book."""

import re

from rollcal.errors import RollcalError, quoted
from rollcal.positions.files.lots import word_key
from rollcal.positions.files.rows import days_in
from rollcal.positions.files.sides import sides_spoken_of
from rollcal.positions.files.tables import Table
from rollcal.rulebook.layout_files import Layout

_FIGURES = re.compile(r".*\d.*")


def sign_of_trades(table: Table, file_title: str, has_both_sides: bool) -> str | None:
    """Returns the title or the cell that shows a table to be of trades, if any does.

    `has_both_sides` says that one account has bought and sold one contract in it. A book may too,
    and may have dates, but with both it is more likely a list of fills.
    """
    header, layout = table.header, table.header.layout
    is_of_positions = layout.first_like("position_title", header.cells)
    if "remaining" in header.roles:  # of a position, or of an order that is filled in part
        titles = *header.cells, table.other_heading or ""
        return None if is_of_positions else layout.first_like("order_title", titles)
    if table.other_heading:
        return table.other_heading
    for index in header.label_columns:
        if closing := [cell for cell in table.column(index) if _closes_a_position(cell, layout)]:
            return min(closing)
    # With a column for what is closed, a journal of trades tells what is open.
    if header.roles & {"closed", "closed_on", "status"}:
        return None
    if heading := layout.first_like("trade_list", table.titles):
        return heading
    if is_of_positions:
        return None
    unread = [header.cells[index] for index in header.unread_columns]
    sign = layout.first_like("trade_title", unread)
    if sign or not has_both_sides:
        return sign
    dated = (header.cells[index] for index in day_columns(table))
    return (
        layout.first_like("dated_title", unread)
        or layout.first_like("trade_list", [file_title])
        or next(dated, None)
    )


def day_columns(table: Table) -> list[int]:
    """Returns the unread columns that have a day in every row."""
    unread = table.header.unread_columns if table.rows else ()
    return [index for index in unread if all(map(_is_a_day, table.column(index)))]


def check_for_closed_rows(table: Table) -> None:
    """Refuses a table in which an unread column, such as 決済値 or Active, sets some rows apart."""
    header = table.header
    if header.roles & {"remaining", "closed", "closed_on", "status"}:
        return
    for index in header.unread_columns:
        if header.layout.first_like("closed_title", [header.cells[index]]):
            kinds = {_FIGURES.sub("0", word_key(cell)) for cell in table.column(index)}
            if len(kinds) > 1:
                raise RollcalError(
                    "{where}: the column {title} may mark rows that are closed. If it does, remove "
                    "those rows; if not, title it memo.",
                    where=table.where,
                    title=quoted(header.cells[index]),
                )


def _is_a_day(cell: str) -> bool:
    return len(cell) > 5 and not cell.replace(".", "", 1).isdigit() and bool(days_in(cell))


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
    return bool(sides_spoken_of(cell, layout) and layout.first_like("closing_word", [cell]))
