"""Which holdings offset each other: a calendar spread, or the legs of an exchange's pair."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rollcal.contract_months import add_months
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import contract_id
from rollcal.positions.files.holdings import Holding

OTHER_SIDE = {"long": "short", "short": "long"}


class Stake(NamedTuple):
    """One account's side of one contract, over however many rows."""

    account: str | None
    side: str
    product: str
    contract: str

    @classmethod
    def of(cls, held: Holding) -> "Stake":
        return cls(held.account, held.side, held.contract.product, held.contract.contract)


def offsets_among(catalogue: Catalogue, holdings: Sequence[Holding]) -> dict[Stake, list[Stake]]:
    """For each stake that has any, those on the other side that offset it."""
    stakes = {Stake.of(held): held.contract for held in holdings}
    by_product: dict[tuple[str | None, str, str], list[Stake]] = {}
    for stake in sorted(stakes, key=lambda stake: stake.contract):
        by_product.setdefault(stake[:3], []).append(stake)

    partners: dict[str, list[tuple[str, str]]] = {}
    offsets = {}
    for stake, contract in stakes.items():
        account, other_side = stake.account, OTHER_SIDE[stake.side]
        if stake.contract not in partners:
            month = catalogue.chain(stake.product).month_of(contract)
            partners[stake.contract] = [
                (
                    product,
                    contract_id(
                        product,
                        catalogue.rulebook.product(product).tenor.code(add_months(month, offset)),
                    ),
                )
                for product, offset in _paired_with(catalogue, stake.product)
            ]
        paired = (Stake(account, other_side, *partner) for partner in partners[stake.contract])
        found = [
            *by_product.get((account, other_side, stake.product), ()),
            *filter(stakes.__contains__, paired),
        ]
        if found:
            offsets[stake] = found
    return offsets


def spreads_among(
    stakes: Sequence[Stake], offsets: dict[Stake, list[Stake]]
) -> Iterator[list[Stake]]:
    """The stakes in sets, each of those that are linked by offsetting one another."""
    left = dict.fromkeys(stakes)
    for stake in stakes:
        if stake in left:
            del left[stake]
            linked = [stake]
            for member in linked:  # it grows as it is read
                for other in offsets.get(member, ()):
                    if other in left:
                        del left[other]
                        linked.append(other)
            yield sorted(linked, key=lambda each: (each.contract, each.side))


def _paired_with(catalogue: Catalogue, product: str) -> Iterator[tuple[str, int]]:
    for pair in catalogue.rulebook.spreads.values():
        if product == pair.first:
            yield pair.second, pair.month_offset
        if product == pair.second:
            yield pair.first, -pair.month_offset
