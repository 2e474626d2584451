"""What the holder wants of a row. Today is Sunday 2026-12-20."""

import pytest

from books import HEADER, orders, positions
from rollcal import RollcalError
from support import rows_of, run, write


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


BOOK = "gold,202702,1\ngold,202704,1\nsilver,202702,1\ntopix,202703,1\ngold,202706,1,roll"


@pytest.mark.parametrize(
    ("intents", "expected"),
    [
        (None, [None, None, None, None]),
        ("hedge", ["hold"] * 4),
        (["金＝現受け"], ["deliver", "deliver", None, None]),
        (
            ["gold-202704=declared", "gold=deliver", "metals=close", "hedge"],
            ["deliver", "declared", "close", "hold"],
        ),
        ({"all": "close", "金 2027年2月限": "申告済み"}, ["declared", "close", "close", "close"]),
    ],
)
def test_the_narrowest_name_wins_and_a_rows_own_intent_beats_all(calendar, intents, expected):
    assert [p.intent for p in positions(calendar, BOOK, intents=intents)] == [*expected, "roll"]


def test_intents_at_the_command_line():
    write("book.csv", HEADER + BOOK)
    found = rows_of(
        run("orders book.csv --intent hedge --intent gold-202702=deliver --format csv").stdout
    )
    assert {row["line"]: row["action"] for row in found} == {
        "2": "declare",
        "3": "close",
        "4": "close",
        "6": "roll",
    }


@pytest.mark.parametrize(
    ("intents", "words"),
    [
        ("delivr", "Did you mean"),
        ("glod=roll", "Unknown product"),
        ("gold=", "not known"),
        (["gold=roll", "金=close"], "two intents"),
    ],
)
def test_an_intent_that_cannot_be_read(calendar, intents, words):
    with pytest.raises(RollcalError, match=words):
        positions(calendar, BOOK, intents=intents)
