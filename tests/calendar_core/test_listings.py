"""Which contracts exist, and when they open.

The widget ends on the 15th: on 2026-12-15, 2027-01-15, 02-15, 03-15 and 04-15. Three are listed,
so 2027-04 opens on 2027-01-18.
"""

import pytest

from rollcal import Calendar, OutOfRangeError, PolicyError, RuleError
from rollcal.reference import Reference
from support import (
    LAST_DAY_RULE,
    SOURCE,
    WIDGET,
    closing,
    day,
    exception,
    months,
    notes,
    with_rules,
    write,
)


def widget(more="", top=""):
    return with_rules(widget=WIDGET.replace("[[spec]]", f"{top}\n[[spec]]") + more)


def first_step(calendar, contract, field="first_trading_day"):
    return next(each.trail[0][1] for each in calendar.explain(contract) if each.field == field)


def test_an_exception_may_open_a_far_month_before_nearer_ones():
    far = exception("2027-12", "first_trading_day", "2026-12-01")
    calendar = widget(exception("2026-06", "first_trading_day", "2026-03-02") + far)
    assert months(calendar, "2026-12-18") == ["202701", "202702", "202703", "202712"]


def test_a_later_rule_may_open_far_months_before_nearer_ones():
    rule = 'first_trading_day = { day = 1, month_offset = -36, if_closed = "following" }'
    calendar = widget(f'[[dates]]\nfrom_month = "2029-12"\n{rule}\n{SOURCE}')
    assert months(calendar, "2026-12-18") == ["202701", "202702", "202703", "202912"]


def test_one_month_of_the_year_may_open_early():
    rule = 'first_trading_day = { day = 1, month_offset = -12, if_closed = "following" }'
    calendar = widget(f"[dates.december]\n{rule}")
    assert months(calendar, "2026-12-18") == ["202701", "202702", "202703", "202712"]


def test_a_product_may_begin_with_a_month_that_is_years_away():
    calendar = widget(
        f'[launch]\nday = 2026-12-01\nfirst_month = "2029-06"\n{SOURCE}'
        '[[dates]]\nfirst_trading_day = { day = 1, month_offset = -30, if_closed = "following" }\n'
        + SOURCE
    )
    assert months(calendar, "2026-12-18") == ["202906"]


def test_a_month_that_opens_by_its_rule_on_the_day_of_a_change_is_not_in_doubt():
    doubt = 'inferred = "a guess"\n'
    longer = widget(f"[[months]]\nfrom_day = 2027-01-18\nlisted = 3\n{doubt}{SOURCE}")
    assert longer.contract("widget-202704").status == "confirmed"
    launched = widget(f"[launch]\nday = 2027-01-18\n{doubt}{SOURCE}")
    assert [c.status for c in launched.contracts("widget", on="2027-01-18")] == [
        *["provisional"] * 2,
        "confirmed",
    ]


def test_a_shorter_strip_holds_from_its_first_day():
    calendar = widget(f"[[months]]\nfrom_day = 2027-01-18\nlisted = 2\n{SOURCE}")
    assert months(calendar, "2027-01-18") == ["202702", "202703"]


def test_a_cycle_that_gains_months_holds_them_only_from_then():
    quarters = WIDGET.replace("listed = 3", 'listed = 2\ncycle = ["Mar", "Jun", "Sep", "Dec"]')
    calendar = with_rules(
        widget=f"{quarters}[[months]]\nfrom_day = 2027-03-01\nlisted = 3\n{SOURCE}"
    )
    rolls = calendar.rolls("widget", policy="front", start="2026-12-01", end="2027-05-31")
    assert [roll.to_contract[-6:] for roll in rolls] == ["202703", "202704", "202705", "202706"]


def test_an_end_on_a_contracts_own_last_day_does_not_cut_it_short():
    calendar = widget(f"[end]\nday = 2027-01-15\n{SOURCE}")
    assert [c.status for c in calendar.contracts("widget", on="2027-01-15")] == [
        "confirmed",
        *["provisional"] * 2,
    ]


def test_the_last_month_has_nowhere_to_roll():
    calendar = widget(f'[end]\nlast_month = "2027-02"\n{SOURCE}')
    rolls = calendar.rolls("widget", policy="front", start="2027-01-01", end="2027-12-31")
    assert [roll.to_contract for roll in rolls] == ["widget-202702"]


def test_a_cut_off_on_the_last_day_keeps_its_own_rule():
    calendar = widget('cutoff_day = { from = "last_trading_day" }')
    assert "last trading day" in first_step(calendar, "widget-202701", "cutoff_day")


def test_a_holiday_on_an_announced_day_is_a_doubt_only_if_that_is_a_day_of_trading():
    moved = exception("2027-01", "last_trading_day", "2027-01-11")
    calendar = widget(moved + exception("2027-02", "delivery_day", "2027-02-23"))
    assert calendar.contract("widget-202701").provisional_dates == ("last_trading_day",)
    assert calendar.contract("widget-202702").status == "confirmed"


def test_only_a_day_of_trading_must_be_a_weekday():
    assert widget(exception("2027-01", "delivery_day", "2027-01-30")).contract("widget-202701")
    with pytest.raises(RuleError, match="on a weekend"):
        widget(exception("2027-01", "last_trading_day", "2027-01-30"))


def test_contracts_that_trade_on_the_first_or_last_known_day_are_known():
    calendar = widget(top="known_from = 2026-12-15\nknown_until = 2027-01-18")
    assert calendar.contract("widget-202612") and calendar.contract("widget-202704")
    for month in "202611", "202705":
        with pytest.raises(OutOfRangeError, match="is known from 2026-12-15 to 2027-01-18"):
            calendar.contract("widget", month)
    assert months(widget(top="known_from = 2027-01-04\nknown_until = 2027-01-04"), "2027-01-04")


def test_a_launch_is_named_as_the_start_of_what_is_known(calendar):
    with pytest.raises(OutOfRangeError, match="from its launch on 2018-10-09"):
        calendar.contract("tsr20", "2015-06")


def test_a_new_specification_goes_by_the_month_or_by_the_day():
    def ticks(since):
        last_day = '{ day = 15, month_offset = -1, if_closed = "preceding" }'
        change = f"[[spec]]\n{since}\ntick = 5\n{SOURCE}"
        calendar = with_rules(widget=WIDGET.replace(LAST_DAY_RULE, last_day) + change)
        return [c.tick for c in calendar.contracts("widget", on="2026-12-18")]

    assert ticks('from_month = "2027-03"') == [1, 5, 5]
    assert ticks("from_day = 2027-03-01") == [1, 1, 5]


def test_a_contract_is_unsettled_up_to_its_delivery_day(calendar):
    first = [Reference(calendar).unsettled("gold", day(f"2026-12-{d}"))[0] for d in (28, 29)]
    assert [contract.contract_month for contract in first] == ["202612", "202702"]


def test_a_calendar_is_sure_up_to_the_last_year_that_it_knows():
    abroad = f'format = 1\n[abroad]\nname = "x"\nholidays = "XTAI"\nknown_through = 2050\n{SOURCE}'
    write("rules/calendars.toml", abroad)
    days = Reference(widget(top='calendar = "abroad"')).days("widget")
    assert (days.doubt(2050), bool(days.doubt(2051))) == (None, True)


def test_the_last_friday_of_a_month():
    calendar = with_rules(widget=WIDGET.replace("day = 15", 'day = "last-friday"'))
    days = [calendar.contract("widget", m).last_trading_day for m in ("202701", "202704")]
    assert days == [day("2027-01-29"), day("2027-04-30")]


def test_a_date_that_another_product_lacks_is_a_fault_and_no_unlisted_month():
    opening = '"last_trading_day", contract = "replaced"'
    for wrong in '"delivery_day", product = "topix"', '"first_trading_day", product = "gold"':
        with pytest.raises(RuleError, match="has no"):
            with_rules(widget=WIDGET.replace(opening, wrong))


@pytest.mark.parametrize(
    ("products", "start", "end", "said"),
    [
        ("bonds", "1989-02-01", "1999-01-04", False),
        ("bonds", "1989-01-31", "1999-01-04", True),
        ("bonds", "2099-12-01", "2099-12-31", False),
        ("bonds", "2099-12-01", "2100-01-01", True),
    ],
)
def test_a_range_beyond_every_known_day_gets_a_note(calendar, products, start, end, said):
    with notes() as given:
        calendar.contracts(products, start=start, end=end)
    assert any("rollcal knows the days" in words for words in given) == said


@pytest.mark.parametrize(("products", "on"), [("gold", "1988-01-04"), ("bonds", "1989-02-01")])
def test_otherwise_each_products_own_time_is_named(calendar, products, on):
    with pytest.raises(OutOfRangeError, match=r"^\S+ is known from"):
        calendar.contracts(products, on=on)


def test_the_first_and_last_day_may_be_today(calendar):
    assert calendar.contract("gold-202612", on="1989-02-01")
    with pytest.raises(OutOfRangeError, match="No contract"):
        calendar.contract("gold", "1989-02")


def policy(**keys):
    lines = "".join(f"{key} = {value!r}\n" for key, value in keys.items())
    write("rules/policies.toml", f"format = 1\n[mine]\n{lines}")


def rolls(calendar, start="2027-01-01", end="2027-02-28"):
    found = calendar.rolls("widget", policy="mine", start=start, end=end)
    return [(str(roll.roll_day), roll.from_contract[-6:]) for roll in found]


def test_rolls_may_follow_each_other_but_not_share_a_day():
    """From 2027-01-15 to 02-15 is 20 business days, and from there to 03-15 is 19."""
    policy(rank=1, anchor="last-trading-day", business_days_before=19, spread_days=20)
    assert len(rolls(widget(), "2027-01-18", "2027-02-12")) == 19
    with pytest.raises(PolicyError, match="overlap on 2027-02-15"):
        rolls(widget(), "2027-02-01", "2027-02-15")


def test_a_roll_from_the_months_start_waits_until_the_contract_has_its_rank():
    """The ninth business day of 2027-01 is the 15th, when 2027-03 is still the third month."""
    policy(rank=2, anchor="month-start", business_days_after=8)
    assert rolls(widget()) == [("2027-01-15", "202702"), ("2027-02-12", "202703")]


def test_a_roll_on_the_first_known_day_is_known():
    policy(rank=1, anchor="last-trading-day")
    assert rolls(widget(top="known_from = 2027-01-15"), "2027-01-15")[0] == ("2027-01-15", "202701")


def test_a_policy_that_rolls_before_the_ranks_change_needs_one_more_month():
    policy(rank=3, anchor="last-trading-day")
    with pytest.raises(PolicyError, match="needs a 4th contract, and only 3"):
        rolls(widget())


def test_a_week_of_holidays_is_never_held():
    week = [f"2027-01-{number}" for number in (15, 18, 19, 20, 21, 22)]
    found = Calendar(holidays=closing(*week)).rolls(
        "power-east-base-weekly", start="2027-01-04", end="2027-01-31"
    )
    assert [roll.to_contract[-4:] for roll in found] == ["0115", "0129", "0205"]


@pytest.mark.parametrize(("start", "count"), [("2026-12-22", 1), ("2026-12-23", 0)])
def test_rolling_spot_is_said_to_roll_daily_until_it_ends(calendar, start, count):
    with notes() as said:
        calendar.rolls("gold-rolling-spot", start=start)
    assert sum("rolls it over daily" in words for words in said) == count


@pytest.mark.parametrize(
    ("field", "status"),
    [
        ("first_trading_day", "provisional"),
        ("last_trading_day", "provisional"),
        ("cutoff_day", "confirmed"),
    ],
)
def test_a_spread_is_in_doubt_if_either_of_its_days_is(field, status):
    doubt = f'[[provisional]]\ndates = ["{field}"]\nfrom_month = "2027-01"\nreason = "a guess"'
    calendar = with_rules(
        widget=WIDGET + doubt,
        gadget=WIDGET.replace("Widget", "Gadget"),
        spreads=f'format = 1\n[pair]\nfirst = "widget"\nsecond = "gadget"\n{SOURCE}',
    )
    assert calendar.spreads("widget")[0].status == status


def test_a_contract_is_listed_on_its_last_day_even_months_after_its_own(calendar):
    on = [
        calendar.contracts("tona3m", on=d)[0].contract_month for d in ("2027-03-16", "2027-03-17")
    ]
    assert on == ["202612", "202703"]
    assert calendar.contracts("dubai-crude", on="2026-12-30")[0].contract_month == "202612"
