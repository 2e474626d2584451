"""The contract master: each contract's own terms, the nightly alarm, and the yearly upkeep."""

import json
import re
import runpy
import sqlite3
from contextlib import closing
from datetime import date, datetime

import jpholiday
import pytest

from rollcal import Calendar, RuleError, clock
from support import ROOT, WIDGET, day, library, notes, rows_of, run, with_rules, write

AMENDS = "format = 1\namends = true\n"
NEW_UNIT = '[[spec]]\nfrom_month = "2027-12"\nunit = "1 kg"\nmultiplier = 1000\nsource = "a test"'


def test_a_row_has_its_own_terms_and_codes():
    write("rules/platinum.toml", AMENDS + NEW_UNIT)
    text = run("contracts platinum --on 2027-03-01 --rules rules --format csv").stdout
    rows = {row["contract_month"]: row for row in rows_of(text)}
    assert [rows[month]["multiplier"] for month in ("202710", "202712")] == ["500", "1000"]
    april = rows["202704"]  # it is delivered on Friday the 30th, and the 29th is a holiday
    assert (april["jpx_code"], april["jpx_name"]) == ("1620400A4", "FUT_PLT_270426")
    assert april["provisional_dates"] == ""
    unannounced = rows["202802"]["provisional_dates"].split()
    assert sorted(unannounced) == ["cutoff_day", "delivery_day", "last_trading_day"]


def test_a_code_that_is_not_known_is_empty(calendar):
    assert calendar.contract("nikkei225-option", "2027-03").jpx_code is None
    weeks = [c for c in calendar.contracts("electricity") if len(c.contract_month) == 8]
    assert {(c.contract_month[:4], bool(c.jpx_code)) for c in weeks} == {
        ("2026", True),
        ("2027", False),
    }


def strict(*files, **corrections):
    with notes():
        return Calendar(**corrections).diff(*files, strict=True)


@pytest.mark.parametrize(
    "command",
    ["export", "contracts", "contracts --on 2012-05-01", "events --to 2027-03-31", "rolls"],
)
def test_time_alone_is_no_change(command):
    run(f"{command} -o old.csv")
    assert strict("old.csv") == ()
    if "--on" not in command:
        run(f"{command} --on 2027-01-18 -o new.json")
        assert strict("old.csv", "new.json") == strict("new.json", "old.csv") == ()


def test_strict_reports_a_new_product_and_changed_terms():
    run("contracts --on 2027-03-01 -o old.csv")
    with_rules(widget=WIDGET, platinum=AMENDS + NEW_UNIT)
    run("contracts --on 2027-03-08 --rules rules -o new.csv")
    assert Calendar(rules="rules").diff("old.csv") == ()
    for found in strict("old.csv", rules="rules"), strict("old.csv", "new.csv"):
        added = {c.contract for c in found if c.change == "added"}
        assert added == {"widget-202703", "widget-202704", "widget-202705"}
        assert {(c.contract, c.field, c.new_value) for c in found if c.change != "added"} == {
            (f"platinum-{month}", *change)
            for month in (202712, 202802)
            for change in (("unit", "1 kg"), ("multiplier", "1000"))
        }


def test_a_spreadsheets_way_with_numbers_is_no_change():
    text = run("contracts --format csv").stdout
    assert strict(write("old.csv", text.replace(",1000,1,", ",1000.0,1.00,"))) == ()


def test_the_official_list_confirms_its_years(calendar):
    days = "".join(f"{each:%Y/%m/%d},{name}\n" for each, name in jpholiday.year_holidays(2028))
    official = write(
        "syukujitsu.csv", f"国民の祝日・休日月日,国民の祝日・休日名称\n{days}", "cp932"
    )
    run("contracts gold --on 2027-03-01 -o old.csv")
    changed = [c for c in strict("old.csv", holidays=official) if c.change != "added"]
    assert [(c.contract, c.field, c.new_value) for c in changed] == [
        ("gold-202802", "status", "confirmed")
    ]
    assert Calendar(holidays=official).contract("gold", "2029-02").status == "provisional"


@pytest.mark.parametrize("head", ["format = 1\n[japan]\namends = true\n", f"{AMENDS}[japan]\n"])
def test_an_amended_calendar_keeps_our_closures(head):
    calendar = with_rules(
        calendars=f'{head}announced_through = 2028\nclosed_every_year = ["07-01"]'
    )
    assert calendar.contract("dubai-crude", "2026-12").last_trading_day == day("2026-12-30")
    assert calendar.contract("gold", "2028-02").status == "confirmed"
    names = {str(h.date): h.name for h in calendar.holidays(start="2027-07-01", end="2027-12-31")}
    assert (names["2027-07-01"], names["2027-12-31"]) == ("closed", "year-end closure")


@pytest.mark.parametrize(("key", "is_noted"), [("", True), ("amends = false", False)])
def test_a_replaced_calendar_says_what_it_drops(key, is_noted):
    japan = f'format = 1\n[japan]\nname = "Japan"\nholidays = "jpholiday"\nsource = "a test"\n{key}'
    with notes() as said:
        calendar = with_rules(calendars=japan)
    assert calendar.contract("dubai-crude", "2026-12").last_trading_day == day("2026-12-31")
    assert any("drops its closed_every_year" in each for each in said) == is_noted


def test_every_product_follows_an_amended_schedule():
    dates = """[[dates]]
from_month = "2027-06"
source = "a test"
last_trading_day = { from = "delivery_day", business_days = -4 }"""
    calendar = with_rules(**{"schedules/precious-metals": AMENDS + dates})
    for metal in "gold", "silver", "platinum", "palladium":
        days = [calendar.contract(metal, m).last_trading_day for m in ("2027-04", "2027-06")]
        assert days == [day("2027-04-26"), day("2027-06-24")]


def test_a_product_that_cannot_follow_an_amended_schedule_is_named():
    with notes() as said:
        with_rules(
            **{"schedules/precious-metals": f'{AMENDS}[benchmark]\nrank = 5\nsource = "a test"'}
        )
    assert any("gold has its own benchmark" in each for each in said)


def test_a_note_on_the_corrections_does_not_replace_the_answer():
    run("export gold -o old.csv")
    for name in "a", "b":
        write(f"{name}.csv", "date,status,name\n2031-06-02,closed,A test")
    done = run("diff old.csv --holidays a.csv --holidays b.csv")
    assert done.stdout == "No date differs.\n"
    assert "a.csv was not read, because only the last --holidays counts" in done.stderr


def test_strict_names_the_terms_that_an_older_export_lacks():
    rows = run("contracts --format csv").stdout.splitlines()
    write("old.csv", "\n".join(",".join(row.split(",")[:13]) for row in rows))
    done = run("diff old.csv --strict --quiet")
    assert done.exit_code == 0 and "lacks the columns provisional_dates, unit" in done.stderr


@pytest.mark.parametrize(
    "files", [{"schedules/metal": AMENDS}, {"calendars": "format = 1\n[nippon]\namends = true"}]
)
def test_only_something_built_in_can_be_amended(files):
    with pytest.raises(RuleError, match="amends: nothing built in has this name"):
        with_rules(**files)


def test_old_rules_say_so_even_on_a_quiet_morning(calendar, monkeypatch):
    def mail(days_later, flags=""):
        moment = datetime.fromordinal(calendar.checked_through.toordinal() + days_later)
        monkeypatch.setattr(clock, "now", lambda: moment.replace(tzinfo=clock.TOKYO))
        return run(f"positions book.csv --within 0 --on 2026-12-20 {flags}").output

    write("book.csv", "contract,lots\ngold-202708,1")
    write("rules/sources.toml", f"format = 1\nchecked_through = {date(2090, 1, 1)}")
    assert mail(364) == mail(365, "--rules rules") == ""
    assert "The rules are old" in mail(365)


def test_a_range_that_ends_before_today_says_so():
    assert "give --to" in run("rolls gold --from 2015-01-01 --format csv").stderr
    assert run("rolls gold --from 2026-01-01 --format csv").stderr == ""


def test_the_manuals_scripts_update_a_row_in_place():
    page = (ROOT / "docs/back-office.md").read_text(encoding="utf-8")
    script, sql = (
        re.search(f"```{kind}\n(.*?)```", page, re.DOTALL)[1]
        for kind in ("python load.py", "sql load.sql")
    )
    write("rules/platinum.toml", AMENDS + NEW_UNIT)
    query = "SELECT multiplier FROM contracts WHERE contract = 'platinum-202712'"
    with library("duckdb").connect() as duck:
        for flags, multiplier in ("", 500), ("--rules rules", 1000):
            for ending in "csv", "parquet":
                run(f"export platinum {flags} -o master.{ending}")
            runpy.run_path(str(write("load.py", script)))
            duck.execute(sql)
            duck.execute(
                "DROP INDEX contract_key; ALTER TABLE contracts DROP COLUMN provisional_dates"
            )  # an older table
            duck.execute(sql)
            with closing(sqlite3.connect("master.db")) as lite:
                assert (
                    lite.execute(query).fetchall()
                    == duck.execute(query).fetchall()
                    == [(multiplier,)]
                )


def test_the_schema_names_its_key():
    assert json.loads(run("schema contracts").stdout)["primaryKey"] == ["contract"]


def test_shanghai_rubbers_bands(calendar):
    bands = [(b.lower, b.upper) for b in calendar.limits("shanghai-rubber", price=15000) if b.lower]
    assert bands == [(13500, 16500), (14550, 15450), (14850, 15150), (14775, 15225)]
