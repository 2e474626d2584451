"""Whether a positive number may be taken for a long: only if nothing else could be its side."""

from collections.abc import Collection, Iterable, Sequence

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.messages import Text, tr
from rollcal.positions.files.headers import Header, Row
from rollcal.positions.files.lots import word_key
from rollcal.rulebook.layout_files import PLAIN, Layout

_LONGEST_LABEL = 24
_SIDE_CODES = {"-1", "+1", "0", "1", "2", "3", "5"}
# A cell of one of these roles is understood, whatever its column is called.
_OTHER_ROLES = ("intent", "holder", "asset", "detail", "exchange", "currency", "status", "size")


def sides_spoken_of(text: str, layout: Layout) -> set[str]:
    """Returns the sides that a short text mentions. 売上 and "long-term" mention none."""
    if len(text) > _LONGEST_LABEL:
        return set()
    words = layout.patterns["not_a_side"].sub(" ", normalise(text).replace("_", " "))
    return {side for side in ("long", "short") if layout.patterns[f"{side}_word"].search(words)}


def check_for_unread_sides(
    header: Header, rows: Sequence[Row], has_shorts: bool, where: object
) -> None:
    """Refuses rows without a side if one of their other columns could be it.

    `has_shorts` says that some of their quantities are negative, so that signs are in use.
    """
    for index in header.unread_columns if rows else ():
        title, cells = header.cells[index], {row.cell(index) for row in rows}
        if _could_be_sides(header, index, cells, has_shorts):
            column: Text | str = quoted(title) if title else tr("number {place}", place=index + 1)
            raise RollcalError(
                "{where}: {cell} in the column {column} looks like a side, so a positive quantity "
                "may not be a long. If it is the side, title the column side or 売買, and write "
                "buy or sell. If not, add such a column, or title this one memo.",
                where=where,
                cell=quoted(max(cells)),
                column=column,
            )


def check_for_words_of_shorts(texts: Iterable[str], layout: Layout, where: object) -> None:
    """Refuses positive quantities without a side if a footnote, say, speaks of shorts alone."""
    for text in texts:
        is_a_word = len(word_key(text)) > 1 or not text.isascii()  # unlike the account S
        if is_a_word and sides_spoken_of(text, layout) == {"short"}:
            raise RollcalError(
                "{where}: {words} may mean that some rows are short. "
                "Add a column named side or 売買.",
                where=where,
                words=quoted(text),
            )


def _could_be_sides(header: Header, index: int, cells: Collection[str], has_shorts: bool) -> bool:
    """No list has every word for a side, so a column's shape counts as well as its words."""
    title, layout = header.cells[index], header.layout
    if not (filled := [cell for cell in cells if cell]):
        return False
    if any(word_key(cell) in layout.words["side"] and not cell.isdigit() for cell in filled):
        return True
    if not has_shorts and len(sides_spoken_of(title, layout)) == 1:  # such as 売単価
        return True
    mentions = [bool(sides_spoken_of(cell, layout)) for cell in filled]
    if layout.patterns["other_title"].search(normalise(title[:100])):
        return all(mentions) and not has_shorts
    if any(mentions):
        return True
    # A broker's layout knows that the sign is the side, and has many columns of codes.
    if has_shorts or layout.name != PLAIN or header.knows(index):
        return False
    return len(filled) == len(cells) <= 2 and _are_unknown_labels(filled, bool(title), layout)


def _are_unknown_labels(cells: list[str], has_a_title: bool, layout: Layout) -> bool:
    """Returns whether cells are words or codes that mean nothing else, and not figures or days."""
    texts = {normalise(cell[:100]).removesuffix(".0") for cell in cells}
    if texts <= _SIDE_CODES:
        return has_a_title and texts != {"0"}  # without one, they number the rows
    is_known = all(any(word_key(t) in layout.words[role] for role in _OTHER_ROLES) for t in texts)
    return not is_known and all(
        len(text) <= _LONGEST_LABEL and sum(map(str.isdigit, text)) < 2 and not text[:1].isdigit()
        for text in texts
    )
