"""What the pages say, as of 2026-12-20. How they look and behave is tested in Chromium."""

import re

import pytest

from rollcal.exports.web.pages import Pages
from rollcal.exports.web.pages.timeline import Axis, timeline_of
from rollcal.reference import Reference
from support import WIDGET, day, with_rules


@pytest.fixture(scope="module")
def page(calendar):
    pages = Pages(Reference(calendar), day("2026-12-20"), None)
    return lambda path, search="": pages.render(path, search).decode()


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def parts(html, tag):
    return re.findall(rf"<{tag}\b.*?</{tag}>", html, re.DOTALL)


def test_the_front_page_leads_with_each_traded_products_next_day(page):
    rows = {words(row): "<tr class=minor" in row for row in parts(page("index.html"), "tr")}
    assert rows["2026-12-23 Wed 3 Gold Platinum Silver Palladium Dec 2026 Delivery"] is False
    assert rows["2026-12-23 Wed 3 RSS3 rubber May 2027 → Jun 2027"] is False
    assert next(is_minor for row, is_minor in rows.items() if "Azuki" in row)
    assert not any("options" in row and "→" in row for row in rows)


def test_a_search_shows_a_product_however_little_it_trades(page):
    found = page("index.html", "azuki")
    assert "class=minor" not in found and "Gold" not in words("".join(parts(found, "tr")))


def test_a_month(page):
    html = page("months/2027-02.html")
    days = {
        re.search(r'datetime="(.*?)"', li)[1]: words(li)
        for li in parts(html, "li")
        if "datetime" in li
    }
    assert (min(days), max(days)) == ("2027-02-01", "2027-02-28")
    assert "National Foundation Day" in days["2027-02-11"] and "Cut-off Gold" in days["2027-02-15"]
    assert "JKM) (after the cut-off)" in days["2027-02-15"]
    assert "Last day Dubai crude" in days["2027-02-26"]
    assert "power" not in days["2027-02-01"].split("Delivery")[1]  # it is only priced
    assert "2027-01.html" in html and "2027-03.html" in html
    assert 'rel="next"' not in page("months/2027-12.html")
    assert 'rel="prev"' not in page("months/2026-11.html")


def test_the_year(page):
    this_year, next_year = (
        row for row in map(words, parts(page("year.html"), "tr")) if row.startswith("Azuki")
    )
    assert this_year.count("2026-") == next_year.count("2027-") == 12


def test_a_products_page(page):
    html = page("products/gold.html")
    rows = list(map(words, parts(html, "tr")))
    assert rows[1].startswith("Dec 2026 3 2026-12-23 Wed") and "benchmark" in rows[6]
    assert rows[0].endswith("First trading day") and len(rows) == 7
    assert "2026-12-24 Thu Oct 2027 → Dec 2027" in words(html)
    assert "Does not apply" in page("products/jgb10.html")


def test_a_products_page_has_only_the_rules_that_bear_on_its_dates(page):
    bond, rubber = (words(parts(page(f"products/{p}.html"), "dl")[0]) for p in ("jgb10", "rss3"))
    assert "5 business days" in bond and "7 business days" not in bond and "TSE" not in bond
    assert "Listed 12 " in rubber and "In Dec:" in rubber


def test_a_time_axis():
    axis = Axis(day("2026-12-22"), day("2027-03-31"))  # 100 days
    assert axis.stretch(day("2027-01-01"), day("2027-01-10")) == (10, 10)
    assert [(left, name.of("en")) for left, name in axis.ticks()] == [
        (10, "2027"),
        (41, "Feb"),
        (69, "Mar"),
    ]


def test_the_feeds_of_last_days_alone_say_so(page):
    marked = re.findall(r"<b>([^<]*) <small>last trading days only", page("index.html"))
    assert marked == ["Electricity", "Index options", "All products"]


def test_todays_expiry_is_still_the_next(calendar):
    html = Pages(Reference(calendar), day("2026-12-23"), None).render("index.html", "silver")
    assert "2026-12-23 Wed 0 Silver" in words(html.decode())


def test_a_search_by_part_of_a_name_or_by_a_symbol(page):
    for search, name in ("azuk", "Azuki"), ("FUT_GLD_271026", "Gold"):
        found = words(page("index.html", search))
        assert name in found and "Platinum mini" not in found


def test_what_is_delivered_has_a_line_of_its_own_when_it_ends_but_not_when_it_rolls():
    same = WIDGET + '[benchmark]\nrank = 2\nsource = "a test"'
    cash = same.replace("Widget", "Gadget").replace("physical", "cash")
    pages = Pages(Reference(with_rules(widget=same, gadget=cash)), day("2026-12-20"), None)
    rows = [words(row) for row in parts(pages.render("index.html", "dget").decode(), "tr")]
    assert [row[:10] for row in rows if "Gadget" in row and "Widget" in row] == ["2027-01-18"]


def test_doubt_is_marked_where_it_is(page):
    days = [words(li) for li in parts(page("months/2027-02.html"), "li")]
    assert not any("Gold *" in text for text in days) and any("TAIEX *" in text for text in days)
    marks = [
        "*" in row
        for row in map(words, parts(page("year.html"), "tr"))
        if row.startswith(("Azuki", "TAIEX"))
    ]
    assert marks == [False, False, False, True]


def test_a_change_that_is_still_to_come_is_shown_with_the_rule_before_it():
    change = (
        '[[dates]]\nfrom_month = "2027-02"\nlast_trading_day = { business_day = 9 }\nsource = "x"'
    )
    pages = Pages(Reference(with_rules(widget=WIDGET + change)), day("2026-12-20"), None)
    sheet = words(parts(pages.render("products/widget.html").decode(), "dl")[0])
    assert "It is the 15th" in sheet and "From the 2027-02 contract" in sheet


def test_a_page_links_to_its_translation_and_to_its_sources_by_title(page):
    html = page("products/gold.html")
    assert re.findall(r'class="language" href="([^"]+)"', html) == ["../ja/products/gold.html"]
    assert ">Hokushin Bussan, order deadlines</a>" in html
    assert 'lang="ja">金' in html and 'lang="en">Gold' in page("ja/products/gold.html")


@pytest.mark.parametrize(
    ("last", "ticks"),
    [
        ("2027-07-31", ["2027", "Mar", "May", "Jul"]),
        ("2027-06-30", ["2027", "Feb", "Mar", "Apr", "May", "Jun"]),
        ("2028-03-31", ["2027", "Apr", "Jul", "Oct", "2028"]),
    ],
)
def test_an_axis_has_up_to_six_ticks_in_step_with_the_year(last, ticks):
    assert [name.of("en") for _, name in Axis(day("2026-12-01"), day(last)).ticks()] == ticks


@pytest.mark.parametrize(
    ("contract", "first", "last"),
    [
        ("gold-202612", "2026-12-28", "2026-12-28"),
        ("corn-202703", "2027-03-01", "2027-03-31"),
        ("topix-202703", "2027-03-12", "2027-03-12"),
    ],
)
def test_a_timeline_runs_from_a_contracts_first_day_to_its_delivery(
    calendar, contract, first, last
):
    found = calendar.contract(contract)
    (bar,) = timeline_of([found], {}, day("2026-12-20")).bars
    assert bar.trading.left == 0
    assert bar.delivery == Axis(found.first_trading_day, day(last)).stretch(day(first), day(last))
