"""A contract and its dates."""

from dataclasses import dataclass
from datetime import date, datetime

from rollcal.records import Status

DATE_COLUMNS = (
    "first_trading_day",
    "last_trading_day",
    "delivery_day",
    "delivery_start",
    "delivery_end",
    "final_settlement_day",
    "payment_day",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Contract:
    """One contract month of one product. A date that does not apply is None."""

    contract: str
    product: str
    exchange: str
    contract_month: str
    first_trading_day: date
    last_trading_day: date
    delivery_day: date | None = None
    delivery_start: date | None = None
    delivery_end: date | None = None
    final_settlement_day: date | None = None
    payment_day: date | None = None
    cutoff_day: date | None = None
    status: Status
    provisional_dates: tuple[str, ...]
    """The names of the dates that may yet move."""
    opens_at: datetime | None
    closes_at: datetime | None
    """None where the trading hours of that day are not known."""
    unit: str
    tick: float
    multiplier: int | None
    jpx_code: str | None = None
    jpx_name: str | None = None
    """None for an option, for another exchange's contract, and where JPX's code is not known."""

    def __hash__(self) -> int:
        return hash(self.contract)


def contract_id(product: str, contract_month: str) -> str:
    return f"{product}-{contract_month}" if contract_month else product
