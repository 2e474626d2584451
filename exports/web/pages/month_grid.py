"""A month as a grid of days, each with what happens on it."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from rollcal import Event
from rollcal.contract_months import add_months, month_end
from rollcal.date_ranges import KNOWN_DAYS, DateRange
from rollcal.exports.ical.digests import DIGEST_KINDS, by_day_and_kind
from rollcal.exports.ical.entries import is_too_late
from rollcal.exports.titles import HOLIDAY_TRADING, by_title
from rollcal.language import capitalised
from rollcal.messages import Text, edited
from rollcal.reference import DEFAULT_POLICY, Reference

_MONTHS_BACK, _MONTHS_AHEAD = 1, 12
_ORDER = ("last-trading", "cutoff", "roll", "delivery")


class Mention(NamedTuple):
    """One product, or a family of them under its name."""

    title: Text
    products: list[str]
    is_provisional: bool
    is_too_late: bool
    is_minor: bool
    """It is shown only on request."""


class GridDay(NamedTuple):
    day: date
    closure: tuple[Text, Text] | None
    """A holiday's name, and whether there is trading on it."""
    happenings: dict[str, list[Mention]]


class MonthGrid(NamedTuple):
    month: date
    days: list[GridDay]
    before: str | None
    after: str | None


def months_around(today: date) -> list[date]:
    months = (add_months(today, count) for count in range(-_MONTHS_BACK, _MONTHS_AHEAD + 1))
    return list(filter(KNOWN_DAYS.holds, months))


def month_page(month: date) -> str:
    return f"months/{month:%Y-%m}.html"


def worth_showing(reference: Reference, event: Event) -> bool:
    """Returns False for the roll of an option or a hedge, and for a period that is only priced."""
    profile = reference.profile(event.product)
    if event.kind == "roll":
        return not (profile.is_option or profile.is_hedge)
    return event.kind != "delivery" or profile.physical


def mentions(
    reference: Reference, events: Sequence[Event], shown: Collection[str]
) -> list[Mention]:
    in_doubt = {event.product for event in events if event.status == "provisional"}
    late = {e.product for e in events if is_too_late(e, reference.contract(e.product, e.contract))}
    return [
        Mention(
            title,
            own,
            not in_doubt.isdisjoint(own),
            not late.isdisjoint(own),
            not any(product in shown for product in own),
        )
        for title, own in by_title(
            reference, reference.by_volume(e.product for e in events)
        ).items()
    ]


class MonthGrids:
    def __init__(self, reference: Reference, today: date) -> None:
        self._reference = reference
        self._months = months_around(today)
        days = DateRange(self._months[0], month_end(self._months[-1]))
        policy = reference.policy(DEFAULT_POLICY)
        self.events = [
            event
            for product in reference.select()
            for event in reference.events(product, days, DIGEST_KINDS, policy)
            if worth_showing(reference, event)
        ]
        self._by_day = by_day_and_kind(self.events)
        names = reference.calendar.business_days.holidays
        self._closures = {
            day.date: (
                edited(capitalised, names(day.date.year)[day.date]),
                HOLIDAY_TRADING[day.holiday_trading],
            )
            for day in reference.calendar.holidays(start=days.start, end=days.end)
        }

    def of(self, month: date, products: Collection[str] | None = None) -> MonthGrid:
        """Returns a month of the products named, or else of all, led by the most traded."""
        days, shown = [], self._reference.most_traded if products is None else products
        for number in range(1, month_end(month).day + 1):
            day, happenings = month.replace(day=number), {}
            for kind in _ORDER:
                events = self._by_day.get((day, kind), ())
                if chosen := [e for e in events if products is None or e.product in products]:
                    happenings[kind] = mentions(self._reference, chosen, shown)
            days.append(GridDay(day, self._closures.get(day), happenings))
        before, after = (
            month_page(other) if other in self._months else None
            for other in (add_months(month, -1), add_months(month, 1))
        )
        return MonthGrid(month, days, before, after)
