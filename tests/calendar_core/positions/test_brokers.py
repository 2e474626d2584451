"""A broker's own cut-offs and deliveries. Today is Sunday 2026-12-20."""

import pytest

from books import by_deadline, positions
from rollcal import Note, RollcalError
from support import day, write


def test_a_brokers_cut_off_may_be_the_last_day_itself(calendar):
    broker = write("a.toml", 'format = 1\n[cutoffs]\nall = { from = "last_trading_day" }')
    assert positions(calendar, "gold,202702,1", broker=broker)[0].cutoff_day == day("2027-02-22")


def test_a_brokers_day_is_in_the_month_in_which_trading_ends(calendar):
    write("mine.toml", 'format = 1\n[cutoffs]\nall = { day = 10, if_closed = "preceding" }')
    found = by_deadline(calendar, "gasoline,202702,2,buy\ncorn,202703,1,buy", broker="mine.toml")
    assert [str(p.cutoff_day) for p in found] == ["2027-01-08", "2027-02-10"]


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
        found = by_deadline(calendar, rows, broker="mine.toml")
    assert len({str(each.message) for each in notes}) == 2
    assert {p.product: str(p.cutoff_day) for p in found} == {
        "gold": "2027-02-10",
        "gold-mini": "None",
        "silver": "2027-02-22",
        "corn": "2027-02-01",
    }
    with pytest.raises(RollcalError, match="Unknown broker"):
        by_deadline(calendar, rows, broker="nobody")


@pytest.mark.parametrize(
    ("delivers", "actions", "is_warned"),
    [
        ("", ["declare", "declare"], True),
        ("delivers = true", ["declare", "declare"], False),
        ("delivers = false", ["close", "close"], False),
        ('delivers = ["gold", "platinum"]', ["declare", "close"], False),
        ('delivers = ["ゴム"]', ["close", "declare"], False),
    ],
)
def test_what_a_broker_delivers(calendar, delivers, actions, is_warned):
    broker = write("a.toml", f"format = 1\n{delivers}\n[cutoffs]\nall = {{ day = 10 }}")
    found = positions(calendar, "gold,202702,1,deliver\nrss3,202702,1,deliver", broker=broker)
    assert [p.action for p in found] == actions
    assert ("Most brokers do not" in found[1].remarks) == is_warned


def test_a_delivered_product_that_is_not_known(calendar):
    with pytest.raises(RollcalError, match=r"a\.toml: delivers: Unknown product 'platnum'"):
        positions(
            calendar, "gold,202702,1", broker=write("a.toml", 'format = 1\ndelivers = ["platnum"]')
        )
