import pytest

from rollcal import Note, PolicyError, RollcalError
from support import day


def rolls(calendar, product, start, end, **options):
    found = calendar.rolls(product, start=start, end=end, **options)
    return [(str(r.roll_day), r.from_contract[-6:], r.to_contract[-6:]) for r in found]


@pytest.mark.parametrize(
    ("product", "policy", "expected"),
    [
        ("gold", "active", ("2026-12-24", "202710", "202712")),
        ("gold", "front", ("2026-12-16", "202612", "202702")),
        ("gold", "cutoff", ("2026-12-15", "202612", "202702")),
        ("gold", "loss-limited", ("2026-12-23", "202708", "202710")),
        ("gold-mini", "active", ("2026-12-24", "202710", "202712")),
        ("gold-option", "active", ("2026-12-25", "202710", "202712")),
        ("rss3", "active", ("2026-12-23", "202705", "202706")),
        ("corn", "cutoff", ("2026-12-01", "202701", "202703")),
        ("nikkei225", "active", ("2026-12-10", "202612", "202703")),
    ],
)
def test_december_2026(calendar, product, policy, expected):
    assert rolls(calendar, product, "2026-12-01", "2026-12-31", policy=policy) == [expected]


def test_the_index_rolls_in_fifths_in_the_month_after_an_expiry(calendar):
    expected = [(f"2027-01-{d:02}", "202710", "202712") for d in (8, 12, 13, 14, 15)]
    assert rolls(calendar, "gold", "2026-12-01", "2027-02-28", policy="index") == expected


def test_days_before(calendar):
    found = rolls(calendar, "gold", "2026-12-01", "2026-12-31", policy="front", days_before=0)
    assert found == [("2026-12-23", "202612", "202702")]
    with pytest.raises(PolicyError, match="does not trade"):
        calendar.rolls("gold", policy="front", days_before=240)
    with pytest.raises(RollcalError, match="Give 0 to 250"):
        calendar.rolls("gold", days_before=-1)


def test_a_group_leaves_out_what_the_policy_misses_and_says_why(calendar):
    with pytest.warns(Note, match="cannot apply to shanghai-rubber: no brokers' cut-off"):
        found = calendar.rolls("rubber", policy="cutoff")
    assert {roll.product for roll in found} == {"rss3", "tsr20"}


def test_rolling_spot_reports_its_rollover_and_its_end(calendar):
    with pytest.warns(Note, match=r"daily .* 2026-12-22"):
        assert calendar.rolls("gold-rolling-spot") == ()


def test_spreads(calendar):
    # The exchange's table of 2019: TSR20 August opened on 1 February; RSS3 July ended on 25 July.
    rubber = {s.first_contract: s for s in calendar.spreads("rss3", start="2019-06-10")}
    pair = rubber["rss3-201907"]
    assert pair.second_contract == "tsr20-201908"
    assert (pair.first_trading_day, pair.last_trading_day) == (day("2019-02-01"), day("2019-07-25"))
    minis = calendar.spreads("platinum-mini")
    assert [s.first_contract[-6:] == s.second_contract[-6:] for s in minis] == [True] * 6


@pytest.mark.parametrize("product", ["nikkei225-mini", "nikkei225-micro"])
def test_a_benchmark_of_quarters(calendar, product):
    assert rolls(calendar, product, "2027-01-01", "2027-06-30") == [
        ("2027-03-11", "202703", "202706"),
        ("2027-06-10", "202706", "202709"),
    ]


def test_a_roll_after_the_cutoff_keeps_its_day_and_is_marked(calendar):
    (roll,) = calendar.rolls("corn", policy="front", start="2027-02-01", end="2027-02-28")
    assert (roll.roll_day, roll.after_cutoff) == (day("2027-02-05"), True)
    assert not any(roll.after_cutoff for roll in calendar.rolls("corn", policy="cutoff"))


def test_a_window_that_is_open_is_an_event(calendar):
    found = calendar.events("soybean", end="2026-12-31")
    assert [(e.contract, e.end_date) for e in found] == [("soybean-202612", day("2026-12-25"))]


def test_every_week_with_a_last_day_of_its_own_is_held(calendar):
    rolls = calendar.rolls("power-east-base-weekly", start="2027-01-10", end="2027-01-30")
    assert [roll.from_contract[-4:] for roll in rolls] == ["0115", "0122", "0129"]
