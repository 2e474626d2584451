"""The day and the time of each row of a price table, however its columns write them."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time
from functools import cache, cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from rollcal.clock import ONE_DAY, TOKYO
from rollcal.errors import RollcalError
from rollcal.language import normalise
from rollcal.reading.written_days import full_year, parse_date, parse_moment

_CLOCK = re.compile(r"(\d\d?)([:時]\d\d\S*?)(?: ?([ap])\.?m\.?)?( ?(?:z|utc|jst|[+-]\d\d:?\d\d))?")
_BARE_CLOCK = re.compile(r"(\d\d?)(\d\d)(\d\d)?")
_DAY_AND_CLOCK = re.compile(r"(.{6,20}?)[ t](\d\d?:\d\d.{0,30})")
_UTC = re.compile(r"\b(utc|gmt)\b(?! ?[+-])")
# Seconds since 1970, or thousandths, millionths or billionths of them.
_EPOCH_COUNT = re.compile(r"([12]\d{9})(?:\d{3}){0,3}")
_YEAR_LAST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})\b")
EVENING = time(16)
# Enough for two days of minutes.
_ROWS_TO_JUDGE_BY = 3000


class Stamp(NamedTuple):
    day: date
    """The calendar day, as written."""
    moment: datetime | None
    """None for a row without a time, or with midnight, which stands for the whole day."""

    @property
    def time_of_day(self) -> time:
        return self.moment.time() if self.moment else time.min


class Stamps:
    """Reads the cells `date` and `time` of one table's rows.

    Some things only the whole table can tell. `all_rows` reads it again for those.
    """

    def __init__(self, all_rows: Callable[[], Iterable[Mapping[str, str]]], titles: str) -> None:
        self._all_rows = all_rows
        self._zone = "z" if _UTC.search(normalise(titles)) else ""
        self.are_openings = titles.startswith("<")
        """MetaTrader, which writes <DATE>, stamps a bar with the time at which it opens."""
        self._read = cache(self._stamp)

    def of(self, cells: Mapping[str, str]) -> Stamp:
        stamp = self._as_written(cells)
        if not stamp.moment and ":" in (cells.get("date") or cells["time"]) and self._has_times:
            return stamp._replace(moment=datetime.combine(stamp.day, time.min, TOKYO))
        return stamp

    def _as_written(self, cells: Mapping[str, str]) -> Stamp:
        day, clock = cells.get("date", ""), cells.get("time", "")
        stamp = self._read(day or clock)
        if day and clock and not stamp.moment and (moment := self._at(stamp.day, clock)):
            return Stamp(moment.date(), moment)
        return stamp

    def _at(self, day: date, clock: str) -> datetime | None:
        """Reads a time like 17:00, 5:00 PM, 1700, or 26:00 for two the next morning."""
        text = normalise(clock)
        if bare := _BARE_CLOCK.fullmatch(text):
            text = ":".join(filter(None, bare.groups()))
        if not (found := _CLOCK.fullmatch(text)):
            return None
        hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
        days, hour = divmod(hour, 24)
        return parse_moment(f"{day + ONE_DAY * days} {hour}{found[2]}{found[4] or self._zone}")

    def _first_stamps(self) -> list[Stamp]:
        stamps = []
        for cells in islice(self._all_rows(), _ROWS_TO_JUDGE_BY):
            with suppress(RollcalError):
                stamps.append(self._as_written(cells))
        return stamps

    @cached_property
    def _has_times(self) -> bool:
        """Returns whether midnight is one time among others, and not a way to write a day."""
        return any(stamp.moment for stamp in self._first_stamps())

    @cached_property
    def are_trade_dates(self) -> bool:
        """Returns whether the dates run on in order, but each begins with its evening session."""
        stamps = self._first_stamps()
        if stamps and stamps[0].day > stamps[-1].day:
            stamps.reverse()
        evening_first = (
            one.time_of_day >= EVENING > other.time_of_day
            for one, other in pairwise(stamps)
            if one.day == other.day
        )
        days = [stamp.day for stamp in stamps]
        return days == sorted(days) and len(set(days)) > 1 and any(evening_first)

    def _stamp(self, cell: str) -> Stamp:
        text = normalise(cell)
        if found := _EPOCH_COUNT.fullmatch(text):
            return _stamp_of(datetime.fromtimestamp(int(found[1]), TOKYO))
        if (found := _YEAR_LAST.match(text)) and self._is_month_first is not None:
            month, day = found.group(1, 2) if self._is_month_first else found.group(2, 1)
            text = f"{full_year(found[3])}-{month}-{day}{text[found.end() :]}"
        with suppress(RollcalError):
            parts = _DAY_AND_CLOCK.fullmatch(text)
            moment = self._at(parse_date(parts[1]), parts[2]) if parts else None
            return _stamp_of(moment or parse_moment(text))
        return Stamp(parse_date(text if found else cell), None)

    @cached_property
    def _is_month_first(self) -> bool | None:
        """Returns what 12/15/2026 in any row says of 12/11/2026. None if no row settles it."""
        texts = (
            normalise(cells.get("date") or cells.get("time", "")) for cells in self._all_rows()
        )
        pairs = [(int(f[1]), int(f[2])) for text in texts if (f := _YEAR_LAST.match(text))]
        orders = {second > 12 for first, second in pairs if max(first, second) > 12}
        return orders.pop() if len(orders) == 1 else None


def _stamp_of(moment: datetime) -> Stamp:
    return Stamp(moment.date(), None if moment.time() == time.min else moment)
