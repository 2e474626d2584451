"""Each remark is made where it applies, and nowhere else. Today is Sunday 2026-12-20."""

import pytest

from rollcal import Calendar
from support import WIDGET, day, write

pytestmark = pytest.mark.filterwarnings("ignore::rollcal.Note")

REMARKS = {
    "unlisted": "is listed from",
    "best": "the best days are",
    "close": "Or close it",
    "sooner": "To roll sooner",
    "short": "offsets the short",
    "long": "offsets the long",
    "strip": "are a strip",
    "reverses": "reverses the spread",
    "alone": "without the other legs",
    "no room": "No listed month can take",
    "keep": "To keep the lots above",
    "limit now": "The limit for",
    "limit later": ", the limit for",
    "no such holder": "No limit is known for",
    "all": "may keep all",
    "more": "may keep more",
    "doubt": "Note that",
    "large": "is a large position",
    "cash": "there is no delivery",
    "declare": "give the intent declared",
    "broker": "does not allow delivery",
    "units": "in units of",
    "terms": "warehouse receipt",
    "ask": "may be earlier: ask",
    "option": "No roll is advised",
    "period": "covers another period",
    "no cut-off": "No cut-off is known",
    "thin": "Take care",
    "assumed": "assumed benchmark",
    "ends": "ends for good",
    "successor": "Its successor",
    "provisional": "are provisional",
}


def first(calendar, rows, **options):
    book = write("book.csv", f"product,month,quantity,intent\n{rows}")
    return min(calendar.positions(book, **options), key=lambda p: p.line)


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("gold,202710,1", {}, "unlisted, best"),
        ("gold,202710,1", {"on": "2026-12-24"}, "best"),
        ("gold,202710,1", {"on": "2026-12-29"}, "best"),
        ("gold,202710,1", {"on": "2026-12-30"}, ""),
        ("gold,202702,1", {}, "unlisted, sooner"),
        ("gold,202702,1", {"on": "2027-01-29"}, ""),
        ("gold,202702,1", {"policy": "cutoff"}, ""),
        ("gold,202702,1", {"on": "2027-02-15"}, ""),
        ("gold,202702,1", {"on": "2027-02-16"}, "close, terms"),
        ("gold,202702,100,close", {}, ""),
        ("gold,202702,101,close", {}, "large"),
        ("gold,202702,1,deliver", {}, "declare, terms"),
        ("gold,202702,1,declared", {}, "terms"),
        ("gold,202702,1,deliver", {"on": "2027-02-24"}, "terms"),
        ("gold,202702,1", {"on": "2027-02-24"}, "declare, terms"),
        ("gold,202702,1,roll", {"on": "2027-02-24"}, "terms"),
        ("gold-mini,202702,1,deliver", {}, "cash"),
        ("gasoline,202702,2,declared", {}, "units, ask"),
        ("jgb10,202703,1", {}, "no cut-off"),
        ("jgb10,202703,1,deliver", {"broker": "ib"}, "broker, ask"),
        ("nikkei225,202703,1", {}, ""),
        ("nikkei225,202812,1,hold", {}, "provisional"),
        ("nikkei225-option,202703,1", {}, ""),
        ("nikkei225-option,202703,1,roll", {}, "option"),
        ("power-east-base,202703,1", {}, "period"),
        ("power-east-base,202703,1,hedge", {}, ""),
        ("azuki,202702,1,close", {}, "thin"),
        ("azuki,202702,1", {"on": "2027-02-01"}, "thin, assumed"),
        ("gold-rolling-spot,,1", {}, "ends, successor"),
        ("platinum,202702,120,close", {}, "limit later, all, large"),
        ("platinum,202702,120,hold", {}, "keep, limit later, all, large"),
        ("platinum,202702,120,close", {"on": "2027-02-01"}, "limit now, all, large"),
        ("platinum,202702,650,close", {}, "limit now, more, large"),
        ("platinum,202702,650,close", {"holder": "commercial"}, "limit later, large"),
        (
            "gasoline,202702,300,close",
            {"holder": "member"},
            "limit later, no such holder, large, thin",
        ),
        ("silver,202702,1501,close", {}, "limit later, all, doubt, large, thin"),
        ("gold,202704,1\ngold,202706,-1", {}, "unlisted, short"),
        ("gold,202704,-1\ngold-mini,202706,1", {}, "unlisted, long"),
        ("gold,202702,1\ngold,202704,-1,hold", {"on": "2027-02-01"}, "short, reverses"),
        ("gold,202702,1\ngold,202712,-1,hold", {"on": "2027-02-01"}, "short, alone"),
        ("rss3,202701,1\nrss3,202702,1\nrss3,202703,1", {}, "strip"),
        ("rss3,202701,1\nrss3,202702,1\nrss3,202703,1,roll", {"on": "2027-01-05"}, ""),
    ],
)
def test_remarks(calendar, rows, options, expected):
    said = first(calendar, rows, **options).remarks or ""
    assert {name for name, words in REMARKS.items() if words in said} == set(
        filter(None, expected.split(", "))
    )


@pytest.mark.parametrize(
    ("row", "on", "action", "action_day", "words"),
    [
        ("gold-mini,202702,1,hold", "2027-02-15", "hold", "2027-02-15", "Ask your broker by"),
        ("gold-mini,202702,1,hold", "2027-02-16", "hold", "2027-02-19", "then settled in cash"),
        ("gold-option,202702,1", "2027-02-19", "hold", "2027-02-19", "due by 16:00 on 2027-02-22"),
        ("gold-option,202702,-1", "2027-02-19", "hold", "2027-02-19", "exercise day is 2027-02-22"),
        ("gold-option,202702,-1", "2027-02-22", "exercise", "2027-02-22", "may be assigned"),
        ("topix-option,202703,1", "2027-03-12", "exercise", "2027-03-12", "its exercise day is"),
        ("topix,202703,1", "2027-03-12", "settle", "2027-03-12", "when the cash moves"),
        ("gold-mini,202702,1", "2027-02-22", "settle", "2027-02-24", "settled in cash on"),
        (
            "gold,202702,-1,declared",
            "2027-02-16",
            "deliver",
            "2027-02-26",
            "documents ready, to make",
        ),
        ("gold,202702,1,declared", "2027-02-26", "deliver", "2027-02-26", "price ready, to take"),
        ("jgb10,202703,1,declared", "2027-03-16", "deliver", "2027-03-23", "take delivery on"),
        ("corn,202703,-1,declared", "2027-02-26", "deliver", "2027-02-26", "documents ready by"),
        ("corn,202703,-1,declared", "2027-03-01", "deliver", "2027-03-01", "make delivery from"),
        ("corn,202703,-1,declared", "2027-03-31", "deliver", "2027-03-31", "is open: be done by"),
        ("tsr20,202701,4,declared", "2027-02-16", "deliver", "2027-02-26", "must change hands by"),
        ("gold,202702,1,deliver", "2027-02-15", "declare", "2027-02-15", "Tell your broker by"),
        ("gold,202702,1,close", "2027-02-16", "close", "2027-02-16", "Close 1 lot now"),
        ("gasoline,202702,3,declared", "2027-01-26", "deliver", "2027-01-26", "not all of these"),
    ],
)
def test_what_is_next(calendar, row, on, action, action_day, words):
    p = first(calendar, row, on=on)
    assert (p.action, p.action_day) == (action, day(action_day)) and words in p.advice


@pytest.mark.parametrize(
    ("row", "options", "window", "words"),
    [
        # This policy names the last day, and that one the first.
        ("gold,202702,1", {"policy": "cutoff"}, "2027-01-29 2027-02-15 cutoff", "between"),
        ("gold,202702,1", {"policy": "front"}, "2027-01-29 2027-02-15 cutoff", "between"),
        (
            "topix,202703,1",
            {"policy": "front"},
            "2027-02-17 2027-03-04 policy",
            "as the policy says",
        ),
        ("gold,202710,1", {"policy": "active"}, "2026-12-24 2027-01-08 benchmark", "the benchmark"),
        (
            "gold,202710,1",
            {"policy": "active", "on": "2027-01-12"},
            "2027-01-12 2027-01-12 policy",
            "now",
        ),
        ("gold,202710,1", {"policy": "index"}, "2027-01-08 2027-01-15 policy", "5 equal parts"),
        ("topix,202703,1", {"days_before": 2}, "2027-02-22 2027-03-09 last-day", "between"),
        ("power-east-base-weekly,20270115,1,roll", {}, "2027-01-08 2027-01-14 last-day", "between"),
    ],
)
def test_windows(calendar, row, options, window, words):
    (order,) = first(calendar, row, **options).orders
    assert f"{order.first_day} {order.last_day} {order.reason}" == window and words in order.advice


PRICES = """date,contract,price
2026-12-17,gold-202708,24000
2026-12-17,gold-202710,24100
2026-12-17,gold-202702,23000
2026-12-17,gold-202704,22900
2026-12-18,jgb10-202703,130.5
2026-12-21,gold-202710,99999
"""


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
    p = first(calendar, row, prices=write("prices.csv", PRICES), **options)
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
    assert first(calendar, row, prices=write("prices.csv", PRICES), on=on).urgent == is_urgent


def test_a_delivery_day_after_a_window_is_still_to_come():
    days = "delivery_start = { day = 18 }\ndelivery_end = { day = 19 }\ndelivery_day = { day = 22 }"
    write("mine/widget.toml", WIDGET + days)
    p = first(Calendar(rules="mine"), "widget,202701,1,declared", on="2027-01-20")
    assert p.action_day == day("2027-01-22") and "take delivery on" in p.advice


@pytest.mark.parametrize(
    ("terms", "lots", "side"),
    [("C", 1, "long"), ("C", -1, "short"), ("P", 1, "short"), ("P", -1, "long")],
)
def test_the_side_of_the_future_that_an_option_becomes(calendar, terms, lots, side):
    found = first(calendar, f"jgb10 140 {terms},202703,{lots}", on="2027-03-01")
    assert f"become a {side} of 1 lot" in found.advice


@pytest.mark.parametrize(("on", "is_urgent"), [("2027-03-11", False), ("2027-03-15", True)])
def test_that_future_is_urgent_up_to_its_last_day(calendar, on, is_urgent):
    assert first(calendar, "jgb10 140 C,202703,1", on=on).urgent == is_urgent


def test_a_years_month_is_the_next_until_it_has_settled(calendar):
    settles = calendar.contract("power-east-base-202612").final_settlement_day
    assert "Dec 2026: " in first(calendar, "power-east-base-fy,FY2026,1", on=settles).advice


def test_what_delivery_needs_is_said_once_whether_or_not_it_was_meant(calendar):
    for intent in "", "deliver":
        found = first(calendar, f"gold,202702,1,{intent}", on="2027-02-24")
        assert f"{found.advice} {found.remarks}".count("Have the full price ready") == 1


def test_a_commercial_holder_is_not_offered_the_same_limit(calendar):
    assert "commercial" not in first(calendar, "corn,202703,700").remarks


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
