"""Seeded damage to each reader's input. It must give an answer or one clear message.

FUZZ_ROUNDS sets how many inputs each reader gets.
"""

import gzip
import io
import os
import random
import re
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest

from rollcal import Calendar, RollcalError
from rollcal.exports import create_app, to_csv, to_ical, to_parquet
from rollcal.prices.files.downloads import links_in
from support import ROOT, WIDGET, events_in, fetch, write

pytestmark = pytest.mark.filterwarnings("ignore::rollcal.Note")

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "100"))
SCRAPS = [
    *(
        b"",
        b"0",
        b"-1",
        b"1",
        b"31",
        b"120",
        b"9999",
        b"9" * 30,
        b"1e400",
        b"nan",
        b"true",
        b"[]",
        b"{}",
        b'""',
    ),
    *(
        b"0001-01-01",
        b"9999-12-31",
        b"2099-12-31",
        b"2100-12",
        b"0000",
        b"00010101",
        b"99991231",
        b"202613",
    ),
    *(b"\0", b"\xff", b'"', b",", b"\n", b"\r", b";", b":", b"=", b"%", b"\\", b"{x}", b"<"),
    *(
        word.encode()
        for word in ("²", "٣", "金", "１２", "none", "week", "all", "last_trading_day")
    ),
]


def damaged(sample):
    dice = random.Random(sample)
    pieces = re.findall(rb"[\w-]+|.", sample, re.DOTALL)
    words = [n for n, piece in enumerate(pieces) if piece[:1].isalnum()]
    numbers = [n for n in words if pieces[n][:1].isdigit()] or words
    for _ in range(ROUNDS):
        copy = list(pieces)
        for _ in range(dice.choice([1, 1, 2, 4])):
            place = dice.choice(dice.choice([range(len(copy)), words, numbers]))
            copy[place] = dice.choice(
                [dice.choice(SCRAPS), pieces[dice.choice(words)], dice.choice(SCRAPS)]
            )
        lines = b"".join(copy).splitlines(keepends=True)
        if lines and dice.random() < 0.3:
            lines[dice.randrange(len(lines))] *= dice.choice([0, 0, 2])
        yield b"".join(lines)


@contextmanager
def answer_or_message(content):
    try:
        yield
    except RollcalError as error:
        for message in getattr(error, "problems", [str(error)]):
            assert message.isprintable() and 20 < len(message) < 600, message
    except Exception as error:
        raise AssertionError(f"{content!r} crashed") from error


def fuzz(sample, read):
    sample = sample if isinstance(sample, bytes) else sample.encode()
    read(sample)  # undamaged, it must be good
    for content in damaged(sample):
        with answer_or_message(content):
            read(content)


@pytest.mark.parametrize("sample", ["2026/12/1", "令和8年12月1日(火)", "1 Dec 2026"])
def test_dates(calendar, sample):
    fuzz(sample, lambda text: calendar.events("gold", start=text.decode(errors="surrogateescape")))


@pytest.mark.parametrize(
    ("product", "sample"),
    [("gold", "Dec-26"), ("gold", "2026 12 01"), ("EEBW", "2026/5/1"), ("EEBY", "FY 2027")],
)
def test_months(calendar, product, sample):
    fuzz(sample, lambda text: calendar.explain(product, text.decode(errors="surrogateescape")))


def test_moments(calendar):
    fuzz(
        "2026-12-18 23:00:00+09:00",
        lambda text: calendar.when(text.decode(errors="replace"), "gold"),
    )


def test_holidays():
    sample = "date,status,name\n2026-12-28,closed,x\n2027/2/23,open,\n"
    fuzz(sample, lambda content: Calendar(holidays=write("h.csv", content)).explain("gold-202612"))


def test_positions(calendar):
    sample = '銘柄,限月,枚数,売買\ngold,2027-02,"1,200",buy\nEEBW,20270101,1,sell\nGLDD,,1,buy\n'
    fuzz(sample, lambda content: to_csv(calendar.positions(write("p.csv", content))))


@pytest.mark.parametrize(
    "sample",
    [
        "Open Positions,Header,DataDiscriminator,Asset Category,Symbol,Quantity\n"
        "Open Positions,Data,Summary,Futures,162030019,2\n"
        "Financial Instrument Information,Header,Symbol,Description,Expiry\n"
        "Financial Instrument Information,Data,162030019,N225M 11MAR27,2027-03-11\n",
        "ClientAccountID,AssetClass,Symbol,Expiry,Strike,Put/Call,Quantity,ReportDate\n"
        "U1,FOP,GOLD,20270219,22000,P,-1,20261218\nU1,FUT,TGCN,20270215,,,1,20261218\n",
        '[{"Symbol": "162030019", "SymbolName": "N225M 27/03", "LeavesQty": 2.0, "Side": "1"}]',
        "銘柄,限月,売枚数,買枚数,intent\ngold,202702,1,2,roll\ncorn,202701,0,1,deliver\n",
    ],
    ids=["statement", "sections", "json", "two columns"],
)
def test_brokers_layouts(calendar, sample):
    fuzz(sample, lambda content: to_csv(calendar.positions(write("p.csv", content))))


def test_xml(calendar):
    sample = (
        '<?xml version="1.0"?><FlexStatement accountId="U1"><OpenPositions>'
        '<OpenPosition symbol="162030019" position="-3" reportDate="20261218"/>'
        "</OpenPositions></FlexStatement>"
    )
    fuzz(sample, lambda content: calendar.positions(write("p.xml", content)))


def test_gzip(calendar):
    sample = gzip.compress(b"date,contract,price\n2026-12-23,gold-202710,110\n", mtime=0)
    fuzz(sample, lambda content: calendar.continuous("gold", write("p.gz", content)))


def test_parquet(calendar):
    prices = write("p.csv", "date,contract,price\n2026-12-23,gold-202710,110\n")
    sample = to_parquet(calendar.prices("gold", prices))
    read = lambda content: calendar.continuous("gold", write("p.parquet", content))  # noqa: E731
    fuzz(sample, read)
    # Its footer says where everything is, so damage that keeps the length goes deeper.
    dice = random.Random(0)
    for _ in range(ROUNDS):
        content = bytearray(sample)
        content[dice.randrange(len(content))] = dice.randrange(256)
        with answer_or_message(content):
            read(bytes(content))


def test_index_pages():
    sample = '<![CDATA[x]]><a href="//[::1]:80/a-att/rb20261218.csv?a=1&amp;b=2"><img src="i"></a>'
    fuzz(sample, lambda content: links_in(content, "http://127.0.0.1/index.html"))


def test_broker_files(calendar):
    book = write("p.csv", "contract,quantity\ngold-202702,1\ngold-202710,-1\njgb10-202703,1")
    sample = (
        'format = 1\n[cutoffs]\nmetals = { day = 10, month_offset = -1, if_closed = "preceding" }\n'
        'all = { from = "last_trading_day", business_days = -3 }'
    )
    fuzz(sample, lambda content: calendar.positions(book, broker=write("b.toml", content)))


@pytest.mark.parametrize(
    "sample",
    ["162030019", "CAL_GLD_270219_22000", "GOLD Feb19'27 22000 P @OSE.JPN", "金 12月限", "NK H7"],
)
def test_symbols(calendar, sample):
    fuzz(sample, lambda text: to_csv(calendar.symbols(text.decode(errors="surrogateescape"))))


def test_workbooks(calendar):
    book = openpyxl.Workbook()
    book.active.append(["product", "month", "quantity"])
    book.active.append(["gold", 202702, 5])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"

    def read(content):
        with zipfile.ZipFile("p.xlsx", "w") as archive:
            for name, member in (members | {sheet: content}).items():
                archive.writestr(name, member)
        calendar.positions("p.xlsx")

    fuzz(members[sheet], read)


def test_settlement_files(calendar):
    sample = (
        "銘柄名称,限月,残日数\nFUT_GLD_261223,202612,5\nFUT_EEBW_261224,20261225,7\nFUT_GLDD,-,-\n"
    )
    fuzz(sample, lambda content: calendar.verify(write("s.csv", content)))


@pytest.mark.parametrize(
    "sample",
    [
        "date,contract,price,volume\n2026-12-23,gold-202710,110,5\n2026-12-24,gold-202712,150,9\n",
        '{"data": [{"Date": "2026-12-17", "Code": "1621000A0", "CM": "2027-10", "Settle": 1.5}]}',
        "銘柄名称,限月,清算価格,残日数\nFUT_GLD_271026,202710,20000,312\n",
    ],
    ids=["table", "json", "settlement"],
)
def test_prices(calendar, sample):
    fuzz(sample, lambda content: calendar.continuous("gold", write("prices.csv", content)))


def test_earlier_tables(calendar):
    fuzz(
        to_csv(calendar.contracts("jgb10")),
        lambda content: calendar.diff(write("old.csv", content)),
    )


def test_earlier_feeds(calendar):
    options = {"start": "2026-12-22", "end": "2026-12-24", "reminders": [1], "timed": True}

    def read(content):
        assert b"last-trading" in to_ical(
            calendar, "gold", previous=write("old.ics", content), **options
        )

    sample = to_ical(calendar, "gold", **options)
    assert len(events_in(sample)) == 3
    fuzz(sample, read)


def test_queries(calendar):
    app = create_app(calendar)

    def read(query):
        assert fetch(app, f"/feeds/gold.csv?{query.decode(errors='replace')}")[0] in (200, 400)

    fuzz("products=corn&table=events&from=2026-01-01&to=2026-12-31&policy=index&reminders=1", read)


@pytest.mark.parametrize(
    ("name", "sample"),
    [
        ("widget", WIDGET),
        *(
            (name, (ROOT / "rules" / f"{path}.toml").read_bytes())
            for name, path in {
                "tsr20": "products/tsr20",
                "tokyo-rice": "products/tokyo-rice",
                "policies": "policies",
            }.items()
        ),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_rules(name, sample, monkeypatch):
    # Checking all the built-in products up front would make every round slow.
    monkeypatch.setattr("rollcal.engine.catalogue.Catalogue._try_rules", lambda board: None)
    product = "gold" if name == "policies" else name
    on = "2012-01-10" if name == "tokyo-rice" else "2019-05-10"

    def read(content):
        write(f"rules/{name}.toml", content)
        calendar = Calendar(rules="rules")
        calendar.describe(product)
        for contract in calendar.contracts(product, on=on)[:1]:
            calendar.explain(contract.contract)
        for policy in "front", "index":
            calendar.events(product, start=on, policy=policy)

    fuzz(sample, read)
