"""The first and last day on which a rule holds, and other places where one off is wrong."""

import exchange_calendars
import pytest

from rollcal import Calendar, OutOfRangeError, PositionsError, RollcalError
from rollcal.exports import register_calendars, to_pysystemtrade
from support import WIDGET, day, write


def test_a_contract_is_listed_on_its_last_day_even_months_after_its_own(calendar):
    on = [
        calendar.contracts("tona3m", on=d)[0].contract_month for d in ("2027-03-16", "2027-03-17")
    ]
    assert on == ["202612", "202703"]
    assert calendar.contracts("dubai-crude", on="2026-12-30")[0].contract_month == "202612"


def test_holiday_trading_began_on_its_first_day(calendar):
    found = calendar.holidays(start="2022-09-19", end="2022-09-23")
    assert [holiday.holiday_trading for holiday in found] == ["no", "yes"]


def test_a_later_entry_of_the_same_day_replaces_the_earlier():
    write(
        "mine/topix.toml",
        'format = 1\namends = true\n[[months]]\nlisted = 2\ncycle = ["Jun", "Dec"]\nsource = "x"',
    )
    lines = [
        words for heading, words in Calendar(rules="mine").describe("topix") if heading == "listed"
    ]
    assert len(lines) == 1


def test_a_front_months_carry_is_the_month_after_it(calendar):
    table = to_pysystemtrade(calendar, "topix", start="2026-12-01", end="2026-12-31")
    assert table.split()[-1].endswith(b"20261200,20270300,20270300")


def test_every_week_with_a_last_day_of_its_own_is_held(calendar):
    rolls = calendar.rolls("power-east-base-weekly", start="2027-01-10", end="2027-01-30")
    assert [roll.from_contract[-4:] for roll in rolls] == ["0115", "0122", "0129"]


@pytest.mark.parametrize("on", ["1988-12-01", "2100-01-04"])
def test_a_day_outside_every_products_time(calendar, on):
    with pytest.raises(OutOfRangeError, match="rollcal knows the days from 1989-02-01"):
        calendar.contracts(on=on)


def test_a_range_without_an_end(calendar):
    assert max(e.date for e in calendar.events("gold", start="2026-11-23")) == day("2026-12-23")
    assert calendar.holidays(start="2099-12-01")[-1].date == day("2099-12-31")


def test_an_exchanges_calendar_has_holidays_in_its_first_and_last_year():
    register_calendars()
    for year, holiday in (1989, "05-03"), (2099, "11-03"):
        osaka = exchange_calendars.get_calendar("XOSE", start=f"{year}-02-01", end=f"{year}-12-31")
        assert not osaka.is_session(f"{year}-{holiday}")


def test_limits_say_where_there_are_none(calendar):
    assert [x.applies_to for x in calendar.limits("dubai-crude")[:2]] == ["none", "none"]
    assert [x.lots for x in calendar.limits("gold", holder="ordinary")[:2]] == [5000, 100]


@pytest.mark.parametrize(("on", "percent"), [("2022-04-04", None), ("2022-04-05", 5)])
def test_a_band_holds_from_its_first_day(calendar, on, percent):
    assert next(x.percent for x in calendar.limits("gold", on=on) if "band" in x.kind) == percent


def test_the_first_day_of_limits_and_of_business_days(calendar):
    assert calendar.business_days.is_business_day("1989-02-01")
    with pytest.raises(OutOfRangeError):
        calendar.limits("gold", on="2009-12-31")
    with pytest.warns(UserWarning, match="No price band"):
        assert calendar.limits("gold", on="2010-01-01")


def test_a_schema_has_a_column_for_each_vendor(calendar):
    assert calendar.schema("symbols")["fields"][-1]["name"] == "tradingview"
    assert calendar.schema("sq")["fields"][2]["type"] == "boolean"


def test_of_several_tables_the_nearest_miss_is_named(calendar):
    with pytest.raises(RollcalError, match=r"has no column named quantity[^;]*$"):
        calendar.positions(
            write("book.csv", "a title, with a comma\nproduct;month;ロット\ngold;V27;1")
        )


def test_each_securitys_options_have_their_own_underlying(calendar):
    rows = (
        f"3,CAL_{code}_270107_100,202701,1,{price},20" for code, price in ((7203, 150), (9984, 120))
    )
    header = "銘柄コード,銘柄名称,限月,清算価格,原資産価格,残日数"
    prices = write("jpx.csv", "\n".join([header, *rows, ""]))
    book = write("book.csv", "symbol,lots\nCAL_7203_270107_100,1\nCAL_9984_270107_100,1")
    first, second = (p.remarks for p in calendar.positions(book, prices=prices))
    assert "underlying at 150" in first and "underlying at 120" in second


def test_a_table_may_be_as_wide_as_the_limit_and_its_last_column_counts(calendar):
    book = write("book.csv", f"product,month{',' * 998}quantity\ngold,202710{',' * 998}7")
    assert [p.quantity for p in calendar.positions(book)] == [7]


def test_a_price_of_nothing_is_no_yardstick_for_a_spike(calendar, recwarn):
    rows = "2026-12-17,gold-202710,0\n2026-12-18,gold-202710,100"
    calendar.prices("gold", prices=write("prices.csv", f"date,contract,price\n{rows}"))
    assert not [note for note in recwarn if "check it" in str(note.message)]


def test_one_product_may_be_named_by_a_contracts_symbol(calendar):
    assert calendar.describe("gold-202710") == calendar.describe("gold")


def test_legs_that_share_a_single_day_are_a_spread():
    write("mine/widget.toml", WIDGET.replace("listed = 3", "listed = 1"))
    launch = '[launch]\nday = 2027-01-15\nsource = "a test"\n'
    write("mine/gadget.toml", WIDGET.replace("Widget", "Gadget") + launch)
    write(
        "mine/spreads.toml", 'format = 1\n[pair]\nfirst = "widget"\nsecond = "gadget"\nsource = "x"'
    )
    (pair,) = Calendar(rules="mine").spreads("widget", start="2027-01-15", end="2027-01-15")
    assert pair.first_trading_day == pair.last_trading_day == day("2027-01-15")


def test_a_doubt_that_is_open_at_one_end_names_the_other(calendar):
    doubts = [words for heading, words in calendar.describe("lng") if heading == "provisional"]
    assert {"to 202503", "from 202803"} <= {words.split(":")[0] for words in doubts}


def test_a_rate_of_one_is_one_percent(calendar):
    order = {"price": 24000, "side": "buy", "order": "limit", "width": 400}
    assert calendar.deposit("gold", **order, rate=1) == calendar.deposit("gold", **order, rate="1%")


@pytest.mark.parametrize(("length", "is_whole"), [(40, True), (41, False)])
def test_a_long_name_is_cut_short_in_a_message(calendar, length, is_whole):
    with pytest.raises(RollcalError) as raised:
        calendar.contracts("z" * length)
    assert ("z" * length in str(raised.value)) == is_whole


def test_bad_rows_are_reported_up_to_the_limit(calendar):
    with pytest.raises(PositionsError) as raised:
        calendar.positions(write("book.csv", "product,month,quantity\n" + "gold,202710,x\n" * 1001))
    *rows, last = raised.value.problems
    assert len(rows) == 1000 and "stopped after" in last


def test_an_element_may_have_as_many_attributes_as_the_limit(calendar):
    more = " ".join(f'a{number}=""' for number in range(998))
    row = f'<OpenPosition symbol="162030019" position="7" {more}/>'
    book = write(
        "book.xml", f"<FlexQueryResponse><OpenPositions>{row}</OpenPositions></FlexQueryResponse>"
    )
    assert [p.quantity for p in calendar.positions(book)] == [7]


def test_a_policy_that_names_the_last_day_ends_its_window_there(calendar):
    book = write("book.csv", "product,month,quantity\ngold,202708,1")
    (order,) = calendar.orders(book, on="2026-12-01", policy="loss-limited")
    assert order.last_day == day("2026-12-23")  # when December expires, August is no longer fifth
