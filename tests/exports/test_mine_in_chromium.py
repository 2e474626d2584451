"""The page My positions on a static site, for which `make client-test` has fetched Python."""

import base64
import gzip
import shutil
import threading
from datetime import UTC, datetime, timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from rollcal import Calendar
from rollcal.exports import publish
from support import ROOT, events_in, run, tab_to, write

pytestmark = pytest.mark.client

# It is the 21st in Tokyo, and the site was made in October.
NOW, TODAY = datetime(2026, 12, 20, 15, 30, tzinfo=UTC), "2026-12-21"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    shutil.copytree(ROOT / ".venv/runtime", root / "futures/runtime")
    rules = write(root / "rules/brokers/early.toml", "format = 1\ncutoffs.all = { day = 1 }")
    publish(Calendar(rules=Path(rules).parent.parent), root / "futures", on="2026-10-01")
    found = SimpleNamespace(root=root, asked=[], is_up=True)

    class Host(SimpleHTTPRequestHandler):
        def parse_request(self):
            is_understood = super().parse_request()
            found.asked.append((self.command, self.path))
            return is_understood and found.is_up

        def end_headers(self):
            self.send_header("Cache-Control", "no-store")
            super().end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Host, directory=root)) as server:
        threading.Thread(target=server.serve_forever).start()
        found.url = f"http://127.0.0.1:{server.server_port}/futures/"
        yield found
        server.shutdown()


@pytest.fixture
def visit(browser, site):
    contexts = []

    def opened(path="mine.html", width=1280):
        context = browser.new_context(
            viewport={"width": width, "height": 800}, timezone_id="America/New_York"
        )
        contexts.append(context)
        page = context.new_page()
        page.set_default_timeout(90_000)
        page.clock.set_fixed_time(NOW)
        page.requests, page.complaints = [], []
        context.on("request", lambda request: page.requests.append(request.url))
        page.on("console", lambda message: page.complaints.append(message.text))
        page.on("pageerror", lambda error: page.complaints.append(error.message))
        site.asked.clear()
        page.goto(site.url + path)
        return page

    yield opened
    site.is_up = True
    for context in contexts:
        context.close()


def settled(page, selector=".position"):
    page.wait_for_selector(f"#plan[aria-busy=false] {selector}")


def downloaded(page, name):
    with page.expect_download() as download:
        page.click(f"[download='{name}']")
    return Path(download.value.path()).read_bytes()


@pytest.mark.parametrize(
    ("lang", "width", "name"), [("en", 1280, "book.csv"), ("ja", 360, "book.xlsx")]
)
def test_every_product_gets_the_commands_answer(calendar, site, visit, lang, width, name):
    farthest = {c.product: c for c in calendar.contracts(on=TODAY)}
    rows = [["product", "month", "lots", "account"]]
    rows += [[c.product, c.contract_month, 120, "<img src=x>"] for c in farthest.values()]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("book.xlsx")
    write("book.csv", "\n".join(",".join(map(str, row)) for row in rows), "cp932")

    page = visit("ja/mine.html" if lang == "ja" else "mine.html", width)
    page.select_option("[name=holder]", "commercial")
    page.set_input_files("[name=file]", name)
    settled(page)
    for query in "orders", "positions":
        own = run(f"{query} {name} --on {TODAY} --holder commercial --lang {lang} --format csv")
        assert downloaded(page, f"{query}.csv") == own.stdout_bytes

    assert page.locator("#plan img").count() == 0 and "<img src=x>" in page.inner_text(".orders")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.complaints == []
    assert all(url.removeprefix("blob:").startswith(site.url[:-8]) for url in page.requests)
    # Only the site's own files were asked for, so no request can have carried the book.
    assert {method for method, _ in site.asked} == {"GET"}
    files = [site.root / path[1:].partition("?")[0] for _, path in site.asked]
    assert all(len(path.partition("?")[2]) in (0, 8) for _, path in site.asked)
    assert sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) < 10_000_000


def test_the_worker_may_reach_no_other_address(site, visit):
    page = visit()
    page.click("[name=example]")
    settled(page)
    # The same server under another name stands for another site.
    elsewhere = site.url.replace("127.0.0.1", "localhost") + "feeds/gold.ics"
    attempt = "url => fetch(url, {mode: 'no-cors'}).catch(() => null).then(() => true)"
    assert page.evaluate(attempt, elsewhere) and page.workers[0].evaluate(attempt, elsewhere)
    assert not any("gold.ics" in path for _, path in site.asked)


def test_by_keyboard_on_a_phone(visit):
    page = visit("index.html", 360)
    tab_to(page, "[href='mine.html']")
    page.keyboard.press("Enter")
    page.wait_for_selector("#loading progress")
    tab_to(page, "#adding summary")
    page.keyboard.press("Enter")
    tab_to(page, "[name=product]")
    page.keyboard.type("Azuki")
    page.wait_for_selector("[name=contract] option[value=azuki-202701]", state="attached")
    tab_to(page, "[name=contract]")
    page.keyboard.type("Feb")
    tab_to(page, "[name=lots]")
    page.keyboard.type("3\n")
    settled(page)
    assert "Roll 3 lots" in page.inner_text(".position") and "azuki-202702" in page.inner_text("h3")
    tab_to(page, "[name=broker]")
    page.keyboard.type("early")
    settled(page, ":text('Cut-off 2027-02-01')")
    tab_to(page, "[name=early]")
    page.keyboard.type("2")
    settled(page, ".position :text('and 2027-01-28 Thu')")
    tab_to(page, "[download='mine.ics']")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert "rollcal-azuki-202702-cutoff-mine" in events_in(download.value.path())


def test_a_kept_book_offline_and_tomorrow(site, visit):
    page = visit()
    page.check("[name=keep]")
    page.click("#pasting summary")
    page.fill("[name=cells]", "銘柄\t限月\t枚数\n金\t202710\t5\nslver\t202710\t1\n白金\t202710\t1")
    settled(page, ".bad")
    lines = page.locator(".line").all_inner_texts()
    assert "Gold" in lines[0] and "slver | 202710 | 1" in lines[1] and "mean silver?" in lines[1]
    assert "rollcal-platinum-202710-cutoff-mine" in events_in(downloaded(page, "mine.ics"))

    site.is_up = False
    page.clock.set_fixed_time(NOW + timedelta(days=1))
    page.reload()
    settled(page, ":text('2026-12-22')")
    page.fill("[name=cells]", "銘柄\t限月\t枚数\n金\t202710\t5")
    page.wait_for_selector(".bad", state="detached")
    gone = events_in(downloaded(page, "mine.ics"))["rollcal-platinum-202710-cutoff-mine"]
    assert (gone.status.value, gone.sequence.value) == ("CANCELLED", "1")

    page.click("[name=forget]")  # a question that nobody answers is dismissed
    assert page.evaluate("localStorage.length") == 1
    page.on("dialog", lambda question: question.accept())
    page.click("[name=forget]")
    assert page.evaluate("localStorage.length") == 0 and page.inner_text("#plan") == ""


def test_a_dropped_file_replaces_the_example_and_is_not_kept_unasked(visit):
    page = visit()
    page.click("[name=example]")
    settled(page)
    content = base64.b64encode(b"contract,lots\ngold-202612,1").decode()
    dropped = page.evaluate_handle(
        """content => {
            const data = new DataTransfer();
            data.items.add(new File([atob(content)], "book.csv"));
            return data;
        }""",
        content,
    )
    page.dispatch_event("main", "drop", {"dataTransfer": dropped})
    settled(page, ".urgent")
    assert page.locator(".position").count() == 1 and page.evaluate("localStorage.length") == 0
    page.set_input_files("[name=file]", write("notes.txt", "no table"))
    page.wait_for_selector("#problem:has-text('notes.txt')")
    assert page.inner_text("#plan") == ""
