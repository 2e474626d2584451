from datetime import UTC, datetime, timedelta

import icalendar
import pytest

from rollcal import Calendar, Note, RollcalError
from rollcal.clock import TOKYO
from rollcal.exports import to_ical
from support import WIDGET, closing, day, events_in, notes, run, width, with_rules, write

ALL_KINDS = "listing,cutoff,last-trading,delivery,settlement,payment,roll"
LAST_DAY = "rollcal-gold-202612-last-trading"


def test_an_all_day_event(calendar):
    feed = to_ical(calendar, "gold")
    event = events_in(feed)[LAST_DAY]
    assert (event.dtstart.value, event.dtend.value) == (day("2026-12-23"), day("2026-12-24"))
    assert (event.summary.value, event.transp.value) == (
        "Last day: Gold Dec 26",
        "TRANSPARENT",
    )
    assert b"REFRESH-INTERVAL;VALUE=DURATION:PT12H\r\nX-PUBLISHED-TTL:PT12H\r\n" in feed
    assert feed == to_ical(Calendar(), "金")


def test_a_window_is_two_days_or_on_request_all_of_them(calendar):
    def days(**options):
        events = events_in(to_ical(calendar, "corn", **options))
        return {
            uid: (str(event.dtstart.value), str(event.dtend.value))
            for uid, event in events.items()
            if "202703-delivery" in uid
        }

    assert days() == {
        "rollcal-corn-202703-delivery": ("2027-03-01", "2027-03-02"),
        "rollcal-corn-202703-delivery-end": ("2027-03-31", "2027-04-01"),
    }
    assert days(long_windows=True) == {"rollcal-corn-202703-delivery": ("2027-03-01", "2027-04-01")}


@pytest.mark.filterwarnings("ignore::rollcal.Note")
@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_title_reaches_its_product_within_twelve_columns(calendar, lang):
    names = {p.product: getattr(p, f"name_{lang}") for p in calendar.products()}
    feed = to_ical(calendar, lang=lang, kinds=ALL_KINDS, start="2026-12-01", end="2027-03-31")
    for event in events_in(feed).values():
        name = names[event.x_rollcal_topic.value.partition("/")[0]]
        kind, found, _ = event.summary.value.partition(name)
        assert found and 0 < width(kind) <= 12 - width(name[0]), event.summary.value


def test_a_description_is_worth_opening(calendar):
    feed = to_ical(calendar, "gold", base_url="https://example.com/futures")
    assert events_in(feed)[LAST_DAY].description.value.splitlines() == [
        "Gold Dec 2026 (gold-202612)",
        "Trading ends at 15:45 JST.",
        "Positions left open go to delivery.",
        "Brokers' cut-off: 2026-12-15 Tue",
        "Delivery day: 2026-12-28 Mon",
        "https://example.com/futures/products/gold.html",
    ]


def test_a_reminder_on_the_day_rings_at_nine_or_else_before_the_event(calendar):
    events = events_in(to_ical(calendar, "gold", reminders=[0], timed=True))
    rings = [
        events[uid].dtstart.value + events[uid].valarm.trigger.value
        for uid in (LAST_DAY, "rollcal-gold-202712-listing")
    ]
    assert [f"{ring.astimezone(TOKYO):%d %H:%M}" for ring in rings] == ["23 09:00", "24 07:45"]


def test_a_digest_has_one_event_a_day_for_each_kind(calendar):
    events = events_in(
        to_ical(calendar, "metals", digest=True, start="2026-12-15", end="2026-12-23")
    )
    assert [(e.dtstart.value.day, e.summary.value.partition(":")[0]) for e in events.values()] == [
        (15, "Cut-off"),
        (22, "Last day"),
        (22, "Roll"),
        (23, "Last day"),
    ]
    last = events["rollcal-metals-digest-20261223-last-trading"]
    assert last.summary.value == "Last day: Gold, Platinum, Silver, Palladium"
    assert "Silver Dec 26: ends at 15:45 JST, then delivery" in last.description.value


def test_a_digests_day_that_empties_is_cancelled():
    run("export rubber --digest -o d.ics")
    run(f"export rubber --digest -o d.ics --holidays {closing('2026-12-28')}")
    events = events_in("d.ics")
    statuses = [events[f"rollcal-rubber-digest-202612{d}-delivery"].status.value for d in (28, 25)]
    assert statuses == ["CANCELLED", "CONFIRMED"]


def test_holidays(calendar):
    found = {
        str(h.date): (h.holiday_trading, h.status) for h in calendar.holidays(end="2028-01-10")
    }
    assert [found[d] for d in ("2026-12-31", "2027-01-11", "2027-09-20", "2028-01-10")] == [
        ("no", "confirmed"),
        ("yes", "confirmed"),
        ("no", "provisional"),
        ("unknown", "provisional"),
    ]
    assert "2027-01-02" not in found  # a Saturday
    run("holidays -o h.ics --lang ja")
    assert events_in("h.ics")["rollcal-holiday-20270111"].summary.value == "祝日取引 成人の日"


def test_japanese_folds_between_characters_and_both_parsers_agree(calendar):
    feed = to_ical(calendar, "metals", lang="ja")
    assert b"\n" not in feed.replace(b"\r\n", b"")
    assert all(len(line) <= 75 and line.decode() for line in feed.splitlines())
    ours = {
        str(e["uid"]): str(e["summary"]) for e in icalendar.Calendar.from_ical(feed).walk("VEVENT")
    }
    assert ours == {uid: event.summary.value for uid, event in events_in(feed).items()}
    assert ours[LAST_DAY] == "納会 金 12月限"


def test_kinds_rolls_and_provisional_dates(calendar):
    events = events_in(to_ical(calendar, "gold", kinds="roll", policy="index"))
    assert all("-roll-index-" in uid for uid in events)
    assert (
        events["rollcal-gold-202710-roll-index-2"].summary.value == "Roll: Gold Oct 27 → Dec 27 20%"
    )
    late = events["rollcal-gold-202810-roll-index-1"]
    assert late.status.value == "TENTATIVE" and late.summary.value.endswith("(provisional)")


def test_reminders_and_timed_events(calendar):
    events = events_in(to_ical(calendar, "gold", reminders=[3], timed=True))
    assert events[LAST_DAY].dtstart.value == datetime(2026, 12, 23, 6, 45, tzinfo=UTC)
    assert events[LAST_DAY].dtend.value > events[LAST_DAY].dtstart.value
    assert events[LAST_DAY].valarm.trigger.value == timedelta(days=-3, hours=-6, minutes=-45)
    assert events["rollcal-gold-202612-delivery"].valarm.trigger.value == timedelta(
        days=-3, hours=9
    )
    with pytest.raises(RollcalError, match="from 0 to 60"):
        to_ical(calendar, "gold", reminders=[-1])


def test_a_feed_without_events_still_has_a_component(calendar):
    feed = to_ical(calendar, "gold", kinds="payment")
    assert events_in(feed) == {} and b"BEGIN:VTIMEZONE" in feed


def test_a_feed_reaches_the_farthest_listed_contract(calendar):
    assert "rollcal-nikkei225-203412-settlement" in events_in(to_ical(calendar, "nikkei225"))


def test_a_users_text_stays_text():
    write("rules/widget.toml", WIDGET.replace('"Widget"', r'"a,b;c\\d\r\nEND:VEVENT"'))
    feed = to_ical(Calendar(rules="rules"), "widget", kinds="listing")
    assert all(
        e.summary.value.startswith("Listed: a,b;c\\d END:VEVENT ") for e in events_in(feed).values()
    )
    assert feed.count(b"\r\nEND:VEVENT\r\n") == feed.count(b"BEGIN:VEVENT") > 0


def test_a_products_feed_has_its_cut_off(calendar):
    event = events_in(to_ical(calendar, "gold"))["rollcal-gold-202702-cutoff"]
    assert event.dtstart.value == day("2027-02-15")


def test_an_options_roll_is_cancelled_and_never_written(calendar):
    assert not any("-roll-" in uid for uid in events_in(to_ical(calendar, "gold-option")))
    write("old.ics", to_ical(calendar, "gold", kinds="roll").replace(b"gold", b"gold-option"))
    events = events_in(to_ical(calendar, "gold-option", kinds="roll", previous="old.ics"))
    assert {event.status.value for event in events.values()} == {"CANCELLED"}


def test_a_roll_after_the_cut_off_says_so_in_its_title(calendar):
    events = events_in(to_ical(calendar, ["lng", "gold"]))
    assert "after the cut-off" in events["rollcal-lng-202702-roll-active"].summary.value
    assert "after" not in events["rollcal-gold-202710-roll-active"].summary.value


def test_a_digest_names_what_trades_most_first(calendar):
    events = events_in(to_ical(calendar, digest=True))
    title = events["rollcal-all-digest-20261230-last-trading"].summary.value
    assert title.startswith("Last day: Dubai crude")


def test_a_moved_date_is_the_same_event_revised():
    def export(options=""):
        assert run(f"export gold -o gold.ics {options}").exit_code == 0
        return events_in("gold.ics")

    before, after = export(), export(f"--holidays {closing('2026-12-28')}")
    changed = {uid for uid in before if before[uid].serialize() != after[uid].serialize()}
    assert before.keys() == after.keys()
    assert changed == {
        LAST_DAY,
        "rollcal-gold-202612-cutoff",  # its description gives the other dates
        "rollcal-gold-202612-delivery",
        "rollcal-gold-202712-listing",
        "rollcal-gold-202710-roll-active",
    }
    assert (after[LAST_DAY].dtstart.value, after[LAST_DAY].sequence.value) == (
        day("2026-12-22"),
        "1",
    )
    assert after[LAST_DAY].dtstamp.value > before[LAST_DAY].dtstamp.value

    assert (
        "up to date" in run("export gold -o gold.ics --holidays closed.csv --on 2026-12-21").stderr
    )
    back = export()[LAST_DAY]
    assert back.sequence.value == "2" and back.dtstamp.value > after[LAST_DAY].dtstamp.value


def test_an_event_that_is_gone_is_cancelled_and_may_return():
    def export(options=""):
        run(f"export gold -o gold.ics {options}")
        event = events_in("gold.ics")["rollcal-gold-202704-last-trading"]
        assert event.summary.value.count("Cancelled: ") == (event.status.value == "CANCELLED")
        return event.status.value, event.sequence.value

    write(
        "rules/gold.toml",
        'format = 1\namends = true\n[end]\nlast_month = "2027-02"\nsource = "a test"',
    )
    editions = [export(), export("--rules rules"), export("--rules rules"), export()]
    assert editions == [
        ("CONFIRMED", "0"),
        ("CANCELLED", "1"),
        ("CANCELLED", "1"),
        ("CONFIRMED", "2"),
    ]


def test_leaving_the_window_or_the_selection_is_no_cancellation(calendar):
    old = write("old.ics", to_ical(calendar, ["gold", "silver"]))
    options = {"on": "2027-06-01", "kinds": "delivery"}
    with pytest.warns(Note, match="left out, not cancelled"):
        new = to_ical(calendar, "gold", previous=old, **options)
    assert new == to_ical(calendar, "gold", **options)


def test_an_event_that_moves_out_of_the_range_is_shown_moved(calendar):
    options = {"start": "2026-12-23", "end": "2026-12-31"}
    old = write("old.ics", to_ical(calendar, "gold", **options))
    new = to_ical(Calendar(holidays=closing("2026-12-28")), "gold", previous=old, **options)
    assert events_in(new)[LAST_DAY].dtstart.value == day("2026-12-22")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda feed: feed[:3000], "damaged"),
        (lambda feed: feed.replace(b"-//rollcal", b"-//other"), "left alone"),
    ],
)
def test_a_calendar_that_cannot_be_carried_forward_is_kept(calendar, damage, message):
    content = damage(to_ical(calendar, "gold"))
    file = write("gold.ics", content)
    result = run("export gold -o gold.ics")
    assert result.exit_code == 2 and message in result.stderr and file.read_bytes() == content


def one_day(calendar, products, on, **options):
    return list(events_in(to_ical(calendar, products, start=on, end=on, **options)).values())


@pytest.mark.parametrize(
    ("product", "on", "kind", "title", "line"),
    [
        ("gold", "2026-12-15", "cutoff", "Cut-off: Gold Dec 26", "After this day a broker may"),
        ("gold", "2026-12-28", "delivery", "Delivery: Gold Dec 26", "Due by 12:00 JST."),
        ("topix", "2027-03-12", "settlement", "SQ: TOPIX Mar 27", "TOPIX Mar 2027"),
        ("topix", "2027-03-11", "last-trading", "Last day: TOPIX Mar 27", "Positions left open"),
        ("gold-option", "2026-12-23", "settlement", "Exercise: ", "notices are due by 16:00"),
    ],
)
def test_what_an_event_says(calendar, product, on, kind, title, line):
    (event,) = one_day(calendar, product, on, kinds=kind)
    assert event.summary.value.startswith(title) and line in event.description.value


def test_a_roll_on_the_cut_off_is_in_time(calendar):
    (event,) = one_day(calendar, "gold", "2026-12-15", kinds="roll", policy="cutoff")
    assert event.summary.value == "Roll: Gold Dec 26 → Feb 27"


@pytest.mark.parametrize(
    ("products", "on", "kind", "lines"),
    [
        ("corn", "2027-03-01", "delivery", ["Corn Mar 27: Delivery window opens"]),
        ("corn", "2027-03-31", "delivery", ["Corn Mar 27: Delivery window closes"]),
        ("gold", "2026-12-24", "listing", ["Gold Dec 27"]),
        ("gold", "2026-12-23", "last-trading", ["Gold Dec 26: ends at 15:45 JST, then delivery"]),
        ("topix", "2027-03-11", "last-trading", ["TOPIX Mar 27: ends at 15:45 JST"]),
        ("gold", "2028-02-15", "cutoff", ["Gold Feb 28", "Provisional: this date may move."]),
    ],
)
def test_what_a_digest_says(calendar, products, on, kind, lines):
    (event,) = one_day(calendar, products, on, kinds=kind, digest=True)
    assert event.description.value.splitlines() == lines
    assert event.dtend.value - event.dtstart.value == timedelta(1)


def test_a_digest_of_sure_and_doubtful_dates_marks_the_doubtful():
    calendar = with_rules(
        widget=WIDGET, gadget=WIDGET.replace("Widget", "Gadget") + '[[provisional]]\nreason = "x"'
    )
    (event,) = one_day(calendar, ["widget", "gadget"], "2027-01-15", digest=True)
    assert event.description.value.splitlines() == ["Widget Jan 27", "Gadget Jan 27 (provisional)"]


def test_a_digest_of_fewer_kinds_cancels_none_of_the_others(calendar):
    previous = write("a.ics", to_ical(calendar, "gold", digest=True))
    with notes():
        feed = to_ical(calendar, "gold", digest=True, kinds="roll", previous=previous)
    assert b"CANCELLED" not in feed


@pytest.mark.parametrize("command", ["sq", "holidays"])
def test_an_sq_day_and_a_holiday_last_a_day(command):
    run(f"{command} -o days.ics")
    assert {(e.dtend.value - e.dtstart.value).days for e in events_in("days.ics").values()} == {1}


@pytest.mark.parametrize(("on", "count"), [("2027-03-31", 1), ("2027-04-01", 0)])
def test_a_long_window_is_in_a_range_up_to_its_last_day(calendar, on, count):
    assert len(one_day(calendar, "corn", on, kinds="delivery", long_windows=True)) == count


@pytest.mark.parametrize(
    ("products", "title"),
    [
        ("rubber", "Rubber"),
        (["widget"], "Widget"),
        (["gold", "gold-mini"], "Gold, Gold mini"),
        (["gold-mini", "platinum-mini"], "Gold mini and platinum mini"),
        (
            ["gold", "corn", "rss3", "lng", "topix", "jgb10"],
            "Gold, Corn, RSS3 rubber, LNG (Platts JKM), TOPIX, 10-year JGB",
        ),
        (["gold", "corn", "rss3", "lng", "topix", "jgb10", "reit"], "Japanese futures"),
    ],
)
def test_a_feeds_title(products, title):
    feed = to_ical(with_rules(widget=WIDGET), products, kinds="payment")
    name = str(icalendar.Calendar.from_ical(feed)["name"])
    assert name.replace("\\", "") == f"{title} (rollcal)"


def test_a_policy_that_cannot_apply_is_a_note_only_for_a_product_that_was_named(calendar):
    for products, count in ("jgb10", 1), ("bonds", 0):
        with notes() as said:
            one_day(calendar, products, "2027-01-04", policy="index")
        assert len(said) == count


def test_dropping_todays_event_gets_a_note(calendar):
    previous = write("a.ics", to_ical(calendar, "gold", start="2026-12-23", end="2026-12-23"))
    with pytest.warns(Note, match="left out, not cancelled"):
        to_ical(calendar, "corn", on="2026-12-23", previous=previous)


def test_a_revision_is_stamped_today_and_survives_the_next_edition(calendar):
    moved = Calendar(holidays=closing("2026-12-28"))
    previous = write("a.ics", to_ical(calendar, "gold"))
    revised = write(previous, to_ical(moved, "gold", previous=previous)).read_bytes()
    assert events_in(revised)[LAST_DAY].dtstamp.value == datetime(2026, 12, 20, tzinfo=TOKYO)
    assert to_ical(moved, "gold", previous=previous) == revised


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"END:VCALENDAR\r\n", b""),
        (b"SEQUENCE:0", b"SEQUENCE:-1"),
        (b"DTSTAMP:2026", b"DTSTAMP:9999"),
        (b"DTSTAMP:2026", b"DTSTAMP:0001"),
    ],
)
def test_a_feed_that_cannot_be_revised_is_named(calendar, old, new):
    previous = write("a.ics", to_ical(calendar, "gold").replace(old, new))
    with pytest.raises(RollcalError, match=r"^a\.ics is damaged"):
        to_ical(calendar, "gold", previous=previous)


def test_a_start_alone_reaches_the_usual_end_and_at_least_a_year(calendar):
    for start, last in ("2026-01-01", "2028-06"), ("2030-01-01", "2030-12"):
        events = events_in(to_ical(calendar, "gold", start=start, kinds="last-trading")).values()
        assert f"{max(event.dtstart.value for event in events):%Y-%m}" == last


def test_a_product_that_has_ended_keeps_its_last_year(calendar):
    assert "rollcal-tokyo-rice-201210-last-trading" in events_in(to_ical(calendar, "tokyo-rice"))


def test_a_digest_is_the_same_whichever_product_is_named_first(calendar):
    one, other = (
        events_in(to_ical(calendar, names, digest=True)).keys()
        for names in (["gold", "tokyo-rice"], ["tokyo-rice", "gold"])
    )
    assert one == other and len([uid for uid in one if uid.endswith("cutoff")]) < 30
