import pytest

from rollcal import Note, PositionsError, RollcalError
from support import day, write

HEADER = "product,month,quantity,side,account,intent\n"


def positions(calendar, rows, **options):
    return calendar.positions(write("book.csv", HEADER + rows), **options)


def test_what_a_position_needs(calendar):
    far, near = reversed(positions(calendar, "gold,202710,5,buy,A\ngold-mini,Z26,-2,,B"))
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


@pytest.mark.parametrize(
    ("row", "ordinary", "commercial"),
    [
        ("platinum,202706,100", None, None),
        ("platinum,202706,101", ("2027-06-01", 100), None),
        ("platinum,202706,151", ("2027-05-06", 150), None),
        ("platinum,202706,201", ("2027-02-24", 200), None),
        ("platinum,202706,650", ("2027-02-24", 200), ("2027-06-01", 600)),
        ("platinum,202612,201", ("2026-12-20", 100), None),
        ("gold,202710,5001", ("2026-12-20", 5000), None),
        # It becomes the front month on 28 December, but oil ranks wait for the new month.
        ("gasoline,202702,251", ("2027-01-04", 250), None),
        ("gold-mini,202702,99999", None, None),
    ],
)
def test_limits(calendar, row, ordinary, commercial):
    (p,) = positions(calendar, f"{row},buy")
    assert (p.limit_day and (str(p.limit_day), p.limit)) == ordinary
    assert (
        p.commercial_limit_day and (str(p.commercial_limit_day), p.commercial_limit)
    ) == commercial
    assert p.limits_as_of


def test_limits_add_up_rows_per_account_and_side(calendar):
    rows = "".join(f"platinum,202702,60,{rest}\n" for rest in ("buy,A", "buy,A", "sell,A", "buy,B"))
    assert {p.line: p.limit for p in positions(calendar, rows)} == {
        2: 100,
        3: 100,
        4: None,
        5: None,
    }


def rolls(found):
    return [(str(p.roll_day), p.roll_to) for p in sorted(found, key=lambda p: p.line)]


@pytest.mark.parametrize(
    ("row", "options", "expected"),
    [
        ("gold,202710,1", {"on": "2026-12-24"}, ("2026-12-24", "gold-202712")),
        ("gold,202710,1", {"on": "2026-12-25"}, ("2026-12-25", "gold-202712")),
        # Once the benchmark's window has closed, there is no hurry until the cut-off.
        ("gold,202710,1", {"on": "2027-01-20"}, ("2027-10-15", "gold-202808")),
        ("gold,202702,1", {}, ("2027-02-15", "gold-202712")),
        ("gold,202702,1", {"days_before": 2}, ("2027-02-10", "gold-202712")),
        # The new month opens on the 24th, so no earlier day is to be had.
        ("gold,202710,1", {"days_before": 1}, ("2026-12-24", "gold-202712")),
        ("nikkei225-mini,202703,1", {"days_before": 3}, ("2027-03-08", "nikkei225-mini-202706")),
        ("platinum,202702,120", {}, ("2027-01-29", "platinum-202712")),
        ("nikkei225-mini,202703,1", {}, ("2027-03-11", "nikkei225-mini-202706")),
        ("nikkei225-micro,202701,1", {}, ("2027-01-07", "nikkei225-micro-202703")),
        ("lng,202702,1", {}, ("2026-12-30", "lng-202703")),
        ("dubai-crude,202701,1", {}, ("2027-01-15", "dubai-crude-202706")),
        ("corn,202703,1", {"policy": "front"}, ("2027-02-01", "corn-202705")),
        ("platinum,202702,120", {"policy": "cutoff"}, ("2027-01-29", "platinum-202704")),
        ("jgb10,202703,1", {"broker": "ib"}, ("2027-03-11", "jgb10-202706")),
    ],
)
def test_when_to_roll_and_into_what(calendar, row, options, expected):
    found = positions(calendar, f"{row},buy", **options)
    assert rolls(found) == [expected] and not (found[0].urgent or found[0].roll_overdue)
    order = found[0].orders[0]
    assert order.first_day <= found[0].action_day == found[0].roll_day <= order.last_day


def test_a_chosen_policys_day_may_pass_without_a_real_deadline(calendar):
    (p,) = positions(calendar, "gold,202704,1,buy", policy="loss-limited")
    assert (p.roll_day, p.roll_to, p.roll_overdue, p.urgent) == (
        day("2026-12-21"),
        "gold-202708",
        True,
        False,
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "gold,202704,10,sell\ngold,202710,10,buy",
            [("2027-04-15", "gold-202708"), ("2027-04-15", "gold-202802")],
        ),
        (
            "rss3,202703,4,buy\ntsr20,202704,4,sell",
            [("2027-03-15", "rss3-202708"), ("2027-03-15", "tsr20-202709")],
        ),
        ("gold,202710,5,buy\ngold,202710,1,sell", [("2026-12-24", "gold-202712")] * 2),
        # In two accounts they are no spread.
        (
            "gold,202704,10,sell,A\ngold,202710,10,buy,B",
            [("2027-04-15", "gold-202802"), ("2026-12-24", "gold-202712")],
        ),
        # The liquid month is held on the other side, and stays.
        (
            "gold,202612,1,sell\ngold,202710,1,buy,,hold",
            [("2026-12-21", "gold-202708"), ("None", None)],
        ),
    ],
)
def test_offsetting_legs(calendar, rows, expected):
    assert rolls(positions(calendar, rows)) == expected


def test_a_spread_too_wide_to_move_as_one_rolls_leg_by_leg(calendar):
    found = positions(calendar, "gold,202612,1,sell\ngold,202710,1,buy", on="2026-12-01")
    assert rolls(found) == [("2026-12-15", "gold-202708"), ("2027-10-15", "gold-202808")]
    assert all("changes the spread" in p.remarks for p in found)
    assert [p.offsets for p in found] == ["gold-202710", "gold-202612"]


@pytest.mark.parametrize(
    ("row", "on", "action", "action_day", "words"),
    [
        ("gold,202612,2,buy,,declared", "2026-12-24", "deliver", "2026-12-28", "by 12:00"),
        (
            "soybean,202612,4,sell,,declared",
            "2026-12-20",
            "deliver",
            "2026-12-25",
            "when it closes",
        ),
        # Payment is due on the business day before unloading, which may be on the window's first.
        ("corn,202703,1,buy,,declared", "2027-02-25", "deliver", "2027-02-26", "full price ready"),
        (
            "corn,202701,1,buy,,deliver",
            "2026-12-31",
            "deliver",
            "2027-01-01",
            "closes on 2027-01-31",
        ),
        ("tsr20,202701,4,buy,,deliver", "2027-01-05", "deliver", "2027-01-18", "provides the ship"),
        ("tsr20,202703,3,sell,,deliver", "2026-12-20", "close", "2027-02-15", "whole delivery"),
        (
            "gasoline,202702,2,buy,,deliver",
            "2027-01-26",
            "deliver",
            "2027-02-01",
            "ask your broker",
        ),
        # Shipment on Monday 15 February is day 1, and the 23rd is a holiday.
        ("tsr20,202701,4,sell,,deliver", "2027-02-16", "deliver", "2027-02-26", "documents"),
        ("gasoline,202702,3,buy,,deliver", "2026-12-20", "reduce", "2027-01-15", "Close 1 lot"),
        ("gasoline,202702,4,buy,,deliver", "2026-12-20", "declare", "2027-01-15", "take delivery"),
        ("gold,202702,2,sell,,deliver", "2027-02-16", "declare", "2027-02-16", "do so now"),
        ("platinum,202702,180,sell,,deliver", "2026-12-20", "reduce", "2026-12-30", "Close 30"),
        ("gold,202702,1,buy,,hold", "2026-12-20", "close", "2027-02-15", "Close 1 lot"),
        ("gold-mini,202612,1,buy", "2026-12-23", "settle", "2026-12-24", "in cash"),
        ("gold-option,202612,1,buy", "2026-12-23", "exercise", "2026-12-23", "by 16:00"),
        ("gold-option,202702,1,buy,,roll", "2026-12-20", "hold", "2027-02-19", "No roll"),
        ("power-east-base,202708,1,buy", "2026-12-20", "hold", "2027-08-30", "another period"),
        ("gold-rolling-spot,,2,buy", "2026-12-20", "close", "2026-12-22", "pocket-gold-100-202712"),
        ("azuki,202704,501,buy,,hold", "2026-12-20", "reduce", "2026-12-21", "Close 1 lot now"),
        ("gold,202710,5001,buy,,hold", "2026-12-20", "reduce", "2026-12-21", "Close 1 lot now"),
    ],
)
def test_what_is_due_without_a_roll(calendar, row, on, action, action_day, words):
    (p,) = positions(calendar, row, on=on)
    assert (p.action, p.action_day, p.roll_day) == (action, day(action_day), None)
    assert words in f"{p.advice} {p.remarks}"


@pytest.mark.parametrize(
    ("row", "words"),
    [("tsr20,202701,3,buy", "units of 4 lots"), ("corn,202701,1,buy,,roll", "did not intend")],
)
def test_a_delivery_that_has_gone_wrong_is_urgent(calendar, row, words):
    (p,) = positions(calendar, row, on="2027-01-05", within=0)
    assert p.urgent and p.advice.startswith("Call your broker now")
    assert words in f"{p.advice} {p.remarks}"


def test_a_holder_is_told_that_the_benchmark_has_moved_on(calendar):
    (left,) = positions(calendar, "gold,202710,1,buy", on="2027-01-20")
    assert "Dec 2027, which is the benchmark today" in left.remarks and not left.urgent


def test_a_month_without_its_year_does_not_silently_become_next_years(calendar):
    with pytest.warns(Note, match="read as rss3-202712, since rss3-202612 is over"):
        positions(calendar, "rss3,12月限,1,buy", on="2026-12-29")


def test_a_brokers_day_is_in_the_month_in_which_trading_ends(calendar):
    write("mine.toml", 'format = 1\n[cutoffs]\nall = { day = 10, if_closed = "preceding" }')
    found = positions(calendar, "gasoline,202702,2,buy\ncorn,202703,1,buy", broker="mine.toml")
    assert [str(p.cutoff_day) for p in found] == ["2027-01-08", "2027-02-10"]


def test_a_row_stays_until_its_delivery_is_over(calendar):
    assert positions(calendar, "corn,202701,1,buy", on="2027-01-31")[0].rank is None
    with pytest.raises(PositionsError, match="last known date was 2027-01-31"):
        positions(calendar, "corn,202701,1,buy", on="2027-02-01")


def test_a_roll_past_a_leg_that_stays_says_so(calendar):
    near, _ = positions(calendar, "gold,202702,2,buy\ngold,202704,2,sell,,hold")
    assert "reverses the spread" in near.remarks


def test_both_sides_of_one_month_are_no_spread(calendar):
    assert not any(
        "spread" in p.remarks for p in positions(calendar, "gold,G27,3,buy\ngold,G27,3,sell")
    )


def test_after_the_cut_off_closing_is_offered_too(calendar):
    assert "Or close it" in positions(calendar, "gold,202612,1,buy")[0].remarks


def test_the_large_position_report(calendar):
    found = positions(
        calendar, "platinum,202710,20,buy,A\nplatinum,202710,11,buy,B\nplatinum,202710,10,buy,B"
    )
    assert [p.report_threshold for p in found] == [None, 20, 20]


def test_what_the_policys_month_cannot_hold_goes_further_out(calendar):
    (p,) = positions(calendar, "azuki,202701,200,buy", policy="front")
    # The limits are 20 lots in the front month, 50 in the second and 150 in the third.
    assert [(order.to_contract[-2:], order.lots) for order in p.orders] == [
        ("02", 50),
        ("03", 100),
        ("03", 30),
        ("04", 20),
    ]


def test_a_brokers_own_file(calendar):
    write(
        "mine.toml",
        'format = 1\n[cutoffs]\nmetals = { day = 10, if_closed = "preceding" }\n'
        '"金ミニ" = "none"\nsilver = { day = "last-day" }',
    )
    with pytest.warns(Note, match="for corn is not known|silver can fall after") as notes:
        rows = "".join(
            f"{name},1,buy\n" for name in ("gold,G27", "GLDM,G27", "silver,G27", "corn,H27")
        )
        found = positions(calendar, rows, broker="mine.toml")
    assert len({str(each.message) for each in notes}) == 2
    assert {p.product: str(p.cutoff_day) for p in found} == {
        "gold": "2027-02-10",
        "gold-mini": "None",
        "silver": "2027-02-22",
        "corn": "2027-02-01",
    }
    with pytest.raises(RollcalError, match="Unknown broker"):
        positions(calendar, rows, broker="nobody")


def test_within(calendar):
    rows = "gold,202710,1,buy\ngold,202702,1,buy"
    assert [len(positions(calendar, rows, within=n)) for n in (3, 4, 37)] == [0, 1, 2]
