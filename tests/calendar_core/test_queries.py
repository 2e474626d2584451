import dataclasses
import pickle
import re

import pytest

from rollcal import Calendar, Note, OutOfRangeError, RollcalError
from support import ROOT, WIDGET, day, write


def test_a_range_that_starts_too_early_gives_what_is_known(calendar):
    with pytest.warns(Note, match="lng is known from its launch on 2022-04-04") as notes:
        contracts = calendar.contracts("lng", start="2005-01-01", end="2022-04-10")
    assert len(contracts) == 15
    assert notes[0].filename == __file__


def test_a_group_names_the_products_whose_history_is_cut_short(calendar):
    with pytest.warns(Note, match=r"jgb20 \(2016-01-01\)"):
        calendar.contracts("bonds", start="2015-01-01", end="2016-06-01")


@pytest.mark.parametrize(
    ("product", "on"),
    [
        ("gold", "2009-12-31"),
        (None, "2100-01-01"),
        ("tokyo-rice", "2026-12-20"),
        ("gold", "0001-01-01"),
    ],
)
def test_a_day_outside_what_is_known(calendar, product, on):
    with pytest.raises(OutOfRangeError, match="Ask about a day in that time"):
        calendar.contracts(product, on=on)


@pytest.mark.parametrize(
    "contract", ["gold-200912", "gold-210002", "chukyo-gasoline-201101", "tokyo-rice-201501"]
)
def test_a_contract_outside_what_is_known(calendar, contract):
    with pytest.raises(OutOfRangeError, match="is known from"):
        calendar.contract(contract)


def test_an_ended_product_lists_nothing_and_says_so(calendar):
    with pytest.warns(Note, match="ended on 2026-12-22"):
        assert calendar.contracts("gold-rolling-spot", on="2027-01-04") == ()


def test_contradictory_ranges(calendar):
    with pytest.raises(RollcalError, match="Swap"):
        calendar.contracts(start="2027-01-01", end="2026-01-01")
    with pytest.raises(RollcalError, match="Leave one"):
        calendar.contracts(on="2027-01-01", end="2028-01-01")


def test_events_include_those_of_expired_contracts(calendar):
    events = calendar.events("gold", start="2026-12-24", end="2026-12-31")
    assert [(e.date.day, e.kind, e.contract_month) for e in events] == [
        (24, "listing", "202712"),
        (24, "roll", "202710"),
        (28, "delivery", "202612"),
    ]


def test_results_are_immutable_and_can_be_pickled(calendar):
    contracts = calendar.contracts("gold")
    with pytest.raises(dataclasses.FrozenInstanceError):
        contracts[0].last_trading_day = day("2026-12-24")
    copy = pickle.loads(pickle.dumps(contracts))
    assert copy == contracts and copy.columns == contracts.columns
    assert len(set(contracts)) == 6


def test_frames_have_the_same_dtypes_with_and_without_rows(calendar):
    full = calendar.events("gold").to_frame()
    empty = calendar.events("gold", end="2026-12-20").to_frame()
    assert len(full) and not len(empty)
    assert full.dtypes.to_dict() == empty.dtypes.to_dict()
    timed = calendar.contracts("gold", timed=True).to_frame()
    assert str(timed.closes_at[0]) == "2026-12-23 15:45:00+09:00"
    assert timed.payment_day.dtype == "datetime64[ns]" and timed.contract_month[0] == "202612"


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_explanation_arrives_at_its_date(calendar, lang):
    fronts = {c.product: c for c in reversed(calendar.contracts())}
    for contract in fronts.values():
        for item in calendar.explain(contract.contract, lang=lang):
            assert item.trail[-1][0] == item.day == getattr(contract, item.field)
            assert item.source and bool(item.doubts) == (item.status == "provisional")


@pytest.mark.parametrize(
    ("contract", "words"),
    [
        ("cme-petroleum-202509", "2025-09-01 (Labor Day)"),
        ("tsr20-201905", "an exception"),
        ("rss3-202208", "listing grew to 12"),
        ("lng-202205", "the product's launch"),
    ],
)
def test_explanations_name_the_cause(calendar, contract, words):
    assert words in " ".join(item.steps for item in calendar.explain(contract))


def test_the_engine_names_no_product_and_imports_no_outer_layer(calendar):
    names = "|".join(product.product for product in calendar.products())
    for file in (ROOT / "calendar_core").rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        assert not re.search(rf"\b({names})\b", source), file
        assert not re.search(r"(import|from) (click|icalendar|rollcal\.(cli|exports))", source), (
            file
        )


@pytest.mark.parametrize("on", ["1988-12-01", "2100-01-04"])
def test_a_day_outside_every_products_time(calendar, on):
    with pytest.raises(OutOfRangeError, match="rollcal knows the days from 1989-02-01"):
        calendar.contracts(on=on)


def test_a_range_without_an_end(calendar):
    assert max(e.date for e in calendar.events("gold", start="2026-11-23")) == day("2026-12-23")
    assert calendar.holidays(start="2099-12-01")[-1].date == day("2099-12-31")


def test_legs_that_share_a_single_day_are_a_spread():
    write("mine/widget.toml", WIDGET.replace("listed = 3", "listed = 1"))
    launch = '[launch]\nday = 2027-01-15\nsource = "a test"\n'
    write("mine/gadget.toml", WIDGET.replace("Widget", "Gadget") + launch)
    write(
        "mine/spreads.toml", 'format = 1\n[pair]\nfirst = "widget"\nsecond = "gadget"\nsource = "x"'
    )
    (pair,) = Calendar(rules="mine").spreads("widget", start="2027-01-15", end="2027-01-15")
    assert pair.first_trading_day == pair.last_trading_day == day("2027-01-15")
