"""fetch and the daily check, against a stand-in for JPX's site on loopback."""

import os
import re
import threading
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import pytest

from rollcal import RollcalError, clock
from rollcal.prices.files import downloads
from stand_in import CSV, PRICES, WORKBOOK, settlements, volumes
from support import closing, rows_of, run, write


def saved():
    return sorted(path.name for path in Path().glob("daily/*"))


def test_files_are_named_by_their_trade_date_and_a_repeat_does_nothing(calendar, jpx):
    assert len(calendar.fetch("daily", source=jpx.url)) == 2
    assert saved() == ["20261230open_interest.xlsx", "rb20261230.csv"]
    assert Path("daily/rb20261230.csv").read_bytes() == jpx.paths[CSV]
    assert calendar.fetch("daily", source=jpx.url) == []
    assert all(agent.startswith("rollcal/1.") for _, agent in jpx.asked)


def test_nothing_is_overwritten(jpx):
    write("daily/rb20261230.csv", "mine")
    assert "differs from JPX's file" in run(f"fetch daily --source {jpx.url}").stderr
    assert Path("daily/rb20261230.csv").read_text() == "mine"


def test_a_file_cut_at_a_lines_end_does_not_keep_the_whole_one_out(calendar, jpx):
    whole = jpx.paths[CSV]
    jpx.paths[CSV] = whole[: whole.index(b"\n", 900) + 1]
    calendar.fetch("daily", source=jpx.url)
    jpx.paths[CSV] = whole
    (later,) = calendar.fetch("daily", source=jpx.url)
    assert later.read_bytes() == whole and calendar.fetch("daily", source=jpx.url) == []
    assert run("verify daily --latest --strict").exit_code == 0


def test_a_passing_failure_is_tried_again(calendar, jpx):
    whole = jpx.paths[CSV]
    jpx.paths[CSV] = [
        (503, {}, b""),
        (200, {"Content-Length": len(whole)}, whole[:900]),
        (200, {}, whole),
    ]
    assert len(calendar.fetch("daily", source=jpx.url)) == 2


@pytest.mark.parametrize(
    ("path", "spoil", "message"),
    [
        (CSV, lambda *_: b"<!DOCTYPE html><html>Maintenance", "is a web page"),
        (CSV, lambda whole, _: whole[:-5], "cut off"),
        (CSV, lambda whole, _: [(200, {"Content-Length": 10**6}, whole)] * 3, "cut off"),
        (CSV, lambda *_: [(404, {}, b"")], "HTTP 404"),
        (CSV, lambda _, other: [(302, {"Location": other + CSV}, b"")], "another host"),
        (PRICES, lambda _, other: f'<a href="{other}{CSV}">'.encode(), "no link"),
        (PRICES, lambda *_: b" " * 2_000_001, "limit of 2 MB"),
        (WORKBOOK, lambda whole, _: whole[:900], "workbook"),
        (WORKBOOK, lambda *_: b"<html>", "is a web page"),
    ],
)
def test_a_bad_answer_costs_only_its_own_file(jpx, path, spoil, message):
    # The same server under another name stands for another host.
    jpx.paths[path] = spoil(jpx.paths[path], jpx.url.replace("127.0.0.1", "localhost"))
    result = run(f"fetch daily --source {jpx.url}")
    assert result.exit_code == 2 and message in result.stderr and len(saved()) == 1


def test_headers_that_never_end(calendar, jpx, monkeypatch):
    given_up = threading.Event()

    def drip(wire):
        wire.write(b"HTTP/1.0 200 OK\r\nX-Slow: ")
        while not given_up.wait(0.01):
            wire.write(b"x")

    monkeypatch.setattr(downloads, "SECONDS_IN_ALL", 0.05)
    jpx.paths[PRICES] = drip
    try:
        with pytest.raises(RollcalError, match=r"settlement-price/index\.html: it took too long"):
            calendar.fetch("daily", source=jpx.url)
    finally:
        given_up.set()


@pytest.mark.parametrize(
    ("asked", "pauses"),
    [
        ("30", [30]),
        ("300", [300]),
        ("Sun, 20 Dec 2026 03:01:00 GMT", [60]),
        ("Sun Dec 20 03:01:00 2026", [60]),
        ("?", [0]),
        ("301", []),
    ],
)
def test_the_pause_that_the_server_asks_for(jpx, monkeypatch, asked, pauses):
    taken = []
    monkeypatch.setattr(downloads, "time", SimpleNamespace(sleep=taken.append))
    jpx.paths[CSV] = [(429, {"Retry-After": asked}, b""), (200, {}, jpx.paths[CSV])]
    result = run(f"fetch daily --source {jpx.url}")
    assert taken == pauses and result.exit_code == (0 if pauses else 2)


@pytest.mark.parametrize(("name", "is_asked_for"), [("99999999", False), ("20991231", True)])
def test_a_link_to_a_sample(jpx, name, is_asked_for):
    jpx.paths[PRICES] += f'<a href="/rb{name}.csv"></a>'.encode()
    jpx.paths[f"/rb{name}.csv"] = b"a,sample"
    result = run(f"fetch daily --quiet --source {jpx.url}")
    assert result.exit_code == 0 and "rb20261230.csv" in saved()
    assert ("Another link" in result.stderr) == is_asked_for


@pytest.mark.parametrize(("on", "is_noted"), [("2026-12-30", False), ("2026-12-29", True)])
def test_open_interest_that_has_fallen_behind(jpx, on, is_noted):
    jpx.paths[WORKBOOK] = volumes(on)
    said = run(f"fetch daily --quiet --source {jpx.url}").stderr
    assert (f"its open interest of {on}" in said) == is_noted


def test_only_a_sites_address_is_a_source(calendar):
    with pytest.raises(RollcalError, match="not a site's address"):
        calendar.fetch("daily", source="a folder")


def test_the_daily_check_speaks_on_a_missed_business_day_and_names_the_gap_once(jpx, monkeypatch):
    fetch, verify = "fetch daily --quiet", "verify daily --latest --strict --max-age 0 --quiet"

    def check(today, options=""):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(f"{today}T21:00+09:00"))
        results = run(f"{fetch} --source {jpx.url}"), run(f"{verify} {options}")
        said = "".join(result.output for result in results)
        assert [result.exit_code for result in results] == [0, 1 if said else 0]
        return said

    assert check("2026-12-30") == check("2026-12-31") == check("2027-01-03") == ""
    assert "out of date" in check("2027-01-04")
    assert rows_of(run(f"{verify} --format csv").stdout)[-1]["result"] == "stale"
    jpx.publish("2027-01-05")
    assert check("2027-01-05").count("There is no file of") == 1
    gap = rows_of(run(f"{verify} --format csv").stdout)[-1]
    assert (gap["result"], gap["trade_date"]) == ("gap", "2027-01-04")
    jpx.publish("2027-01-08")
    assert re.findall(r"no file of ([\d-]+)", check("2027-01-08")) == ["2027-01-06", "2027-01-07"]
    os.utime("daily/rb20270108.csv", (0, 0))
    assert check("2027-01-11") == ""  # a holiday
    os.utime("daily/rb20270108.csv", (0, clock.now().timestamp()))
    assert "2027-01-06" in check("2027-01-11")  # on which the machine came back
    jpx.publish("2027-01-12")
    assert check("2027-01-12") == ""
    assert "gold-202702" in check("2027-01-12", f"--holidays {closing('2027-02-26')}")
    assert run("verify daily").output.count("trade date") == 4


def test_a_cut_anywhere_inside_a_row_fails_the_check(calendar):
    whole = settlements(calendar, "2026-12-30").removesuffix(b"\r\n")
    assert run(f"verify {write('whole.csv', whole)} --strict").exit_code == 0
    for end in range(whole.rindex(b"\n") + 2, len(whole)):
        assert calendar.verify(write("cut.csv", whole[:end]))[-1].result == "cut-off"
    result = run("verify cut.csv --strict --quiet")
    assert result.exit_code == 1 and "cut off" in result.stderr


def test_the_newest_link_is_taken(calendar, jpx):
    jpx.paths[PRICES] += b'<a href="/a-att/rb20261229.csv"></a>'
    assert len(calendar.fetch("daily", source=jpx.url)) == 2


@pytest.mark.parametrize(("status", "tries"), [(404, 1), (503, 3)])
def test_only_a_passing_fault_is_tried_again(calendar, jpx, status, tries):
    jpx.paths[CSV] = [(status, {}, b"")] * 3
    with pytest.raises(RollcalError, match=f"HTTP {status}"):
        calendar.fetch("daily", source=jpx.url)
    assert [path for path, _ in jpx.asked].count(CSV) == tries
