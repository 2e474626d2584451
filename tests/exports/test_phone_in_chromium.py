"""Every kind of page at 390 by 664: its first screen, its links, and what axe-core makes of it."""

import re
from urllib.parse import unquote, urldefrag, urljoin

import pytest

from static_site import add, settled
from support import ROOT, words, write

pytestmark = pytest.mark.client

# As of 2026-12-18. Gold's cut-off for December has passed, and RSS3's for January is on the 15th.
FIRST_SCREENS = {
    "index.html": ["2026-12-22", "2026-12-23"],
    "products/gold.html": ["2026-12-23", "2027-02-15", "2026-12-24"],
    "products/nikkei225.html": ["2027-03-11", "2027-03-12"],
    "months/2026-12.html": ["2026-12-22", "2026-12-23"],
    "months/2027-01.html": ["2027-01-08", "2027-01-15"],
    "year.html": ["2026-12-22", "2027-01-08"],
}
IN_VIEW = """each => each.filter((one) => {
    const [box, ...more] = one.getClientRects();
    return box && !more.length && box.bottom <= innerHeight && box.right <= innerWidth;
}).map((one) => one.dateTime ?? one.name)"""
AXE = ROOT / ".venv/node_modules/axe-core/axe.min.js"
in_each_language = pytest.mark.parametrize("language", ["", "ja/"])


@in_each_language
def test_a_first_screen_holds_the_next_deadlines_without_javascript(site, visit, language):
    page = visit("index.html", 390, java_script_enabled=False)
    for path, days in FIRST_SCREENS.items():
        page.goto(site.url + language + path)
        assert set(days) <= set(page.locator("time").evaluate_all(IN_VIEW)), path


@pytest.mark.parametrize(
    ("language", "headline"),
    [("", "By Mon 15 Feb 36 business days left"), ("ja/", "2/15(月)まで あと36営業日")],
)
def test_my_positions_opens_on_its_form_and_then_on_the_next_order(visit, language, headline):
    page = visit(f"{language}mine.html", 390)
    in_view = page.locator("#adding [name]").evaluate_all(IN_VIEW)
    assert {"product", "contract", "side", "lots", "add", "example"} <= set(in_view)
    page.check("[name=keep]")
    add(page, "gold-202702", 5)
    page = visit(f"{language}mine.html", beside=page)
    settled(page)
    assert page.locator(".headline time").evaluate_all(IN_VIEW) == ["2027-02-15"]
    assert page.inner_text(".headline").split() == headline.split()


def broken_links(site, address, html):
    for link in re.findall(r'href="([^"]+)"', html):
        target, anchor = urldefrag(urljoin(address, link))
        if target.startswith(site.url[:-8]):
            file = site.root / unquote(target.removeprefix(site.url[:-8]))
            if not file.is_file() or (
                anchor and f'id="{anchor}"'.encode() not in file.read_bytes()
            ):
                yield address, link


def test_every_link_leads_to_a_page_and_no_page_speaks_like_the_command_line(site):
    pages = list(site.folder.rglob("*.html"))
    assert len(pages) > 200
    for file in pages:
        html = file.read_text(encoding="utf-8")
        address = site.url + file.relative_to(site.folder).as_posix()
        assert list(broken_links(site, address, html)) == []
        assert re.findall(r"\s--[a-z]+|[a-z]-20\d{4}\b|\w\.toml", words(html)) == [], address


def findings(page):
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate("axe.run({rules: {'target-size': {enabled: true}}})")["violations"]
    return [(page.url, each["id"], each["nodes"][0]["html"]) for each in found]


@pytest.mark.parametrize(
    ("language", "width", "scheme"), [("ja/", 390, "light"), ("", 1280, "dark")]
)
def test_axe_finds_nothing_and_a_plans_links_lead_to_pages(site, visit, language, width, scheme):
    page = visit(f"{language}mine.html", width, color_scheme=scheme)
    assert findings(page) == []
    add(page, "gold-202702", 5)
    book = "contract,lots\ngold-202612,1\nglod,1\nrss3-202701,2"
    page.set_input_files("[name=file]", write("book.csv", book))
    page.wait_for_selector("#preview .bad")
    assert findings(page) == []
    page.click("#preview .main")
    settled(page, ".bad")
    assert findings(page) == []
    plan = page.inner_html("#plan")
    assert "products/gold.html" in plan and list(broken_links(site, page.url, plan)) == []
    for path in "index.html", "products/gold.html", "months/2026-12.html", "year.html":
        page.goto(site.url + language + path)
        assert findings(page) == []


OVERLAPS = """() => {
    document.querySelectorAll("details").forEach((fold) => (fold.open = true));
    document.getElementById("s-all")?.click();
    const boxes = [], range = document.createRange();
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode, { color } = getComputedStyle(text.parentElement);
        if (!text.data.trim() || color === "rgba(0, 0, 0, 0)") continue;
        range.selectNodeContents(text);
        for (const box of range.getClientRects()) boxes.push({ box, text });
    }
    boxes.sort((one, other) => one.box.top - other.box.top);
    const found = document.documentElement.scrollWidth > innerWidth ? ["too wide"] : [];
    boxes.forEach(({ box, text }, place) => {
        for (const other of boxes.slice(place + 1, place + 12)) {
            const { left, right } = other.box;
            const across = Math.min(box.right, right) - Math.max(box.left, left);
            const down = Math.min(box.bottom, other.box.bottom) - other.box.top;
            if (other.text !== text && across > 1 && down > box.height / 2) {
                found.push(`${text.data} | ${other.text.data}`);
            }
        }
    });
    return found;
}"""


@in_each_language
def test_no_text_overlaps_on_a_phone(site, visit, language):
    folder = site.folder / language
    paths = "index.html", "year.html", "months/2027-03.html"
    page, found = visit("index.html"), {}
    for path in *paths, *(f"products/{each.name}" for each in folder.glob("products/*.html")):
        page.goto(site.url + language + path)
        for width in 320, 360, 390:
            page.set_viewport_size({"width": width, "height": 664})
            found[path, width] = page.evaluate(OVERLAPS)[:2]
    assert {where: texts for where, texts in found.items() if texts} == {}


@in_each_language
def test_no_text_overlaps_in_a_preview_or_a_plan(visit, language):
    page = visit(f"{language}mine.html", 320)
    add(page, "gold-202702", 5)
    book = "contract,lots,Booked\nnikkei225-mini-202703,3,1\npower-east-base-202704,20,2"
    page.set_input_files("[name=file]", write("book.csv", book))
    page.wait_for_selector("#preview .found")
    page.add_style_tag(content="#preview .buttons, #status { position: static !important }")
    assert page.evaluate(OVERLAPS) == []
    page.click("#preview .main")
    settled(page, ".report")
    assert page.evaluate(OVERLAPS) == []
