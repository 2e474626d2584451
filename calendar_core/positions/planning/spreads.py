"""Which of an account's lots are a spread."""

from collections.abc import Iterator, Sequence
from math import lcm
from typing import NamedTuple

from rollcal.positions.planning.accounts import Account
from rollcal.positions.planning.expiries import Expiry


class Leg(NamedTuple):
    expiry: Expiry
    side: str
    size: int
    """What one lot counts for in the spread: a standard contract is ten of its minis."""


class Spread(NamedTuple):
    """The nearest long month and the nearest short month that are to roll."""

    near: Leg
    far: Leg


class Progress(NamedTuple):
    """Where one leg's lots stand, with regard to one month that it could go into."""

    waiting: int
    arrived: int
    """The lots that the account has in that month already."""
    room: int


def spreads_in(account: Account) -> Iterator[Spread]:
    """Yields each product's own spread, and then those between products that have none."""
    nearest: dict[tuple[str, str], Expiry] = {}
    for product_and_side, months in account.sides.items():
        for expiry, positions in months.items():
            if any(position.intent == "roll" for position in positions):
                nearest.setdefault(product_and_side, expiry)
    longs = {product: expiry for (product, side), expiry in nearest.items() if side == "long"}
    shorts = {product: expiry for (product, side), expiry in nearest.items() if side == "short"}

    for product in sorted(longs.keys() & shorts.keys()):
        long, short = longs.pop(product), shorts.pop(product)
        if long is not short:  # both sides of one month (両建て) are no spread
            yield _spread(long, short, by_size=False)
    for product, long in sorted(longs.items()):
        for partner in account.kinships.partners(product):
            if partner.product in shorts and partner.offsets(long, shorts[partner.product]):
                yield _spread(long, shorts.pop(partner.product), partner.months_later is None)
                break


def _spread(long: Expiry, short: Expiry, by_size: bool) -> Spread:
    legs = [
        Leg(expiry, side, (by_size and expiry.contract.multiplier) or 1)
        for expiry, side in ((long, "long"), (short, "short"))
    ]
    return Spread(*sorted(legs, key=lambda leg: (leg.expiry.month, leg.expiry.last_safe_day)))


def matched_lots(spread: Spread, progress: Sequence[Progress]) -> list[int]:
    """Returns the lots of each leg that roll together: those that both have.

    One leg may have been filled further than the other. Lots in the new months then count too, so
    that the other leg keeps its order: with 4 of 10 shorts rolled and no long, 6 and 10 are left.
    But those may be older positions, and so are counted only where that is the plain reading:
    where they make the legs equal, or where the sizes differ and no fill could keep them in step.
    """
    sizes = [leg.size for leg in spread]
    totals = [
        (each.waiting + each.arrived) * size for each, size in zip(progress, sizes, strict=True)
    ]
    are_begun = (totals[0] == totals[1] or sizes[0] != sizes[1]) and all(
        each.arrived * size <= min(totals) for each, size in zip(progress, sizes, strict=True)
    )
    done = [each.arrived if are_begun else 0 for each in progress]
    whole = min(
        (min(each.waiting, each.room) + lots) * size
        for each, lots, size in zip(progress, done, sizes, strict=True)
    )
    whole -= whole % lcm(*sizes)
    return [max(0, whole // size - lots) for lots, size in zip(done, sizes, strict=True)]
