"""Yen on a plan. Every price is made up. Today is Sunday 2026-12-20."""

import pytest

from books import first
from support import day, write

pytestmark = pytest.mark.filterwarnings("ignore::rollcal.Note")

PRICES = """Issue Name,Contract Month,Settlement Price,Underlying Price,Days until Maturity
FUT_225_260611,202606,64340,64000.5,2
CAL_225_260611_50000,202606,14000,64000.5,2
FUT_GLD_260625,202606,21700,,15
FUT_GLD_270222,202702,22100,,257
FUT_GLD_270426,202704,22160,,320
FUT_KRO_260625,202607,100000,,15
"""
PRICE_TABLE = """date,contract,price
2026-12-17,gold-202708,24000
2026-12-17,gold-202710,24100
2026-12-17,gold-202702,23000
2026-12-17,gold-202704,22900
2026-12-18,jgb10-202703,130.5
2026-12-21,gold-202710,99999
"""


def test_each_securitys_options_have_their_own_underlying(calendar):
    rows = (
        f"3,CAL_{code}_270107_100,202701,1,{price},20" for code, price in ((7203, 150), (9984, 120))
    )
    header = "銘柄コード,銘柄名称,限月,清算価格,原資産価格,残日数"
    prices = write("jpx.csv", "\n".join([header, *rows, ""]))
    book = write("book.csv", "symbol,lots\nCAL_7203_270107_100,1\nCAL_9984_270107_100,1")
    first, second = (p.remarks for p in calendar.positions(book, prices=prices))
    assert "underlying at 150" in first and "underlying at 120" in second


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        # (64,000.5 - 50,000) x 1,000 yen x 2 lots
        ("nikkei225-option,202606,-2,C,50000", {"exercise_amount": -28_001_000, "urgent": True}),
        ("nikkei225-option,202606,1,P,70000", {"exercise_amount": 5_999_500, "urgent": False}),
        ("nikkei225-option,202606,-1,P,60000", {"exercise_amount": 0, "urgent": False}),
        ("gold-option,202606,-3,P,22000", {"exercise_amount": -90_000, "urgent": False}),
        ("kerosene,202607,5,,,deliver", {"delivery_amount": 20_000_000, "tick_value": 2500}),
        # June 2027 is not listed, and is taken to be as far above April as that is above February.
        ("gold,202704,-2", {"roll_cost": -120_000, "prices_as_of": day("2026-06-10")}),
    ],
)
def test_money(calendar, row, expected):
    book = write("book.csv", f"product,month,quantity,put/call,strike,intent\n{row}")
    (p,) = calendar.positions(book, on="2026-06-10", prices=write("prices.csv", PRICES))
    assert {name: getattr(p, name) for name in expected} == expected
    assert ("an estimate" in p.remarks) == ("roll_cost" in expected)


@pytest.mark.parametrize(
    ("row", "options", "cost", "words"),
    [
        (
            "gold,202702,2",
            {"policy": "cutoff"},
            -200_000,
            "gain 200,000 yen at the prices of 2026-12-17",
        ),
        ("gold,202702,-2", {"policy": "cutoff"}, 200_000, "cost 200,000 yen"),
        ("gold,202710,1", {}, 100_000, "an estimate from the last two"),
        ("gold,202706,1", {}, None, "cost is not known"),
        ("gold,202702,3,deliver", {}, None, "of 3 lots you would pay about 69,000,000"),
        ("gold,202702,-3,close", {}, None, "would be paid about 69,000,000"),
        ("CAL_JBL_270129_130.00,,2", {}, None, "0.5 in the money, with its underlying at 130.5"),
        ("CAL_JBL_270129_130.00,,-2", {}, None, "assignment costs you 1,000,000"),
        ("PUT_JBL_270129_130.00,,2", {}, None, "0.5 out of the money"),
        ("CAL_JBL_270129_130.50,,2", {}, None, "0 out of the money"),
        ("jgb10-option,202702,2", {}, None, "worth at exercise is not known"),
    ],
)
def test_yen(calendar, row, options, cost, words):
    p = first(calendar, row, prices=write("prices.csv", PRICE_TABLE), **options)
    assert p.roll_cost == cost and words in p.remarks
    found = calendar.orders("book.csv", prices="prices.csv", **options)
    assert "roll_cost" in found.columns and "roll_cost" not in calendar.orders("book.csv").columns


@pytest.mark.parametrize(
    ("row", "on", "is_urgent"),
    [
        ("CAL_JBL_270129_130.00,,1", "2027-01-21", False),
        ("CAL_JBL_270129_130.00,,1", "2027-01-22", True),
        ("CAL_JBL_270129_130.50,,-1", "2027-01-22", False),
        ("CAL_GLD_270219_22000,,1", "2027-02-19", False),
        ("CAL_GLD_270219_22000,,-1", "2027-02-22", True),
    ],
)
def test_an_option_in_the_money_near_its_end(calendar, row, on, is_urgent):
    assert first(calendar, row, prices=write("prices.csv", PRICE_TABLE), on=on).urgent == is_urgent


def priced(calendar, row, prices, **options):
    table = write("prices.csv", "date,contract,price\n" + "\n".join(prices.split()))
    return first(calendar, row, prices=table, **options)


def test_a_roll_between_equal_prices_costs_nothing_and_is_no_estimate(calendar):
    prices = "2026-12-24,gold-202710,100 2026-12-24,gold-202712,100 2026-12-25,gold-202710,101"
    found = priced(calendar, "gold,202710,1", prices, on="2026-12-25")
    assert "would cost 0 yen" in found.remarks and "estimate" not in found.remarks
    assert found.prices_as_of == day("2026-12-24")


@pytest.mark.parametrize(("on", "price"), [("2027-01-06", "51,000"), ("2027-01-12", "53,000")])
def test_an_option_is_valued_at_the_latest_price_up_to_its_exercise(calendar, on, price):
    days = {"05": 50000, "06": 51000, "07": 52000, "08": 53000, "12": 54000}
    prices = " ".join(f"2027-01-{d},nikkei225-202703,{value}" for d, value in days.items())
    assert (
        f"underlying at {price}"
        in priced(calendar, "nikkei225 40000 C,202701,1", prices, on=on).remarks
    )
