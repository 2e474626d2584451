"""Cells, days and months, before they mean anything."""

import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt

from rollcal import RollcalError
from rollcal.contract_months import Tenor
from rollcal.reading.cell_text import NO_VALUE, unwrapped
from rollcal.reading.grids import Source, source_of
from rollcal.reading.months import parse_month
from rollcal.reading.sheets import read_sheet
from rollcal.reading.written_days import parse_moment
from support import day, lines_of, notes, write


def ods(body):
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("content.xml", f"<office:document>{body}</office:document>")
    return "book.ods"


def ods_row(*cells, repeats=1):
    inner = "".join(f"<table:table-cell {own}>{text}</table:table-cell>" for own, text in cells)
    return f'<table:table-row table:number-rows-repeated="{repeats}">{inner}</table:table-row>'


def ods_sheet(*rows, style="plain"):
    own = f'table:name="{style}" table:style-name="{style}"'
    return f"<table:table {own}>{''.join(rows)}</table:table>"


def test_an_ods_keeps_each_cell_in_its_place():
    twice = 'table:number-columns-repeated="2"'
    table = ods_sheet(
        ods_row(("", "<text:p>a</text:p>"), (twice, ""), (twice, "<text:p>b</text:p>")),
        ods_row(("", ""), repeats=3),
        ods_row(("", '<text:p>c<text:s text:c="2"/>d</text:p>'), repeats=2),
    )
    short = ["c  d", "", "", "", ""]
    assert lines_of(ods(table)) == [(1, ["a", "", "", "b", "b"]), (5, short), (6, short)]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (('table:formula="=1"', ""), NO_VALUE),
        (('table:formula="=1" office:value-type="float" office:value="1"', ""), "1"),
        (("", "<office:annotation><text:p>no</text:p></office:annotation><text:p>a</text:p>"), "a"),
        (("", "<text:p>a</text:p><office:annotation><text:p>no</text:p></office:annotation>"), "a"),
    ],
)
def test_an_ods_cell(cell, text):
    assert lines_of(ods(ods_sheet(ods_row(cell)))) == [(1, [text])]


@pytest.mark.parametrize(("rows", "columns"), [(250_001, 1), (1, 5_000_001)])
def test_an_ods_cell_that_repeats_without_end(rows, columns):
    cell = f'table:number-columns-repeated="{columns}"', "<text:p>a</text:p>"
    with pytest.raises(RollcalError, match="over the limit"):
        next(source_of(ods(ods_sheet(ods_row(cell, repeats=rows)))).readings())


def test_a_hidden_ods_sheet_is_not_read():
    styles = "".join(
        f'<style:style style:name="{name}"><style:table-properties table:display="{shown}"/>'
        "</style:style>"
        for name, shown in (("hidden", "false"), ("plain", "true"))
    )
    sheets = (
        ods_sheet(ods_row(("", f"<text:p>{s}</text:p>")), style=s) for s in ("hidden", "plain")
    )
    with notes() as said:
        assert lines_of(ods(styles + "".join(sheets))) == [(1, ["plain"])]
    assert said == ["book.ods: hidden sheets are not read: hidden."]


def xlsx(cells, is_calculated=True):
    """A workbook with `cells` as the XML of its second row."""
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.calculation.fullCalcOnLoad = not is_calculated
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("book.xlsx", "w") as archive:
        for name in plain.namelist():
            row = f'<row r="2">{cells}</row></sheetData>'.encode()
            archive.writestr(name, plain.read(name).replace(b"</sheetData>", row))
    return "book.xlsx"


@pytest.mark.parametrize(
    ("cells", "is_calculated", "read"),
    [
        ('<c r="A2"><f>1-1</f><v>0</v></c>', True, ["0", ""]),
        ('<c r="A2"><f>1-1</f><v>0</v></c>', False, [NO_VALUE, ""]),
        ('<c r="A2"><f>1+1</f><v>2</v></c>', False, ["2", ""]),
        ('<c r="A2" t="str"><f>""</f><v></v></c><c r="B2"><v>1</v></c>', True, ["", "1"]),
        ('<c r="A2"><f>1</f></c><c r="D2"><f>1</f></c>', True, [NO_VALUE, "", "", NO_VALUE]),
    ],
)
def test_a_formula_counts_only_with_a_value_that_was_worked_out(cells, is_calculated, read):
    assert lines_of(xlsx(cells, is_calculated))[1] == (2, read)


def test_an_xls_is_as_wide_as_its_widest_row_and_its_dates_are_days():
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("a"), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    sheet.write(0, 1, 1, as_date)
    sheet.write(1, 0, 0.5, as_date)
    book.save("book.xls")
    assert lines_of("book.xls") == [(1, ["", "1900-01-01"]), (2, ["0.5", ""])]


def test_parquet_keeps_the_digits_that_were_written():
    narrow = pd.Series([138.27], dtype="float32")
    pd.DataFrame({"a": narrow, "b": [True]}).to_parquet("a.parquet")
    assert lines_of("a.parquet")[1] == (1, ["138.27", "True"])


def test_a_frames_index_is_a_column_only_if_it_has_a_name_of_its_own():
    frame = pd.DataFrame({"a": [1], "b": [2]})
    for table in frame, frame.set_index("a"), frame.set_index("a", drop=False):
        assert lines_of(table) == [(0, ["a", "b"]), (1, ["1", "2"])]


def test_a_space_before_a_quote_matters_only_between_tabs():
    assert lines_of(write("a.csv", 'a, "1,200"')) == [(1, ["a", "1,200"])]
    assert lines_of(write("a.tsv", "a\t b")) == [(1, ["a", " b"])]


def test_skipped_lines_still_count():
    source = Source("a", b"a,1\nskip\nb,2\nc,3", lambda line: line == "skip")
    assert [line for line, _ in next(source.readings())[0].lines] == [1, 3, 4]


@pytest.mark.parametrize(
    ("content", "is_cut"),
    [(b"a,b\n", True), ("a,b\n".encode("utf-16-le"), False), (b"[\n", False), (b"<a>\n", False)],
)
def test_only_plain_text_is_cut_short_to_find_its_header(content, is_cut):
    whole = content * 5000
    head = Source("a", whole).head().content
    assert (len(head) < len(whole)) == is_cut and head.endswith(content)


def test_only_a_whole_wrapping_is_taken_off():
    assert [unwrapped(cell) for cell in ('="0012"', '="12', '12"')] == ["0012", '="12', '12"']


def table(text, required=("price",)):
    headers = dict.fromkeys(("date", "price"), ())
    return [row.cells for row in read_sheet(Source("a", text.encode()), headers, required)]


def test_a_title_with_a_unit_gives_way_to_an_exact_one():
    assert table("price (yen)\n1") == [{"price": "1"}]
    assert table("price (old),price\n1,2") == [{"price": "2"}]


def test_empty_rows_and_a_repeated_header_are_no_rows():
    assert table("date,price\n,\ndate,price\nx") == [{"date": "x", "price": ""}]


def test_a_missing_header_names_what_the_best_row_lacks():
    with pytest.raises(RollcalError, match=r"named price\. Name it in a header row\.$"):
        table("date,x\n1,2", ("date", "price"))
    with pytest.raises(RollcalError, match="in the first 200 rows"):
        table("x\n" * 200 + "price")


@pytest.mark.parametrize(("text", "month"), [("20261200", "2026-12-01"), ("10/09", "2010-09-01")])
def test_months(text, month):
    assert parse_month(text) == day(month)


@pytest.mark.parametrize("text", ["20261215", "2026120000"])
def test_no_month(text):
    with pytest.raises(RollcalError):
        parse_month(text)


@pytest.mark.parametrize("text", ["FY2027", "27年度"])
def test_a_fiscal_year_is_no_month(text):
    assert parse_month(text, Tenor.FISCAL_YEAR) == parse_month("2027", Tenor.FISCAL_YEAR)
    with pytest.raises(RollcalError, match="a product of its own"):
        parse_month(text)


def test_seconds_are_kept():
    assert parse_moment("2026-12-18 15:45:07").second == 7


def test_weeks_are_counted_in_weeks():
    assert Tenor.WEEK.distance(date(2026, 12, 25), date(2027, 1, 8)) == 2


@pytest.mark.parametrize(("month", "title"), [("202702", "2月限"), ("202703", "27年3月限")])
def test_japanese_titles_drop_the_year_of_a_month_within_two(month, title):
    assert Tenor.MONTH.in_brief(month, day("2026-12-01")).of("ja") == title


@pytest.mark.parametrize("last", ["d,e,f", "d,e", 'd,e,"f', 'd,e,f"\ng,h,i'])
def test_a_quote_that_swallows_rows(last):
    with pytest.raises(RollcalError, match="line 2: a cell runs into the next row"):
        lines_of(write("a.csv", f'x,y,z\na,b,"c\n{last}\n'))


@pytest.mark.parametrize(("written", "read"), [('"c\nd, e"\n', "c\nd, e"), ('"c', "c")])
def test_a_quote_that_swallows_none(written, read):
    assert lines_of(write("a.csv", f"x,y,z\na,b,{written}"))[1:] == [(2, ["a", "b", read])]
