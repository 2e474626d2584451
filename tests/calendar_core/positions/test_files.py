import io
import json
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

from rollcal import Calendar, Note, PositionsError, RollcalError, input_limits
from rollcal.reading import workbooks
from support import write

HEADER = "product,month,quantity,side,account\n"
BROKER = (
    "建玉一覧\r\n2026/12/18 現在\r\n\r\n"
    '商品,限月,売買,数量(枚)\r\n金,２７年１０月限,売,"1,200"\r\n,,,\r\n'
)


def positions(calendar, rows, **options):
    return calendar.positions(write("book.csv", HEADER + rows), **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_files_as_brokers_save_them(calendar, encoding, delimiter):
    text = BROKER.replace(",", delimiter).replace(f"1{delimiter}200", "1,200")
    (found,) = calendar.positions(write("book.csv", text, encoding))
    assert (found.contract, found.side, found.quantity, found.line) == (
        "gold-202710",
        "short",
        1200,
        5,
    )


def workbook(*rows):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet()
    for row in (["My book"], [], ["銘柄", "限月", "枚数"], *rows):
        sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


def test_a_workbook(calendar):
    found = calendar.positions(
        workbook(["金", datetime(2027, 2, 1), 3.0], ["白金", 202704, -1, "a remark"])
    )
    assert [(p.contract, p.quantity, p.line) for p in found] == [
        ("gold-202702", 3, 4),
        ("platinum-202704", 1, 5),
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("gold,2026-10,1,buy", "expired on 2026-10-27"),
        ("gold,2027-12,1,buy", "not listed until 2026-12-24"),
        ("gold,2027-01,1,buy", "even months"),
        ("glod,2027-02,1,buy", "Did you mean gold"),
        ("ゴム,2027-02,1,buy", "a group"),
        ("gold,2026/2/27,1,buy", "Excel"),
        ("gold,,1,buy", "Give a month"),
        ("gold-rolling-spot,2027-02,1,buy", "has no months"),
        ("gold,2027-02,1.200,buy", "not a whole number"),
        ("gold,2027-02,1,200,buy,A", "more cells than the header"),
        ("gold,2027-02,-1,buy", "negative"),
        ("gold,2027-02,1,", "side is empty"),
    ],
)
def test_a_bad_row_is_reported_and_the_others_kept(calendar, row, message):
    with pytest.raises(PositionsError, match=f"line 3: .*{message}") as caught:
        positions(calendar, f"silver,2027-02,1,buy\n{row}")
    assert [p.product for p in caught.value.positions] == ["silver"]


def test_a_side_under_an_unknown_header_is_not_taken_for_long(calendar):
    with pytest.raises(PositionsError, match="looks like a side"):
        calendar.positions(write("book.csv", "銘柄,限月,区分,枚数\n白金,202702,売,120"))


def test_a_missing_account_among_named_ones_gets_a_note(calendar):
    with pytest.warns(Note, match="no account, first on line 3"):
        assert len(positions(calendar, "gold,202710,5,buy,A\ngold,202710,5,buy,")) == 2


def test_a_total_is_passed_over_aloud(calendar):
    with pytest.warns(Note, match="totals: 1"):
        assert len(positions(calendar, "gold,202710,5,buy\n合計,,5")) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no column named product"),
        (b"product,month\ngold,202702", "no column named quantity"),
        ("銘柄,限月,枚数,数量".encode(), "could both be the quantity"),
        ("銘柄,限月,枚数,返済残枚数".encode(), "may change how many lots"),
        (b"title\n" * 200 + HEADER.encode(), "in the first 200 rows"),
        (HEADER.strip().encode() + b",x" * 1000, "1,000 columns"),
        (b'[{"Symbol": "162030019"', "not a whole JSON list"),
        (b"\xd0\xcf\x11\xe0", "not a readable workbook"),
        (b"PK\x03\x04broken", "not a readable workbook"),
        (b"\x81\x00\x00\xff\xfe", "not text"),
        (HEADER.encode() + b"\n" * input_limits.MAX_ROWS, "250,000 rows"),
        (b"x" * (input_limits.MAX_FILE_BYTES + 1), "32 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file(calendar, content, message):
    with pytest.raises(RollcalError, match=message):
        calendar.positions(write("book.csv", content))


def test_a_workbook_that_unpacks_too_large(calendar, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(workbook(), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("filler", b"\0" * 1_000_000)
    with pytest.raises(RollcalError, match="unpacks to over"):
        calendar.positions("book.xlsx")


def held(found):
    return sorted(f"{p.contract} {'+' if p.side == 'long' else '-'}{p.quantity}" for p in found)


STATEMENT = (
    "Statement,Header,Field Name,Field Value\n"
    "Account Information,Header,Field Name,Field Value\n"
    "Account Information,Data,Account,U7\n"
    "Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity\n"
    + "Trades,Data,Order,Futures,JPY,162060019,9\n"
    * 300
    + "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Code\n"
    "Open Positions,Data,Summary,Stocks,JPY,6758.T,0.5,\n"
    "Open Positions,Data,Summary,Futures,USD,GCG7,1,\n"
    "Open Positions,Data,Summary,Futures,JPY,TGCNG7X,-4,P\n"
    "Open Positions,Data,Summary,Futures,JPY,162060019,7,\n"
    "Open Positions,Data,Lot,Futures,JPY,162060019,7,\n"
    "Open Positions,Total,,Futures,JPY,,,\n"
    "Financial Instrument Information,Header,Asset Category,Symbol,Description,Listing Exch,"
    "Expiry\n"
    "Financial Instrument Information,Data,Futures,TGCNG7X,TGCN 15FEB27,OSE.JPN,2027-02-15\n"
)
FLEX = (
    '"BOF","U7"\n'
    '"ClientAccountID","CurrencyPrimary","EndingCash"\n"U7","JPY","5"\n'
    '"ClientAccountID","AssetClass","UnderlyingSymbol","ListingExchange","Expiry",'
    '"Quantity","ReportDate"\n'
    '"U7","FUT","TGCN","OSE.JPN","20270215","9","20261217"\n'
    '"U7","FUT","TGCN","OSE.JPN","20270215","-4","20261218"\n'
    '"U7","FUT","TSR20","SGX","20270226","1","20261218"\n'
    '"EOS","POST","3"\n'
    '"ClientAccountID","AssetClass","Symbol","TradeDate","Quantity"\n'
    '"U7","FUT","162060019","20261218","9"\n'
)
KABU = [
    {
        "Symbol": "162060019",
        "SymbolName": "日経225mini 27/06",
        "LeavesQty": 7.0,
        "HoldQty": 1.0,
        "Side": "1",
    },
    {"Symbol": "162030018", "SymbolName": "日経平均先物 27/03", "LeavesQty": 0.0, "Side": "2"},
    {"Symbol": "6758", "SymbolName": "ソニーG", "Exchange": 1, "LeavesQty": 100.0, "Side": "2"},
]
MINI, CORN = "nikkei225-mini-202706", "corn-202703"


@pytest.mark.filterwarnings("ignore::rollcal.Note")
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (STATEMENT, [f"{CORN} -4", f"{MINI} +7"]),
        (FLEX, [f"{CORN} -4"]),
        (
            "Financial Instrument,Position\nAAPL,1.5\nES Mar19'27 @CME,1\n"
            "N225M Jun10'27 @OSE.JPN,-7\nTotal,",
            [f"{MINI} -7"],
        ),
        (json.dumps(KABU), [f"{MINI} -7"]),
        ("[]", []),
        (
            "売建玉\n銘柄,限月,枚数\nコーン,H27,4\n買建玉\nN225M,M27,7\n※注",
            [f"{CORN} -4", f"{MINI} +7"],
        ),
        ("銘柄,限月,枚数,決済日\nコーン,H27,4,\n金,V27,1,2026/12/18\n金 小計,,1,", [f"{CORN} +4"]),
        ("Financial Instrument,Position\nGOLD,5\nAAPL Jan15'27 200 CALL,1", []),
        (
            "AssetClass,Symbol,Quantity,OpenDateTime\nFUT,162060019,7,\nFUT,162060019,7,20261201;1",
            [f"{MINI} +7"],
        ),
        (
            "ClientAccountID,Symbol,ReportDate,Quantity\n"
            "A,162060019,20261217,7\nB,1620300AG,20261218,4",
            [f"{CORN} +4", f"{MINI} +7"],
        ),
        ("Symbol,LeavesQty,Side\n162060019.0,7E+00,1.0", [f"{MINI} -7"]),
        (
            "銘柄コード,銘柄名称,市場名称,売買,建玉数量,発注数量\n"
            "162060019,日経225ミニ 27-06,大阪,売建,7,1\n----,----,----,----,----,----",
            [f"{MINI} -7"],
        ),
        ("銘柄,売買,数量\nミニ日経225先物 27/06,新規買,7.000000000000001", [f"{MINI} +7"]),
        ("contract,quantity\ncorn-202703,-4", [f"{CORN} -4"]),
        (
            "銘柄,限月,売枚数,買枚数\nコーン,20270300,4,1\n金,先限,-,2",
            [f"{CORN} +1", f"{CORN} -4", "gold-202710 +2"],
        ),
        ("銘柄,限月,売買,枚数,決済枚数,残枚数\nコーン,3月限,売,10,6,4", [f"{CORN} -4"]),
        (
            "symbol,month,quantity,level of detail\nTGCN,H7,3,LOT\nTGCN,H7,1,LOT",
            [f"{CORN} +1", f"{CORN} +3"],
        ),
        ("銘柄,限月,枚数,状態\nコーン,2025/03,1,決済済\nコーン,2025/03,0,\n金限日,79/12,1,", []),
        ("銘柄,限月,枚数,取引所\n金限日,,1,堂島\n金限日,,2,大阪", ["gold-rolling-spot +2"]),
        (
            "product,month,quantity" + ",x" * 300 + ",side\ncorn,H27,4" + ",a" * 300 + ",sell",
            [f"{CORN} -4"],
        ),
        (
            "銘柄,限月,枚数\nコーン,H27,4\n\n枚数,限月,銘柄\n7,M27,N225M",
            [f"{CORN} +4", f"{MINI} +7"],
        ),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_layouts(calendar, content, expected):
    assert held(calendar.positions(write("book.csv", content))) == expected


def test_one_note_counts_what_is_passed_over(calendar):
    with pytest.warns(Note) as notes:
        found = calendar.positions(write("book.csv", STATEMENT))
    assert [str(n.message) for n in notes if "Passed over" in str(n.message)] == [
        "Passed over: shares and other assets: 1; other exchanges' contracts: 1; "
        "lots that a summary row already counts: 1."
    ]
    assert {p.account for p in found} == {"U7"}


@pytest.mark.parametrize(
    "content",
    [
        "symbol,month,quantity,put/call,strike\ngold,202702,1,P,22000",
        "symbol,month,quantity,asset class,strike,right\nGOLD,202702,1,FOP,22000,PUT",
        "symbol,quantity\nGOLD Feb19'27 22000 PUT @OSE.JPN,1",
        "symbol,quantity\nPUT_GLD_270219_22000,1",
        "銘柄,枚数\n金オプション 27/02 プット 22000,1",
    ],
)
def test_an_option_is_never_read_as_its_future(calendar, content):
    (p,) = calendar.positions(write("book.csv", content))
    assert (p.contract, p.put_call, p.strike, p.roll_to) == (
        "gold-option-202702",
        "put",
        22000,
        None,
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("symbol,month,quantity,put/call\nsilver,202702,1,C", "an option on silver"),
        ("symbol,month,quantity,kind\ngold,202702,1,call", "looks like a put/call"),
        ("symbol,month,quantity,exchange\ngold,202702,1,MCX", "not an exchange"),
        ("symbol,month,quantity,intent\ngold,202702,1,keep", "not an intent"),
        ("銘柄,限月,枚数,決済枚数\n金,202702,5,2", "Some of its lots are closed"),
        ("銘柄コード,銘柄名,枚数\n1620200A0,金ミニ 27/02,1", "name different contracts"),
        ("銘柄コード,限月,枚数\n1620200A0,202704,1", "name different contracts"),
        ("銘柄,限月,売買,枚数,取引区分\n金,202702,売,1,転売", "a closing trade"),
        ("銘柄,種別,限月,枚数\n日経225,マイクロ,202703,1", "does not fit nikkei225-202703"),
        ("銘柄,限月,枚数,備考\n金,202702,1,コール 22000", "does not fit gold-202702"),
        ("銘柄,限月,売買,枚数\n金,202702,1,1", "not a side"),
        # One is being delivered, and the next has opened.
        ("銘柄,限月,枚数\n大豆,12月限,1", "could be soybean-202612 or soybean-202712"),
    ],
)
def test_a_row_in_doubt_is_refused(calendar, content, message):
    with pytest.raises(PositionsError, match=message):
        calendar.positions(write("book.csv", content))


def test_a_file_of_trades_is_not_taken_for_positions(calendar):
    with pytest.raises(RollcalError, match="no section of open positions"):
        calendar.positions(write("book.csv", FLEX[FLEX.rindex('"ClientAccountID"') :]))


def sheets(hidden=(), **tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    return "book.xlsx"


TITLES = ["銘柄", "限月", "枚数"]


def test_every_visible_sheet_is_read_and_named(calendar):
    file = sheets(
        ["c"],
        a=[TITLES, ["金", 202710, 1]],
        b=[TITLES, ["銀", 202710, 2]],
        c=[TITLES, ["白金", 202710, 3]],
    )
    assert [(p.product, p.sheet, p.line) for p in calendar.positions(file)] == [
        ("gold", "a", 2),
        ("silver", "b", 2),
    ]


def test_a_sheet_that_nearly_fits_is_not_dropped_in_silence(calendar):
    file = sheets(a=[TITLES, ["金", 202710, 1]], b=[["銘柄", "限月", "ロット"], ["銀", 202710, 2]])
    with pytest.raises(PositionsError, match="sheet b has no column named quantity"):
        calendar.positions(file)


def test_a_brokers_workbook_is_read_from_its_own_sheet(calendar):
    titles = ["約定番号", "銘柄コード", "銘柄名", "残数量", "拘束数量（保有数量）", "売買区分"]
    rows = [*[["a remark"]] * 19, titles, ["E1", 162060019, "日経225mini 27/06", 7, 0, 1]]
    with pytest.warns(Note, match="not read: 発注"):
        assert held(
            calendar.positions(sheets(発注=[TITLES, ["金", 202710, 1]], 残高照会=rows))
        ) == [f"{MINI} -7"]


@pytest.mark.parametrize("row", [['="金"', "=202710", "=2+3"], ["#NAME?", "#NAME?", "#N/A"]])
def test_a_row_of_formulas_without_values_does_not_vanish(calendar, row):
    with pytest.raises(PositionsError, match="line 3: Its formulas have no saved values"):
        calendar.positions(sheets(a=[TITLES, ["銀", 202710, 2], row]))


def test_a_stray_cell_far_from_the_table(calendar):
    book = openpyxl.Workbook()
    book.active["CV1000000"] = "x"
    book.save("book.xlsx")
    with pytest.raises(RollcalError, match="250,000 rows"):
        calendar.positions("book.xlsx")


def test_xls_and_ods(calendar):
    rows = [TITLES, ["コーン", 202703, -4]]
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for line, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    book.save("book.xls")

    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    table = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in rows
    )
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="a">'
            f"{table}</table:table></office:document-content>",
        )
    assert held(calendar.positions(["book.xls", "book.ods"])) == [f"{CORN} -4"] * 2


def test_a_dataframe_an_open_file_and_a_file_given_twice(calendar):
    frame = pd.DataFrame({"product": ["corn", "GLDD"], "month": [202703, None], "lots": [-4.0, 1]})
    assert held(calendar.positions(frame.set_index("product"))) == [
        f"{CORN} -4",
        "gold-rolling-spot +1",
    ]
    content = b"contract,quantity\ncorn-202703,-4"
    with pytest.warns(Note, match="counts once"):
        assert held(calendar.positions([io.BytesIO(content), write("copy.csv", content)])) == [
            f"{CORN} -4"
        ]


def test_a_users_own_layout():
    write(
        "mine/layouts/example.toml",
        'format = 1\nrecognised_by = ["KBN", "ZAN"]\n'
        'columns = { symbol = "MEI", side = "KBN", remaining = "ZAN" }\n'
        'words.side = { long = "3", short = "1" }',
    )
    found = Calendar(rules="mine").positions(write("book.csv", "MEI,KBN,ZAN\n1620300AG,1,4"))
    assert held(found) == [f"{CORN} -4"]


def test_a_vast_sheet_is_refused_before_room_is_made_for_it(calendar):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD200000"] = "product"
    book.save("book.xlsx")
    with pytest.raises(RollcalError, match="stray cell"):
        calendar.positions("book.xlsx")
