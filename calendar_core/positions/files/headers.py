"""Which layout a header row is in, and what each of its columns holds."""

import re
from collections.abc import Sequence, Set
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted
from rollcal.language import name_key, normalise
from rollcal.messages import Text, tr
from rollcal.positions.files.lots import is_lots, word_key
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


_LOTS = ("quantity", "remaining", "long_lots", "short_lots")
# A cell of these roles that is not understood is let pass, so it might hide a side or a trade.
_LENIENT = ("status", "asset", "exchange")
_OBJECT = re.compile(r"([A-Za-z]{1,30})\((.{1,1000})\)")
_FIELD = re.compile(r"\b(\w{1,40})='?([^',]*)")


class Row(NamedTuple):
    layout: Layout
    sheet: str | None
    line: int
    symbols: tuple[str, ...]
    """Each cell that names the contract or its product."""
    cells: dict[str, str]
    """By role."""
    others: tuple[str, ...]
    """The cells under titles that the layout does not know."""
    overflows: bool
    written: Sequence[str] = ()

    @property
    def states_its_side(self) -> bool:
        return "side" in self.cells or ("long_lots" in self.cells and "short_lots" in self.cells)

    @property
    def is_words_alone(self) -> bool:
        """Returns whether it is like 以上 or "Prepared by, Sato", and so holds no lots."""
        if len(self.written) - self.written.count("") not in (1, 2):
            return False
        has_lots = any(word_key(self.cells.get(role, "")) for role in _LOTS)
        return not has_lots and not any(map(str.isdigit, next(filter(None, self.written))))

    def cell(self, index: int) -> str:
        return unwrapped(self.written[index])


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
        self._used = used = {index for _, index, _ in known}
        self._unknown = [index for index, cell in enumerate(cells) if cell and index not in used]
        self._lots = [self._columns[role] for role in _LOTS if role in self._columns]

    @property
    def roles(self) -> Set[str]:
        return self._indexes.keys()

    @property
    def unread_columns(self) -> list[int]:
        """Returns the columns whose cells may go unread, with a title or without."""
        is_a_pair = self.roles >= {"long_lots", "short_lots"}
        roles = _LENIENT if is_a_pair else (*_LENIENT, "long_lots", "short_lots")
        lenient = {index for role in roles for index in self._indexes.get(role, ())}
        return [i for i in range(len(self.cells)) if i in lenient or i not in self._used]

    @property
    def titles_of_lots(self) -> list[str]:
        return [self.cells[index] for index in self._lots]

    def knows(self, index: int) -> bool:
        return index in self._used

    @property
    def label_columns(self) -> list[int]:
        """Returns the columns that may say what kind of row each is. A memo does not."""
        is_other = self.layout.patterns["other_title"].search
        unread = (i for i in self.unread_columns if not is_other(normalise(self.cells[i][:100])))
        return [*self._indexes.get("side", ()), *unread]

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
                raise unclear_lots(where, self.cells[index])

    def is_a_total(self, cells: list[str]) -> bool:
        """Returns whether a row has no month, and a word like 合計 where its product would be."""
        if word_key(_at(cells, self._columns.get("month"))):
            return False
        totals = self.layout.words["symbol"]
        symbols = [cell for index in self._symbols if (cell := _at(cells, index))]
        return any(
            word_key(cell.rpartition(" ")[2]).rstrip(":") in totals or word_key(cell) in totals
            for cell in symbols or map(unwrapped, cells)
        )

    def has_lots(self, cells: list[str]) -> bool:
        """Returns whether a row has lots, and something that they could be of."""
        return any(is_lots(_at(cells, index)) for index in self._lots) and sum(map(bool, cells)) > 1

    def is_a_note(self, cells: list[str]) -> bool:
        """Returns whether a row is prose, or has nothing in any column that we read.

        A row with a contract and lots is never a note, whatever it begins with.
        """
        if self.has_lots(cells):
            return False
        filled = [index for index, cell in enumerate(cells) if cell]
        is_prose = self.layout.patterns["prose"].search(cells[filled[0]][:500])
        # Prose may run on over several cells, but a starred account is followed by its product.
        if is_prose and (len(filled) == 1 or filled[0] in self._symbols):
            return True
        return self._used.isdisjoint(filled) and len(filled) < len(self._used)

    def row(self, sheet: str | None, line: int, cells: list[str]) -> Row:
        width = len(self.cells)
        overflows = len(cells) > width and any(map(str.strip, cells[width:]))
        cells = cells + [""] * (width - len(cells))
        symbols = [unwrapped(cells[index]) for index in self._symbols]
        by_role = {role: unwrapped(cells[index]) for role, index in self._columns.items()}
        if symbols and symbols[0].endswith("')"):
            self._unpack(symbols, by_role)
        others = tuple([cells[index] for index in self._unknown])
        return Row(
            self.layout,
            sheet,
            line,
            tuple(filter(None, symbols)),
            by_role,
            others,
            overflows,
            cells,
        )

    def _unpack(self, symbols: list[str], by_role: dict[str, str]) -> None:
        """A program may save a contract as Future(symbol='X', ...), whose fields are more cells."""
        if found := _OBJECT.fullmatch(symbols[0]):
            symbols[0], by_role["asset"] = "", found[1]
            for title, value in _FIELD.findall(found[2]):
                if (role := self.layout.roles.get(name_key(title))) == "symbol":
                    symbols.append(value)
                elif role:
                    by_role[role] = value


def unclear_lots(where: object, title: str) -> RollcalError:
    return RollcalError(
        "{where}: {title} may change how many lots are held. If it is what is still "
        "open, rename it remaining or 残枚数; if not, remove it.",
        where=where,
        title=quoted(title[:40]),
    )


def _at(cells: list[str], index: int | None) -> str:
    return unwrapped(cells[index]) if index is not None and index < len(cells) else ""


def header_in(cells: list[str], layouts: Sequence[Layout]) -> Header:
    """Returns a row read as a header, in the first layout that knows it, or the plain one."""
    titles = {key for cell in cells for key in title_keys(cell)}
    fitting = (each for each in layouts if any(signs <= titles for signs in each.recognised_by))
    return Header(cells, next(fitting, layouts[-1]))
