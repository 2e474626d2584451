"""Which layout a header row is in, and what each of its columns holds."""

from collections.abc import Sequence
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted
from rollcal.messages import Text, tr
from rollcal.reading.cell_text import check_width, title_keys, unwrapped
from rollcal.rulebook.layout_files import Layout

# Two columns for one of these leave it in doubt. For the others, the layout's first title wins.
_ONLY_ONE = {
    "month": tr("month"),
    "quantity": tr("quantity"),
    "remaining": tr("remaining"),
    "long_lots": tr("long lots"),
    "short_lots": tr("short lots"),
    "side": tr("side"),
}


class Row(NamedTuple):
    layout: Layout
    sheet: str | None
    line: int
    symbols: tuple[str, ...]
    """Each cell that names the contract or its product."""
    cells: dict[str, str]
    """By role."""
    others: list[str]
    """The cells under titles that the layout does not know."""
    overflows: bool


class Header:
    def __init__(self, cells: list[str], layout: Layout) -> None:
        self.cells = cells
        self.layout = layout
        self._keys = [title_keys(cell) for cell in cells]
        preference = list(layout.roles)
        known = sorted(
            (preference.index(key), index, layout.roles[key])
            for index, keys in enumerate(self._keys)
            if (key := next((key for key in keys if key in layout.roles), None))
        )
        self._indexes: dict[str, list[int]] = {}
        for _, index, role in known:
            self._indexes.setdefault(role, []).append(index)
        self._columns = {role: own[0] for role, own in self._indexes.items() if role != "symbol"}
        self._symbols = self._indexes.get("symbol", [])
        used = {index for _, index, _ in known}
        self._unknown = [index for index, cell in enumerate(cells) if cell and index not in used]

    @property
    def missing(self) -> list[Text]:
        """Returns the columns without which it heads no table of positions."""
        roles = self._indexes.keys()
        has_lots = roles & {"quantity", "remaining"} or roles >= {"long_lots", "short_lots"}
        return [
            *([tr("product or 銘柄")] if "symbol" not in roles else []),
            *([] if has_lots else [tr("quantity or 枚数")]),
        ]

    @property
    def nearly_fits(self) -> bool:
        """Returns whether it lacks a column, but has enough others to be a table of positions."""
        return len(self._indexes.keys() & {"symbol", "month", "side", "quantity", "remaining"}) > 1

    @property
    def holds_trades(self) -> bool:
        titles = self.layout.trade_titles
        return "month" not in self._indexes and any(whole in titles for whole, _ in self._keys)

    def check(self, where: object) -> None:
        check_width(self.cells, where)
        for role in _ONLY_ONE:
            if len(indexes := self._indexes.get(role, [])) > 1:
                first, second = (self.cells[index] for index in sorted(indexes)[:2])
                raise RollcalError(
                    "{where}: {first} and {second} could both be the {role}. Rename one of them.",
                    where=where,
                    first=quoted(first),
                    second=quoted(second),
                    role=_ONLY_ONE[role],
                )
        unclear = self.layout.patterns["unclear_title"]
        for index in self._unknown:
            if "remaining" not in self._indexes and unclear.search(self._keys[index][0]):
                raise RollcalError(
                    "{where}: {title} may change how many lots are held. If it is what is still "
                    "open, rename it remaining or 残枚数; if not, remove it.",
                    where=where,
                    title=quoted(self.cells[index][:40]),
                )

    def row(self, sheet: str | None, line: int, cells: list[str]) -> Row:
        width = len(self.cells)
        cells = cells + [""] * (width - len(cells))
        return Row(
            self.layout,
            sheet,
            line,
            tuple(filter(None, [unwrapped(cells[index]) for index in self._symbols])),
            {role: unwrapped(cells[index]) for role, index in self._columns.items()},
            [cells[index] for index in self._unknown],
            any(map(str.strip, cells[width:])),
        )


def header_in(cells: list[str], layouts: Sequence[Layout]) -> Header:
    """Returns a row read as a header, in the first layout that knows it, or the plain one."""
    titles = {key for cell in cells for key in title_keys(cell)}
    fitting = (each for each in layouts if any(signs <= titles for signs in each.recognised_by))
    return Header(cells, next(fitting, layouts[-1]))
