"""The days that a feed or an export covers: a range given, or one that moves with today."""

from datetime import date, timedelta

from rollcal.contract_months import add_months, month_end
from rollcal.date_ranges import KNOWN_DAYS, DateRange
from rollcal.reference import (
    DATE_COLUMNS,
    DateLike,
    Products,
    Reference,
    names_of,
    parse_date,
    read_range,
)

MONTHS_BACK = 3
MONTHS_AHEAD = 18


def moving_horizon(today: date) -> DateRange:
    """Returns the days around today. They move a month at a time, so that feeds seldom change."""
    return DateRange(add_months(today, -MONTHS_BACK), month_end(add_months(today, MONTHS_AHEAD)))


def horizons_of(
    reference: Reference,
    products: Products,
    today: date,
    start: DateLike | None = None,
    end: DateLike | None = None,
    whole_strip: bool = False,
) -> dict[str, DateRange]:
    """Returns each product's horizon: the range given, or else the moving one.

    `whole_strip` stretches the moving one to the last date of every listed contract.
    """
    products, usual = names_of(products), moving_horizon(today)
    if start is not None or end is not None:
        first = usual.start if start is None else parse_date(start)
        given = read_range(first, end, max(365, (usual.end - first).days))
        reference.check_range(products, given)
        known = given.overlap(KNOWN_DAYS)
        return dict.fromkeys(reference.select(products), known)

    horizons = {}
    for product, named in reference.select(products).items():
        last_day = reference.profile(product).last_day
        horizon = usual
        if named and last_day < usual.start:
            # The feed of a product that has ended keeps its last year, rather than going blank.
            horizon = DateRange(last_day - timedelta(365), usual.end)
        elif whole_strip:
            listed = reference.contracts({product: DateRange(today, today)})
            dates = (getattr(contract, field) for contract in listed for field in DATE_COLUMNS)
            horizon = DateRange(usual.start, max([usual.end, *filter(None, dates)]))
        horizons[product] = horizon
    return horizons
