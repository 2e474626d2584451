"""Rules, dates and lists in words."""

import errno

import pytest

from rollcal.errors import cause_of, suggestion
from rollcal.language import ordinal
from rollcal.messages import Message, a_few, tr
from rollcal.reference import Reference
from support import WIDGET, day, with_rules


def trail(calendar, contract, field):
    return [
        words
        for each in calendar.explain(contract)
        if each.field == field
        for _, words in each.trail
    ]


def sheet(calendar, product, heading):
    return [words for own, words in calendar.describe(product) if own == heading]


@pytest.mark.parametrize(
    ("contract", "field", "steps"),
    [
        (
            "gold-202702",
            "first_trading_day",
            [
                "Start from the last trading day of the contract that it replaces (gold-202602).",
                "Go forward 1 business day.",
            ],
        ),
        (
            "gold-202704",
            "last_trading_day",
            [
                "Start from the delivery day.",
                "Go back 3 business days. That skips 2027-04-29 (Showa Day).",
            ],
        ),
        (
            "gold-202710",
            "delivery_day",
            ["It is the last business day of the contract month. That skips the weekend."],
        ),
        (
            "gold-202704",
            "first_trading_day",
            [
                "Start from the last trading day of the contract that it replaces (gold-202604).",
                "Go forward 1 business day. That skips the weekend.",
            ],
        ),
        (
            "nikkei225-mini-202702",
            "last_trading_day",
            [
                "Start from the final settlement day.",
                "Go back 1 business day. That skips 2027-02-11 (National Foundation Day).",
            ],
        ),
    ],
)
def test_a_trail(calendar, contract, field, steps):
    assert trail(calendar, contract, field) == steps


def test_a_holiday_on_a_friday_is_named_and_a_foreign_calendar_too():
    rules = WIDGET.replace("day = 15", "day = 25, month_offset = -2")
    rules += 'payment_day = { day = "last-day", month_offset = 2 }'
    calendar = with_rules(widget=rules.replace("[[spec]]", 'calendar = "us"\n[[spec]]'))
    assert trail(calendar, "widget-202702", "last_trading_day") == [
        "It is the 25th of the 2nd month before.",
        "If that day is closed, take the business day before. The holidays that count are those of "
        "US. That skips 2026-12-25 (Christmas).",
    ]
    assert trail(calendar, "widget-202702", "payment_day")[0] == (
        "It is the last day of the 2nd month after."
    )


def test_a_products_sheet(calendar):
    assert sheet(calendar, "gold", "last trading day") == [
        "Start from the delivery day. Go back 3 business days."
    ]
    assert sheet(calendar, "gold", "specification")[1:] == [
        "From 2020-07-27: OSE",
        "unit 1 kg, quoted in JPY/g, tick 1, multiplier 1,000",
    ]
    assert sheet(calendar, "gold", "business days") == []
    assert sheet(calendar, "kabu365-nikkei225", "business days") == ["Click Kabu 365"]


def test_what_is_in_force_from_a_day_includes_that_days_changes():
    source = 'source = "a test"\n'
    calendar = with_rules(
        widget=f"{WIDGET}[[spec]]\nfrom_day = 2027-02-01\ntick = 5\n{source}"
        f"[[months]]\nfrom_day = 2027-02-01\nlisted = 4\n{source}"
        f'[[dates]]\nfrom_month = "2027-02"\nlast_trading_day = {{ business_day = 3 }}\n{source}'
        '[[provisional]]\nto_month = "2027-02"\nreason = "a guess"'
    )
    lines = [
        words.of("en") for _, words in Reference(calendar).describe("widget", day("2027-02-01"))
    ]
    assert {
        "OSE, unit 1 t, tick 5",
        "4 consecutive months",
        "It is the 3rd business day of the contract month.",
        "to 202702: a guess",
    } <= set(lines)
    assert not [line for line in lines if line.startswith(("From ", "3 ", "It is the 15th"))]


def test_a_window_goes_by_the_products_own_word(calendar):
    names = [Reference(calendar).profile(p).delivery.of("en") for p in ("corn", "power-east-base")]
    assert names == ["delivery window", "delivery period"]


def test_a_long_list_counts_the_rest():
    assert [a_few(letters, 2).of("en") for letters in ("ab", "abcde")] == [
        "a, b",
        "a, b and 3 more",
    ]


def test_ten_choices_are_labelled_and_more_are_not():
    assert "A, B" in suggestion("?", "abcdefghij", str.upper).of("en")
    assert "a, b" in suggestion("?", "abcdefghijk", str.upper).of("en")


def test_ordinals():
    found = [ordinal(number).of("en") for number in (1, 2, 3, 11, 13, 21, 112)]
    assert found == ["1st", "2nd", "3rd", "11th", "13th", "21st", "112th"]


def test_a_rare_system_error_is_given_without_its_number():
    assert cause_of(OSError(errno.EPIPE, "Broken pipe")) == "Broken pipe"


def test_a_translators_slip_falls_back_to_english_and_ours_does_not(monkeypatch):
    monkeypatch.setattr("rollcal.messages._template", lambda *_: "{slip}")
    assert tr("by {day}", day=1).of("ja") == "by 1"
    with pytest.raises(KeyError):
        Message("{slip}", (("day", 1),)).of("en")


def test_a_doubt_that_is_open_at_one_end_names_the_other(calendar):
    doubts = [words for heading, words in calendar.describe("lng") if heading == "provisional"]
    assert {"to 202503", "from 202803"} <= {words.split(":")[0] for words in doubts}
