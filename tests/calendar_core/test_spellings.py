from datetime import UTC, date, datetime

import pandas as pd
import pytest

from rollcal import RollcalError
from rollcal.reading.months import parse_month
from rollcal.reading.written_days import parse_date, parse_moment


@pytest.mark.parametrize(
    "typed",
    [
        *(
            "2026-12-01",
            "2026/12/1",
            "2026.12.1",
            "20261201",
            "２０２６／１２／１",
            "2026年12月1日(火)",
        ),
        *(
            "令和8年12月1日",
            "R8.12.1",
            "1 Dec 2026",
            "December 1st, 2026",
            "2026-12-01 00:00:00",
            "46357",
        ),
        datetime(2026, 11, 30, 15, tzinfo=UTC),
        pd.Timestamp("2026-12-01"),
    ],
)
def test_dates(typed):
    assert parse_date(typed) == date(2026, 12, 1)
    assert type(parse_date(typed)) is date


@pytest.mark.parametrize(
    "typed", ["", "2026-02-30", "2026-12", "1/2/2027", "soon", "9" * 5000, pd.NaT]
)
def test_not_dates(typed):
    with pytest.raises(RollcalError):
        parse_date(typed)


@pytest.mark.parametrize(
    "typed",
    [
        *(
            "2026-12",
            "202612",
            "2026/12",
            "2612",
            "26-12",
            "12/26",
            "12/2026",
            "Z26",
            "z2026",
            "Ｚ２６",
        ),
        *(
            "2026年12月限",
            "26年12月限",
            "２６年１２月",
            "令和8年12月限",
            "Dec-26",
            "26-Dec",
            "December 2026",
        ),
        *("2026/12/1", "12/1/2026", "2026-12-01 00:00:00", "2026-12-26", "46357", "202612.0"),
        202612,
        date(2026, 12, 23),
    ],
)
def test_months(typed):
    assert parse_month(typed) == date(2026, 12, 1)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("2026-02-27", "Excel"),
        ("2027.1", "October with its last zero lost"),
        ("11/12", "could be 2011-12 or 2012-11"),
        *((typed, "not a contract month") for typed in ("12月限", "2026-13", "2012", "Z6", "")),
    ],
)
def test_not_months(typed, message):
    with pytest.raises(RollcalError, match=message):
        parse_month(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "2026-12-18 23:00",
        "2026-12-18T14:00Z",
        "2026-12-18T09:00:00-05:00",
        "2026/12/18 23:00 JST",
        "2026年12月18日23時00分",
    ],
)
def test_moments(typed):
    assert parse_moment(typed).isoformat() == "2026-12-18T23:00:00+09:00"


@pytest.mark.parametrize(
    ("typed", "product"),
    [
        ("金ミニ", "gold-mini"),
        ("金ﾐﾆ先物", "gold-mini"),
        ("Gold Mini", "gold-mini"),
        ("ｇｌｄ", "gold"),
        ("金（標準）", "gold"),
        ("ゴム(RSS3)", "rss3"),
        ("とうもろこし", "corn"),
        ("金先物オプション", "gold-option"),
        ("電力(東・週間ベース)", "power-east-base-weekly"),
    ],
)
def test_products(calendar, typed, product):
    assert [found.product for found in calendar.products(typed)] == [product]


def test_weeks_and_fiscal_years(calendar):
    assert calendar.contract("EEBW", "2026/5/1").contract_month == "20260501"
    for typed in "FY2027", "2027年度", "202704":
        assert calendar.contract("EEBY", typed).contract_month == "202704"
    with pytest.raises(RollcalError, match="not a Friday"):
        calendar.contract("EEBW", "2026-05-02")
