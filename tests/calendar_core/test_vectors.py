import numpy as np
import pandas as pd
import pytest

from rollcal import Note, OutOfRangeError, RollcalError
from support import WIDGET, day, notes, with_rules


@pytest.mark.parametrize("product", ["gold", "rss3", "jgb10"])
def test_trade_dates_agree_with_when(calendar, product):
    minutes = np.random.default_rng(1).integers(0, 10 * 365 * 24 * 60, 300)
    index = pd.Timestamp("2016-02-01", tz="UTC") + pd.to_timedelta(minutes, "min")
    expected = [calendar.when(moment, product)[0].trade_date for moment in index]
    assert list(calendar.trade_date(product, index).dt.date) == expected


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_the_roll_takes_effect_after_the_close(calendar, unit, zone):
    index = pd.to_datetime(["2026-12-22 15:45:00", "2026-12-22 15:45:01", None]).as_unit(unit)
    index = index.tz_localize("Asia/Tokyo").tz_convert(zone) if zone else index
    held = calendar.held_contract("gold", index, policy="front", days_before=0)
    assert held.iloc[:2].tolist() == ["gold-202612", "gold-202702"] and pd.isna(held.iloc[2])
    assert held.index.equals(index)


def test_a_spread_roll_counts_from_its_middle_day(calendar):
    held = calendar.held_contract("gold", [day("2027-01-12"), day("2027-01-13")], policy="index")
    assert held.tolist() == ["gold-202710", "gold-202712"]


def test_ranks_over_a_contracts_life(calendar):
    index = pd.to_datetime(
        ["2025-12-23", "2025-12-24", "2026-10-27", "2026-10-28", "2026-12-23", "2026-12-24"]
    )
    assert calendar.rank("gold", "Z26", index).fillna(0).tolist() == [0, 6, 2, 1, 1, 0]


def test_rolling_spot_is_held_until_it_ends(calendar):
    held = calendar.held_contract("gold-rolling-spot", pd.date_range("2026-12-22", periods=2))
    assert held.isna().tolist() == [False, True]


def test_outside_what_is_known(calendar):
    index = pd.to_datetime(["2009-12-31", "2010-01-04", "2099-12-30", "2100-01-04"])
    with pytest.warns(Note, match="missing values"):
        assert calendar.held_contract("gold", index).isna().tolist() == [True, False, False, True]
    with pytest.raises(OutOfRangeError):
        calendar.trade_date("gold", index[:1])


def test_a_series_keeps_its_index_and_an_empty_one_is_fine(calendar):
    column = pd.Series(pd.to_datetime(["2026-12-19"]), index=["row"])
    assert calendar.trade_date("gold", column).to_dict() == {"row": pd.Timestamp("2026-12-21")}
    assert calendar.held_contract("gold", pd.DatetimeIndex([])).empty
    with pytest.raises(RollcalError, match="to_datetime"):
        calendar.trade_date("gold", [1, 2])
    with pytest.raises(RollcalError, match="to_datetime"):
        calendar.trade_date("gold", ["01/02/2027"])


def test_an_answer_does_not_depend_on_the_rest_of_the_index(calendar):
    index = pd.date_range("2018-10-09", "2018-11-20")  # a roll was under way at the launch
    alone = [calendar.held_contract("tsr20", [one], policy="index").iloc[0] for one in index]
    assert calendar.held_contract("tsr20", index, policy="index").tolist() == alone


def test_offset(calendar):
    days = pd.date_range("2019-04-26", periods=2, freq=calendar.business_day_offset())
    assert list(days.date) == [day("2019-04-26"), day("2019-05-07")]


def test_a_contract_is_neither_held_nor_ranked_before_it_opens(calendar):
    index = pd.to_datetime(["2026-12-23 23:00", "2026-12-24 00:00", "2026-12-24 08:45"])
    assert calendar.held_contract("gold", index).tolist() == ["gold-202710"] * 2 + ["gold-202712"]
    assert calendar.rank("gold", "202712", index).fillna(0).tolist() == [0, 0, 6]
    assert calendar.held_contract("gold", ["2026-12-24"]).tolist() == ["gold-202712"]


@pytest.fixture
def short_lived():
    hours = '[[hours]]\nday = "09:00-15:00"\nnight = "17:00-06:00"\nsource = "a test"'
    known = "known_from = 2027-01-12\nknown_until = 2027-01-20\n[[spec]]"
    return with_rules(widget=WIDGET.replace("[[spec]]", known) + hours)


@pytest.mark.parametrize(
    ("moments", "days", "noted"),
    [
        (["2027-01-12 00:00", "2027-01-20 10:00"], [12, 20], False),
        (["2027-01-11 23:59:59", "2027-01-12 10:00"], [None, 12], True),
        (["2027-01-20 10:00", "2027-01-21 10:00"], [20, None], True),
        (["2027-01-15 02:00", "2027-01-16 02:00"], [15, 18], False),
    ],
)
def test_the_ends_of_what_is_known(short_lived, moments, days, noted):
    with notes() as said:
        found = short_lived.trade_date("widget", moments)
    assert [None if pd.isna(d) else d.day for d in found] == days and bool(said) == noted


def test_a_moment_on_the_last_or_first_known_day_alone(short_lived):
    assert short_lived.rank("widget", "202702", ["2027-01-12 10:00"]).tolist() == [2]
    assert short_lived.rank("widget", "202702", ["2027-01-20 10:00"]).tolist() == [1]


def test_the_years_1_and_9999_are_missing_values(calendar):
    index = pd.DatetimeIndex(np.array(["0001-01-01", "2026-12-18", "9999-12-31"], dtype="M8[s]"))
    with notes():
        assert calendar.rank("gold", "202702", index).fillna(0).tolist() == [0, 2, 0]
