"""Continuous series, rolls that follow the market, and their cost. Every price is made up."""

import random
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest

from rollcal import Note, PolicyError, RollcalError
from support import day, run, write

# The benchmark moves to December on the 24th.
PRICES = """date,contract,price
2026-12-22,gold-202710,100
2026-12-23,gold-202710,110
2026-12-24,gold-202710,120
2026-12-24,gold-202712,150
2026-12-25,gold-202710,121
2026-12-25,gold-202712,160
"""


def without(*starts):
    lines = [line for line in PRICES.splitlines() if not line.startswith(starts)]
    return write("prices.csv", "\n".join(lines))


@pytest.mark.parametrize(
    ("adjust", "adjusted"),
    [
        ("difference", [130, 140, 150, 160]),
        ("ratio", [125, 137.5, 150, 160]),
        ("none", [100, 110, 150, 160]),
    ],
)
def test_adjustments(calendar, adjust, adjusted):
    series = calendar.continuous("gold", without(), adjust=adjust)
    assert [row.adjusted for row in series] == adjusted
    assert [(row.contract[-2:], row.price, row.gap) for row in series] == [
        ("10", 100, None),
        ("10", 110, None),
        ("12", 150, 30),
        ("12", 160, None),
    ]


def test_a_missing_day_stays_level(calendar):
    with pytest.warns(Note, match="2026-12-23.*stays level"):
        series = calendar.continuous("gold", without("2026-12-23"))
    assert [(row.price, row.estimated) for row in series[:2]] == [(100, False), (100, True)]


def test_a_missing_roll_price_takes_the_gap_of_the_nearest_day(calendar):
    with pytest.warns(Note, match="that of 2026-12-25"):
        series = calendar.continuous("gold", without("2026-12-24,gold-202710"))
    assert (series[2].gap, series[2].estimated) == (39, True)


def test_without_any_day_in_common_there_is_no_jump(calendar):
    with pytest.warns(Note, match="joined without a change"):
        series = calendar.continuous(
            "gold", without("2026-12-24,gold-202710", "2026-12-25,gold-202710")
        )
    assert [row.adjusted for row in series] == [140, 150, 150, 160]


def random_market(calendar, product, seed):
    chance, days = random.Random(seed), calendar.business_days
    return pd.DataFrame(
        [
            (today, contract.contract, *(chance.randint(900, 1100) for _ in range(3)))
            for today in (days.shift("2025-01-06", n) for n in range(130))
            for contract in calendar.contracts(product, on=today)
        ],
        columns=["date", "contract", "price", "volume", "open_interest"],
    )


@pytest.mark.parametrize("product", ["gold", "rss3", "corn", "dubai-crude"])
@pytest.mark.parametrize("policy", ["active", "front", "index", "volume", "open-interest"])
@pytest.mark.filterwarnings("ignore:corn. it had no trade")
def test_adjusted_changes_are_those_of_the_contract_held(calendar, product, policy):
    market = random_market(calendar, product, seed=product + policy)
    price = market.set_index(["date", "contract"]).price
    for adjust, change in ("difference", lambda a, b: b - a), ("ratio", lambda a, b: b / a):
        series = calendar.continuous(product, market, policy=policy, adjust=adjust)
        assert len(series) == 130
        assert series[-1].adjusted == series[-1].price
        for before, row in pairwise(series):
            held = change(before.price, price[row.date, before.contract])
            assert change(before.adjusted, row.adjusted) == pytest.approx(held)


@pytest.mark.parametrize("seed", range(4))
def test_the_market_is_followed_without_looking_ahead_or_going_back(calendar, seed):
    market = random_market(calendar, "rss3", seed)
    held = [row.contract for row in calendar.continuous("rss3", market, policy="volume")]
    assert held == sorted(held)
    for today, contract in zip(market.date.unique(), held, strict=True):
        assert today < calendar.contract(contract).cutoff_day
    cut = market.date.unique()[40]
    changed = market.assign(volume=market.volume.where(market.date < cut, 2000 - market.volume))
    again = [row.contract for row in calendar.continuous("rss3", changed, policy="volume")]
    assert again[:41] == held[:41]


@pytest.mark.filterwarnings("ignore:Rolls without both prices")
def test_a_contract_that_keeps_the_lead_is_left_on_its_cut_off(calendar):
    days = [calendar.business_days.shift("2026-12-10", n) for n in range(7)]
    rows = [(d, c, v) for d in days for c, v in (("gold-202612", 9), ("gold-202704", 1))]
    market = pd.DataFrame(rows, columns=["date", "contract", "volume"])
    (roll,) = calendar.rolls("gold", policy="volume", prices=market)
    assert (roll.roll_day, roll.to_contract) == (day("2026-12-15"), "gold-202704")


def test_following_the_market_needs_its_figures(calendar):
    with pytest.raises(PolicyError, match="prices"):
        calendar.rolls("gold", policy="volume")
    with pytest.raises(RollcalError, match="workbooks"):
        calendar.continuous("gold", without(), policy="volume")


def test_what_a_roll_costs(calendar):
    (roll,) = calendar.rolls("gold", prices=without())
    assert (roll.from_price, roll.to_price, roll.gap, roll.gap_yen) == (120, 150, 30, 30_000)


def test_what_a_positions_roll_and_delivery_come_to(calendar):
    book = write("book.csv", "contract,quantity,account\ngold-202710,2,A\ngold-202710,-3,B")
    found = calendar.positions(book, on="2026-12-24", prices=without())
    assert [(p.roll_cost, p.delivery_amount) for p in found] == [
        (60_000, 240_000),
        (-90_000, 360_000),
    ]


def test_a_plot():
    without()
    assert run("continuous gold --prices prices.csv --plot gold.svg").exit_code == 0
    assert all(word in Path("gold.svg").read_text() for word in ("Adjusted", "Roll"))
    assert "End it in .png" in run("continuous gold --prices prices.csv --plot gold").output
