"""Products that keep other days and hours than Japan's, and the years before 2010."""

import exchange_calendars
import pandas as pd
import pytest

from rollcal import Calendar, Note, OutOfRangeError, RuleError
from rollcal.exports import register_calendars
from support import day, run, write

NIKKEI, GOLD = "kabu365-nikkei225", "kabu365-gold-etf"


@pytest.mark.parametrize(
    ("moment", "trade_date"),
    [
        ("2026-11-23 10:00", "2026-11-23"),  # a Japanese holiday
        ("2026-12-19 05:30", "2026-12-18"),
        ("2026-12-19 06:01", None),
        ("2026-07-18 04:59", "2026-07-17"),
        ("2026-07-18 05:30", None),  # summer time in New York
        ("2027-01-01 10:00", None),
    ],
)
def test_one_session_passes_midnight(calendar, moment, trade_date):
    (state,) = calendar.when(moment, NIKKEI)
    assert state.state == ("open" if trade_date else "closed")
    assert not trade_date or state.trade_date == day(trade_date)


def test_the_last_day_ends_early(calendar):
    assert str(calendar.contract(NIKKEI, "2026-12").closes_at) == "2026-12-10 15:25:00+09:00"
    assert f"{calendar.contract('tfx-tona3m-option', '2026-12').closes_at:%H:%M}" == "09:30"


def test_an_index_of_moments_or_of_days(calendar):
    moments = pd.to_datetime(["2026-12-15 03:00", "2026-12-15 09:00"])
    assert calendar.trade_date(NIKKEI, moments).dt.day.tolist() == [14, 15]
    assert calendar.trade_date(NIKKEI, moments.normalize()).dt.day.tolist() == [15, 15]


@pytest.mark.parametrize(
    ("product", "start", "end", "closed"),
    [
        (NIKKEI, "2022-12-30", "2023-01-03", ["2023-01-02"]),  # 1 January was a Sunday
        (NIKKEI, "2026-04-02", "2026-04-06", []),
        (GOLD, "2026-04-02", "2026-04-06", ["2026-04-03"]),
        (GOLD, "2026-12-24", "2027-01-04", ["2026-12-25", "2027-01-01"]),
    ],
)
def test_closures(calendar, product, start, end, closed):
    weekdays = pd.bdate_range(start, end)
    trade_dates = calendar.trade_date(product, weekdays)
    assert [str(d.date()) for d in weekdays if trade_dates[d] != d] == closed


def test_what_was_not_found_is_said(calendar):
    assert "closures are not known" in calendar.explain("kabu365-dax", "2026-12")[1].doubts
    assert ("hours", "not known") in calendar.describe(GOLD)
    # These share a schedule with it, and count in calendars of their own.
    assert {calendar.contract(each, "2027-12").status for each in (NIKKEI, GOLD)} == {"confirmed"}
    with pytest.warns(Note, match="hours of kabu365-djia.* are not known"):
        assert len(calendar.when("2026-12-18 10:00", "kabu365")) == 2


def test_advice_and_days_left_count_in_the_products_days(calendar):
    book = write("book.csv", "市場,銘柄,限月,枚数\nくりっく株365,日経225,2026年12月,3")
    (p,) = calendar.positions(book, on="2026-11-20", within=14)
    (order,) = p.orders
    # There are 14 weekdays to 10 December, and the 23rd is no holiday here.
    assert (p.business_days_left, order.to_contract) == (14, f"{NIKKEI}-202712")
    assert (order.first_day, order.last_day) == (day("2026-11-26"), day("2026-12-10"))
    assert not calendar.positions(book, on="2026-11-20", within=13)
    assert "Thu    14" in run(f"contracts {NIKKEI} --on 2026-11-20").stdout


def test_a_zone_that_does_not_exist():
    write(
        f"mine/{GOLD}.toml",
        'format = 1\namends = true\n[[hours]]\nday = "09:00-06:00"\nsource = "x"\n'
        'summer = { zone = "New York", day = "09:00-05:00" }',
    )
    with pytest.raises(RuleError, match="no time zone"):
        Calendar(rules="mine").contracts(GOLD)


def test_business_days_are_those_on_which_bond_yields_were_published(calendar):
    days = calendar.business_days
    assert days.count("1989-02-01", "2009-12-31") + 1 == 5151
    assert days.count("1989-02-01", "2026-04-30") + 1 == 9145
    assert not any(map(days.is_business_day, ["1989-02-24", "1990-11-12", "1993-06-09"]))
    with pytest.raises(OutOfRangeError, match="before 1989-02-01"):
        days.shift("1989-02-01", -1)


def test_osaka_alone_was_shut_after_the_earthquake(calendar):
    register_calendars()
    osaka = exchange_calendars.get_calendar("XOSE", start="1995-01-01", end="1995-01-31")
    assert calendar.business_days.is_business_day("1995-01-17") and not osaka.is_session(
        "1995-01-17"
    )


@pytest.mark.parametrize(
    ("contract", "field", "expected"),
    [
        # Delivery is on Monday the 22nd, and trading ends 7 business days before.
        ("jgb10-199806", "last_trading_day", day("1998-06-11")),
        # The 20th to the 23rd are closed. From December the gap is 5 days.
        ("jgb5-201509", "last_trading_day", day("2015-09-10")),
        ("jgb5-201512", "last_trading_day", day("2015-12-14")),
        ("topix-201403", "exchange", "TSE"),
        ("jgb10-201406", "exchange", "OSE"),
        ("nikkei225-200003", "provisional_dates", ("first_trading_day",)),
        ("nikkei225-200003", "closes_at", None),
        ("nikkei225-option-202308", "status", "confirmed"),
        ("shanghai-rubber-202709", "status", "confirmed"),
        ("silver-201010", "multiplier", 3000),
        ("silver-201012", "multiplier", 10000),
    ],
)
def test_earlier_contracts(calendar, contract, field, expected):
    assert getattr(calendar.contract(contract), field) == expected


def test_history_begins_where_it_can_be_checked(calendar):
    # The second Friday, 11 February, was a holiday.
    assert calendar.sq_days(start="2000-01-01", end="2000-12-31")[1].date == day("2000-02-10")
    for contract in "jgb10-199803", "nikkei225-199912", "gold-200912", "nikkei225-mini-201307":
        with pytest.raises(OutOfRangeError):
            calendar.contract(contract)
