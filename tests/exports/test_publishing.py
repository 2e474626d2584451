import errno
import hashlib
import html
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from rollcal import Calendar, RollcalError
from rollcal.exports import publish
from rollcal.exports.web import folder_lock
from support import (
    RELEASED,
    WIDGET,
    closing,
    day,
    events_in,
    few_products,
    held_open,
    rows_of,
    run,
    words,
    write,
)

OPTIONS = {"on": "2026-12-20", "base_url": "https://example.com/futures"}


def published(folder):
    """A site with one product of a user's own, whose name is hostile."""
    write(folder / "rules/widget.toml", WIDGET.replace('"Widget"', '"<script>x</script>"'))
    publish(Calendar(rules=folder / "rules"), folder / "site", **OPTIONS)
    return folder


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return published(tmp_path_factory.mktemp("whole")) / "site"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    with few_products():
        return published(tmp_path_factory.mktemp("small"))


@pytest.fixture
def site(small):
    """A small site, to publish over."""
    shutil.copytree(small, ".", dirs_exist_ok=True)
    with few_products():
        yield Path("site")


def contents(site):
    return {path: path.read_bytes() for path in site.rglob("*") if path.is_file()}


def test_every_product_has_real_files_of_a_modest_size(calendar, whole):
    for name in [*(p.product for p in calendar.products()), "metals", "power", "all"]:
        for feed in whole / f"feeds/{name}.ics", whole / f"feeds/ja/{name}.ics":
            assert b"BEGIN:VEVENT" in feed.read_bytes() and feed.stat().st_size < 1_000_000
        assert rows_of((whole / f"feeds/{name}.csv").read_bytes())


def test_every_link_of_every_page_leads_somewhere(whole):
    for page in whole.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        for link in set(re.findall(r'href="([^":]+)"', text)):
            path, _, anchor = link.partition("#")
            assert (page.parent / path).exists() if path else f'id="{anchor}"' in text
        assert "<script>x" not in text


def test_a_products_page_has_links_and_only_the_rules_in_force(whole):
    gold = (whole / "products/gold.html").read_text(encoding="utf-8")
    assert '">Hokushin Bussan, order deadlines</a>' in gold and "&lt;https" not in gold
    assert "2008" not in gold and "TOCOM" not in gold.partition('class="card inside sheet"')[2]


@few_products()
def test_my_positions_comes_with_its_python_and_the_publishers_holidays():
    calendar = Calendar(holidays=closing("2026-12-28"))
    for file, size in ("1/libraries.zip", 1), ("2/libraries.zip", 1000), ("2/pyodide.mjs", 1):
        write(f"out/runtime/{file}", b"x" * size)
    write("out/runtime/rollcal.zip", b"an earlier rollcal/")
    publish(calendar, "out")
    page = html.unescape(Path("out/mine.html").read_text(encoding="utf-8"))
    (package,) = Path("out/runtime").glob("*.zip")
    digest, size = hashlib.sha256(package.read_bytes()).hexdigest(), package.stat().st_size
    assert package.name == f"rollcal-{digest[:16]}.zip" and digest in page
    size += sum(module.stat().st_size for module in Path("out/runtime").glob("page-*/*.js"))
    assert '"python": "runtime/2/"' in page and f'"bytes": {size + 1001}' in page
    assert 'href="mine.html"' in Path("out/ja/index.html").read_text(encoding="utf-8")
    zipfile.ZipFile(package).extractall("unpacked")
    assert Path("unpacked/rollcal/api.py").exists() and not Path("unpacked/rollcal/cli").exists()
    # As in a browser: our own zip, and no holiday library.
    program = (
        "import sys; sys.path.insert(0, 'unpacked')\n"
        "sys.modules.update(dict.fromkeys(['jpholiday', 'holidays', 'exchange_calendars']))\n"
        "from rollcal.exports.web.mine.browser import answer; print(answer(input()))"
    )
    rows = [
        {"contract": contract, "side": "long", "lots": "1", "intent": ""}
        for contract in ("gold-202612", "shanghai-rubber-202709")
    ]
    book = {"files": [], "cells": "", "rows": rows, "holder": "", "broker": "", "calendar": ""}
    question = json.dumps({"topic": "plan", "about": book, "today": "2026-12-01", "lang": "en"})
    said = subprocess.check_output([sys.executable, "-c", program], input=question, text=True)
    said = words(json.loads(said)["value"])
    assert "Last trading day Tue 22 Dec" in said and "Last trading day Thu 16 Sep 2027" in said


@pytest.mark.parametrize("language", ["", "ja/"])
def test_the_front_page_and_a_products(whole, language):
    front, gold = (
        (whole / language / page).read_text(encoding="utf-8")
        for page in ("index.html", "products/gold.html")
    )
    assert len(front.encode()) < 200_000 and "&lt;script&gt;" in front
    assert front.index("metals-digest.ics") < front.index("metals.ics")
    for anchor in "gold", "p-gold", "g-metals", "s-next", "s-products", "s-year":
        assert f'id="{anchor}"' in front
    feed = f"example.com/futures/feeds/{language}gold.ics"
    assert f'href="webcal://{feed}"' in gold
    assert f"render?cid=webcal%3A%2F%2F{feed.replace('/', '%2F')}" in gold
    assert f"addfromweb?url=https%3A%2F%2F{feed.replace('/', '%2F')}" in gold


def test_feeds_of_the_first_release_are_carried_forward(site):
    shutil.copytree(RELEASED / "state/feeds", site / "feeds", dirs_exist_ok=True)
    feeds = site / "feeds/gold.ics", site / "feeds/ja/soybean.ics"
    before = list(map(events_in, feeds))
    publish(Calendar(rules="rules"), site, **OPTIONS)
    for old, new in zip(before, map(events_in, feeds), strict=True):
        assert all(new[uid].status.value != "CANCELLED" for uid in old)
        assert all(
            int(new[uid].sequence.value) == int(e.sequence.value) + 1 for uid, e in old.items()
        )


def test_a_second_run_changes_nothing_and_clears_only_its_own_drafts(site):
    write(site / "feeds/mine.ics", (site / "feeds/gold.ics").read_bytes())
    write(site / "notes.tmp", "mine")
    before = contents(site)
    write(site / "feeds/.rollcal-0123456789ab.tmp", "half")
    assert publish(Calendar(rules="rules"), site, **OPTIONS) == []
    assert contents(site) == before


def test_the_command_writes_the_same_site(site):
    before = contents(site)
    shutil.rmtree(site / "feeds/ja")
    assert run(f"publish site --rules rules --base-url {OPTIONS['base_url']}").exit_code == 0
    assert contents(site) == before


def test_a_moved_date_and_a_withdrawn_product(site):
    changed = publish(Calendar(holidays=closing("2026-12-28")), site, **OPTIONS)
    assert site / "feeds/corn.ics" not in changed
    for feed in "gold", "ja/gold", "metals":
        event = events_in(site / f"feeds/{feed}.ics")["rollcal-gold-202612-delivery"]
        assert (event.dtstart.value, event.sequence.value) == (day("2026-12-25"), "1")
    assert {e.status.value for e in events_in(site / "feeds/widget.ics").values()} == {"CANCELLED"}
    assert rows_of((site / "feeds/widget.csv").read_bytes()) == []


def test_an_emptied_feed_is_written_again_with_a_note(site):
    write(site / "feeds/ja/silver.ics", "")
    assert (
        "silver.ics was empty"
        in run(f"publish site --rules rules --base-url {OPTIONS['base_url']}").stderr
    )
    assert events_in(site / "feeds/ja/silver.ics")


def test_a_full_disk_leaves_every_file_whole(calendar, site, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents(site)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(RollcalError, match="No space left"):
        publish(calendar, site, **OPTIONS)
    assert contents(site) == before


@few_products()
def test_someone_elses_file_stops_the_run(calendar):
    page = write("site/index.html", "<h1>My site</h1>")
    with pytest.raises(RollcalError, match="not a file that rollcal wrote"):
        publish(calendar, "site")
    assert list(contents(Path("site"))) == [page]


@pytest.mark.parametrize(
    "url", ["example.com", "javascript:alert(1)", "https://a.example/?b", 'https://a"b']
)
def test_a_bad_base_url(calendar, url):
    with pytest.raises(RollcalError, match="not the address of a site"):
        publish(calendar, "site", base_url=url)


@few_products()
def test_a_file_that_is_held_open_costs_no_other():
    write("out/feeds/gold.csv", "contract,product,old")
    with held_open("gold.csv"), pytest.raises(RollcalError, match=r"but for \S+gold\.csv: in use"):
        publish(Calendar(), "out")
    assert Path("out/index.html").exists() and Path("out/feeds/silver.csv").exists()
    assert publish(Calendar(), "out") == [Path("out/feeds/gold.csv")]


@few_products()
def test_a_second_run_waits_for_the_first_or_says_why_not(monkeypatch):
    with ExitStack() as first:
        first.enter_context(folder_lock.locked(Path("out")))
        with monkeypatch.context() as patch, pytest.raises(RollcalError, match="Another run"):
            patch.setattr(folder_lock, "SECONDS_TO_WAIT", -1)
            publish(Calendar(), "out")
        waiting = SimpleNamespace(
            monotonic=lambda: 0, time=lambda: 0, sleep=lambda _: first.close()
        )
        monkeypatch.setattr(folder_lock, "time", waiting)
        assert Path("out/index.html") in publish(Calendar(), "out")


def test_a_lock_that_a_power_cut_left_on_windows_is_named_and_goes_stale(monkeypatch):
    monkeypatch.setattr(folder_lock, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(os, "O_TEMPORARY", getattr(os, "O_TEMPORARY", 0), raising=False)
    monkeypatch.setattr(folder_lock, "SECONDS_TO_WAIT", -1)
    lock = write("out/.rollcal.lock", "")
    with pytest.raises(RollcalError, match=r"\.rollcal\.lock"), folder_lock.locked(Path("out")):
        pass
    os.utime(lock, (0, 0))
    with folder_lock.locked(Path("out")):
        assert lock.stat().st_mtime > 0
