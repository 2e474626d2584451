"""Dates worked out from the rules' wording and a wall calendar, where none is published."""

import pytest

from rollcal import OutOfRangeError
from support import day


@pytest.mark.parametrize(
    ("contract", "field", "expected"),
    [
        # The 28th was the year's last business day, and the 24th a holiday.
        ("gold-201812", "delivery_day", "2018-12-27"),
        ("gold-201812", "last_trading_day", "2018-12-21"),
        ("rss3-202412", "delivery_day", "2024-12-27"),
        ("azuki-201812", "delivery_day", "2018-12-21"),
        ("gold-mini-201608", "last_trading_day", "2016-08-26"),
        ("gold-mini-201610", "last_trading_day", "2016-10-25"),
        ("gold-mini-201312", "first_trading_day", "2012-12-25"),
        ("gold-mini-202612", "payment_day", "2026-12-24"),
        ("gold-option-202712", "first_trading_day", "2026-12-25"),
        ("gold-rolling-spot", "last_trading_day", "2026-12-22"),
        ("platinum-rolling-spot", "final_settlement_day", "2026-12-23"),
        ("pocket-gold-100-202612", "first_trading_day", "2026-04-13"),
        ("pocket-gold-100-202612", "last_trading_day", "2026-12-22"),
        ("pocket-platinum-100-202712", "first_trading_day", "2026-10-28"),
        ("rss3-202208", "first_trading_day", "2021-09-21"),
        ("rss3-202209", "first_trading_day", "2021-09-27"),
        ("tsr20-202701", "delivery_start", "2027-01-18"),
        ("tsr20-202701", "delivery_end", "2027-02-15"),
        ("corn-202703", "delivery_start", "2027-03-01"),
        ("corn-202703", "delivery_end", "2027-03-31"),
        ("corn-202703", "cutoff_day", "2027-02-01"),
        ("soybean-202612", "delivery_start", "2026-12-18"),
        ("soybean-202612", "delivery_end", "2026-12-25"),
        ("soybean-202612", "cutoff_day", "2026-12-01"),
        ("cme-petroleum-202409", "last_trading_day", "2024-09-03"),
        ("gasoline-201712", "delivery_end", "2017-12-31"),
        ("dubai-crude-201501", "first_trading_day", "2014-08-01"),
        ("lng-202212", "final_settlement_day", "2022-11-16"),
        ("power-chubu-peak-202612", "last_trading_day", "2026-12-28"),
        ("power-east-peak-202805", "first_trading_day", "2026-05-29"),
        ("power-east-base-weekly-20260501", "last_trading_day", "2026-04-30"),
        ("power-east-peak-weekly-20260501", "last_trading_day", "2026-04-28"),
        ("power-west-peak-weekly-20260320", "last_trading_day", "2026-03-18"),
        ("power-east-base-weekly-20260501", "delivery_start", "2026-04-25"),
        ("power-east-base-fy-202804", "first_trading_day", "2026-04-01"),
        ("power-east-base-fy-202804", "last_trading_day", "2028-03-28"),
        ("power-east-base-fy-202704", "delivery_end", "2028-03-31"),
        ("dojima-rice-202506", "final_settlement_day", "2025-06-30"),
        ("dojima-rice-202606", "first_trading_day", "2025-07-01"),
        ("tokyo-rice-201203", "first_trading_day", "2011-09-21"),
        ("tokyo-rice-201201", "delivery_day", "2012-01-27"),
        ("nikkei225-mini-202102", "last_trading_day", "2021-02-10"),
        ("nikkei225-202606", "first_trading_day", "2018-07-17"),
        ("jgb10-202609", "last_trading_day", "2026-09-14"),
        # It replaced June 2015, which still ended seven business days before delivery.
        ("jgb10-201603", "first_trading_day", "2015-06-12"),
    ],
)
def test_date(calendar, contract, field, expected):
    assert getattr(calendar.contract(contract), field) == day(expected)


@pytest.mark.parametrize(
    ("product", "on", "first", "last"),
    [
        ("tsr20", "2018-10-09", "201811", "201904"),
        ("chukyo-gasoline", "2010-10-12", "201102", "201104"),
        ("lng", "2022-04-04", "202205", "202307"),
        ("power-west-base", "2019-09-17", "201909", "202011"),
        ("power-chubu-base", "2026-04-13", "202604", "202803"),
        ("power-chubu-peak-fy", "2026-04-13", "202704", "202804"),
        ("tokyo-rice", "2011-08-08", "201111", "201201"),
        ("dojima-rice", "2024-08-13", "202502", "202506"),
    ],
)
def test_launch_strip(calendar, product, on, first, last):
    strip = calendar.contracts(product, on=on)
    assert (strip[0].contract_month, strip[-1].contract_month) == (first, last)
    assert {contract.first_trading_day for contract in strip} == {day(on)}
    with pytest.raises(OutOfRangeError, match=f"launch on {on}"):
        calendar.contracts(product, on=calendar.business_days.shift(on, -1))


@pytest.mark.parametrize(
    ("contract", "field", "expected"),
    [
        ("silver-202404", "multiplier", 10_000),
        ("silver-202406", "multiplier", 30_000),
        ("palladium-202404", "unit", "500 g"),
        ("palladium-202406", "unit", "3 kg"),
        ("soybean-201602", "multiplier", 10),
        ("gold-mini-202202", "tick", 1),
        ("gold-mini-202206", "tick", 0.5),
        ("gold-202006", "exchange", "TOCOM"),
        ("gold-202008", "exchange", "OSE"),
        ("jgb20-202206", "multiplier", 100_000),
        ("power-east-base-202702", "multiplier", 28 * 24 * 100),
        ("power-east-peak-202702", "multiplier", None),
    ],
)
def test_specification(calendar, contract, field, expected):
    assert getattr(calendar.contract(contract), field) == expected


@pytest.mark.parametrize(
    ("contract", "provisional"),
    [
        ("gold-202712", ()),
        # Its window lies in 2028, but no holiday can move it.
        ("gasoline-202801", ()),
        ("dubai-crude-202712", ("final_settlement_day",)),
        ("gold-202802", ("cutoff_day", "last_trading_day", "delivery_day")),
        ("rss3-202208", ("first_trading_day",)),
        ("gasoline-201905", ("last_trading_day",)),
        ("gasoline-201911", ("first_trading_day",)),
        ("tsr20-201905", ()),
        ("lng-202503", ("first_trading_day", "last_trading_day", "final_settlement_day")),
        ("lng-202711", ()),
    ],
)
def test_doubt_reaches_exactly_the_dates_that_rest_on_it(calendar, contract, provisional):
    found = calendar.contract(contract)
    assert found.provisional_dates == provisional
    assert found.status == ("provisional" if provisional else "confirmed")


def test_shanghai_rubber_says_when_chinese_holidays_are_unknown(calendar):
    assert calendar.contract("shanghai-rubber-202605").status == "confirmed"
    (last_day,) = (
        e for e in calendar.explain("shanghai-rubber-205005") if e.field == "last_trading_day"
    )
    assert "(China) are not announced" in last_day.doubts
