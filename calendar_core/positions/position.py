"""A position, with its deadlines and the next thing to do."""

from collections.abc import Sequence
from datetime import date
from typing import Literal

from rollcal.errors import RollcalError
from rollcal.messages import ENGLISH, Message, Text, join, said
from rollcal.positions.order import Order
from rollcal.positions.order_kinds import OrderAction
from rollcal.records import Records, Status, WithVars, if_left_out, released_record

Action = OrderAction | Literal["reduce", "hold", "deliver", "exercise", "settle"]


@released_record
class Position(WithVars):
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
    roll_day: date | None = if_left_out(value=None)
    roll_to: str | None = if_left_out(value=None)
    roll_overdue: bool = if_left_out(value=False)
    physical_delivery: bool
    limit_day: date | None
    limit: int | None
    commercial_limit_day: date | None
    commercial_limit: int | None
    limits_as_of: str | None
    status: Status
    line: int
    name: str = if_left_out(value="")
    action: Action = if_left_out(value="hold")
    action_day: date = if_left_out(value=date.max)
    urgent: bool = if_left_out(value=False)
    advice: str = if_left_out(value="")
    cautions: tuple[str, ...] = if_left_out(value=())
    """What else the holder should know, a sentence each."""
    final_day: date = if_left_out(value=date.max)
    intent: str | None = if_left_out(value=None)
    offsets: str | None = if_left_out(value=None)
    report_threshold: int | None = if_left_out(value=None)
    put_call: str | None = if_left_out(value=None)
    strike: float | None = if_left_out(value=None)
    file: str = if_left_out(value="")
    sheet: str | None = if_left_out(value=None)
    roll_days: tuple[date, ...] = if_left_out(value=())
    """Every day of the roll, where a policy spreads it over several; some may have passed."""
    underlying: str | None = if_left_out(value=None)
    """For one of a class of options, its security's code."""
    roll_cost: float | None = if_left_out(value=None)
    delivery_amount: float | None = if_left_out(value=None)
    prices_as_of: date | None = if_left_out(value=None)
    exercise_amount: float | None = if_left_out(value=None)
    tick_value: float | None = if_left_out(value=None)
    holder: str = if_left_out(value="ordinary")
    becomes: str | None = if_left_out(value=None)
    _orders: tuple[Order, ...] = if_left_out(value=())
    shared_cautions: tuple[str, ...] = if_left_out(value=())
    """Those of the cautions that hold for any such row, which a table says only once."""

    @property
    def orders(self) -> tuple[Order, ...]:
        """Returns the row's orders, the next one first."""
        return self._orders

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
