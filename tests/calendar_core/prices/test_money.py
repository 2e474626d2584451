"""Price bands, position limits and the deposit for loss-limited trading."""

from pathlib import Path

import pytest

from rollcal import RollcalError
from support import notes, rows_of, run

# The ready reckoner in the source `broker-loss-limited`.
PUBLISHED = rows_of(Path(__file__).with_name("published_deposits.csv").read_bytes())


def test_a_side_may_be_japanese(calendar):
    own, english = (
        calendar.deposit("gold", price=4000, side=side, order="limit") for side in ("買", "buy")
    )
    assert own == english


def test_the_brokers_tables(calendar):
    figures = [
        (row["product"], row["price"], *column.split("-"), int(row[column]))
        for row in PUBLISHED
        for column in list(row)[2:]
    ]
    ours = [
        calendar.deposit(product, price=price, side=side, order=order)[0].deposit
        for product, price, order, side, _ in figures
    ]
    differing = [
        (*theirs, own) for theirs, own in zip(figures, ours, strict=True) if theirs[-1] != own
    ]
    assert len(figures) == 220
    # Every other row of that column is 15,000 below the one above, which is 209,000.
    assert differing == [("tokyo-rice", "10000", "limit", "buy", 200_000, 194_000)]


@pytest.mark.parametrize(("side", "yen"), [("buy", 458_000), ("sell", 482_000)])
def test_the_brokers_worked_examples_of_a_filled_order(calendar, side, yen):
    (found,) = calendar.deposit("gold", price=4000, side=side, order="filled", lots=2)
    assert (found.deposit, found.surcharge, found.as_of) == (2 * yen, 0, "2011-2013")


@pytest.mark.parametrize("rate", ["5%", "５％", 5, 0.05])
def test_todays_width_and_rate(calendar, rate):
    # (24,000 - 400) x 95% = 22,420; the surcharge is 400 x 4 x 5% x 1,000.
    (found,) = calendar.deposit(
        "gold", price="24,000", side="buy", order="limit", width=400, rate=rate
    )
    assert (found.margin, found.surcharge, found.as_of) == (1_580_000, 80_000, None)


@pytest.mark.parametrize(
    ("product", "changes", "message"),
    [
        ("gold", {"price": "0"}, "above zero"),
        ("gold", {"price": float("nan")}, "price"),
        ("gold", {"price": 100}, "too low"),
        ("gold", {"lots": 0}, "1 or more"),
        ("gold", {"side": "bye"}, "buy"),
        ("gold", {"rate": "120%"}, "below 100%"),
        ("rss3", {}, "--width and --rate"),
        ("gold", {"rate": 0.5}, "a share or a percentage"),
    ],
)
def test_a_deposit_that_cannot_be_worked_out(calendar, product, changes, message):
    with pytest.raises(RollcalError, match=message):
        calendar.deposit(product, **{"price": 4000, "side": "buy", "order": "limit", **changes})


def bands(calendar, **given):
    found = calendar.limits("gold", **given)
    return [(each.lower, each.upper) for each in found if each.kind == "static-band"]


def test_a_band_ends_on_the_farthest_ticks_within_it(calendar):
    # 5%, 10% and 15% of 24,872 are 1,243.6, 2,487.2 and 3,730.8.
    assert bands(calendar, price=24872) == [(23629, 26115), (22385, 27359), (21142, 28602)]


def test_bands_are_those_of_the_day(calendar):
    assert bands(calendar, price=7000, on="2022-04-04")[0] == (6600, 7400)
    assert bands(calendar, price=7000, on="2022-04-05")[0] == (6650, 7350)
    with pytest.warns(match="No price band of gold is known"):
        assert bands(calendar, on="2015-01-05") == []


def test_every_limit_shows_its_date(calendar):
    assert all(each.as_of and each.source for each in calendar.limits("platinum"))
    assert "2019-05" in run("limits platinum").output
    assert "2011-2013" in run("deposit gold --price 4000 --side buy --order limit").output


ORDER = {"price": 24000, "side": "buy", "order": "limit"}


@pytest.mark.parametrize(
    ("product", "given", "message"),
    [
        ("topix", {"width": 400}, "give its --width and --rate"),
        ("gold", {"width": 24000}, "too low"),
        ("gold", {"rate": "100%"}, "below 100%"),
    ],
)
def test_terms_that_give_no_deposit(calendar, product, given, message):
    with pytest.raises(RollcalError, match=message):
        calendar.deposit(product, **ORDER, **given)


def test_one_figure_of_your_own_leaves_the_other_dated(calendar):
    (found,) = calendar.deposit("gold", **ORDER, rate=0.2)
    assert found.as_of and found.percent == 20


@pytest.mark.parametrize(("price", "status"), [(24025, "provisional"), (24024, "confirmed")])
def test_a_price_halfway_between_strikes_is_in_doubt(calendar, price, status):
    with notes():
        assert calendar.limits("gold-option", underlying=price)[-1].status == status


@pytest.mark.parametrize("lots", ["1.5", "-"])
def test_net_lots_are_whole(calendar, lots):
    with notes(), pytest.raises(RollcalError, match="not a whole number"):
        calendar.limits("gasoline", on="2008-01-07", net_lots=lots, net_assets=1)


def test_limits_say_where_there_are_none(calendar):
    assert [x.applies_to for x in calendar.limits("dubai-crude")[:2]] == ["none", "none"]
    assert [x.lots for x in calendar.limits("gold", holder="ordinary")[:2]] == [5000, 100]


def test_a_rate_of_one_is_one_percent(calendar):
    order = {"price": 24000, "side": "buy", "order": "limit", "width": 400}
    assert calendar.deposit("gold", **order, rate=1) == calendar.deposit("gold", **order, rate="1%")


def test_limits_by_holder(calendar):
    found = {
        x.applies_to: x.lots
        for x in calendar.limits("corn", holder="member")
        if x.kind == "member-limit"
    }
    assert found == {
        "expiry-month": 600,
        "month-before-expiry": 1200,
        "rank-2": 3000,
        "each-month": 6000,
    }
