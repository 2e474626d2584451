"""Calendars for the exchange-calendars library, which has none for these exchanges."""

from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import exchange_calendars
import pandas as pd

from rollcal import Calendar
from rollcal.date_ranges import FIRST_DAY, LAST_DAY, USUAL_FIRST_DAY
from rollcal.reference import Reference

CALENDAR_NAMES = {"OSE": "XOSE", "TOCOM": "XTKT"}

# The commodity exchanges' own days before 2010 could not be checked.
_FIRST_DAYS = {"XOSE": FIRST_DAY, "XTKT": USUAL_FIRST_DAY}

Sessions = tuple[tuple[date, timedelta, timedelta], ...]

_registered: dict[str, type] = {}


def register_calendars(calendar: Calendar | None = None) -> None:
    """Adds XOSE and XTKT to exchange-calendars, with the business days and hours of `calendar`.

    That library's session is one stretch of one day, so these are the day sessions alone: no night
    session, and no holiday trading.
    """
    reference = Reference(calendar or Calendar())
    for exchange, name in CALENDAR_NAMES.items():
        days, years = reference.exchange_days(exchange), range(FIRST_DAY.year, LAST_DAY.year + 1)
        holidays = tuple(day for year in years for day in days.holidays(year))
        kind = _calendar_type(name, holidays, tuple(reference.day_sessions(exchange)))
        # Registering again would discard the instance that a running program holds.
        if _registered.get(name) is not kind or name not in exchange_calendars.get_calendar_names():
            exchange_calendars.register_calendar_type(name, kind, force=True)
            _registered[name] = kind


@cache
def _calendar_type(name: str, holidays: tuple[date, ...], sessions: Sessions) -> type:
    starts = [None, *(pd.Timestamp(since) for since, _, _ in sessions[1:])]
    members = {
        "name": name,
        "tz": ZoneInfo("Asia/Tokyo"),
        "open_times": tuple(zip(starts, (_time(opens) for _, opens, _ in sessions), strict=True)),
        "close_times": tuple(
            zip(starts, (_time(closes) for _, _, closes in sessions), strict=True)
        ),
        "adhoc_holidays": list(map(pd.Timestamp, holidays)),
        # pickle finds a class by its name, which this one lacks.
        "__reduce__": lambda self: (_unpickled, (name, holidays, sessions), vars(self)),
        "bound_min": classmethod(lambda _: pd.Timestamp(_FIRST_DAYS[name])),
        "bound_max": classmethod(lambda _: pd.Timestamp(LAST_DAY)),
    }
    return type(f"{name}ExchangeCalendar", (exchange_calendars.ExchangeCalendar,), members)


def _unpickled(name: str, holidays: tuple[date, ...], sessions: Sessions) -> object:
    return object.__new__(_calendar_type(name, holidays, sessions))


def _time(since_midnight: timedelta) -> time:
    return (datetime.min + since_midnight).time()
