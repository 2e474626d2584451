"""Each limit lets its own figure through, and refuses one more. The large ones are made small."""

import gzip
import io
import json
import zipfile
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from rollcal import Calendar, PositionsError, RollcalError
from rollcal.exports import to_ical
from rollcal.exports.links import checked_base
from rollcal.files import read_bytes
from rollcal.reading.cell_text import check_size
from rollcal.reading.declarations import NOTHING_DECLARED
from rollcal.reading.grids import source_of
from rollcal.reference import Reference
from support import (
    LAST_DAY_RULE,
    WIDGET,
    closing,
    lines_of,
    notes,
    with_rules,
    write,
)

ROW = {"contract": "gold-202710", "lots": 1}


def holds_at(limit, attempt, message):
    attempt(limit)
    with pytest.raises(RollcalError, match=message):
        attempt(limit + 1)


def xlsx(sheets=1, hidden=0, cells=("A1",)):
    book = openpyxl.Workbook()
    for number in range(1, sheets + hidden):
        book.create_sheet().sheet_state = "hidden" if number <= hidden else "visible"
    for address in cells:
        book.active[address] = "x"
    book.save("book.xlsx")
    return "book.xlsx"


def test_bytes():
    holds_at(5, lambda size: read_bytes(write("file", "x" * size), 5), "over the limit")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_an_open_file_is_read_to_its_last_byte(monkeypatch, pack):
    monkeypatch.setattr("rollcal.reading.grids.MAX_FILE_BYTES", 50)
    assert source_of(io.BytesIO(pack(b"x" * 50))).content == b"x" * 50


@pytest.mark.parametrize(
    ("module", "table"),
    [
        ("grids", lambda rows: write("a.csv", "x\n" * rows)),
        ("grids", lambda rows: write("a.json", json.dumps([ROW] * rows))),
        ("grids", lambda rows: pd.DataFrame([ROW] * rows)),
        ("formats.xml_rows", lambda rows: write("a.xml", f"<a>{'<b/>' * (rows - 1)}</a>")),
        ("cell_text", lambda rows: xlsx(cells=[f"A{rows}"])),
    ],
    ids=["csv", "json", "frame", "xml", "xlsx"],
)
def test_rows(monkeypatch, module, table):
    monkeypatch.setattr(f"rollcal.reading.{module}.MAX_ROWS", 4)
    holds_at(4, lambda rows: lines_of(table(rows)), "rows. Split it")


@pytest.mark.parametrize("item", ["{}", "[]"])
def test_a_flood_of_json_is_refused_unparsed(monkeypatch, item):
    monkeypatch.setattr("rollcal.reading.grids.MAX_ROWS", 4)
    monkeypatch.setattr("rollcal.reading.grids.json", None)
    with pytest.raises(RollcalError, match=r"rows\. Split it"):
        lines_of(write("a.json", f"[{{}},{','.join([item] * 7)}]"))


def test_cells():
    holds_at(5_000_000, lambda cells: check_size(1, cells, "a"), "5,000,000 cells")


@pytest.mark.parametrize("cells", [("AA100", "AB200000"), ("AA400", "XFD401")])
def test_a_far_cell_is_seen_behind_a_nearer_one(monkeypatch, cells):
    monkeypatch.delattr("python_calamine.CalamineWorkbook.get_sheet_by_name")
    with pytest.raises(RollcalError, match="stray cell"):
        lines_of(xlsx(cells=cells))


def test_columns_of_json(calendar):
    def read(count):
        row = ROW | {f"c{n}": "" for n in range(count - len(ROW))}
        assert len(calendar.positions(write("a.json", json.dumps([row])))) == 1

    holds_at(1000, read, "1,000 columns")


def test_visible_sheets(monkeypatch):
    monkeypatch.setattr("rollcal.reading.formats.workbooks.MAX_SHEETS", 2)
    with notes():
        holds_at(2, lambda count: lines_of(xlsx(count, hidden=1)), "2 sheets")


def test_unpacked_bytes(monkeypatch):
    pd.DataFrame([ROW]).to_parquet("a.parquet")
    sizes = {
        "workbooks": (xlsx(), sum(m.file_size for m in zipfile.ZipFile("book.xlsx").infolist())),
        "parquet": (
            "a.parquet",
            pyarrow.parquet.read_metadata("a.parquet").row_group(0).total_byte_size,
        ),
    }
    for module, (file, size) in sizes.items():
        monkeypatch.setattr(f"rollcal.reading.formats.{module}.MAX_UNPACKED_BYTES", size)
        assert lines_of(file)
        monkeypatch.setattr(f"rollcal.reading.formats.{module}.MAX_UNPACKED_BYTES", size - 1)
        with pytest.raises(RollcalError, match="unpacks to over"):
            lines_of(file)


def test_a_parquet_cell():
    def read(length):
        pd.DataFrame({"a": ["x" * length]}).to_parquet("a.parquet")
        lines_of("a.parquet")

    holds_at(100_000, read, "100,000 characters")


@pytest.mark.parametrize(
    ("limit", "xml"),
    [
        (50, lambda depth: "<a>" * depth + "</a>" * depth),
        (1000, lambda count: "<a " + " ".join(f'a{n}=""' for n in range(count)) + "/>"),
    ],
    ids=["depth", "attributes"],
)
def test_xml(limit, xml):
    holds_at(limit, lambda size: lines_of(write("a.xml", xml(size))), f"limit of {limit:,} ")


def test_files_of_positions(calendar, monkeypatch):
    monkeypatch.setattr("rollcal.positions.files.holdings.MAX_FILES", 2)
    holds_at(2, lambda count: calendar.positions([pd.DataFrame([ROW])] * count), "1 to 2 files")
    with pytest.raises(RollcalError, match="1 to 2 files"):
        calendar.positions([])


@pytest.mark.parametrize(("most_rows", "detail"), [(1, "summary"), (10, "lot")])
def test_positions_in_an_upload(calendar, most_rows, detail):
    def read(count):
        rows = [ROW | {"level of detail": each} for each in ("summary", *[detail] * (count - 1))]
        rows = [row | {"as of": "2026-12-18"} for row in rows]
        with notes():
            reader = Reference(calendar).reader(date(2026, 12, 20), most=1)
            reader.read([pd.DataFrame(rows)], NOTHING_DECLARED)

    holds_at(most_rows, read, "limit of 1 positions")


def test_lots(calendar):
    book = "contract,lots\nnikkei225-202703,{}"
    holds_at(10**9, lambda lots: calendar.positions(write("a.csv", book.format(lots))), "limit of")


@pytest.mark.parametrize("limit", ["files.folders.MAX_PRICE_FILES", "quotes.MAX_PRICES"])
def test_prices(calendar, monkeypatch, limit):
    def read(count):
        rows = ({**ROW, "date": f"2026-12-0{n + 1}", "price": 1} for n in range(count))
        calendar.prices("gold", [pd.DataFrame([row]) for row in rows], ignore="lots")

    monkeypatch.setattr(f"rollcal.prices.{limit}", 2)
    holds_at(2, read, "over the limit of 2")


def test_closed_days():
    def read(count):
        Calendar(holidays=closing(*(date(2030, 1, 1) + timedelta(n) for n in range(count))))

    holds_at(200, read, "over the limit of 200")


def test_rule_files_in_a_folder(monkeypatch):
    def read(count):
        for number in range(count):
            write(f"rules/ignored/a{number}.toml", 'format = 1\nsource = "x"')
        monkeypatch.setattr("rollcal.rulebook.folders.MAX_RULE_FILES", 100)
        Calendar(rules=Path("rules"))

    holds_at(100, read, "100 rule files")


def test_steps_in_a_rule():
    def read(count):
        steps = ", ".join(["{ day = 15 }", *['{ if_closed = "preceding" }'] * (count - 1)][:count])
        with_rules(widget=WIDGET.replace(LAST_DAY_RULE, f"[{steps}]"))

    holds_at(16, read, "1 to 16 steps")
    with pytest.raises(RollcalError, match="1 to 16 steps"):
        read(0)


def test_reminders(calendar):
    def export(days):
        to_ical(calendar, "gold", start="2026-12-23", end="2026-12-23", reminders=days)

    holds_at(5, lambda count: export(range(count)), "Too many reminders")
    holds_at(60, lambda days: export([days]), "Too many reminders")


def test_the_length_of_what_is_typed(calendar):
    holds_at(500, lambda size: checked_base("https://a.example/".ljust(size, "a")), "not the")
    holds_at(120, lambda size: calendar.contract("gold-202710".ljust(size)), "Unknown product")
    holds_at(80, lambda size: calendar.when(f"2026-12-18{'10:00':>{size - 10}}", "gold"), "not a")


def test_a_table_may_be_as_wide_as_the_limit_and_its_last_column_counts(calendar):
    book = write("book.csv", f"product,month{',' * 998}quantity\ngold,202710{',' * 998}7")
    assert [p.quantity for p in calendar.positions(book)] == [7]


def test_bad_rows_are_reported_up_to_the_limit(calendar):
    with pytest.raises(PositionsError) as raised:
        calendar.positions(write("book.csv", "product,month,quantity\n" + "gold,202710,x\n" * 1001))
    *rows, last = raised.value.problems
    assert len(rows) == 1000 and "stopped after" in last


def test_an_element_may_have_as_many_attributes_as_the_limit(calendar):
    more = " ".join(f'a{number}=""' for number in range(998))
    row = f'<OpenPosition symbol="162030019" position="7" {more}/>'
    book = write(
        "book.xml", f"<FlexQueryResponse><OpenPositions>{row}</OpenPositions></FlexQueryResponse>"
    )
    assert [p.quantity for p in calendar.positions(book)] == [7]
