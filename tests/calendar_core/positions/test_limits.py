"""Position limits, and whose they are. Today is Sunday 2026-12-20."""

import pytest

from books import by_deadline, orders, positions
from rollcal import PositionsError, RollcalError
from support import day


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
    (p,) = by_deadline(calendar, f"{row},buy")
    assert (p.limit_day and (str(p.limit_day), p.limit)) == ordinary
    assert (
        p.commercial_limit_day and (str(p.commercial_limit_day), p.commercial_limit)
    ) == commercial
    assert p.limits_as_of


def test_limits_add_up_rows_per_account_and_side(calendar):
    rows = "".join(f"platinum,202702,60,{rest}\n" for rest in ("buy,A", "buy,A", "sell,A", "buy,B"))
    assert {p.line: p.limit for p in by_deadline(calendar, rows)} == {
        2: 100,
        3: 100,
        4: None,
        5: None,
    }


def test_the_large_position_report(calendar):
    found = by_deadline(
        calendar, "platinum,202710,20,buy,A\nplatinum,202710,11,buy,B\nplatinum,202710,10,buy,B"
    )
    assert [p.report_threshold for p in found] == [None, 20, 20]


def test_what_the_policys_month_cannot_hold_goes_further_out(calendar):
    (p,) = by_deadline(calendar, "azuki,202701,200,buy", policy="front")
    # The limits are 20 lots in the front month, 50 in the second and 150 in the third.
    assert [(order.to_contract[-2:], order.lots) for order in p.orders] == [
        ("02", 50),
        ("03", 100),
        ("03", 30),
        ("04", 20),
    ]
