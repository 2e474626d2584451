"""Spreads, and what else keeps a row from the benchmark. Today is Sunday 2026-12-20."""

import pytest

from books import orders, positions, rolls
from support import notes

SPREAD = "2027-04-01 2027-04-15 spread"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # February 2028 is the benchmark in April's window.
        (
            "gold,202704,-10\ngold,202710,25",
            [
                f"roll 10 gold-202708 {SPREAD}",
                f"roll 10 gold-202802 {SPREAD}",
                "roll 15 gold-202808 2027-09-30 2027-10-15 cutoff",
            ],
        ),
        # The 15 cannot follow into the benchmark, where the long leg is going.
        (
            "gold,202704,-25\ngold,202710,10",
            [
                f"roll 10 gold-202708 {SPREAD}",
                "roll 15 gold-202712 2027-04-01 2027-04-15 cutoff",
                f"roll 10 gold-202802 {SPREAD}",
            ],
        ),
        (
            "gold,202704,2\ngold-mini,202706,-15",
            [
                f"roll 1 gold-202712 {SPREAD}",
                "roll 1 gold-202802 2027-04-01 2027-04-15 cutoff",
                f"roll 10 gold-mini-202802 {SPREAD}",
                "roll 5 gold-mini-202804 2027-06-01 2027-06-15 cutoff",
            ],
        ),
        # The second grade's benchmark is its 4th month, July.
        (
            "rss3,202703,4\ntsr20,202704,-4",
            [
                "roll 4 rss3-202706 2027-03-01 2027-03-15 spread",
                "roll 4 tsr20-202707 2027-03-01 2027-03-15 spread",
            ],
        ),
        # The exchange pairs March with April, and not with May.
        (
            "rss3,202703,4\ntsr20,202705,-4",
            [
                "roll 4 rss3-202708 2027-03-01 2027-03-15 cutoff",
                "roll 4 tsr20-202708 2027-04-01 2027-04-15 cutoff",
            ],
        ),
        (
            "gold,202704,-1,,A\ngold,202710,1,,B",
            [
                "roll 1 gold-202802 2027-04-01 2027-04-15 cutoff",
                "roll 1 gold-202712 2026-12-24 2027-01-08 benchmark",
            ],
        ),
        (
            "gold,202704,5\ngold,202704,-1",
            [f"roll {n} gold-202802 2027-04-01 2027-04-15 cutoff" for n in (5, 1)],
        ),
        # The liquid month is held on the other side, and stays.
        (
            "gold,202612,-1\ngold,202710,1,close",
            [
                "roll 1 gold-202708 2026-12-21 2026-12-21 cutoff",
                "close 1 2027-09-30 2027-10-15 cutoff",
            ],
        ),
        # What is above a limit has left before the spread's window closes.
        (
            "platinum,202702,120\nplatinum,202706,-100",
            [
                "roll 20 platinum-202710 2027-01-15 2027-01-29 limit",
                "roll 100 platinum-202708 2027-01-29 2027-02-15 spread",
                "roll 100 platinum-202712 2027-01-29 2027-02-15 spread",
            ],
        ),
    ],
    ids=[
        "far leg larger",
        "near leg larger",
        "a mini",
        "a pair",
        "no pair",
        "two accounts",
        "one month",
        "one leg closes",
        "a limit",
    ],
)
def test_only_matched_lots_roll_together(calendar, rows, expected):
    assert orders(calendar, rows) == expected


def test_a_small_short_takes_only_as_many_longs_with_it(calendar):
    rows = (
        "".join(f"dubai-crude,20270{month},10\n" for month in range(1, 5)) + "dubai-crude,202705,-5"
    )
    found = [order for order in orders(calendar, rows) if "2027-01-15" in order]
    assert [order.split()[1:3] for order in found] == [
        ["5", "dubai-crude-202702"],
        ["5", "dubai-crude-202704"],
        ["5", "dubai-crude-202706"],
    ]


@pytest.mark.parametrize(
    ("far", "size", "shorts_done", "longs_done"),
    [
        ("gold", 1, 5, 5),
        ("gold", 1, 4, 0),
        ("gold", 1, 1, 9),
        ("gold-mini", 10, 3, 47),
        ("gold-mini", 10, 0, 95),
    ],
)
def test_the_legs_need_not_be_filled_in_step(calendar, far, size, shorts_done, longs_done):
    shorts, longs = 10 - shorts_done, 10 * size - longs_done
    rows = f"gold,202704,{-shorts}\n{far},202710,{longs}"
    rows += f"\ngold,202708,{-shorts_done}\n{far},202802,{longs_done}"
    with notes():
        assert orders(calendar, rows, on="2027-04-01")[:2] == [
            f"roll {shorts} gold-202708 {SPREAD}",
            f"roll {longs} {far}-202802 {SPREAD}",
        ]


def test_a_spread_that_cannot_avoid_thin_months_says_so(calendar):
    near, far = positions(calendar, "nikkei225,202703,-2\nnikkei225,202706,2")
    assert (near.roll_to, far.roll_to) == ("nikkei225-202709", "nikkei225-202712")
    assert "Sep 2027 is beyond the benchmark, and trading there is thin" in near.orders[0].advice


def test_a_spread_as_wide_as_the_board_rolls_leg_by_leg(calendar):
    found = positions(calendar, "gold,202612,-1\ngold,202710,1", on="2026-12-01")
    assert rolls(found) == [("2026-12-15", "gold-202708"), ("2027-10-15", "gold-202808")]
    assert "does not move the long in Gold Oct 2027, so the gap" in found[0].remarks
    assert [p.offsets for p in found] == ["gold-202710", "gold-202612"]


def test_a_chosen_policy_moves_a_spread_until_its_day_has_passed(calendar):
    rows = "topix,202703,1\ntopix-mini,202703,-10"
    for on, last_day in ("2027-03-04", "2027-03-04"), ("2027-03-05", "2027-03-11"):
        found = orders(calendar, rows, policy="front", on=on)
        assert [order.split()[-2:] for order in found] == [[last_day, "spread"]] * 2


@pytest.mark.parametrize(
    ("others", "follows"),
    [
        ("", True),
        ("gold,202704,1", True),
        ("gold,202704,1\ngold,202706,1", False),
        ("gold,202702,-1,close", False),
        ("gold-mini,202702,-1,hold", False),
        ("gold-option,202710,-1", False),
        ("gold-option,202708,-1", True),
        ("silver,202704,-1", True),
    ],
)
def test_following_the_benchmark_is_left_out_of_what_may_be_a_hedge(calendar, others, follows):
    assert orders(calendar, f"gold,202710,5\n{others}")[0].endswith("benchmark") == follows
    assert orders(calendar, f"gold,202710,5,roll\n{others}")[0].endswith("benchmark")


def test_every_month_of_a_hedge_rolls_into_the_benchmark_of_its_time(calendar):
    rows = "".join(f"dubai-crude,20270{month},9\n" for month in (1, 2, 3, 9))
    assert [order.split()[2][-6:] for order in orders(calendar, rows)] == [
        "202706",
        "202707",
        "202708",
        "202802",
    ]


def test_lots_already_rolled_do_not_send_the_rest_elsewhere(calendar):
    rows = "nikkei225,202703,80\nnikkei225,202706,20\nnikkei225,202709,2"
    assert (
        orders(calendar, rows, on="2027-02-26")[0]
        == "roll 80 nikkei225-202706 2027-02-26 2027-03-11 last-day"
    )


def test_a_standard_lot_that_has_arrived_is_not_sent_on_for_five_minis(calendar):
    book = "nikkei225,2027-06,1\nnikkei225-mini,2027-03,-5\nnikkei225-mini,2027-06,-5"
    standard, march, _ = orders(calendar, book, on="2027-03-01")
    assert "2027-06-10" in standard and "spread" not in standard + march
