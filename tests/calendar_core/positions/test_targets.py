"""Which month a roll goes into, on a product of our own. Today is Sunday 2026-12-20.

The widget ends on the 15th, so January's window runs from 2026-12-29 to 2027-01-15.
"""

import pytest

from support import LAST_DAY_RULE, SOURCE, WIDGET, day, exception, with_rules, write


def limits(caps):
    return f'[limits]\nordinary = {{ {caps} }}\ncommercial = {{}}\nas_of = "2026-01"\n{SOURCE}'


def positions(rows, more="", rules=WIDGET, **options):
    calendar = with_rules(widget=rules.replace("listed = 3", "listed = 12") + more)
    lines = (f"widget-2027{row}\n" for row in rows.split())
    book = write("book.csv", "contract,lots,intent\n" + "".join(lines))
    return sorted(calendar.positions(book, **options), key=lambda p: p.line)


def orders(*arguments, **options):
    return [
        f"{o.lots} into {o.to_contract and o.to_contract[-2:]} from {o.first_day:%m-%d}: {o.reason}"
        for p in positions(*arguments, **options)
        for o in p.orders
    ]


@pytest.mark.parametrize(
    ("more", "order"),
    [
        (exception("2027-02", "first_trading_day", "2027-01-12"), "1 into 02 from 01-12: last-day"),
        (exception("2027-02", "first_trading_day", "2027-01-13"), "1 into 03 from 12-29: last-day"),
        (exception("2027-02", "cutoff_day", "2027-01-18"), "1 into 02 from 12-29: last-day"),
        (exception("2027-02", "cutoff_day", "2027-01-15"), "1 into 03 from 12-29: last-day"),
    ],
    ids=["three days", "two days", "safe for a day", "not safe"],
)
def test_a_month_must_open_in_time_and_outlast_the_window(more, order):
    assert orders("01,1", more) == [order]


def test_a_spread_may_fill_its_new_months_to_their_limit():
    assert orders("01,10 02,-10", limits("each_month = 10")) == [
        "10 into 03 from 12-29: spread",
        "10 into 04 from 12-29: spread",
    ]


def test_a_month_is_entered_only_if_it_keeps_the_lots_for_ten_more_days():
    """February's limit binds from 02-01, the eleventh business day after 01-15."""
    assert orders("01,5", limits("expiry_month = 5")) == ["5 into 02 from 12-29: last-day"]
    february = positions("01,5 02,1", limits("expiry_month = 5"))[0].orders
    assert [(o.lots, o.to_contract[-2:]) for o in february] == [(4, "02"), (1, "03")]


def test_a_limit_that_begins_on_the_last_day_counts():
    rules = WIDGET.replace(LAST_DAY_RULE, "{ business_day = 1 }")
    (found,) = positions("02,6", limits("expiry_month = 5"), rules)
    assert (found.limit_day, found.limit) == (day("2027-02-01"), 5)


def test_a_policy_that_counts_from_the_months_start_opens_its_window_there():
    write("rules/policies.toml", 'format = 1\n[mine]\nrank = 2\nanchor = "month-start"')
    assert orders("02,1", policy="mine") == ["1 into 03 from 01-04: policy"]


def test_a_delivery_without_a_day_of_its_own_is_due_on_the_last_day():
    assert positions("01,1,declared")[0].advice == "Be ready to take delivery on 2027-01-15 Fri."
