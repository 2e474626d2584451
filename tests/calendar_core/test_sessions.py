from datetime import datetime, timedelta

import pytest

from rollcal.reference import Reference
from support import day, notes


@pytest.mark.parametrize(
    ("product", "moment", "state", "session", "trade_date"),
    [
        ("gold", "2026-12-18 23:00", "open", "night", "2026-12-21"),
        ("gold", "2026-12-19 06:00", "open", "night", "2026-12-21"),
        ("gold", "2026-12-19 06:01", "closed", None, "2026-12-21"),
        ("gold", "2026-12-18 15:45", "open", "day", "2026-12-18"),
        ("gold", "2026-12-18 16:00", "closed", None, "2026-12-21"),
        ("gold", "2024-10-31 15:30", "closed", None, "2024-11-01"),
        ("rss3", "2026-12-18 23:00", "closed", None, "2026-12-21"),
        ("rss3", "2026-12-18 08:50", "closed", None, "2026-12-18"),
        ("rss3", "2019-12-18 08:50", "open", "day", "2019-12-18"),
        ("jgb10", "2026-12-18 12:00", "closed", None, "2026-12-18"),
        ("gold", "2026-09-21 10:00", "open", "holiday-day", "2026-09-24"),
        ("gold", "2026-09-23 02:00", "open", "holiday-night", "2026-09-24"),
        ("jgb10", "2026-09-21 10:00", "closed", None, "2026-09-24"),
        ("dojima-rice", "2025-01-03 10:00", "closed", None, "2025-01-06"),
        ("gold", "2026-11-23 10:00", "closed", None, "2026-11-24"),
        ("gold", "2022-09-19 10:00", "closed", None, "2022-09-20"),
        ("gold", "2028-01-10 10:00", "unknown", "holiday-day", "2028-01-11"),
        ("gold", "2021-09-17 20:00", "closed", None, "2021-09-21"),
        ("gasoline", "2020-07-22 20:00", "closed", None, "2020-07-27"),
        ("gold", "2015-12-30 20:00", "closed", None, "2016-01-04"),
        ("gold", "2016-12-30 20:00", "open", "night", "2017-01-04"),
        ("lng", "2022-04-04 02:00", "closed", None, "2022-04-04"),
        ("gold-rolling-spot", "2026-12-22 20:00", "closed", None, "None"),
    ],
)
def test_when(calendar, product, moment, state, session, trade_date):
    (found,) = calendar.when(moment, product)
    assert (found.state, found.session, str(found.trade_date)) == (state, session, trade_date)


@pytest.mark.parametrize(
    ("moment", "words"),
    [
        ("2027-07-19 10:00", "planned"),
        ("2027-09-20 10:00", "not final"),
        ("2028-01-09 10:00", "not known"),
    ],
)
def test_holiday_trading_in_doubt_is_said_to_be(calendar, moment, words):
    (found,) = calendar.when(moment, "gold")
    assert words in found.note and found.status == "provisional"


def test_on_the_night_of_an_expiry_neither_the_old_month_nor_the_new_trades(calendar):
    def strip(moment):
        (found,) = calendar.when(moment, "gold")
        return found.contracts_trading, found.nearest_contract[-6:], found.farthest_contract[-6:]

    assert strip("2026-12-23 15:00") == (6, "202612", "202710")
    assert strip("2026-12-23 20:00") == (5, "202702", "202710")
    assert strip("2026-12-24 08:45") == (6, "202702", "202712")


@pytest.mark.parametrize(
    ("contract", "field", "expected"),
    [
        ("gold-202712", "opens_at", "2026-12-24 08:45"),
        ("gold-202410", "closes_at", "2024-10-28 15:15"),
        ("gasoline-201502", "opens_at", "2014-07-25 16:30"),
        ("dubai-crude-201506", "opens_at", "2015-01-05 09:00"),
        ("gold-mini-201608", "closes_at", "2016-08-26 04:00"),
        ("jgb10-202703", "closes_at", "2027-03-15 15:02"),
    ],
)
def test_instants(calendar, contract, field, expected):
    assert str(getattr(calendar.contract(contract), field)) == f"{expected}:00+09:00"


def test_new_hours_hold_from_their_first_day(calendar):
    closes = [calendar.when(f"2024-11-{d} 10:00", "gold")[0].next_close for d in ("01", "05")]
    assert [f"{moment:%H:%M}" for moment in closes] == ["15:15", "15:45"]


def test_the_first_mini_to_end_with_a_night_session(calendar):
    closes = [
        calendar.contract("gold-mini", month).closes_at.hour for month in ("201310", "201312")
    ]
    assert closes == [15, 4]


def test_at_the_opening_instant_the_next_open_is_the_one_after(calendar):
    (state,) = calendar.when("2026-12-18 08:45", "gold")
    assert (state.state, state.next_open.hour, state.status) == ("open", 17, "confirmed")


def test_a_product_that_will_end_says_nothing_of_it_while_it_trades(calendar):
    assert calendar.when("2026-12-18 10:00", "gold-rolling-spot")[0].note is None


def test_a_contract_stops_at_its_own_close(calendar):
    """That month ended with the night session, at 04:00."""
    (state,) = calendar.when("2014-02-25 10:00", "gold-mini")
    assert state.nearest_contract == "gold-mini-201404"


def test_a_date_alone_is_mid_morning_and_midnight_is_midnight(calendar):
    with notes() as said:
        moments = [
            calendar.when(moment, "gold")[0].moment.hour
            for moment in (
                day("2026-12-18"),
                "2026-12-18",
                "2026-12-18 00:00",
                datetime(2026, 12, 18),
            )
        ]
    assert moments == [10, 10, 0, 0] and len(said) == 2


def test_an_exchanges_day_spans_its_products(calendar):
    """Index futures opened at 08:45 from 2016-07-19, and bonds had since 2014."""
    sessions = {
        str(since): (opens, closes)
        for since, opens, closes in Reference(calendar).day_sessions("OSE")
    }
    assert sessions["2014-03-24"][0] == timedelta(hours=8, minutes=45)
    assert "2011-07-19" in sessions


def test_holiday_trading_began_on_its_first_day(calendar):
    found = calendar.holidays(start="2022-09-19", end="2022-09-23")
    assert [holiday.holiday_trading for holiday in found] == ["no", "yes"]
