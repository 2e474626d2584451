"""One row of a product's limits."""

from dataclasses import dataclass

from rollcal.records import Status
from rollcal.rulebook.model import Caps


@dataclass(frozen=True, slots=True, kw_only=True)
class Limit:
    """One position limit, price band, margin or range of strikes."""

    product: str
    kind: str
    applies_to: str
    lots: int | None = None
    percent: float | None = None
    width: float | None = None
    lower: float | None = None
    upper: float | None = None
    as_of: str
    status: Status
    source: str
    yen: float | None = None


def caps_in_order(caps: Caps) -> list[tuple[str, int | None]]:
    """Returns each limit that is stated, with the months that it applies to."""
    stated = [
        ("expiry-month", caps.expiry_month),
        ("month-before-expiry", caps.month_before_expiry),
        *((f"rank-{rank}", lots) for rank, lots in sorted(caps.by_rank.items())),
        ("each-month", caps.each_month),
        ("total", caps.total),
    ]
    return [(name, lots) for name, lots in stated if lots is not None]
