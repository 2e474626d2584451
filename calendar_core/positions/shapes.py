"""An account's rows, gathered into the shapes that a plan must keep: spreads and strips."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from rollcal.contract_months import Tenor, add_months
from rollcal.engine.catalogue import Catalogue
from rollcal.positions.facts import Facts
from rollcal.positions.order import OrderAction
from rollcal.positions.windows import Window

OTHER_SIDE = {"long": "short", "short": "long"}
DELIVERING = ("deliver", "declared")
FEWEST_IN_A_STRIP = 3


class Move(NamedTuple):
    """An order, before it is put into words."""

    action: OrderAction
    lots: int
    window: Window
    target: Facts | None = None


@dataclass(slots=True, eq=False)
class Row:
    """The lots of one row in one contract."""

    stake: "Stake"
    lots: int
    intent: str | None
    fate: str
    """Its intent as far as that can apply: `roll`, `close`, `hold`, `deliver` or `declared`."""
    left: int
    """The lots that no order has taken."""
    moves: list[Move]
    is_in_strip: bool = False


@dataclass(slots=True, eq=False)
class Stake:
    """One account's side of one contract, over however many rows."""

    facts: Facts
    side: str
    lots: int
    rows: list[Row]
    siblings: list["Stake"]
    """The account's stakes on this side of the product, this one too if it still trades."""
    offsets: list["Stake"]
    """The stakes on the other side that make it a leg of a spread."""


Book = dict[tuple[str, str], list[Stake]]
"""An account's stakes that still trade, by product and side, nearest first."""


def fate_of(intent: str | None, facts: Facts) -> str:
    rules, broker = facts.rules, facts.board.broker
    if intent in DELIVERING and facts.is_delivered:
        return str(intent) if not broker or broker.delivers else "close"
    if intent == "close":
        return "close"
    if not rules.is_option and (intent == "roll" or not (intent or rules.is_hedge)):
        return "roll"
    return "close" if facts.is_delivered else "hold"


class Shapes:
    def __init__(self, catalogue: Catalogue) -> None:
        self._rulebook = catalogue.rulebook
        self._partners = cache(self._partners_of)

    def mark(self, book: Book) -> None:
        """Puts the stakes in order, gives each its offsets, and marks the rows of each strip."""
        for stakes in book.values():
            stakes.sort(key=attrgetter("facts.month"))
        for (product, side), stakes in book.items():
            if stakes[0].facts.rules.is_option:
                continue
            for partner, offset in self._partners(product):
                for other in book.get((partner, OTHER_SIDE[side]), ()):
                    for stake in stakes:
                        if offset is None or _is_paired(stake.facts, other.facts, offset):
                            stake.offsets.append(other)
            if len(stakes) >= FEWEST_IN_A_STRIP:
                months = [
                    s for s in stakes if any(r.intent not in ("roll", "close") for r in s.rows)
                ]
                for stake in months if len(months) >= FEWEST_IN_A_STRIP else ():
                    for row in stake.rows:
                        row.is_in_strip = not row.intent and row.fate == "roll"

    def _partners_of(self, product: str) -> list[tuple[str, int | None]]:
        """Returns each product that offsets this one, and how many months later; None for any."""
        book = self._rulebook
        standard = book.product(product).standard or product
        sizes = (
            other
            for other in book.product_ids
            if (book.product(other).standard or other) == standard
        )
        pairs = book.spreads.values()
        return [
            *((other, None) for other in sizes),
            *((pair.second, pair.month_offset) for pair in pairs if pair.first == product),
            *((pair.first, -pair.month_offset) for pair in pairs if pair.second == product),
        ]


def spreads_among(stakes: list[Stake]) -> Iterator[list[Stake]]:
    """Yields each set of stakes that are linked by offsetting one another."""
    left = dict.fromkeys(stakes)
    for stake in stakes:
        if stake in left:
            del left[stake]
            linked = [stake]
            for member in linked:  # it grows as it is read
                for other in filter(left.__contains__, member.offsets):
                    del left[other]
                    linked.append(other)
            # Both sides of one month (両建て) are no spread.
            if any(each.facts is not stake.facts for each in linked):
                yield sorted(linked, key=lambda each: each.facts.last_safe_day)


def _is_paired(one: Facts, other: Facts, offset: int) -> bool:
    return one.rules.tenor is Tenor.NONE or add_months(one.month, offset) == other.month
