"""Money in exact decimal arithmetic."""

from decimal import Decimal

from rollcal.errors import RollcalError, quoted
from rollcal.messages import Text
from rollcal.reading.numbers import number_text

Number = Decimal | float | str

_LARGEST = 10**9


def positive(value: Number, what: Text) -> Decimal:
    text = number_text(value, what)
    if text is None or not Decimal("1e-6") <= Decimal(text) < _LARGEST:
        raise RollcalError(
            "{value} is not a {what} above zero. Check it.", value=quoted(value), what=what
        )
    return Decimal(text)


def to_tick(amount: Decimal, tick: float, rounding: str) -> Decimal:
    step = Decimal(str(tick))
    return (amount / step).to_integral_value(rounding) * step
