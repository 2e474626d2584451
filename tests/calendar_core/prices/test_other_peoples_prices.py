"""Tables of prices as vendors and libraries write them. Every price is made up."""

import gzip
import json
import random
from pathlib import Path

import pytest

from rollcal import Note, RollcalError
from support import day, library, run, write

GOLD = "date,contract,price\n2026-12-22,gold-202710,100\n2026-12-23,gold-202710,110\n"


@pytest.mark.filterwarnings("ignore:.*night session")
@pytest.mark.parametrize(
    ("stamp", "trade_date"),
    [
        # The night session began at 16:30 until November 2024, and at 17:00 since.
        ("2024-08-02 16:30", "2024-08-05"),
        ("2025-08-01 16:30", "2025-08-01"),
        ("2025-08-01 17:00", "2025-08-04"),
        ("2025-08-02 05:00", "2025-08-04"),
        ("2025-08-01 08:00", "2025-08-01"),
        ("2025-08-01T08:00Z", "2025-08-04"),
    ],
)
def test_a_time_is_placed_by_that_days_sessions(calendar, stamp, trade_date):
    file = write("p.csv", f"datetime,symbol,close\n{stamp},OSE:NK225MZ2025,5")
    assert calendar.prices("nikkei225-mini", file)[0].date == day(trade_date)


def test_a_roll_waits_for_the_new_contracts_first_price(calendar):
    rows = "2026-03-11,2026-03,5520\n2026-03-12,2026-03,5443\n2026-03-13,2026-06,5337"
    with pytest.warns(Note):
        series = calendar.continuous("nikkei225", write("p.csv", f"date,month,settle\n{rows}"))
    assert [row.price for row in series] == [5520, 5443, 5337]
    assert series[1].adjusted - series[0].adjusted == -77


@pytest.mark.filterwarnings("ignore::rollcal.Note")
@pytest.mark.parametrize("policy", ["active", "front", "volume"])
@pytest.mark.parametrize("seed", range(3))
def test_later_days_change_only_the_adjustment_of_a_row_that_is_not_estimated(
    calendar, policy, seed
):
    dice = random.Random(seed)
    days = [calendar.business_days.shift("2026-12-07", n) for n in range(30)]
    rows = [
        (on, f"{on},{c.contract},{dice.randint(900, 999)},{dice.randint(1, 99)}")
        for on in days
        for c in calendar.contracts("gold", on=on)
        if dice.random() < 0.8
    ]

    def series(until):
        lines = ["date,contract,price,volume", *(line for on, line in rows if on <= until)]
        return calendar.continuous("gold", write("p.csv", "\n".join(lines)), policy=policy)

    whole = {row.date: row for row in series(days[-1])}
    for until in days[4:]:
        for row in series(until):
            later = whole[row.date]
            assert (row.contract, row.price) == (later.contract, later.price)
            assert row.estimated or (row.gap, row.volume) == (later.gap, later.volume)


def test_bars_are_adjusted_together_and_volume_is_kept(calendar):
    rows = "2026-12-23,V27,10,14,8,12,5\n2026-12-24,V27,,,,10,\n2026-12-24,Z27,19,21,18,20,7"
    file = write("p.csv", f"date,month,open,high,low,close,volume\n{rows}")
    assert calendar.continuous("gold", file)[0].low == 8 + 10
    old, new = calendar.continuous("gold", file, adjust="ratio")
    assert (old.open, old.high, old.low, old.close, old.volume) == (20, 28, 16, 24, 5)
    assert (new.product, new.open, new.close, new.volume) == ("gold", 19, 20, 7)


def test_several_products_and_a_later_rank(calendar):
    rows = [
        f"2026-12-{n},{c.contract},1"
        for n in (22, 24)
        for c in calendar.contracts("metals")
        if c.product in ("gold", "platinum")
    ]
    with pytest.warns(Note) as notes:
        series = calendar.continuous(
            ["gold", "platinum", "corn"],
            write("p.csv", "\n".join(["date,contract,price", *rows])),
            rank=2,
        )
    # December expires on the 23rd, and April is then the second month.
    assert [row.contract for row in series if not row.estimated] == [
        "gold-202702",
        "gold-202704",
        "platinum-202702",
        "platinum-202704",
    ]
    assert any("no price of corn" in str(each.message) for each in notes)
    with pytest.raises(RollcalError, match="Cannot hold rank 0"):
        calendar.continuous("gold", "p.csv", rank=0)


@pytest.mark.parametrize("product", ["nikkei225", "nikkei225-mini"])
def test_where_cycles_mix_the_rank_counts_the_months_that_trade(calendar, product):
    file = write("p.csv", "date,month,price\n2026-12-18,202703,1\n2026-12-18,202706,2")
    assert calendar.continuous(product, file, rank=2)[0].contract == f"{product}-202706"


def test_a_time_from_before_the_known_hours_counts_for_its_day(calendar):
    file = write("p.csv", "date,month,price\n2005-01-20 15:10,200503,1")
    with pytest.warns(Note, match="counts for its calendar day"):
        assert calendar.continuous("nikkei225", file)[0].date == day("2005-01-20")
    with pytest.warns(Note, match="counts for its calendar day"):
        held = calendar.held_contract("nikkei225", ["2005-01-20 15:00", "2020-01-20 15:00"])
    assert held.tolist() == ["nikkei225-200503", "nikkei225-202003"]


def test_the_tidy_table_and_its_curve(calendar):
    file = write(
        "p.csv", "date,contract,price,oi\n2026-12-18,gold-202702,7.5,3\n2026-12-18,gold-202612,7,"
    )
    assert [
        (p.rank, p.days_left, p.business_days_left, p.price, p.open_interest)
        for p in calendar.prices(None, file)
    ] == [(1, 5, 3, 7, None), (2, 66, 42, 7.5, 3)]
    assert run("prices --prices p.csv --plot curve.svg").exit_code == 0
    assert "Gold on 2026-12-18" in Path("curve.svg").read_text(encoding="utf-8")


def test_zeros_choose_no_month(calendar):
    file = write("p.csv", "date,contract,price,open_interest\n2026-12-18,gold-202710,100,0")
    with pytest.raises(RollcalError, match="only zeros"):
        calendar.continuous("gold", file, policy="open-interest")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GOLD + "2026-12-21,gold-202710,10500", "line 4: gold-202710 is 10500 on 2026-12-21"),
        (GOLD + "2026-12-21,gold-202710,1", "line 4: gold-202710 is 1 on 2026-12-21"),
        (GOLD + "2009-03-02,silver-200904,1", "passed over: 1, first on line 4"),
        (
            json.dumps(
                {
                    "data": [{"Date": "2026-12-17", "CM": "2027-10", "Settle": 1}],
                    "pagination_key": "k",
                }
            ),
            "one page of several",
        ),
    ],
)
def test_what_is_odd_gets_a_note(calendar, content, message):
    with pytest.warns(Note, match=message):
        assert calendar.continuous("gold", write("p.csv", content))


def test_a_product_that_does_not_trade_says_so(calendar):
    file = write("p.csv", GOLD.replace("gold-202710", "soybean-202712").replace("110", "100"))
    with pytest.warns(Note, match="no trade at all.*unchanged on 1 of 2 days"):
        calendar.continuous("soybean", file)


@pytest.mark.parametrize(
    ("dates", "message"),
    [(["x" * 100_001], "100,000 characters"), ([None] * 250_001, "250,000 rows")],
    ids=["long", "many"],
)
def test_the_limits_of_parquet(calendar, dates, message):
    pl = library("polars")
    pl.DataFrame({"date": dates}, {"date": pl.String}).write_parquet("p.parquet")
    with pytest.raises(RollcalError, match=message):
        calendar.prices("gold", "p.parquet")


def test_an_exact_title_wins(calendar):
    file = write("p.csv", "Date,CM,Volume(OnlyAuction),Volume\n2026-12-17,2027-10,4,5")
    assert calendar.prices("gold", file, ignore="Volume(OnlyAuction)")[0].volume == 5


def test_gzip_parquet_and_polars_read_like_csv(calendar):
    frame = library("polars").read_csv(write("p.csv", GOLD), try_parse_dates=True)
    frame.write_parquet("p.parquet")
    for table in write("p.csv.gz", gzip.compress(GOLD.encode())), "p.parquet", frame:
        assert calendar.continuous("gold", table) == calendar.continuous("gold", "p.csv")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\n<!DOCTYPE html><p>date,contract,price", "is a web page"),
        (gzip.compress(GOLD.encode())[:-9], "gzip file that is cut off"),
        (gzip.compress(b" " * 32_000_001), "limit of 32 MB"),
        (b"PAR1\x15\x04", "Parquet file that is cut off"),
    ],
    ids=["page", "cut gzip", "vast gzip", "cut Parquet"],
)
def test_a_file_is_refused_as_what_it_is(calendar, content, message):
    write("daily/p.csv", content)
    with pytest.raises(RollcalError, match=message):
        calendar.continuous("gold", "daily")
