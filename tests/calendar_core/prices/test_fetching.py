"""fetch and the daily check, against a stand-in for JPX's site on loopback."""

import io
import re
import threading
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from rollcal import RollcalError, clock
from rollcal.prices.files import downloads
from support import ROOT, closing, day, rows_of, run, write

PRICES, VOLUMES = downloads.SETTLEMENTS.page, downloads.OPEN_INTEREST.page
# Its name is of another day, so that only its content can tell the trade date.
CSV, WORKBOOK = "/a-att/rb20270101.csv", "/b-att/20270101open_interest.xlsx"
HEADER = "銘柄コード,銘柄名称,限月,清算価格,残日数,原資産名称"


def settlements(calendar, on):
    rows = [HEADER]
    for product in calendar.products():
        code = "CAL_7203" if product.product == "securities-option" else product.code
        if code and product.known_from <= day(on) <= product.known_until:
            for c in calendar.contracts(product.product, on=on):
                left = ((c.final_settlement_day or c.last_trading_day) - day(on)).days
                name = f"{code if '_' in code else 'FUT_' + code}_{c.last_trading_day:%y%m%d}"
                rows.append(f",{name},{c.contract_month},100,{left},原資産")
    return "\r\n".join([*rows, ""]).encode("cp932")


def volumes(on):
    book = openpyxl.Workbook()
    rows = (
        ["JPXデリバティブ建玉残高状況"],
        [on],
        ["", "限月取引", "取引高"],
        ["金", "2027年10月限", 5, 2],
    )
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.fixture
def jpx(calendar, monkeypatch):
    """Each path has a body; or a list of answers, each a status, headers and a body."""
    monkeypatch.setattr(downloads, "PAUSES", (0, 0))
    monkeypatch.setenv("no_proxy", "*")
    site = SimpleNamespace(asked=[], paths={})
    site.publish = lambda on: site.paths.update(
        {CSV: settlements(calendar, on), WORKBOOK: volumes(on)}
    )
    site.publish("2026-12-30")
    site.paths[PRICES] = f'<a href="/sample.csv"></a><a href="{CSV}"><img src="i.png"></a>'.encode()
    site.paths[VOLUMES] = f"<A HREF='../../..{WORKBOOK}'>".encode()

    class Host(BaseHTTPRequestHandler):
        def do_GET(self):
            site.asked.append((self.path, self.headers["User-Agent"]))
            answer = site.paths[self.path]
            status, headers, body = answer.pop(0) if isinstance(answer, list) else (200, {}, answer)
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        site.url = f"http://127.0.0.1:{server.server_port}"
        yield site
        server.shutdown()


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


def test_an_answer_that_takes_too_long(calendar, jpx, monkeypatch):
    monkeypatch.setattr(downloads, "SECONDS_IN_ALL", -1)
    with pytest.raises(RollcalError, match="took too long"):
        calendar.fetch("daily", source=jpx.url)
    assert len(jpx.asked) == 6


def test_only_a_sites_address_is_a_source(calendar):
    with pytest.raises(RollcalError, match="not a site's address"):
        calendar.fetch("daily", source="a folder")


def test_the_manuals_daily_check_speaks_on_the_first_missed_business_day(jpx, monkeypatch):
    manual = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    fetch, verify = re.findall(r"^rollcal ((?:fetch|verify) daily .*)", manual, re.MULTILINE)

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
    assert check("2027-01-05") == ""
    assert "gold-202702" in check("2027-01-05", f"--holidays {closing('2027-02-26')}")
    assert run("verify daily").output.count("trade date") == 2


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
