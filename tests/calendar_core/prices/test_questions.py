"""Which figures are kept, and which days and months a question takes. Every price is made up."""

import openpyxl
import pytest

from rollcal import RollcalError
from support import WIDGET, day, notes, with_rules, write


def table(rows, columns="price"):
    lines = (f"2026-{row}" for row in rows.split())
    return write("prices.csv", f"date,contract,{columns}\n" + "\n".join(lines))


def said_of(question, *arguments, **options):
    with notes() as said:
        question(*arguments, **options)
    return " ".join(said)


def test_a_figure_counts_from_a_contracts_first_day_and_only_on_business_days(calendar):
    rows = "12-23,gold-202712,1 12-24,gold-202712,2 12-26,gold-202712,3"
    with notes():
        assert [row.price for row in calendar.prices("gold", table(rows))] == [2]


def test_a_bar_of_zero_is_no_bar(calendar):
    (row,) = calendar.prices("gold", table("12-18,gold-202710,5,0,-", "price,open,high"))
    assert (row.open, row.high) == (None, None)


def test_a_month_without_its_year_changes_its_meaning_as_days_pass(calendar):
    rows = calendar.prices("gold", table("12-23,金12月限,1 12-24,金12月限,1"))
    assert [row.contract_month for row in rows] == ["202612", "202712"]


def test_every_row_of_an_unknown_product_is_counted(calendar):
    rows = table("12-17,tin,1 12-18,tin,1 12-18,gold-202710,1")
    assert "passed over: 2, first on line 2" in said_of(calendar.prices, "gold", rows)


def test_one_side_of_an_option_makes_no_series(calendar):
    rows = table("12-18,gold-202710,1 12-18,132150018,1")
    assert "one strike" in said_of(calendar.prices, "gold", rows)


@pytest.mark.parametrize(
    ("columns", "figures", "is_noted"),
    [("volume", (1, 2), True), ("volume", (1, 1), False), ("price,open", ("1,1", "1,2"), False)],
)
def test_two_volumes_for_a_day(calendar, columns, figures, is_noted):
    rows = table(" ".join(f"12-18,gold-202710,{each}" for each in figures), columns)
    assert ("The first is used" in said_of(calendar.prices, "gold", rows)) == is_noted


@pytest.mark.parametrize(("price", "is_noted"), [(500, False), (501, True)])
def test_a_spike_is_over_five_times_its_neighbour(calendar, price, is_noted):
    rows = table(f"12-17,gold-202710,100 12-18,gold-202710,{price}")
    assert ("check it" in said_of(calendar.prices, "gold", rows)) == is_noted


def jpx(name, *rows, ending="\n"):
    header = "銘柄コード,銘柄名称,限月,清算価格,残日数,原資産名称"
    return write(f"daily/{name}.csv", "\n".join([header, *rows]) + ending)


def gold(left, price=100):
    """Of 2026-12-18 when 312 days are left."""
    return f"1,FUT_GLD_271026,202710,{price},{left},Gold"


def test_a_settlement_price_of_zero_is_a_price_but_gives_no_ratio(calendar):
    jpx("a", gold(307, 100))
    jpx("b", gold(306, 0), "1,FUT_GLD_271223,202712,100,364,Gold")
    assert said_of(calendar.prices, "gold", "daily") == ""
    with pytest.raises(RollcalError, match="not above zero"):
        calendar.continuous("gold", "daily", adjust="ratio")


def test_a_file_cut_inside_its_last_word_loses_that_row_alone(calendar):
    jpx("a", gold(312), "1,FUT_GLD_270826,202708,100,251,Go", ending="")
    with notes() as said:
        assert [row.contract_month for row in calendar.prices("gold", "daily")] == ["202710"]
    assert "cut off" in said[0]


def test_a_daily_file_without_the_one_product_asked_for(calendar):
    jpx("a", gold(312))
    assert "no row of silver" in said_of(calendar.prices, "silver", "daily")
    assert said_of(calendar.prices, ["silver", "gold"], "daily") == ""


def test_a_folders_other_files_and_subfolders_are_left_alone(calendar):
    jpx("a", gold(312))
    write("daily/readme.txt", "not prices")
    write("daily/old.csv/b.csv", "not prices")
    assert "not old.csv, readme.txt" in said_of(calendar.prices, "gold", "daily")


def test_a_row_that_agrees_with_the_rules_is_the_better_witness_of_the_day(calendar):
    file = jpx("a", gold(312), "1,FUT_GLD_270825,202708,100,250,Gold")
    assert calendar.verify(file)[0].trade_date == day("2026-12-18")


def test_a_futures_series_does_not_read_the_options(calendar):
    jpx("a", gold(312), "2,CAL_GLD_999999_1,x,1,1,Gold", "2,PUT_GLD_999999_1,x,1,1,Gold")
    assert len(calendar.prices("gold", "daily")) == 1


@pytest.mark.parametrize("week", ["2027年1月第2週", "2nd week Jan 2027"])
def test_a_week_in_the_workbook_is_the_nth_friday(calendar, week):
    book, product = openpyxl.Workbook(), "power-east-base-weekly"
    for row in (
        ["JPXデリバティブ建玉残高状況"],
        ["2026-12-18"],
        [product, "no table yet", "x"],
        ["", "限月取引", "取引高"],
        [product, week, 5, 2],
    ):
        book.active.append(row)
    book.save("volumes.xlsx")
    assert [row.contract_month for row in calendar.prices(product, "volumes.xlsx")] == ["20270108"]


def test_a_group_gives_its_futures_and_an_option_is_given_when_named(calendar):
    rows = table("12-18,gold-202710,1 12-18,gold-option-202710,2")
    assert [row.price for row in calendar.prices("metals", rows)] == [1]
    assert [row.price for row in calendar.prices(["gold", "gold-option"], rows)] == [1, 2]


def test_the_rolls_of_several_products_cover_all_their_days(calendar):
    rows = table(
        "12-22,rss3-202705,1 12-23,rss3-202705,1 12-24,gold-202710,1 12-24,silver-202710,1"
    )
    with notes():
        found = calendar.rolls(["gold", "rss3"], prices=rows)
    assert [(roll.product, roll.roll_day.day, roll.gap) for roll in found] == [
        ("rss3", 23, None),
        ("gold", 24, None),
    ]


def test_a_calendars_rolls_end_with_the_prices(calendar):
    assert not calendar.rolls("gold", prices=table("12-23,gold-202710,1"))


def volumes(*days):
    """Each day gives the lots of the three farthest months, and a price for each."""
    rows = (
        f"12-{number},gold-2027{month},{lots},1"
        for number, own in enumerate(days, 14)
        for month, lots in zip(("06", "08", "10"), own, strict=True)
    )
    return table(" ".join(rows), "volume,price")


def test_a_tie_starts_no_roll_and_each_roll_is_held_in_turn(calendar):
    rows = volumes((9, 1, 1), (5, 5, 1), (1, 9, 1), (1, 1, 9), (1, 1, 9))
    held = [row.contract[-2:] for row in calendar.continuous("gold", rows, policy="volume")]
    assert held == ["06", "06", "06", "08", "10"]
    one_day = {"start": "2026-12-17", "end": "2026-12-17"}
    assert len(calendar.rolls("gold", prices=rows, policy="volume", **one_day)) == 1


@pytest.mark.parametrize(
    ("start", "end", "is_noted"),
    [("12-14", "12-16", False), ("12-11", "12-16", True), ("12-14", "12-17", True)],
)
def test_days_beyond_the_volumes_get_a_note(calendar, start, end, is_noted):
    rows, days = volumes((9, 1, 1), (9, 1, 1)), {"start": f"2026-{start}", "end": f"2026-{end}"}
    said = said_of(calendar.rolls, "gold", prices=rows, policy="volume", **days)
    assert ("only from" in said) == is_noted


def test_the_market_is_not_followed_into_a_month_on_its_cut_off(calendar):
    rows = table("12-15,gold-202612,9,1 12-15,gold-202702,1,1", "volume,price")
    assert calendar.continuous("gold", rows, policy="volume")[0].contract == "gold-202702"


def test_a_rank_counts_every_month_where_there_is_one_cycle():
    calendar = with_rules(widget=WIDGET + '[benchmark]\nrank = 1\nmonths = ["Mar"]\nsource = "x"')
    rows = table("12-18,widget-202701,1 12-18,widget-202703,2")
    assert calendar.continuous("widget", rows, rank=1)[0].price == 1


def test_a_rank_counts_the_policys_own_months(calendar):
    rows = table("12-18,nikkei225-mini-202701,1 12-18,nikkei225-mini-202703,2")
    assert calendar.continuous("nikkei225-mini", rows, rank=1)[0].price == 2


@pytest.mark.parametrize(("shared", "gap"), [("01-07", 20), ("01-06 01-07", 20), ("01-08", 49)])
def test_a_missing_gap_is_that_of_the_nearest_day_within_two_weeks(calendar, shared, gap):
    rows = "date,contract,price\n2026-12-23,gold-202710,101\n2026-12-24,gold-202712,150\n"
    for number, each in enumerate(shared.split()):
        rows += f"2027-{each},gold-202710,100\n2027-{each},gold-202712,{120 + number}\n"
    with notes():
        assert calendar.continuous("gold", write("prices.csv", rows))[1].gap == gap


@pytest.mark.parametrize(
    ("prices", "is_noted"), [([1] * 11, True), ([1] * 10, False), ([1, *[""] * 10, 2], False)]
)
def test_ten_days_without_a_change_get_a_note_unless_they_were_missing(calendar, prices, is_noted):
    days = (calendar.business_days.shift("2026-12-01", n) for n in range(len(prices)))
    rows = " ".join(f"{d:%m-%d},gold-202710,{p}" for d, p in zip(days, prices, strict=True))
    assert ("not have traded" in said_of(calendar.continuous, "gold", table(rows))) == is_noted
