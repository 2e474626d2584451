"""Which layout a header is in, and which role each of its columns has."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rollcal.language import normalise
from rollcal.messages import Text, tr
from rollcal.reading.cell_text import Covered, cell_at, column_letter, name_keys, word_key
from rollcal.reading.numbers import lots_in
from rollcal.rulebook.layouts import Layout, is_a_word, layout_of
from rollcal.symbols.months import looks_like_a_month

_SIDED_LOTS = ("long_lots", "short_lots")
LOTS_ROLES = ("quantity", "remaining", *_SIDED_LOTS)


class Column(NamedTuple):
    place: int
    name: str
    """As the user would call it. One without a name of its own is called like "column F"."""
    key: str
    """The name by which the layout knows it, if it does."""
    role: str | None
    is_ignored: bool
    across: dict[str, str]
    """Where months or products run across the top, its month or symbol, and perhaps its side."""


class Header:
    """The columns of one table. `Header(["銘柄", "枚数", "数量"], plain).lots` is the column 枚数.

    `upper` is the first row of a header of two. `first_row` tells a column Position that has sides
    from one that has lots.
    """

    def __init__(
        self,
        cells: Sequence[str],
        layout: Layout,
        upper: Sequence[str] = (),
        first_row: Sequence[str] = (),
        is_a_product: Callable[[str], bool] = lambda _: False,
    ) -> None:
        self._is_a_product = is_a_product
        self._roles_so_far: set[str | None] = set()
        self.assumed: list[Column] = []
        """The columns that have a role for their cells' sake, which their names do not give."""
        self.cells = cells
        self.layout = layout
        self.columns: list[Column] = []
        self.names: set[str] = set()
        group, first_row = "", first_row if len(first_row) == len(cells) else ()
        for place, (above, cell) in enumerate(zip_longest(upper, cells, fillvalue="")):
            own = "" if type(cell) is Covered else cell.strip()
            group = above.strip() or (group if own else "")  # a group's name spans its columns
            self.add_column(group, own, cell_at(first_row, place))
        order = list(layout.roles)
        known = [column for column in self.columns if column.role]
        known.sort(
            key=lambda c: (c.key not in layout.flagged, self.is_measure(c), order.index(c.key))
        )
        self.symbols = [column for column in known if column.role == "symbol"]
        self.by_role = {column.role or "": column for column in reversed(known)}
        self.lots = self._columns_of_lots()
        across = (c for c in self.columns if c.across and c.across.keys().isdisjoint(self.by_role))
        self.across = [] if self.lots else list(across)

    def add_column(self, group: str = "", own: str = "", first_cell: str = "") -> None:
        layout, place = self.layout, len(self.columns)
        written, letter = f"{group} {own}".strip(), f"column {column_letter(place)}"
        name = written if written and written not in self.names else letter
        self.names.add(name)
        keys = (key for text in (letter, name, written, own, group) for key in name_keys(text))
        declared = next((key for key in keys if key and key in layout.flagged), "")
        key, across = declared or self._known_name(group, own), self._across(group, own)
        role = layout.roles.get(key) if declared or not across else None
        if role == "quantity" and layout.is_a_side(first_cell):
            role = None
        if is_ignored := layout.declared.ignores(name, letter, own, group):
            role, across = None, {}
        self._roles_so_far.add(role)
        self.columns.append(Column(place, name, key, role, is_ignored, across))

    def _known_name(self, group: str, own: str) -> str:
        """Returns the name by which the layout knows a column, or its two rows together."""
        roles, harmless = self.layout.roles, self.layout.harmless
        whole, own_key, group_key = (
            next((k for text in texts for k in name_keys(text) if k in roles or k in harmless), "")
            for texts in ((f"{group} {own}".strip(), f"{own} {group}"), [own], [group])
        )
        if whole:
            return whole
        if roles.get(group_key) in _SIDED_LOTS and roles.get(own_key) in ("quantity", "remaining"):
            return group_key
        # Under an unknown group, a harmless name may mean something else, as 日付 does under 決済.
        return own_key if own_key in roles or self._knows(name_keys(group)[1]) else ""

    def _across(self, group: str, own: str) -> dict[str, str]:
        """Products can run across the top only where the months run down the side."""
        has_months = "month" in self._roles_so_far and "symbol" not in self._roles_so_far
        role, fits = ("symbol", self._is_a_product) if has_months else ("month", _is_a_month)
        if self.layout.is_a_side(own) and fits(group):
            return {role: group, "side": own}
        return next(({role: text} for text in (f"{group}{own}", own) if fits(text)), {})

    def _knows(self, key: str) -> bool:
        layout = self.layout
        return key in layout.roles or key in layout.harmless or key in layout.harmless_words

    def assume(self, column: Column, role: str) -> None:
        self.by_role = {own: each for own, each in self.by_role.items() if each != column}
        self.columns[column.place] = self.by_role[role] = column = column._replace(role=role)
        self.assumed.append(column)
        self.symbols = [column] if role == "symbol" else self.symbols
        self.lots = self._columns_of_lots()

    def find_missing(self, first_row: Sequence[str], is_a_symbol: Callable[[str], bool]) -> None:
        """Where no name gives the product or the lots, takes the only column that fits."""
        is_plainly_a_header = len(self.across) > 1 or len(self.by_role) > 1
        if not is_plainly_a_header or any(map(is_a_symbol, self.cells)):
            return
        spare = [c for c in self.columns if c.role in (None, "exchange") and not c.is_ignored]
        cells = [(column, cell_at(first_row, column.place)) for column in spare]
        products = [column for column, cell in cells if is_a_word(cell) and is_a_symbol(cell)]
        lots = [c for c, cell in cells if lots_in(cell) and not c.key and self._counts_lots(c)]
        if len(products) == 1 and not self.symbols:
            self.assume(products[0], "symbol")
        if len(lots) == 1 and not (self.lots or self.across):
            self.assume(lots[0], "quantity")

    def _counts_lots(self, column: Column) -> bool:
        """Returns whether a name ends like "Volume (lots)" or ヘッジ枚数."""
        names = tuple(name for name, role in self.layout.roles.items() if role == "quantity")
        says_lots = self.layout.first_like("lots_title", [column.name])
        return bool(says_lots) and word_key(column.name).endswith(names)

    def cell_of(self, role: str, cells: Sequence[str]) -> str:
        return cell_at(cells, self.by_role[role].place) if role in self.by_role else ""

    def is_measure(self, column: Column) -> bool:
        """Returns whether a column counts tonnes, say, as 数量(t) does."""
        is_declared = column.key in self.layout.declared.columns
        return not is_declared and bool(self.layout.first_like("measure", [column.name]))

    def _columns_of_lots(self) -> list[Column]:
        roles = self.by_role
        pair = [roles[role] for role in _SIDED_LOTS if role in roles]
        choices = [[roles[role]] for role in ("remaining", "quantity") if role in roles]
        choices.insert(0 if len(pair) == 2 and "side" not in roles else len(choices), pair)
        flagged = (each for each in choices if any(c.key in self.layout.flagged for c in each))
        return next(flagged, choices[0])

    @property
    def known_count(self) -> int:
        return len({c.name if c.across else c.key for c in self.columns if c.key or c.across})

    def missing(self, has_a_product: bool = False) -> list[Text]:
        """Returns the columns without which it heads no positions. A heading may give a product."""
        needs_none = has_a_product and ("month" in self.by_role or len(self.across) > 1)
        needs_none = needs_none or any("symbol" in column.across for column in self.across)
        return [
            *([] if self.symbols or needs_none else [tr("product or 銘柄")]),
            *([] if self.lots or self.across else [tr("quantity or 枚数")]),
        ]

    @property
    def holds_trades(self) -> bool:
        """Returns whether it begins a broker's section of trades."""
        return "month" not in self.by_role and _has_any(self.cells, self.layout.trade_titles)


def begins_a_section(cells: Sequence[str], layout: Layout) -> bool:
    return _has_any(cells, layout.section_titles)


def header_in(
    lines: Sequence[Sequence[str]], layouts: Sequence[Layout], is_a_product: Callable[[str], bool]
) -> tuple[Header, int]:
    """Returns the first of up to three lines as a header, and whether it takes one line or two."""
    first, second, third = (*lines, (), ())[:3]
    one = Header(first, layout_of(first, layouts), (), second, is_a_product)
    names = [word_key(cell) for cell in second if word_key(cell)]
    has_figures = any(word_key(cell).isdecimal() and not _is_a_month(cell) for cell in second)
    repeats = len(set(names)) < len(names)  # as the names under several groups do
    is_upper = one.symbols or "month" in one.by_role or repeats
    if is_upper and not has_figures and _is_a_lower_row(second, one):
        two = Header(second, layout_of([*first, *second], layouts), first, third, is_a_product)
        alone = Header(second, two.layout).known_count
        if two.known_count > max(one.known_count - bool(repeats and alone), alone):
            return two, 2
    return one, 1


def _is_a_lower_row(cells: Sequence[str], upper: Header) -> bool:
    """A row of positions names its product, where a header's second row has nothing of its own."""
    named = [upper.by_role[role].place for role in ("symbol", "month") if role in upper.by_role]
    is_merged_with_it = any(
        type(cell) is Covered and cell == name
        for cell, name in zip(cells, upper.cells, strict=False)
    )
    return is_merged_with_it or not any(
        cell_at(cells, place) and type(cells[place]) is not Covered for place in named[:1]
    )


def _is_a_month(name: str) -> bool:
    text = normalise(name[:40])
    return looks_like_a_month(text) and (not text.isdecimal() or len(text) == 6)


def _has_any(cells: Sequence[str], names: frozenset[str]) -> bool:
    return not names.isdisjoint(map(word_key, cells))
