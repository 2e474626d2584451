"""Orders, with days counted by hand from the contracts' dates. Today is Sunday 2026-12-20."""

import pickle

import pytest

from rollcal import PositionsError, RollcalError
from support import day, rows_of, run, write

HEADER = "product,month,quantity,intent,account,holder\n"


def orders(calendar, rows, **options):
    found = calendar.orders(write("book.csv", HEADER + rows), **options)
    return [
        " ".join(
            filter(
                None,
                (o.action, str(o.lots), o.to_contract, str(o.first_day), str(o.last_day), o.reason),
            )
        )
        for o in sorted(found, key=lambda order: order.line)
    ]


def positions(calendar, rows, **options):
    return sorted(
        calendar.positions(write("book.csv", HEADER + rows), **options), key=lambda p: p.line
    )


@pytest.mark.parametrize(
    ("on", "order"),
    [
        ("2026-12-20", "roll 2 gold-202712 2026-12-24 2027-01-08 benchmark"),
        ("2026-12-25", "roll 2 gold-202712 2026-12-25 2027-01-08 benchmark"),
        ("2027-01-08", "roll 2 gold-202712 2027-01-08 2027-01-08 benchmark"),
        ("2027-01-12", "roll 2 gold-202808 2027-09-30 2027-10-15 cutoff"),
        ("2027-10-18", "roll 2 gold-202808 2027-10-18 2027-10-18 cutoff"),
    ],
)
def test_a_window_and_what_follows_it(calendar, on, order):
    assert orders(calendar, "gold,202710,2", on=on) == [order]


def test_a_late_trader_is_still_told(calendar):
    (p,) = positions(calendar, "gold,202710,2", on="2026-12-25", within=5)
    assert (p.roll_day, p.roll_overdue, p.urgent) == (day("2026-12-25"), False, False)
    (p,) = positions(calendar, "gold,202710,2", on="2027-01-12")
    assert "Dec 2027, which is the benchmark today" in p.remarks
    assert "Aug 2028 is listed from 2027-08-27" in p.remarks


@pytest.mark.parametrize(
    ("row", "on", "best"),
    [
        ("gold,202710", "2026-12-20", ("2026-12-25", "2026-12-29")),
        ("gold,202710", "2026-12-28", ("2026-12-28", "2026-12-29")),
        ("gold,202710", "2026-12-30", ("None", "None")),
        ("dubai-crude,202705", "2026-12-20", ("2027-01-08", "2027-01-15")),
        ("rss3,202705", "2026-12-20", ("None", "None")),
    ],
)
def test_best_days(calendar, row, on, best):
    (order,) = calendar.orders(write("book.csv", f"{HEADER}{row},1"), on=on)
    assert (str(order.best_first_day), str(order.best_last_day)) == best


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("nikkei225,202703,1", ["roll 1 nikkei225-202706 2027-02-25 2027-03-11 last-day"]),
        ("nikkei225,202703,1,close", ["close 1 2027-02-25 2027-03-11 last-day"]),
        ("nikkei225,202703,1,ヘッジ", []),
        ("gold,202702,1,hedge", ["close 1 2027-01-29 2027-02-15 cutoff"]),
        ("gold,202702,1,現引き", ["declare 1 2027-01-29 2027-02-15 delivery"]),
        ("gold,202702,1,declared", []),
        (
            "power-east-base-weekly,2027-01-22,1,roll",
            ["roll 1 power-east-base-weekly-20270129 2027-01-18 2027-01-21 last-day"],
        ),
        (
            "platinum,202704,250",
            [
                "roll 50 platinum-202710 2026-12-21 2026-12-23 limit",
                "roll 50 platinum-202712 2027-02-10 2027-02-26 limit",
                "roll 50 platinum-202802 2027-03-16 2027-03-31 limit",
                "roll 100 platinum-202802 2027-04-01 2027-04-15 cutoff",
            ],
        ),
        # The lots that were to leave go first, and so the delivery stays whole.
        (
            "platinum,202702,100,deliver\nplatinum,202702,30",
            [
                "declare 100 2027-01-29 2027-02-15 delivery",
                "roll 30 platinum-202712 2027-01-15 2027-01-29 limit",
            ],
        ),
        (
            "gasoline,202702,3,deliver\ngasoline,202702,1,hold",
            [
                "close 1 2026-12-29 2027-01-15 odd-lots",
                "declare 2 2026-12-29 2027-01-15 delivery",
                "close 1 2026-12-29 2027-01-15 cutoff",
            ],
        ),
        (
            "gasoline,202702,2,deliver\ngasoline,202702,1,hold",
            ["declare 2 2026-12-29 2027-01-15 delivery", "close 1 2026-12-29 2027-01-15 cutoff"],
        ),
        (
            "gasoline,202702,2,declared\ngasoline,202702,1,declared",
            ["close 1 2026-12-29 2027-01-15 odd-lots"],
        ),
        (
            "gold,202710,5002",
            [
                "close 2 2026-12-21 2026-12-21 total-limit",
                "roll 5000 gold-202712 2026-12-24 2027-01-08 benchmark",
            ],
        ),
        # No month keeps a spread as wide as the board, and closing it is not the answer.
        (
            "gold,202612,-1\ngold,202710,1",
            [
                "roll 1 gold-202708 2026-12-21 2026-12-21 cutoff",
                "roll 1 gold-202808 2027-09-30 2027-10-15 cutoff",
            ],
        ),
        (
            "gold,202704,1\ngold-mini,202706,-10",
            [
                "roll 1 gold-202712 2027-04-01 2027-04-15 spread",
                "roll 10 gold-mini-202802 2027-04-01 2027-04-15 spread",
            ],
        ),
    ],
)
def test_lots_and_intents(calendar, rows, expected):
    assert orders(calendar, rows) == expected


def test_the_benchmarks_roll_takes_only_the_room_that_is_left(calendar):
    found = orders(calendar, "kerosene,202705,900,roll\nkerosene,202706,900,roll", on="2026-11-30")
    assert found[0].startswith("roll 600 kerosene-202706 2026-11-30")
    assert sum(int(order.split()[1]) for order in found) == 1800
    assert all(order.startswith("roll") for order in found)


def test_lots_that_have_left_a_month_make_room_in_it(calendar):
    # May's 500 are gone by January 7. April may keep 150 once it is third, so its 50 go to May.
    found = orders(
        calendar, "azuki,202703,50,close\nazuki,202704,200\nazuki,202705,500,roll", policy="active"
    )
    assert "roll 50 azuki-202705 2027-01-12 2027-01-26 limit" in found


def test_the_far_month_over_its_limit_moves_back_rather_than_close(calendar):
    assert (
        orders(calendar, "azuki,202705,501")[0] == "roll 1 azuki-202704 2026-12-21 2026-12-21 limit"
    )


def test_a_strip_keeps_its_months(calendar):
    rows = "".join(f"rss3,20270{month},20,{{0}}\n" for month in (1, 3, 5))
    assert [order.split()[2] for order in orders(calendar, rows.format(""))] == [
        "rss3-202707",
        "rss3-202709",
        "rss3-202711",
    ]
    assert "give the intent roll" in positions(calendar, rows.format(""))[0].remarks
    assert orders(calendar, rows.format("roll"))[2].endswith("benchmark")
    assert run("positions book.csv").output.count("a strip") == 0
    write("book.csv", HEADER + rows.format(""))
    assert run("positions book.csv").output.count("a strip") == 1


@pytest.mark.parametrize(
    ("row", "holder", "is_over"),
    [
        ("platinum,202702,300", "ordinary", True),
        ("platinum,202702,300", "当業者", False),
        ("platinum,202702,300", "special", True),
        ("platinum,202702,600", "member", False),
        ("gold,202710,10000", "special", False),
        ("gold,202710,10001", "special", True),
        ("soybean,202710,4001", "commercial", True),
        ("kerosene,202702,252", "member", True),
    ],
)
def test_whose_limits(calendar, row, holder, is_over):
    by_option = orders(calendar, f"{row},deliver", holder=holder)
    assert any("limit" in order for order in by_option) == is_over
    assert orders(calendar, f"{row},deliver,A,{holder}") == by_option


def test_a_holder_is_the_accounts(calendar):
    rows = (
        "platinum,202702,150,deliver,A,commercial\nplatinum,202702,150,deliver,A\n"
        "platinum,202702,300,deliver,B"
    )
    found = positions(calendar, rows)
    assert [(p.holder, p.urgent) for p in found] == [("commercial", False)] * 2 + [
        ("ordinary", True)
    ]
    assert "--holder commercial" in found[2].remarks
    with pytest.raises(PositionsError, match="another holder"):
        positions(calendar, "gold,202702,1,,A,member\ngold,202704,1,,A,special")
    with pytest.raises(RollcalError, match="Did you mean commercial"):
        positions(calendar, "gold,202702,1", holder="comercial")


def test_limits_by_holder(calendar):
    found = {
        x.applies_to: x.lots
        for x in calendar.limits("corn", holder="member")
        if x.kind == "member-limit"
    }
    assert found == {
        "expiry-month": 600,
        "month-before-expiry": 1200,
        "rank-2": 3000,
        "each-month": 6000,
    }


@pytest.mark.parametrize(
    ("row", "on", "is_urgent"),
    [
        ("rss3,202606,4", "2026-06-11", False),
        ("rss3,202606,4", "2026-06-12", True),
        ("rss3,202606,4", "2026-06-24", True),
        ("rss3,202606,4", "2026-06-25", True),
        ("gold,202606,1,deliver", "2026-06-15", True),
        ("gold,202606,1,deliver", "2026-06-25", False),
        ("gold,202606,1,declared", "2026-06-15", False),
        ("gold,202606,1,declared", "2026-06-26", False),
        ("gold,202710,1", "2027-01-08", False),
    ],
)
def test_what_is_urgent(calendar, row, on, is_urgent):
    assert positions(calendar, row, on=on)[0].urgent == is_urgent


@pytest.mark.parametrize("on", ["2027-03-29", "2027-04-01", "2028-06-01"])
def test_a_year_of_power_becomes_its_months(calendar, on):
    (p,) = positions(calendar, "power-east-base-fy,FY2027,10", on=on)
    assert "10 lots of each of 12 months" in p.advice
    assert p.becomes.split()[::11] == ["power-east-base-202704", "power-east-base-202803"]


def test_those_months_can_be_closed(calendar):
    found = calendar.orders(
        write("book.csv", HEADER + "power-east-base-fy,FY2027,10,close"), on="2027-05-06"
    )
    assert [(o.contract[-6:], o.lots, o.line) for o in found][::10] == [
        ("202705", 10, 2),
        ("202803", 10, 2),
    ]


@pytest.mark.parametrize(("right", "side"), [("P", "long"), ("C", "short")])
def test_a_sold_bond_option_may_become_a_future(calendar, right, side):
    book = write(
        "book.csv", f"product,month,quantity,put/call,strike\njgb10-option,202607,-1,{right},135"
    )
    (p,) = calendar.positions(book, on="2026-07-01")
    assert (p.becomes, p.act_by) == ("jgb10-202609", day("2026-09-14"))
    assert f"a {side} of 1 lot in 10-year JGB Sep 2026" in p.advice


PRICES = """Issue Name,Contract Month,Settlement Price,Underlying Price,Days until Maturity
FUT_225_260611,202606,64340,64000.5,2
CAL_225_260611_50000,202606,14000,64000.5,2
FUT_GLD_260625,202606,21700,,15
FUT_GLD_270222,202702,22100,,257
FUT_GLD_270426,202704,22160,,320
FUT_KRO_260625,202607,100000,,15
"""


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


def test_the_command(calendar):
    write("book.csv", HEADER + "gold,202710,2\ngold,202702,-1,deliver\ncorn,202701,1")
    first, second = rows_of(run("orders book.csv --format csv").stdout)
    assert list(first)[:9] == [
        "account",
        "action",
        "contract",
        "to_contract",
        "side",
        "lots",
        "first_day",
        "last_day",
        "line",
    ]
    assert [(row["action"], row["side"], row["line"]) for row in (first, second)] == [
        ("declare", "short", "3"),
        ("roll", "long", "2"),
    ]
    assert "! Call your broker now" in run("orders book.csv").output
    write("book.csv", HEADER + "gold,202710,2")
    assert [run(f"orders book.csv --within {days}").exit_code for days in (3, 4)] == [0, 1]
    (p,) = calendar.positions("book.csv")
    assert pickle.loads(pickle.dumps(p)).orders == p.orders == tuple(calendar.orders("book.csv"))


@pytest.mark.parametrize(
    ("row", "on", "words"),
    [
        ("gold,202612,1,受渡", "2026-12-24", "正午までに受渡代金を用意してください"),
        ("nikkei225-option,202701,1", "2027-01-08", "SQ値で自動的に権利行使されます"),
        ("gold-option,202702,-1", "2026-12-20", "割当ては権利行使日の17時以降です"),
        ("lng,202703,100", "2026-12-20", "出来高は100枚未満"),
        ("nikkei225,202612,1", "2026-12-14", "入出金の日は取引業者に確認"),
    ],
)
def test_in_japanese(calendar, row, on, words):
    (p,) = positions(calendar, row, on=on, lang="ja")
    assert words in f"{p.advice}{p.remarks}" and "申告" not in p.advice


@pytest.mark.parametrize(
    ("row", "on", "act_by"),
    [
        ("platinum,202702,120", "2026-12-20", "2027-02-01"),
        ("platinum,202702,100", "2026-12-20", "2027-02-15"),
        ("platinum,202702,100", "2027-02-15", "2027-02-15"),
        ("platinum,202702,100", "2027-02-16", "2027-02-22"),
    ],
)
def test_the_first_hard_deadline(calendar, row, on, act_by):
    assert positions(calendar, row, on=on)[0].act_by == day(act_by)


def test_a_holding_at_its_limit_does_not_break_it(calendar):
    near, far = positions(calendar, "platinum,202702,100\nplatinum,202710,3400")
    assert (near.limit, far.limit) == (None, 200)


def test_what_has_expired_is_no_longer_reported(calendar):
    assert positions(calendar, "gold,202702,101", on="2027-02-24")[0].report_threshold is None


def test_the_last_of_the_best_days_is_still_one(calendar):
    (order,) = positions(calendar, "gold,202710,1", on="2026-12-29")[0].orders
    assert order.best_first_day == order.best_last_day == day("2026-12-29")


def test_a_roll_in_parts_is_due_on_its_next_day(calendar):
    (p,) = positions(calendar, "gold,202710,5", on="2027-01-12", policy="index")
    assert p.roll_day == day("2027-01-12")


def test_days_before_bring_the_benchmarks_roll_forward(calendar):
    assert positions(calendar, "dubai-crude,202705,1", days_before=2)[0].roll_day == day(
        "2026-12-29"
    )


def test_a_month_of_a_strip_that_is_told_to_roll_follows_the_benchmark(calendar):
    rows = "gold,202704,1\ngold,202706,1\ngold,202708,1\ngold,202710,1,roll"
    assert orders(calendar, rows)[-1].endswith("benchmark")


@pytest.mark.parametrize(("on", "count"), [("2027-03-10", 0), ("2027-03-11", 1)])
def test_within_no_days_is_today(calendar, on, count):
    assert len(positions(calendar, "nikkei225,202703,1,hold", on=on, within=0)) == count


def test_a_brokers_cut_off_may_be_the_last_day_itself(calendar):
    broker = write("a.toml", 'format = 1\n[cutoffs]\nall = { from = "last_trading_day" }')
    assert positions(calendar, "gold,202702,1", broker=broker)[0].cutoff_day == day("2027-02-22")
