import csv
import io
import json
from types import SimpleNamespace

import exchange_calendars
import pytest

from rollcal import Calendar, Note, PolicyError, Records
from rollcal.exports import (
    register_calendars,
    to_csv,
    to_json,
    to_pysystemtrade,
    to_zipline,
    zipline_tables,
)
from rollcal.exports.plots import plot_curve
from support import WIDGET, closing, day, rows_of, write


def test_csv_and_json_hold_the_same(calendar):
    contracts = calendar.contracts(["gold", "gold-rolling-spot"])
    lines = to_csv(contracts).splitlines()
    assert lines[1] == (
        b"gold-202612,gold,OSE,202612,2025-12-24,2026-12-23,2026-12-28,,,,,confirmed,2026-12-15,"
        b"1000,1,1 kg,1611200A0,FUT_GLD_261223,"
    )
    as_text = [
        {
            key: f"{value:g}" if isinstance(value, int | float) else value or ""
            for key, value in row.items()
        }
        for row in json.loads(to_json(contracts))
    ]
    assert as_text == rows_of(to_csv(contracts))


def test_the_excel_option_marks_the_encoding(calendar):
    assert to_csv(calendar.products("gold"), excel=True).startswith(b"\xef\xbb\xbfproduct,")
    assert to_csv(calendar.products("gold")).startswith(b"product,")


@pytest.mark.parametrize("account", ["=1+1", "+1", "-1", "@SUM(A1)", "＝1", "\t=1"])
def test_a_users_text_is_never_a_formula(calendar, account):
    book = write("book.csv", f"product,month,quantity,account\ngold,202702,1,{account}")
    assert rows_of(to_csv(calendar.positions(book)))[0]["account"] == f"'{account.strip()}"


def test_pysystemtrade(calendar):
    content = to_pysystemtrade(
        calendar, "gold", policy="front", start="2026-12-01", end="2026-12-31"
    )
    assert content.decode().splitlines() == [
        "DATE_TIME,current_contract,next_contract,carry_contract",
        "2026-12-16 23:00:00,20261200,20270200,20270200",
    ]
    spread = rows_of(
        to_pysystemtrade(calendar, "gold", policy="index", start="2027-01-01", end="2027-01-31")
    )
    assert [row["DATE_TIME"] for row in spread] == ["2027-01-13 23:00:00"]


def test_zipline(calendar):
    span = {"start": "2026-12-20", "end": "2026-12-20"}
    assert to_zipline(calendar, "gold", **span).decode().splitlines()[:2] == [
        "sid,symbol,root_symbol,asset_name,start_date,end_date,first_traded,exchange,"
        "notice_date,expiration_date,auto_close_date,multiplier,tick_size",
        "0,gold-202612,gold,Gold Dec 2026,2025-12-24,2026-12-23,2025-12-24,OSE,"
        "2026-12-23,2026-12-23,2026-12-23,1000,1",
    ]
    assert (
        rows_of(to_zipline(calendar, "gold", policy="front", **span))[0]["auto_close_date"]
        == "2026-12-16"
    )


def test_products_may_come_from_an_iterator(calendar):
    content = to_zipline(calendar, iter(["gold"]), start="2026-12-20", end="2026-12-20")
    assert {row["root_symbol"] for row in rows_of(content)} == {"gold"}


def test_pysystemtrade_ends_today_unless_asked(calendar):
    days = [row["DATE_TIME"][:10] for row in rows_of(to_pysystemtrade(calendar, "gold"))]
    assert (days[0][:4], days[-1]) == ("2010", "2026-10-28")


def test_days_before_applies_without_a_policy(calendar):
    content = to_zipline(calendar, "gold", start="2026-12-20", end="2026-12-20", days_before=2)
    assert rows_of(content)[0]["auto_close_date"] == "2026-12-21"


def test_every_zipline_root_is_short_and_its_own(calendar):
    with pytest.warns(Note) as notes:
        tables = zipline_tables(calendar, start="2010-01-04", end="2027-01-04")
    assert any("No multiplier is known" in str(note.message) for note in notes)
    roots = tables["root_symbols"].root_symbol
    assert roots.is_unique
    assert roots.str.len().max() <= 7
    assert set(roots) == set(tables["futures"].root_symbol)
    assert "OSE" not in set(tables["exchanges"].canonical_name)


@pytest.mark.parametrize("name", ["XOSE", "XTKT"])
def test_session_calendars_have_our_days_and_dated_hours(name):
    register_calendars(Calendar(holidays=closing("2026-12-24")))
    theirs = exchange_calendars.get_calendar(name, start="2020-01-01", end="2050-12-31")
    days = ["2020-10-01", "2026-12-23", "2026-12-24", "2026-12-31", "2050-09-23"]
    assert [theirs.is_session(day) for day in days] == [True, True, False, False, False]
    closes = [
        theirs.session_close(day).tz_convert("Asia/Tokyo") for day in ("2024-11-01", "2024-11-05")
    ]
    assert [f"{close:%H:%M}" for close in closes] == ["15:15", "15:45"]


def test_a_long_id_without_a_code_gets_a_root_from_its_letters():
    write("mine/big-widget.toml", WIDGET.replace("tick = 1", "tick = 1\nmultiplier = 1"))
    content = to_zipline(Calendar(rules="mine"), "big-widget", start="2026-12-21", end="2026-12-21")
    assert {row["root_symbol"] for row in rows_of(content)} == {"bigwidg"}


def test_one_end_of_a_range_is_enough(calendar):
    assert rows_of(to_zipline(calendar, "gold", start="2020-01-06"))[0]["symbol"] == "gold-202002"


@pytest.mark.parametrize("text", ["a,b", '"a', "a\nb", "a\rb"])
def test_a_cell_that_needs_quotes(text):
    table = to_csv(Records([SimpleNamespace(words=text)], {"words": "text"}))
    assert list(csv.reader(io.StringIO(table.decode(), newline=""))) == [["words"], [text]]


@pytest.mark.parametrize(
    ("days", "count"),
    [
        ({"start": "2026-12-24"}, 1),
        ({"start": "2026-12-25"}, 9),
        ({"start": "2026-12-24", "end": "2027-02-28"}, 2),
    ],
)
def test_a_roll_calendar_ends_today_unless_it_is_told_otherwise(calendar, days, count):
    assert len(rows_of(to_pysystemtrade(calendar, "gold", on="2026-12-24", **days))) == count


def test_zipline_leaves_out_a_product_that_the_policy_misses_unless_it_misses_all(calendar):
    with pytest.warns(Note, match="It is left out"):
        rows = rows_of(to_zipline(calendar, ["gold", "gold-mini", "jgb10"], policy="index"))
    assert {row["root_symbol"] for row in rows} == {"gold", "GLDM"}
    with pytest.raises(PolicyError):
        to_zipline(calendar, "jgb10", policy="index")


def test_ziplines_frames_have_the_types_that_it_stores(calendar):
    types = zipline_tables(calendar, "gold")["futures"].dtypes
    assert (types["symbol"], types["end_date"]) == ("object", "datetime64[ns]")


def test_registering_again_keeps_the_calendar_that_is_in_use_and_restores_one_that_was_not():
    register_calendars()
    first = exchange_calendars.get_calendar("XOSE")
    exchange_calendars.deregister_calendar("XTKT")
    register_calendars()
    assert exchange_calendars.get_calendar("XOSE") is first
    assert "XTKT" in exchange_calendars.get_calendar_names()


def test_a_curve_is_of_the_last_day_against_each_expiry(calendar, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.axes.Axes.plot", lambda _, x, y, *a, **k: drawn.append((x, y)))
    rows = "date,contract,price\n2026-12-17,gold-202708,1\n2026-12-18,gold-202710,2"
    plot_curve(calendar.prices("gold", write("a.csv", rows)), "Gold", "curve.svg")
    assert drawn == [([day("2027-10-26")], [2])]


def test_a_front_months_carry_is_the_month_after_it(calendar):
    table = to_pysystemtrade(calendar, "topix", start="2026-12-01", end="2026-12-31")
    assert table.split()[-1].endswith(b"20261200,20270300,20270300")
