"""Trading sessions, and the trade date to which a moment belongs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from rollcal.clock import ONE_DAY, TOKYO
from rollcal.contract_months import FRIDAY
from rollcal.days.business_days import BusinessDays
from rollcal.engine.products import spec_of
from rollcal.errors import OutOfRangeError, RuleError, note
from rollcal.messages import Text, tr
from rollcal.records import Status
from rollcal.rulebook.folders import Rulebook
from rollcal.rulebook.model import HolidayTrading, Hours, ProductRules

State = Literal["open", "closed", "unknown"]


_HOLIDAY_DOUBTS = {
    None: tr("Whether there is holiday trading on {day} is not known."),
    "planned_open": tr("Holiday trading on {day} is planned, not yet final."),
    "planned_closed": tr("No holiday trading is planned for {day}, but that is not final."),
}
_UNCERTAIN_NIGHT = tr("Whether the night session of {day} took place is not known.")
_CANCELLED_NIGHT = tr("The night session of {day} was cancelled.")


@dataclass(frozen=True, slots=True, kw_only=True)
class MarketState:
    """One product at one moment. While it is closed, the trade date is that of its next session."""

    product: str
    moment: datetime
    state: State
    session: str | None
    trade_date: date | None
    next_open: datetime | None
    next_close: datetime | None
    contracts_trading: int
    nearest_contract: str | None
    farthest_contract: str | None
    status: Status
    note: str | None


class Session(NamedTuple):
    """From the opening auction to the closing one, both included."""

    name: str
    opens: datetime
    closes: datetime
    trade_date: date
    held: Literal["yes", "no", "unknown"]
    remark: Text | None
    in_doubt: bool


class Timetable:
    def __init__(
        self, rules: ProductRules, days: BusinessDays, holiday_trading: Callable[[], HolidayTrading]
    ) -> None:
        self._rules = rules
        self._days = days
        self._holiday_trading = holiday_trading
        self._newest_first = rules.hours[::-1]

    def hours(self, day: date) -> Hours | None:
        for hours in self._newest_first:
            if hours.since <= day:
                if hours.summer and self._is_summer(hours.summer[0], day):
                    return hours._replace(day=hours.summer[1])
                return hours
        return None

    def _is_summer(self, zone: str, day: date) -> bool:
        from zoneinfo import ZoneInfo

        try:
            return bool(datetime.combine(day, time(12), ZoneInfo(zone)).dst())
        except (LookupError, ValueError, OSError):
            raise RuleError(
                '{file}: hours.summer.zone: it is no time zone. Write it like "America/New_York".',
                file=self._rules.file,
            ) from None

    def known_hours(self, day: date) -> Hours:
        if hours := self.hours(day):
            return hours
        raise OutOfRangeError(
            "The trading hours of {product} on {day} are not known. "
            "Add an [[hours]] table to its rule file.",
            product=self._rules.label,
            day=day,
        )

    def note_unknown_hours(self) -> None:
        note(
            "The trading hours of {product} are not known for some of those days, so a time there "
            "counts for its calendar day.",
            product=self._rules.label,
        )

    def day_close(self, day: date) -> datetime:
        """Returns the instant at which a trade date ends."""
        return _at(day, self.known_hours(day).day[-1].closes)

    def opening(self, first_trading_day: date, in_a_strip: bool) -> datetime | None:
        hours = self.hours(first_trading_day)
        if hours is None:
            return None
        if hours.opens_at_night and not in_a_strip and (night := self._eve(first_trading_day)):
            return night.opens
        return _at(first_trading_day, hours.day[0].opens)

    def closing(self, last_trading_day: date, month: date) -> datetime | None:
        hours = self.hours(last_trading_day)
        if hours is None:
            return None
        first, last = self._rules.sessions.night_expiries
        if first <= month <= last and (night := self._eve(last_trading_day)):
            return night.closes
        return _at(last_trading_day, hours.last_day_closes or hours.day[-1].closes)

    def sessions_from(self, moment: datetime) -> Iterator[Session]:
        """Yields every session that has not closed yet, even if it is cancelled or in doubt."""
        self.known_hours(moment.date())
        day = moment.date() - ONE_DAY
        while True:
            yield from (session for session in self._opening_on(day) if session.closes >= moment)
            day += ONE_DAY

    def _eve(self, trade_date: date) -> Session | None:
        sessions = self._opening_on(self._days.shift(trade_date, -1))
        return next((s for s in sessions if s.name == "night" and s.held != "no"), None)

    def _opening_on(self, day: date) -> Iterator[Session]:
        hours = self.hours(day)
        if hours is None or day.weekday() > FRIDAY:
            return
        usual = Session("day", _at(day), _at(day), self._days.next_or_same(day), "yes", None, False)
        if usual.trade_date != day:
            state = self._holiday_state(day)
            if state == "closed":
                return
            doubt = _HOLIDAY_DOUBTS.get(state)
            usual = usual._replace(
                name="holiday-day",
                held="unknown" if state is None else "no" if state == "planned_closed" else "yes",
                remark=doubt and doubt.fill(day=day),
                in_doubt=bool(doubt),
            )
        for times in hours.day:
            yield usual._replace(opens=_at(day, times.opens), closes=_at(day, times.closes))

        following = self._days.shift(day, 1)
        if hours.night and (hours.year_end_night or following.year == day.year):
            night = usual._replace(
                name=usual.name.removesuffix("day") + "night",
                opens=_at(day, hours.night.opens),
                closes=_at(day, hours.night.closes),
                trade_date=following,
            )
            if day in self._rules.sessions.cancelled_nights:
                night = night._replace(held="no", remark=_CANCELLED_NIGHT.fill(day=day))
            elif day in self._rules.sessions.uncertain_nights:
                remark = _UNCERTAIN_NIGHT.fill(day=day)
                night = night._replace(held="unknown", remark=remark, in_doubt=True)
            yield night

    def _holiday_state(self, day: date) -> str | None:
        takes_part = self._rules.sessions.holiday_trading
        if takes_part is False:
            return "closed"
        state = self._holiday_trading().state_on(day)
        return state if takes_part or state in ("closed", "planned_closed") else None


def day_sessions(rulebook: Rulebook, exchange: str) -> list[tuple[date, timedelta, timedelta]]:
    """Returns, from each change of hours on, the day session that spans all an exchange's."""
    products = list(map(rulebook.product, rulebook.product_ids))
    sessions = []
    for since in sorted({hours.since for rules in products for hours in rules.hours}):
        in_force = [
            [hours for hours in rules.hours if hours.since <= since][-1].day
            for rules in products
            if rules.hours and rules.hours[0].since <= since <= rules.known_until
            if spec_of(rules, since, since).exchange == exchange
        ]
        if in_force:
            opens, closes = (
                min(day[0].opens for day in in_force),
                max(day[-1].closes for day in in_force),
            )
            sessions.append((since, opens, closes))
    return sessions


@lru_cache(maxsize=32_768)
def _at(day: date, since_midnight: timedelta = timedelta()) -> datetime:
    return datetime.combine(day, time.min, TOKYO) + since_midnight
