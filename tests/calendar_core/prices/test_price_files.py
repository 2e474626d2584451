"""Reading prices. Every price here is made up."""

import json

import openpyxl
import pandas as pd
import pytest

from rollcal import Note, RollcalError
from support import day, write

HEADERS = {
    "ja": "銘柄コード,銘柄名称,PUT/CAL,限月,清算価格,残日数,原資産名称",
    "en": "Issue Code,Issue Name,Put／Call,Contract Month,Settlement Price,"
    "Days until Maturity,Underlying Name",
}
EXPECTED = [("2026-12-17", 20000), ("2026-12-18", 20100)]


def settlement_file(name, trade_date, price, lang="ja"):
    left = (day("2027-10-26") - day(trade_date)).days
    rows = [
        "＊ 注記,,",
        HEADERS[lang],
        f"1,FUT_GLD_271026,,202710,{price},{left},金",
        f"2,CAL_GLD_271025_20000,CAL,202710,5,{left},金",
        f"3,FUT_NEW_271026,,202710,7,{left},新",
    ]
    return write(f"daily/{name}.csv", "\r\n".join(rows), "cp932")


def prices_in(calendar, prices):
    return [(str(row.date), row.price) for row in calendar.continuous("gold", prices)]


def test_the_date_comes_from_the_content_and_a_stale_copy_counts_once(calendar):
    settlement_file("z", "2026-12-17", 20000)
    settlement_file("20261218", "2026-12-18", 20100, "en")
    settlement_file("20261221", "2026-12-18", 20100)
    write("daily/.DS_Store", b"\0\1")
    assert prices_in(calendar, "daily") == EXPECTED


def test_two_prices_for_one_day_name_both_files(calendar):
    settlement_file("first", "2026-12-17", 20000)
    settlement_file("second", "2026-12-17", 20001)
    with pytest.raises(RollcalError, match=r"20000 in .*first.csv, and 20001 in .*second.csv"):
        prices_in(calendar, "daily")


@pytest.mark.parametrize(
    "content",
    [
        "date,contract,price\n2026-12-17,gold-202710,20000\n2026-12-18,FUT_GLD_271026,20100",
        '価格表\n\n日付,銘柄,限月,清算値段\n2026/12/18,金,2027年10月限,"20,100"\n'
        "令和8年12月17日,金,先限,２００００",
        "date\tmonth\tclose\n20261217\t202710\t20000\n20261218\t2027-10\t20100",
        "Date,Code,ContractMonth,WholeDayClose,SettlementPrice,EmergencyMarginTriggerDivision\n"
        "2026-12-17,1621000A0,2027-10,1,19000,001\n2026-12-17,1621000A0,2027-10,1,20000,002\n"
        "2026-12-18,1621000A0,2027-10,0,20100,002",
    ],
    ids=["plain", "japanese", "months alone", "j-quants"],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932"])
def test_any_table(calendar, content, encoding):
    assert prices_in(calendar, write("prices.csv", content, encoding)) == EXPECTED


def test_a_download_cut_off_in_a_price_gives_no_price(calendar):
    settlement_file("whole", "2026-12-17", 20000)
    rows = HEADERS["en"], "1,FUT_GLD_270826,,202708,20050,251,Gold", "1,FUT_GLD_271026,,202710,201"
    write("daily/cut.csv", "\n".join(rows))
    with pytest.warns(Note, match="cut.csv is cut off|runs only"):
        assert prices_in(calendar, "daily") == EXPECTED[:1]


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("a.csv", "date,contract,price\n2026-12-17 23:00,gold-202710,20000", "night session"),
        ("a.csv", "date,contract,price\n2026-12-18,gold-202710,-999", "below zero"),
        ("a.csv", f"{HEADERS['en']}\n1,FUT_PLT_271026,,202710,1,312,Platinum", "no row of gold"),
        ("2025/a.csv", "", "not 2025"),
    ],
)
def test_what_may_mislead_gets_a_note(calendar, file, content, words):
    settlement_file("whole", "2026-12-17", 20000)
    write(f"daily/{file}", content)
    with pytest.warns(Note, match=words):
        assert prices_in(calendar, "daily")[0] == EXPECTED[0]


def test_j_quants_json(calendar):
    rows = [{"Date": d, "Code": "1621000A0", "CM": "2027-10", "Settle": p} for d, p in EXPECTED]
    assert prices_in(calendar, write("prices.json", json.dumps({"data": rows}))) == EXPECTED


def test_a_frame_with_its_dates_as_the_index(calendar):
    index = pd.to_datetime([d for d, _ in EXPECTED]).rename("date")
    frame = pd.DataFrame({"contract": "gold-202710", "price": [20000.0, 20100.0]}, index)
    assert prices_in(calendar, frame) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no column named date"),
        ("contract,price\ngold-202710,1", "date"),
        ("date,price\n2026-12-17,1", "no column named contract"),
        ("date,contract\n2026-12-17,gold-202710", "no column named price"),
        ("date,contract,price\n2026-12-17,gold-202710,dear", "line 2.*dear"),
        ("date,name,month,price\n2026-12-17,FUT_PLT_271026,202710,1", "no price of gold"),
        ("date,root,month,price\n2026-12-17,PLT,202710,1", "no price of gold"),
        ("date,contract,price\n2026-12-17,silver-202710,1", "no price of gold"),
    ],
)
def test_a_table_that_gives_no_series(calendar, content, message):
    with pytest.raises(RollcalError, match=message):
        prices_in(calendar, write("prices.csv", content))


@pytest.mark.parametrize(
    ("title", "header", "name", "months", "total"),
    [
        (
            "JPXデリバティブ建玉残高状況（概算）",
            ["限月取引", "取引高"],
            "金標準",
            ["2027年08月限", "2027年10月限"],
            "合計",
        ),
        (
            "JPX Derivatives Open Interest",
            ["Contract Month", "Trading Volume"],
            "Gold Standard",
            ["Aug-2027", "Oct-2027"],
            "Total",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:Rolls without both prices")
def test_open_interest_workbooks(calendar, title, header, name, months, total):
    for trade_date, volumes in ("2026-11-02", (9, 5)), ("2026-11-04", (5, 9)):
        book = openpyxl.Workbook()
        rows = [["<OSE>"], ["", *header], [name, months[0], volumes[0], 2]]
        rows += [["", months[1], volumes[1], 1], ["", "-", "-", "-"], ["", total, 14, 3]]
        for row in [title], [trade_date], *([""] * 7 + row for row in rows):
            book.active.append(row)
        book.save(f"{trade_date}.xlsx")
    files = ["2026-11-02.xlsx", "2026-11-04.xlsx"]
    (roll,) = calendar.rolls("gold", policy="volume", prices=files)
    assert (roll.roll_day, roll.to_contract) == (day("2026-11-05"), "gold-202710")
    with pytest.warns(Note, match="only from 2026-11-02 to 2026-11-04"):
        assert not calendar.rolls("gold", policy="open-interest", prices=files, end="2026-12-31")


def test_a_price_of_nothing_is_no_yardstick_for_a_spike(calendar, recwarn):
    rows = "2026-12-17,gold-202710,0\n2026-12-18,gold-202710,100"
    calendar.prices("gold", prices=write("prices.csv", f"date,contract,price\n{rows}"))
    assert not [note for note in recwarn if "check it" in str(note.message)]
