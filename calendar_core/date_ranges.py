"""A range of days, and the range that rollcal answers for."""

from datetime import date, timedelta
from typing import NamedTuple

FIRST_DAY = date(1989, 2, 1)
"""From this day the markets were shut on Saturdays, and business days follow from a rule."""
FIRST_PRODUCT_DAY = date(1998, 1, 1)
USUAL_FIRST_DAY = date(2010, 1, 1)
"""From this day a product is known, unless its rules say otherwise."""
LAST_DAY = date(2099, 12, 31)
# A contract that trades in those years may open years before them or expire years after.
HOLIDAY_YEARS = range(FIRST_DAY.year, 2121)


class DateRange(NamedTuple):
    """Both ends are included."""

    start: date
    end: date

    @property
    def is_empty(self) -> bool:
        return self.start > self.end

    def holds(self, day: date) -> bool:
        return self.start <= day <= self.end

    def overlap(self, other: "DateRange") -> "DateRange":
        return DateRange(max(self.start, other.start), min(self.end, other.end))

    def widened(self, margin: timedelta) -> "DateRange":
        return DateRange(self.start - margin, self.end + margin)


KNOWN_DAYS = DateRange(FIRST_DAY, LAST_DAY)
