"""The financial products beyond the first indices, worked out from their rules' wording."""

import pytest

from rollcal import RollcalError
from support import day, events_in, run, write

WEDNESDAYS = "nikkei225-mini-option-wednesday"


@pytest.mark.parametrize(
    ("contract", "last_day"),
    [
        ("djia-202606", "2026-06-18"),  # Juneteenth is the third Friday
        ("taiex-202602", "2026-02-20"),  # the lunar new year puts the Wednesday off to Monday
        ("nikkei225-dividend-202612", "2027-03-31"),
        ("tona3m-202606", "2026-09-15"),
        ("jgb10-option-202601", "2025-12-30"),
        ("nikkei225-mini-option-friday-20260102", "2025-12-29"),
        (f"{WEDNESDAYS}-20260211", "2026-02-09"),
    ],
)
def test_last_days(calendar, contract, last_day):
    assert calendar.contract(contract).last_trading_day == day(last_day)


def test_the_next_wednesday_takes_a_skipped_ones_place(calendar):
    months = [c.contract_month for c in calendar.contracts(WEDNESDAYS, on="2025-12-22")]
    assert months == ["20251224", "20260107", "20260114", "20260121"]
    with pytest.raises(RollcalError, match="taken not to be listed"):
        calendar.contract(WEDNESDAYS, "2026-05-06")
    with pytest.raises(RollcalError, match="not a Wednesday"):
        calendar.contract(WEDNESDAYS, "2026-05-08")


@pytest.mark.parametrize(
    "contract",
    ["usd-jpy-202712", "sp-jpx500-esg-202706", "reit-option-202706", "ftse-china50-202701"],
)
def test_a_rule_that_is_only_fitted_is_provisional(calendar, contract):
    assert calendar.contract(contract).status == "provisional"


def test_holiday_trading_that_is_not_known_is_not_guessed(calendar):
    states = [each.state for each in calendar.when("2027-01-11 10:00", ["usd-jpy", "jgb10-option"])]
    assert states == ["unknown", "closed"]


def test_the_released_groups_have_gained_nothing(calendar):
    assert [len(calendar.products(group)) for group in ("equity-index", "bonds")] == [5, 4]


@pytest.mark.parametrize(
    ("text", "contract", "side", "strike"),
    [
        ("PUT_225_270107_60000", "nikkei225-option-202701", "put", 60000),
        ("日経225オプション 27/01 C 61000", "nikkei225-option-202701", "call", 61000),
        ("N225 07JAN27 60000 P", "nikkei225-option-202701", "put", 60000),
        (
            "日経225ミニオプション 27/01 プット 60000",
            "nikkei225-mini-option-friday-20270108",
            "put",
            60000,
        ),
        ("CAL_225M_261222_58375", f"{WEDNESDAYS}-20261223", "call", 58375),
        ("PUT_JBL_261230_126.50", "jgb10-option-202701", "put", 126.5),
        ("CAL_285A_270107_270A", "securities-option-202701", "call", 270),
        ("225017203", "securities-option-202701", "put", None),
    ],
)
def test_an_options_row_keeps_its_strike_and_side(calendar, text, contract, side, strike):
    (held,) = calendar.positions(write("book.csv", f"contract,quantity\n{text},-2"))
    assert (held.contract, held.put_call, held.strike, held.action) == (
        contract,
        side,
        strike,
        "hold",
    )


def test_a_years_sq_days(calendar):
    found = calendar.sq_days(start="2023-01-01", end="2023-12-31")
    assert [sq.date.month for sq in found if sq.major] == [3, 6, 9, 12]
    assert (len(found), found[7].date) == (12, day("2023-08-10"))  # the 11th is Mountain Day
    assert run("sq 2027 -o sq.ics").exit_code == 0
    events = events_in("sq.ics")
    assert len(events) == 12
    assert events["rollcal-sq-202703"].summary.value == "Major SQ: Mar 27"
