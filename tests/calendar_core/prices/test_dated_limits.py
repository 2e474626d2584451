"""Limits of earlier times, worked out by hand from the exchanges' texts."""

import pytest

from rollcal import Note, OutOfRangeError, RollcalError

pytestmark = pytest.mark.filterwarnings("ignore:These are the rules of 2007")


def in_2008(calendar, product, **given):
    return {(x.kind, x.applies_to): x for x in calendar.limits(product, on="2008-06-02", **given)}


def test_the_oil_markets_limits(calendar):
    light, crude = in_2008(calendar, "kerosene"), in_2008(calendar, "dubai-crude")
    assert [x.lots for x in light.values() if x.kind == "member-limit"] == [500, 1000, 3000]
    assert [x.lots for x in light.values() if x.kind == "commercial-limit"] == [2000, 3000, 5000]
    assert crude["commercial-limit", "each-month"].lots == 12800
    broker = crude["broker-limit", "each-month"]
    assert (broker.lots, broker.percent) == (6400, 10) and ("no-band", "rank-1") in crude


def test_margins_from_a_width(calendar):
    found = in_2008(calendar, "gasoline", width=2700, price=90000)
    assert found["basic-margin", "each-lot"].yen == 2700 * 50 * 1.5
    assert found["temporary-margin", "each-lot"].yen == 2700 * 50 * 0.5
    assert found["static-band", "normal"].upper == 92700


@pytest.mark.parametrize(
    ("product", "holder", "lots", "assets", "yen"),
    [
        ("gasoline", "member", 1200, 499_999_999, 0),
        ("gasoline", "member", -1300, 499_999_999, 100 * 90_000),
        ("gasoline", "member", 2400, 500_000_000, 100 * 90_000),
        ("gasoline", "member", 99_999, 20_000_000_000, 0),
        ("kerosene", "commercial", 22_501, "20,000,000,000", 20_000),
        ("dubai-crude", "member", 33_510, 10_000_000_000, 10 * 50_000),
        ("dubai-crude", "commercial", 33_510, 10_000_000_000, 10 * 70_000),
    ],
)
def test_the_surcharge(calendar, product, holder, lots, assets, yen):
    found = in_2008(calendar, product, holder=holder, net_lots=lots, net_assets=assets)
    assert found[f"{holder}-surcharge", "total"].yen == yen


def test_they_answer_for_their_own_time_alone(calendar):
    with pytest.warns(Note, match="JSCC"):
        assert not any(x.yen for x in calendar.limits("gasoline", width=2700))
    for product, on in ("gasoline", "2007-09-28"), ("gold", "2008-06-02"):
        with pytest.raises(OutOfRangeError):
            calendar.limits(product, on=on)
    with pytest.raises(RollcalError, match="Give the other"):
        in_2008(calendar, "gasoline", net_lots=5)


@pytest.mark.parametrize(
    ("product", "price", "widths"),
    [
        ("palladium", 8000, [300, 450, 600]),
        ("corn", 30000, [1500]),
        ("gold-option", 9, [200, 350, 500]),
        ("gold-option", 10, [300, 450, 600]),
        ("gold-option", 99, [400, 550, 700]),
        ("gold-option", 100, [550, 700, 850]),
    ],
)
def test_the_fixed_bands_before_the_percentages(calendar, product, price, widths):
    found = calendar.limits(product, on="2021-01-04", price=price)
    assert [x.width for x in found if x.kind == "static-band"] == widths


@pytest.mark.parametrize(("settlement", "middle"), [(21413, 21400), (21426, 21450)])
def test_gold_options_strikes(calendar, settlement, middle):
    with pytest.warns(Note, match="No price band"):
        strikes = calendar.limits("gold-option", on="2026-06-29", underlying=settlement)[-1]
    assert (strikes.kind, strikes.lower, strikes.upper) == ("strikes", middle - 1000, middle + 1000)


@pytest.mark.parametrize(("on", "percent"), [("2022-04-04", None), ("2022-04-05", 5)])
def test_a_band_holds_from_its_first_day(calendar, on, percent):
    assert next(x.percent for x in calendar.limits("gold", on=on) if "band" in x.kind) == percent


def test_the_first_day_of_limits_and_of_business_days(calendar):
    assert calendar.business_days.is_business_day("1989-02-01")
    with pytest.raises(OutOfRangeError):
        calendar.limits("gold", on="2009-12-31")
    with pytest.warns(UserWarning, match="No price band"):
        assert calendar.limits("gold", on="2010-01-01")
