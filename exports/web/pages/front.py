"""What the front page and the page of the year show."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from rollcal import Contract, Event, RollcalError
from rollcal.date_ranges import DateRange
from rollcal.exports.ical.feeds import FEED_KINDS
from rollcal.exports.titles import alike, month_of, products_title
from rollcal.exports.web.pages.month_grid import Mention, MonthGrids, mentions
from rollcal.language import MONTHS, name_key
from rollcal.messages import Text
from rollcal.reference import Reference


class Upcoming(NamedTuple):
    """Products with the same event on the same day."""

    event: Event
    mentions: list[Mention]


class ProductLine(NamedTuple):
    product: str
    code: str | None
    spellings: str
    """For the filter."""
    front: Contract | None


class YearRow(NamedTuple):
    title: Text
    product: str
    months: list[list[Contract]]


def front_values(
    reference: Reference, today: date, search: str, grids: MonthGrids
) -> dict[str, Any]:
    products = _matching(reference, search)
    shown = products if search else reference.most_traded
    coming = sorted(
        (e for e in grids.events if e.date >= today and e.product in products), key=lambda e: e.date
    )
    groups = {
        name: lines
        for name, group in reference.groups.items()
        if (lines := [_line(reference, p, today) for p in group.products if p in products])
    }
    return {
        "search": search,
        "days_left": lambda event: reference.days(event.product).count(today, event.date),
        "expiries": _next(reference, (e for e in coming if e.kind == "last-trading"), shown),
        "rolls": _next(reference, (e for e in coming if e.kind == "roll"), shown),
        "grid": grids.of(today.replace(day=1), products if search else None),
        "groups": groups,
        "default_kinds": FEED_KINDS,
    }


def year_values(reference: Reference, today: date) -> dict[str, Any]:
    return {"years": {year: _year_table(reference, year) for year in (today.year, today.year + 1)}}


def _matching(reference: Reference, search: str) -> set[str]:
    key = name_key(search)
    found = {p for p in reference.select() if any(key in name for name in _spellings(reference, p))}
    with suppress(RollcalError):
        found = found or set(reference.select(search))
    return found


def _spellings(reference: Reference, product: str) -> list[str]:
    group = reference.profile(product).group
    return [*reference.spellings(product), *map(name_key, (group, *reference.groups[group].name))]


def _line(reference: Reference, product: str, today: date) -> ProductLine:
    ending = reference.profile(product).jpx_ending
    listed = reference.contracts({product: DateRange(today, today)})
    return ProductLine(
        product,
        reference.calendar.products(product)[0].code,
        " ".join([*_spellings(reference, product), *([f"#{ending.lower()}"] if ending else [])]),
        listed[0] if listed else None,
    )


def _next(reference: Reference, events: Iterable[Event], shown: set[str]) -> list[Upcoming]:
    """Returns each product's next event."""

    def likeness(event: Event) -> tuple[object, ...]:
        profile, target = (
            reference.profile(event.product),
            month_of(event.product, event.to_contract or ""),
        )
        is_delivered = profile.physical and not target
        return (
            event.date,
            event.contract_month,
            target,
            profile.group,
            is_delivered,
            reference.days(event.product),
        )

    firsts = (own[0] for own in alike(events, lambda event: event.product))
    return [Upcoming(row[0], mentions(reference, row, shown)) for row in alike(firsts, likeness)]


def _year_table(reference: Reference, year: int) -> list[YearRow]:
    def expiry(contract: Contract) -> tuple[date, str, bool]:
        is_provisional = "last_trading_day" in contract.provisional_dates
        return contract.last_trading_day, contract.contract_month, is_provisional

    days = DateRange(date(year, 1, 1), date(year, 12, 31))
    expiring = [
        [c for c in reference.contracts({product: days}) if c.last_trading_day.year == year]
        for product in reference.select()
    ]
    return [
        YearRow(
            products_title(reference, (contracts[0].product for contracts in same)),
            same[0][0].product,
            [[c for c in same[0] if c.last_trading_day.month == month] for month in MONTHS],
        )
        for same in alike(filter(None, expiring), lambda row: tuple(map(expiry, row)))
    ]
