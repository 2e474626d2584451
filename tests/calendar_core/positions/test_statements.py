"""Whether a file is a book, and of which day. Today is Sunday 2026-12-20."""

import openpyxl
import pytest

from books import read
from rollcal import PositionsError, RollcalError
from support import notes, run, write

MINI = "nikkei225-mini-202703"


def lots(calendar, text):
    with notes():
        found = calendar.positions(write("book.csv", text))
    return [p.quantity if p.side == "long" else -p.quantity for p in found]


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        (
            f"約定日,銘柄,取引,約定数量\n12/14,{MINI},先物新規買,3\n12/15,{MINI},先物返済売,3",
            "先物返済売",
        ),
        (f"銘柄,売買,枚数,取引区分\n{MINI},買,1,新規\n{MINI},売,1,転売", "転売"),
        (f"symbol,side,qty\n{MINI},Buy to Open,1\n{MINI},Sell to Close,1", "Sell to Close"),
        ("約定履歴\n銘柄,売買,枚数\nnikkei225-202006,買,3", "約定履歴"),
    ],
)
def test_a_list_of_trades_is_not_a_book(calendar, text, sign):
    with pytest.raises(RollcalError, match=f"list of trades, to judge by '{sign}'.*建玉一覧"):
        lots(calendar, text)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        (f"Date,Symbol,Side,Qty\n2026-12-14,{MINI},Buy,3\n2026-12-15,{MINI},Sell,3", "by 'Date'"),
        (f"銘柄,売買,枚数,取引区分\n{MINI},売,1,転売", "'取引区分' was not read ('転売')"),
        (f"Time,Symbol,Qty\n09:00,{MINI},3\n09:10,{MINI},-1", "by 'Time'"),
        (f"Exec ID,Symbol,Side,Qty\n7,{MINI},Buy,3", "'Exec ID' was not read"),
        (f"symbol,qty\n{MINI},2\nTrade ID,symbol,qty\n1,{MINI},5", "under another header"),
    ],
)
def test_what_may_be_a_list_of_trades_is_reported(calendar, text, sign):
    assert sign in read(calendar, text)[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"約定日,銘柄,売買,約定枚数,約定値段\n12/14,{MINI},買,3,5\n12/15,{MINI},買,1,6", [3, 1]),
        (f"約定日,銘柄,売買,枚数,値洗\n12/14,{MINI},買,3,5\n12/15,{MINI},売,3,6", [3, -3]),
        (f"約定日,銘柄,売買,残枚数\n12/14,{MINI},買,3\n12/15,{MINI},売,3", [3, -3]),
        (f"Date,Symbol,Long,Short\n12/14,{MINI},3,2", [3, -2]),
        (f"Trade ID,Symbol,Qty,Status\n1,{MINI},3,open\n2,{MINI},-3,closed", [3]),
        (f"銘柄,売買,枚数,決済方法,メモ\n{MINI},買,3,差金決済,転売予定", [3]),
    ],
)
def test_a_book_may_have_dates_and_both_sides(calendar, text, expected):
    assert lots(calendar, text) == expected


def test_a_sheet_of_trades_is_not_read_for_want_of_another(calendar):
    book = openpyxl.Workbook()
    book.active.title = "Trades"
    for row in ["symbol", "side", "qty"], [MINI, "buy", 1]:
        book.active.append(row)
    book.save("book.xlsx")
    with pytest.raises(RollcalError, match="list of trades"):
        calendar.positions("book.xlsx")


def test_trades_under_a_book_are_reported_and_the_book_is_kept(calendar):
    with pytest.raises(PositionsError, match="list of trades") as caught:
        lots(calendar, f"symbol,qty\n{MINI},2\n約定履歴\nsymbol,qty\n{MINI},5")
    assert [p.quantity for p in caught.value.positions] == [2]


TITLES = "ClientAccountID,AssetClass,Symbol,ReportDate,Quantity\n"
ON_THE_17TH = f"{TITLES}U1,FUT,{MINI},20261217,2\n"
UNDATED = f"ClientAccountID,Symbol,Quantity,LevelOfDetail\nU1,{MINI},2,SUMMARY\n"


def flex_xml(*days):
    position = f'<OpenPosition symbol="{MINI}" position="2"/>'
    statements = (
        f'<FlexStatement accountId="U1" toDate="202612{day}">{inside}</FlexStatement>'.format(
            position
        )
        for day, inside in days
    )
    return f"<FlexQueryResponse>{''.join(statements)}</FlexQueryResponse>"


HELD = "<OpenPositions>{}</OpenPositions>"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{ON_THE_17TH}U1,STK,7203,20261218,100", []),
        (f"{ON_THE_17TH}U2,STK,7203,20261218,100", [2]),
        (f"{ON_THE_17TH}ClientAccountID,ToDate,Cash\nU1,20261218,5", []),
        (f"BOF,U1,Mine,1,20261217,20261218,20261219;010203\n{ON_THE_17TH}", []),
        (f"BOF,U1,Mine,1,20261216,20261217,20261218;010203\n{ON_THE_17TH}", [2]),
        (f"BOF,U1,Mine,1,20261217,20261220\n{TITLES}U1,FUT,{MINI},20261218,2", [2]),
        (f"BOA,U1,20261217,20261217\n{UNDATED}BOA,U1,20261218,20261218\n{UNDATED}", [2]),
        (flex_xml((17, HELD), (18, HELD)), [2]),
        (flex_xml((17, HELD), (18, "<OpenPositions/>")), []),
        (flex_xml((17, HELD), (18, "")), []),
        (flex_xml((18, HELD), (17, "<OpenPositions/>")), [2]),
        (f"contract,lots,as of\n{MINI},5,2026-12-17\n{MINI},2,2026-12-18", [2]),
    ],
)
def test_the_last_day_is_the_statements(calendar, text, expected):
    assert lots(calendar, text) == expected


def test_days_that_cannot_be_told_apart_are_not_added(calendar):
    with pytest.raises(RollcalError, match="may cover several days"):
        lots(calendar, UNDATED * 2)


@pytest.mark.parametrize(
    "text",
    [
        TITLES + "U1,FUT,gold-mini-202710,202612{},2",
        "2026/12/{} 現在\ncontract,lots\ngold-mini-202710,-2",
        'Statement,Data,Period,"November 2, 2026 - December {}, 2026"\n'
        "Open Positions,Header,Symbol,Quantity\nOpen Positions,Data,gold-mini-202710,2",
    ],
)
def test_a_statement_over_a_week_old_says_so_even_on_a_quiet_day(text):
    def said(day):
        write("book.csv", text.format(day))
        return run("positions book.csv --within 0 --on 2026-12-18").output

    assert said(11) == ""
    assert "is as of 2026-12-10, which is 8 days ago" in said(10)


def flex_days(*days):
    titles = "ClientAccountID,AssetClass,Symbol,ListingExchange,ReportDate,Quantity,LevelOfDetail\n"
    rows = "".join(f"U1,FUT,162030019,OSE.JPN,{day},-3,SUMMARY\n" for day in days)
    return write("book.csv", f"{titles}{rows}U1,FXCFD,USD.JPY,,{days[-1]},10000,SUMMARY\n")


@pytest.mark.filterwarnings("ignore::rollcal.Note")
def test_two_days_of_a_report_are_never_added(calendar):
    assert [p.quantity for p in calendar.positions(flex_days("12/17/2026", "12/18/2026"))] == [3]
    with pytest.raises(RollcalError, match="12/1"):
        calendar.positions(flex_days("12/10/2026", "12/11/2026"))
