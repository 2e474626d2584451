"""The monthly special quotation (SQ), on which index futures and options settle."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from rollcal.date_ranges import DateRange
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.coverage import coverages_of
from rollcal.records import Status, status_of

Day = date


@dataclass(frozen=True, slots=True, kw_only=True)
class SQDay:
    """One month's SQ day."""

    date: Day
    contract_month: str
    major: bool
    """The quarterly futures settle too."""
    last_trading_day: Day
    status: Status


def sq_product(catalogue: Catalogue) -> str | None:
    """Returns the product whose rule file says that its settlement days are the market's."""
    book = catalogue.rulebook
    return next((p for p in reversed(list(book.product_ids)) if book.product(p).major_sq), None)


def sq_days_in(catalogue: Catalogue, asked: DateRange) -> Iterator[SQDay]:
    product = sq_product(catalogue)
    for chain, days, _ in coverages_of(catalogue, product, asked) if product else ():
        for contract in chain.trading(chain.days.shift(days.start, -1), days.end):
            if (day := contract.final_settlement_day) and days.holds(day):
                yield SQDay(
                    date=day,
                    contract_month=contract.contract_month,
                    major=chain.month_of(contract).month in chain.rules.major_sq,
                    last_trading_day=contract.last_trading_day,
                    status=status_of("final_settlement_day" in contract.provisional_dates),
                )
