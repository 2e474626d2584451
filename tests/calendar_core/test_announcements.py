"""A closure or an exception that says when it was announced leaves the past alone."""

import random
from datetime import date, timedelta

import pytest

from rollcal import Calendar, RollcalError
from support import day, exception, notes, run, with_rules, write

FIELDS = (
    *("first_trading_day", "cutoff_day", "last_trading_day", "delivery_day", "delivery_start"),
    *("delivery_end", "final_settlement_day", "payment_day"),
)
AMENDS = "format = 1\namends = true\n"


def closed(*rows):
    """Each row is a closed day and the day of its announcement."""
    text = "".join(f"{each},closed,A failure,{announced}\n" for each, announced in rows)
    return Calendar(holidays=write("closed.csv", f"date,status,name,announced\n{text}"))


@pytest.fixture
def friday_closed():
    return closed(("2026-12-25", "2026-12-24"))


def test_a_date_that_has_happened_stays(friday_closed):
    gold = friday_closed.contract("gold", "2026-12")
    assert (gold.last_trading_day, gold.status) == (day("2026-12-23"), "confirmed")
    assert friday_closed.contract("gold", "2027-12").first_trading_day == day("2026-12-24")
    assert closed(("2026-12-25", "")).contract("gold", "2026-12").last_trading_day.day == 22


def test_a_date_on_the_closed_day_is_postponed_until_the_exchange_decides(friday_closed):
    gasoline = friday_closed.contract("gasoline", "2027-01")
    assert gasoline.last_trading_day == day("2026-12-28")
    assert gasoline.provisional_dates == ("last_trading_day",)
    (why,) = (e for e in friday_closed.explain("gasoline", "2027-01") if e.doubts)
    assert "the exchange decides" in why.doubts
    assert [each for each, _ in why.trail][-2:] == [day("2026-12-25"), day("2026-12-28")]
    replacement = friday_closed.contract("gasoline", "2027-07")
    assert (replacement.first_trading_day, replacement.status) == (day("2026-12-29"), "provisional")


def test_a_date_that_would_move_into_the_past_keeps_its_day():
    gold = closed(("2026-12-25", "2026-12-22")).contract("gold", "2026-12")
    assert (gold.last_trading_day, gold.status) == (day("2026-12-23"), "provisional")
    gold = closed(("2026-12-25", "2026-12-21")).contract("gold", "2026-12")
    assert (gold.last_trading_day, gold.status) == (day("2026-12-22"), "confirmed")


def test_a_settlement_is_not_left_before_a_postponed_last_day():
    # Thursday is the last trading day, and Friday the SQ day. Its rule gives Wednesday.
    calendar = closed(("2027-03-11", "2027-03-09"), ("2027-03-12", "2027-03-09"))
    march = calendar.contract("nikkei225", "2027-03")
    assert march.last_trading_day == march.final_settlement_day == day("2027-03-15")
    assert "final_settlement_day" in march.provisional_dates


def test_a_second_announcement_starts_from_what_the_first_left():
    calendar = closed(("2026-12-25", "2026-12-24"), ("2026-12-28", "2026-12-27"))
    assert calendar.contract("gasoline", "2027-01").last_trading_day == day("2026-12-29")
    assert calendar.contract("gold", "2026-12").last_trading_day == day("2026-12-23")


def test_a_moved_delivery_leaves_the_last_trading_day_and_other_products_alone():
    moved = exception("2026-12", "delivery_day", "2026-12-29")
    calendar = with_rules(gold=f"{AMENDS}{moved}announced = 2026-12-25")
    gold = calendar.contract("gold", "2026-12")
    assert (gold.last_trading_day, gold.delivery_day) == (day("2026-12-23"), day("2026-12-29"))
    assert calendar.contract("gold-mini", "2026-12").last_trading_day == day("2026-12-22")
    assert with_rules(gold=AMENDS + moved).contract("gold", "2026-12").last_trading_day.day == 24


def test_a_decision_that_is_replaced_still_held_in_its_time():
    first = exception("2026-12", "delivery_day", "2026-12-29") + "announced = 2026-12-01\n"
    second = exception("2026-12", "delivery_day", "2026-12-30") + "announced = 2026-12-28\n"
    gold = with_rules(gold=AMENDS + first + second).contract("gold", "2026-12")
    assert (gold.last_trading_day, gold.delivery_day) == (day("2026-12-24"), day("2026-12-30"))


def test_a_roll_and_a_brokers_cutoff_that_have_happened_stay(friday_closed):
    (roll,) = friday_closed.rolls(
        "gasoline", policy="front", days_before=5, start="2026-12-01", end="2026-12-31"
    )
    assert roll.roll_day == day("2026-12-18")
    rule = 'format = 1\n[cutoffs]\nall = { from = "last_trading_day", business_days = -2 }'
    with notes():
        (held,) = friday_closed.positions(
            write("book.csv", "contract,lots\ngasoline-202701,1"), broker=write("b.toml", rule)
        )
    assert held.cutoff_day == day("2026-12-23")


def test_a_feed_has_the_postponed_day(friday_closed):
    events = friday_closed.events("gasoline", start="2026-12-24", kinds=["last-trading"])
    assert (events[0].date, events[0].status) == (day("2026-12-28"), "provisional")


def test_diff_says_how_many_moved_dates_are_past():
    run("export gold -o before.csv")
    closed(("2026-12-15", ""))
    assert "1 of the dates that move is already past" in diff_notes()
    closed(("2026-12-28", "2026-12-20"))
    assert diff_notes() == ""


def diff_notes():
    return run("diff before.csv --holidays closed.csv").stderr


def test_the_limit_of_announcements():
    days = [date(2030, 1, 1) + timedelta(weeks=n) for n in range(51)]
    assert closed(*((each, each) for each in days[:50])).contract("gold-mini", "2030-12")
    with pytest.raises(RollcalError, match="limit of 50 days of announcement"):
        closed(*((each, each) for each in days)).contract("gold-mini", "2030-12")


def dates_near(calendar, near):
    with notes():
        found = calendar.contracts(start=near - timedelta(40), end=near + timedelta(40))
    return {c.contract: c for c in found if c.exchange in ("OSE", "TOCOM")}


@pytest.mark.parametrize("seed", range(12))
def test_random_closures(calendar, seed):
    dice, days = random.Random(seed), calendar.business_days
    # Most dates gather around the SQ day and the end of the month.
    first = days.next_or_same(date(2027, dice.randint(1, 12), dice.choice([9, 11, 14, 24, 27])))
    closures = [days.shift(first, n) for n in range(dice.choice([1, 1, 2, 3]))]
    announced = first - timedelta(dice.randint(0, 6))
    before = dates_near(calendar, first)
    after = dates_near(closed(*((each, announced) for each in closures)), first)
    assert len(before.keys() & after.keys()) > 500
    for name in before.keys() & after.keys():
        now = after[name]
        for field in FIELDS:
            old, new = getattr(before[name], field), getattr(now, field)
            if old and old <= announced and old not in closures:
                assert new == old, (name, field)
            assert new == old or new > announced, (name, field)
        assert now.multiplier == before[name].multiplier
        later = now.delivery_day, now.final_settlement_day, now.payment_day
        assert now.first_trading_day <= now.last_trading_day not in closures
        assert all(now.last_trading_day <= each for each in filter(None, later)), name
        assert (now.cutoff_day or date.min) <= now.last_trading_day
    assert all(
        name in after
        for name, c in before.items()
        if c.first_trading_day <= announced <= c.last_trading_day
    )

    ordinary = dates_near(closed(*((each, "") for each in closures)), first)
    assert dates_near(closed(*((each, "2015-01-05") for each in closures)), first) == ordinary


def test_a_date_that_stayed_is_explained_by_the_calendar_of_its_time():
    calendar = closed(("2027-02-24", "2027-02-22"), ("2027-02-25", "2027-02-24"))
    (why,) = (e for e in calendar.explain("gold", "2027-02") if e.field == "last_trading_day")
    assert why.day == day("2027-02-22")
    assert "A failure" not in why.steps and why.steps.count("so the date stays") == 1


def test_a_postponed_cut_off_says_to_ask_the_broker():
    explained = closed(("2027-04-15", "2027-04-14")).explain("gold", "2027-04")
    (why,) = (each for each in explained if each.field == "cutoff_day")
    assert why.day == day("2027-04-16") and "your broker sets the cut-off" in why.doubts


def test_a_mistyped_column_is_not_passed_over():
    text = "date,status,name,anounced,memo\n2026-12-25,closed,A failure,2026-12-24,by phone"
    with notes() as said:
        Calendar(holidays=write("closed.csv", text))
    assert len(said) == 1 and "were not read: 'anounced'." in said[0]


def test_a_postponed_last_day_leaves_a_months_electricity_as_it_is():
    january = closed(("2027-01-29", "2027-01-28")).contract("power-east-base", "2027-01")
    assert january.last_trading_day == day("2027-02-01")
    assert (january.delivery_end, january.multiplier) == (day("2027-01-31"), 31 * 24 * 100)
    decided = exception("2027-01", "last_trading_day", "2027-02-01") + "announced = 2027-01-29"
    write("rules/power-east-base.toml", AMENDS + decided)
    calendar = Calendar(holidays="closed.csv", rules="rules")
    assert calendar.contract("power-east-base", "2027-01").status == "confirmed"


def test_a_decision_whose_day_is_closed_in_its_turn_is_postponed():
    decided = exception("2027-01", "last_trading_day", "2026-12-28") + "announced = 2026-12-25"
    write("rules/gasoline.toml", AMENDS + decided)
    closed(("2026-12-25", "2026-12-24"), ("2026-12-28", "2026-12-27"))
    january = Calendar(holidays="closed.csv", rules="rules").contract("gasoline", "2027-01")
    assert (january.last_trading_day, january.status) == (day("2026-12-29"), "provisional")


def test_an_sq_day_onto_which_the_last_day_is_postponed_is_provisional():
    calendar = closed(("2027-03-11", "2027-03-10"))
    (sq,) = calendar.sq_days(start="2027-03-01", end="2027-03-31")
    assert (sq.date, sq.last_trading_day) == (day("2027-03-12"), day("2027-03-12"))
    assert sq.status == "provisional"


def test_an_order_for_a_brokers_postponed_cutoff_is_provisional():
    rule = write("b.toml", 'format = 1\n[cutoffs]\nall = { day = 14, if_closed = "preceding" }')
    book = write("book.csv", "contract,lots\ngold-202704,1")
    with notes():
        (order,) = closed(("2027-04-14", "2027-04-13")).orders(book, broker=rule, on="2027-04-13")
    assert (order.deadline, order.status) == (day("2027-04-15"), "provisional")


def test_a_holder_hears_of_a_last_day_that_the_exchange_must_decide():
    book = write("book.csv", "contract,lots\ngold-202702,1")
    (held,) = closed(("2027-02-22", "2027-02-19")).positions(book, on="2027-02-01")
    assert any("yet to decide this contract's last trading day" in c for c in held.cautions)


def test_an_announcement_after_its_closure_is_doubted():
    with notes() as said:
        closed(("2026-12-25", "2027-12-24"))
    assert len(said) == 1 and "after that day" in said[0]
