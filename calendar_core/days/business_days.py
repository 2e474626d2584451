"""One holiday test, and the date arithmetic that follows from it."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from datetime import date
from types import MappingProxyType

from rollcal.clock import ONE_DAY
from rollcal.contract_months import FRIDAY, month_end
from rollcal.date_ranges import FIRST_DAY, HOLIDAY_YEARS
from rollcal.errors import OutOfRangeError
from rollcal.messages import Name, Text
from rollcal.reading.written_days import DateLike, parse_date


class BusinessDays:
    """Weekdays that are not holidays. A holiday-trading day is not one of them."""

    def __init__(
        self, holidays: Callable[[int], Mapping[date, Text]], doubt: Callable[[int], Text | None]
    ) -> None:
        self._read_holidays = holidays
        self._doubt = doubt
        self._holidays: dict[int, dict[date, Text]] = {}
        self._open_days: dict[int, list[date]] = {}

    def holidays(self, year: int) -> Mapping[date, Name]:
        """Returns a year's closed weekdays, with their names."""
        return MappingProxyType({day: _in_both(name) for day, name in self._closed(year).items()})

    def _closed(self, year: int) -> dict[date, Text]:
        if year not in self._holidays:
            if year not in HOLIDAY_YEARS:
                raise OutOfRangeError(
                    "Holidays are not known for {year}. Keep to the years {first} to {last}.",
                    year=year,
                    first=HOLIDAY_YEARS[0],
                    last=HOLIDAY_YEARS[-1],
                )
            named = self._read_holidays(year)
            self._holidays[year] = {d: named[d] for d in sorted(named) if d.weekday() <= FRIDAY}
        return self._holidays[year]

    def doubt(self, year: int) -> Name | None:
        """Returns why a year's holidays may yet change; None once they are announced."""
        return _in_both(doubt) if (doubt := self._doubt(year)) else None

    def is_business_day(self, day: DateLike) -> bool:
        """Returns whether contracts can list, expire and settle on a day."""
        return self._is_open(_known(parse_date(day)))

    def shift(self, day: DateLike, count: int) -> date:
        """Returns the day `count` business days later, or earlier if negative.

        The start never counts: one day after Saturday 2026-12-19 is Monday the 21st.
        """
        day = parse_date(day)
        step = ONE_DAY if count > 0 else -ONE_DAY
        self._closed(day.year)
        for _ in range(abs(count)):
            day += step
            while not self._is_open(day):
                day += step
        return _known(day)

    def next_or_same(self, day: DateLike) -> date:
        """Returns the day itself if it is a business day, or else the next one."""
        day = parse_date(day)
        return day if self._is_open(day) else self.shift(day, 1)

    def previous_or_same(self, day: DateLike) -> date:
        """Returns the day itself if it is a business day, or else the one before."""
        day = parse_date(day)
        return day if self._is_open(day) else self.shift(day, -1)

    def nth_of_month(self, day: DateLike, nth: int) -> date:
        """Returns the nth business day of a day's month; -1 is the last."""
        day = parse_date(day)
        outside = day.replace(day=1) - ONE_DAY if nth > 0 else month_end(day) + ONE_DAY
        return self.shift(outside, nth)

    def count(self, start: DateLike, end: DateLike) -> int:
        """Returns how many business days lie after `start`, up to and including `end`.

        From a Friday to the next Monday is 1, and the other way round is -1.
        """
        first, last = parse_date(start), parse_date(end)
        if last < first:
            return -self.count(last, first)
        whole_years = sum(len(self._year(year)) for year in range(first.year, last.year))
        return (
            whole_years
            + bisect_right(self._year(last.year), last)
            - bisect_right(self._year(first.year), first)
        )

    def _is_open(self, day: date) -> bool:
        holidays = self._holidays.get(day.year) or self._closed(day.year)
        return day.weekday() <= FRIDAY and day not in holidays

    def _year(self, year: int) -> list[date]:
        if year not in self._open_days:
            ordinals = range(date(year, 1, 1).toordinal(), date(year, 12, 31).toordinal() + 1)
            self._open_days[year] = list(filter(self._is_open, map(date.fromordinal, ordinals)))
        return self._open_days[year]


def doubt_of(days: BusinessDays, year: int) -> Text | None:
    """Returns what `doubt` does, but not yet worded, which would load a catalogue."""
    return days._doubt(year)


def closed_days(days: BusinessDays, year: int) -> Mapping[date, Text]:
    """Returns what `holidays` does, but not yet worded."""
    return days._closed(year)


def _known(day: date) -> date:
    if day < FIRST_DAY:
        raise OutOfRangeError(
            "Business days are not known before {first_day}. Give a later day.", first_day=FIRST_DAY
        )
    return day


def _in_both(words: Text) -> Name:
    return Name(words.of("en"), words.of("ja"))
