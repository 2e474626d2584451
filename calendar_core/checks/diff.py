"""Which dates differ between an earlier contracts CSV and a later one, or the rules now."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import DATE_COLUMNS
from rollcal.errors import RollcalError
from rollcal.files import PathLike
from rollcal.language import normalise, one_line
from rollcal.reading.cells import OVERFLOW
from rollcal.reading.dates import parse_date
from rollcal.reading.grids import source_of
from rollcal.reading.sheets import read_sheet
from rollcal.records import Columns
from rollcal.rulebook.model import FIRST_TRADING_DAY, LAST_TRADING_DAY

COLUMNS: Columns = {
    "change": "text",
    "contract": "text",
    "field": "text",
    "old": "date",
    "new": "date",
}
_REQUIRED = ("contract", "product", FIRST_TRADING_DAY, LAST_TRADING_DAY)


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One date of one contract that has moved, or that only one side has."""

    change: Literal["moved", "added", "removed"]
    contract: str
    field: str
    old: date | None
    new: date | None


class _Saved(NamedTuple):
    product: str
    dates: Mapping[str, date | None]


def changes(
    catalogue: Catalogue, old_path: PathLike, new_path: PathLike | None
) -> Iterator[Change]:
    old = _read(old_path)
    if not old and new_path is None:
        raise RollcalError(
            f"{old_path} has no contracts, so there is nothing to compare. Export it again."
        )
    new = _now(catalogue, old) if new_path is None else _read(new_path)
    for contract in {**old, **new}:
        before = old[contract].dates if contract in old else dict.fromkeys(DATE_COLUMNS)
        after = new[contract].dates if contract in new else dict.fromkeys(DATE_COLUMNS)
        for field in DATE_COLUMNS:
            if field in before and field in after and before[field] != after[field]:
                yield Change(
                    change="added" if not before[field] else "moved" if after[field] else "removed",
                    contract=contract,
                    field=field,
                    old=before[field],
                    new=after[field],
                )


def _read(path: PathLike) -> dict[str, _Saved]:
    saved: dict[str, _Saved] = {}
    headers = dict.fromkeys((*_REQUIRED, *DATE_COLUMNS), ())
    rows = read_sheet(source_of(path), headers, _REQUIRED, "Give a CSV from 'rollcal export'.")
    for line, cells, overflows in rows:
        try:
            if overflows:
                raise RollcalError(OVERFLOW)
            if empty := [name for name in _REQUIRED if not cells[name]]:
                raise RollcalError(f"Its {empty[0]} is empty. Export the file again.")
            dates = {
                f: parse_date(cells[f]) if cells[f] else None for f in DATE_COLUMNS if f in cells
            }
            row = _Saved(one_line(normalise(cells["product"])), dates)
            if saved.setdefault(one_line(normalise(cells["contract"])), row) != row:
                raise RollcalError("Its contract is also on an earlier row. Keep one.")
        except RollcalError as error:
            raise RollcalError(f"{path}, line {line}: {error}") from None
    return saved


def _now(catalogue: Catalogue, old: Mapping[str, _Saved]) -> dict[str, _Saved]:
    """Today's answer for the stretch that the old file covers, so that time alone adds nothing."""
    by_product: dict[str, list[str]] = {}
    for contract, saved in old.items():
        by_product.setdefault(saved.product, []).append(contract)
    now = {}
    for product in by_product.keys() & catalogue.rulebook.product_ids:
        chain = catalogue.chain(product)
        rules = chain.rules
        start = min(old[c].dates[LAST_TRADING_DAY] or date.max for c in by_product[product])
        end = max(old[c].dates[FIRST_TRADING_DAY] or date.min for c in by_product[product])
        # Wide enough to find any old contract, however far its dates have moved.
        years = [
            min(max(day.year, rules.known_from.year), rules.known_until.year)
            for day in (start, end)
        ]
        first = max(date(min(years) - 1, 1, 1), rules.known_from)
        for c in chain.trading(first, min(date(max(years) + 1, 12, 31), rules.known_until)):
            if c.contract in old or (c.first_trading_day <= end and start <= c.last_trading_day):
                now[c.contract] = _Saved(product, {f: getattr(c, f) for f in DATE_COLUMNS})
    return dict(sorted(now.items()))
