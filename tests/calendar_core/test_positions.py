import zipfile
from datetime import datetime

import openpyxl
import pytest

from rollcal import Note, PositionsError, RollcalError, input_limits
from rollcal.reading import workbooks
from support import day, write

HEADER = "product,month,quantity,side,account\n"
BROKER = (
    "建玉一覧\r\n2026/12/18 現在\r\n\r\n"
    '商品,限月,売買,数量(枚)\r\n金,２７年１０月限,売,"1,200"\r\n,,,\r\n'
)


def positions(calendar, rows, **options):
    return calendar.positions(write("book.csv", HEADER + rows), **options)


def test_what_a_position_needs(calendar):
    far, near = reversed(positions(calendar, "gold,202710,5,buy\ngold-mini,Z26,-2,"))
    assert (far.rank, far.business_days_left, far.cutoff_day) == (6, 207, day("2027-10-15"))
    assert (far.roll_day, far.roll_to, far.roll_overdue) == (
        day("2026-12-24"),
        "gold-202712",
        False,
    )
    assert far.physical_delivery and not near.physical_delivery
    assert (near.side, near.quantity, near.act_by, near.line) == ("short", 2, day("2026-12-22"), 3)
    assert (near.roll_day, near.roll_to, near.roll_overdue) == (
        day("2026-12-21"),
        "gold-mini-202710",
        True,
    )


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
        ("gold,,1,buy", "not a contract month"),
        ("gold-rolling-spot,2027-02,1,buy", "has no months"),
        ("gold,2027-02,1.200,buy", "not a whole number"),
        ("gold,2027-02,1,200,buy,A", "more cells than the header"),
        ("gold,2027-02,-1,buy", "negative"),
        ("gold,2027-02,1,", "not a side"),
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
    with pytest.warns(Note, match="line 3 is a total"):
        assert len(positions(calendar, "gold,202710,5,buy\n合計,,5")) == 1


@pytest.mark.parametrize(
    ("row", "ordinary", "commercial"),
    [
        ("platinum,202706,100", None, None),
        ("platinum,202706,101", ("2027-06-01", 100), None),
        ("platinum,202706,151", ("2027-05-06", 150), None),
        ("platinum,202706,201", ("2027-02-24", 200), None),
        ("platinum,202706,650", ("2027-02-24", 200), ("2027-06-01", 600)),
        ("platinum,202612,201", ("2026-12-20", 100), None),
        ("gold,202710,5001", ("2026-12-20", 5000), None),
        # It becomes the front month on 28 December, but oil ranks wait for the new month.
        ("gasoline,202702,251", ("2027-01-04", 250), None),
        ("gold-mini,202702,99999", None, None),
    ],
)
def test_limits(calendar, row, ordinary, commercial):
    (p,) = positions(calendar, f"{row},buy")
    assert (p.limit_day and (str(p.limit_day), p.limit)) == ordinary
    assert (
        p.commercial_limit_day and (str(p.commercial_limit_day), p.commercial_limit)
    ) == commercial
    assert p.limits_as_of


def test_limits_add_up_rows_per_account_and_side(calendar):
    rows = "".join(f"platinum,202702,60,{rest}\n" for rest in ("buy,A", "buy,A", "sell,A", "buy,B"))
    assert {p.line: p.limit for p in positions(calendar, rows)} == {
        2: 100,
        3: 100,
        4: None,
        5: None,
    }


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no column named product"),
        (b"product,month\ngold,202702", "no column named quantity"),
        ("銘柄,商品,限月,枚数".encode(), "could both be the product"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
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
