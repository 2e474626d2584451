"""A position, with its deadlines and the next thing to do."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from rollcal.errors import RollcalError
from rollcal.messages import ENGLISH, Message, Text, join, said
from rollcal.positions.order import Order
from rollcal.records import Records, Status

Action = Literal["roll", "close", "reduce", "hold", "declare", "deliver", "exercise", "settle"]


# Stands in for an order's lots, so that all the rows with that order share the work of wording it.
LOTS = "\0"


@dataclass(frozen=True, kw_only=True)
class Position:
    """One row of a positions file. The manual's page on columns explains each field."""

    contract: str
    product: str
    contract_month: str
    account: str | None
    side: str
    quantity: int
    act_by: date
    rank: int | None
    last_trading_day: date
    business_days_left: int
    cutoff_day: date | None
    roll_day: date | None = None
    roll_to: str | None = None
    roll_overdue: bool = False
    physical_delivery: bool
    limit_day: date | None
    limit: int | None
    commercial_limit_day: date | None
    commercial_limit: int | None
    limits_as_of: str | None
    status: Status
    line: int
    name: str = ""
    action: Action = "hold"
    action_day: date = date.max
    urgent: bool = False
    advice: str = ""
    cautions: tuple[str, ...] = ()
    """What else the holder should know, a sentence each."""
    final_day: date = date.max
    intent: str | None = None
    offsets: str | None = None
    report_threshold: int | None = None
    put_call: str | None = None
    strike: float | None = None
    file: str = ""
    sheet: str | None = None
    roll_days: tuple[date, ...] = ()
    """Every day of the roll, where a policy spreads it over several; some may have passed."""
    underlying: str | None = None
    """For one of a class of options, its security's code."""
    roll_cost: float | None = None
    delivery_amount: float | None = None
    prices_as_of: date | None = None
    exercise_amount: float | None = None
    tick_value: float | None = None
    holder: str = "ordinary"
    becomes: str | None = None
    _orders: tuple[tuple[dict[str, Any], int, str, float | None], ...] = field(
        default=(), repr=False, compare=False
    )
    """Of each order: what it shares with other rows', and its own lots, sentence and cost."""

    @property
    def orders(self) -> tuple[Order, ...]:
        """Returns the row's orders, the next one first."""
        place = {name: getattr(self, name) for name in ("account", "file", "sheet", "line")}
        return tuple(
            Order(
                **shared | {"advice": shared["advice"].replace(LOTS, words)},
                **place,
                lots=lots,
                roll_cost=cost,
            )
            for shared, lots, words, cost in self._orders
        )

    @property
    def remarks(self) -> str | None:
        """Returns the cautions as one line of text."""
        return " ".join(self.cautions) or None


class PositionsError(RollcalError):
    """Some rows cannot be used. `problems` has a message for each, `positions` all the others."""

    def __init__(self, problems: Sequence[Text | str], positions: Records[Position]) -> None:
        super().__init__(join(problems, Message("{first}\n{second}")))
        self.problems = tuple(str(said(problem, ENGLISH)) for problem in problems)
        self.positions = positions
        self._problems = problems
        self.args = list(self.problems), positions

    def __str__(self) -> str:
        return self.of(ENGLISH)
