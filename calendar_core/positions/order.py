"""An order: which lots, from which month into which, between which days, and why."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from rollcal.records import Status

OrderAction = Literal["roll", "close", "declare"]
Reason = Literal[
    "benchmark",
    "policy",
    "cutoff",
    "last-day",
    "limit",
    "total-limit",
    "spread",
    "odd-lots",
    "delivery",
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """The next thing to do with some lots of one row. The manual explains each field."""

    account: str | None
    action: OrderAction
    contract: str
    to_contract: str | None
    side: str
    lots: int
    first_day: date
    last_day: date
    line: int
    reason: Reason
    best_first_day: date | None
    best_last_day: date | None
    overdue: bool
    urgent: bool
    advice: str
    product: str
    status: Status
    file: str
    sheet: str | None
    days: tuple[date, ...]
    """The deadline or the policy's day. A roll in parts has several, and some may have passed."""
    roll_cost: float | None = None
