import re

import pytest

from support import events_in, run, write


def test_a_personal_calendar():
    write("book.csv", "product,month,quantity\nplatinum,202710,120\ngold,202702,-1\n")
    assert run("positions book.csv -o mine.ics").exit_code == 0
    assert {
        e.summary.value: str(e.dtstart.value)
        for uid, e in events_in("mine.ics").items()
        if "platinum" in uid
    } == {
        "Roll: Platinum Oct 27 → Dec 27 [long 120]": "2026-12-24",
        "Last chance: Roll: Platinum Oct 27 → Dec 27 [long 120]": "2027-01-08",
        "Limit: Platinum Oct 27, 100 lots [long 120]": "2027-10-01",
        "Cut-off: Platinum Oct 27 [long 120]": "2027-10-15",
        "Last day: Platinum Oct 27 [long 120]": "2027-10-26",
        "Delivery: Platinum Oct 27 [long 120]": "2027-10-29",
    }
    write("book.csv", "product,month,quantity\nplatinum,202710,120\n")
    run("positions book.csv -o mine.ics")
    statuses = {(uid.split("-")[1], e.status.value) for uid, e in events_in("mine.ics").items()}
    assert statuses == {("gold", "CANCELLED"), ("platinum", "CONFIRMED")}


def written(rows, options=""):
    write("book.csv", f"product,month,quantity\n{rows}")
    result = run(f"positions book.csv -o mine.ics {options}")
    assert result.exit_code == 0
    return events_in("mine.ics")


def test_a_backslash_stays_text_and_revises_nothing():
    write("book.csv", "account,product,month,quantity\nTOKYO\\NOMURA,gold,202710,1")
    for _ in range(2):
        run("positions book.csv -o mine.ics")
    events = events_in("mine.ics").values()
    assert all(e.description.value.endswith("TOKYO\\NOMURA") for e in events)
    assert {e.sequence.value for e in events} == {"0"}


def test_a_delivery_that_the_plan_avoids_says_so():
    write("book.csv", "product,month,quantity,intent\ngold,202702,1,\ngold,202704,1,deliver")
    run("positions book.csv -o mine.ics")
    avoided, meant = (
        events_in("mine.ics")[f"rollcal-gold-{m}-delivery-mine"] for m in (202702, 202704)
    )
    assert "Only if" in avoided.description.value and "Only if" not in meant.description.value


def test_the_position_whose_time_runs_out_first_leads():
    write("book.csv", "product,month,quantity\ngold,202710,2\nnikkei225-mini,202701,-3")
    assert run("positions book.csv").stdout.startswith("Nikkei 225 mini")


@pytest.mark.parametrize(
    ("row", "options", "expected"),
    [
        (
            "platinum,202702,120,hold",
            "",
            {
                "reduce-opens": "2027-01-15",
                "reduce": "2027-01-29",
                "reduce-other2-opens": "2027-01-29",
                "reduce-other2": "2027-02-15",
                "limit": "2027-02-01",
            },
        ),
        ("gold,202702,1,close", "", {"close-opens": "2027-01-29", "close": "2027-02-15"}),
        ("gold,202702,1,close", "--on 2027-02-16", {"close": "2027-02-16"}),
        (
            "gold,202702,1,",
            "--on 2027-02-15",
            {"roll-active-opens": "2027-02-15", "roll-active": "2027-02-15"},
        ),
        (
            "platinum,202702,650,declared",
            "--holder commercial",
            {"reduce-opens": "2027-01-15", "reduce": "2027-01-29", "limit": "2027-02-01"},
        ),
        ("corn,202703,1,declared", "", {"ready": "2027-02-26"}),
        ("tsr20,202701,-4,declared", "", {"documents": "2027-02-26"}),
        ("jgb10-option,202701,1,", "--on 2027-01-04", {"future": "2027-03-15"}),
    ],
)
def test_the_events_beside_a_contracts_own(row, options, expected):
    write("book.csv", f"product,month,quantity,intent\n{row}")
    run(f"positions book.csv -o mine.ics {options}")
    prefix = "rollcal-{}-{}-".format(*row.split(","))
    found = {
        uid.removeprefix(prefix).removesuffix("-mine"): str(event.dtstart.value)
        for uid, event in events_in("mine.ics").items()
        if uid.startswith(prefix) and not re.search("cutoff|last-trading|delivery|settlement", uid)
    }
    assert found == expected


def test_a_cancelled_event_keeps_no_alarm():
    written("gold,202710,1", "--reminder 2")
    events = written("silver,202710,1", "--reminder 2").values()
    assert {(e.status.value, "valarm" in e.contents) for e in events} >= {
        ("CANCELLED", False),
        ("CONFIRMED", True),
    }
    assert not any("valarm" in e.contents for e in events if e.status.value == "CANCELLED")


def test_skipping_a_bad_row_cancels_nothing():
    before = written("gold,202710,1\nsilver,202710,1")
    after = written("gold,202710,1\nslver,202710,1\nplatinum,202710,1", "--skip-bad")
    assert all(after[uid].serialize() == event.serialize() for uid, event in before.items())
    assert "rollcal-platinum-202710-cutoff-mine" in after


@pytest.mark.parametrize("today", ["2026-12-23", "2026-12-24"])
def test_a_delivery_outlives_its_row_in_the_brokers_file(today):
    written("gold,202612,1\ncorn,202701,1\ngold,202710,1")
    after = written("gold,202710,1", f"--on {today}")
    assert after["rollcal-gold-202612-delivery-mine"].status.value == "CONFIRMED"
    ready = after["rollcal-corn-202701-ready-mine"]
    assert (str(ready.dtstart.value), ready.status.value) == ("2026-12-30", "CONFIRMED")


def test_what_is_overdue_is_not_revised_every_day():
    rows = "platinum,202612,101"
    editions = [written(rows, f"--on 2026-12-{day}") for day in (16, 17, 19, 21)]
    for topic in "roll-active", "limit":
        assert {e[f"rollcal-platinum-202612-{topic}-mine"].sequence.value for e in editions} == {
            "0"
        }


def test_a_brokers_cutoff_is_in_the_calendar():
    event = written("jgb10,202703,1", "--broker ib")["rollcal-jgb10-202703-cutoff-mine"]
    assert str(event.dtstart.value) == "2027-03-11"


def test_every_event_lasts_a_day_or_more():
    events = written("platinum,202710,120").values()
    assert {(e.dtend.value - e.dtstart.value).days for e in events} == {1}
