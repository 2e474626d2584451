"""A plan as `positions` and `orders` give it, and what is due. Today is Sunday 2026-12-20."""

import pickle

import pytest

from books import HEADER, by_deadline, first, positions
from rollcal import Note
from rollcal.positions.order_kinds import ACTIONS
from rollcal.positions.planning import planner
from rollcal.positions.planning.steps import required_steps
from support import day, rows_of, run, write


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


@pytest.mark.parametrize(("on", "count"), [("2027-03-10", 0), ("2027-03-11", 1)])
def test_within_no_days_is_today(calendar, on, count):
    assert len(positions(calendar, "nikkei225,202703,1,hold", on=on, within=0)) == count


def test_what_a_position_needs(calendar):
    far, near = reversed(by_deadline(calendar, "gold,202710,5,buy,A\ngold-mini,Z26,-2,,B"))
    assert (far.rank, far.business_days_left, far.cutoff_day) == (6, 207, day("2027-10-15"))
    assert (far.roll_day, far.roll_to, far.roll_overdue) == (
        day("2026-12-24"),
        "gold-202712",
        False,
    )
    assert far.physical_delivery and not near.physical_delivery
    assert (near.side, near.quantity, near.act_by, near.line) == ("short", 2, day("2026-12-22"), 3)
    assert (near.roll_day, near.roll_to, near.roll_overdue) == (
        day("2026-12-21"),
        "gold-mini-202710",
        True,
    )


def test_within(calendar):
    rows = "gold,202710,1,buy\ngold,202702,1,buy"
    assert [len(by_deadline(calendar, rows, within=n)) for n in (3, 4, 37)] == [0, 1, 2]


def test_a_month_without_its_year_does_not_silently_become_next_years(calendar):
    with pytest.warns(Note, match="read as rss3-202712, since rss3-202612 is over"):
        by_deadline(calendar, "rss3,12月限,1,buy", on="2026-12-29")


@pytest.mark.parametrize(
    ("row", "last_quiet_day", "words"),
    [
        ("dubai-crude,202701,1,hedge", "2027-01-06", "Ask your broker by 2027-01-15"),
        ("gold,202702,1,declared", "2027-02-04", "needs the full price"),
        ("nikkei225-option,202701,1", "2026-12-28", "It trades until 2027-01-07"),
    ],
)
@pytest.mark.parametrize("command", ["positions", "orders", "orders --format csv"])
def test_both_commands_agree_on_what_is_due(calendar, command, row, last_quiet_day, words):
    write("book.csv", HEADER + row)
    next_day = calendar.business_days.shift(last_quiet_day, 1)
    quiet, due = (
        run(f"{command} book.csv --within 5 --on {on}") for on in (last_quiet_day, next_day)
    )
    assert (quiet.exit_code, due.exit_code) == (0, 1)
    assert words in " ".join(due.output.split()) and words not in quiet.output


def test_a_record_may_be_made_without_the_fields_of_later_releases(calendar):
    (order,) = first(calendar, "gold,202710,1").orders
    required = {
        name: getattr(order, name) for name in (*calendar.orders("book.csv").columns, "days")
    }
    assert type(order)(**required).cautions == ()


def test_a_last_day_that_is_cut_short_gives_its_time():
    write("book.csv", "contract,lots\nkabu365-nikkei225-202712,1")
    table, rows = (
        run(f"{query} book.csv --on 2027-12-09").stdout for query in ("orders", "positions")
    )
    assert "stops trading at 15:25" in table and "at 15:25" in rows
    assert "day session" not in table + rows


def test_a_new_action_whose_lots_stay_is_neither_merged_nor_counted_as_leaving(
    calendar, monkeypatch
):
    def with_a_reminder(account, windows):
        for step in required_steps(account, windows):
            yield from (step._replace(action="remind"), step)

    monkeypatch.setitem(ACTIONS, "remind", ACTIONS["close"]._replace(lots_leave=False))
    monkeypatch.setattr(planner, "required_steps", with_a_reminder)
    book = write("book.csv", "contract,lots,intent\ngold-202702,5,close")
    assert [(o.action, o.lots) for o in calendar.orders(book)] == [("close", 5), ("remind", 5)]
