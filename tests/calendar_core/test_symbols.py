import copy

import pytest

from rollcal import Calendar, Note, PositionsError, RollcalError
from support import rows_of, run, write


@pytest.mark.parametrize(
    ("contract", "texts"),
    [
        (
            "nikkei225-mini-202703",
            [
                *("162030019", "FUT_225M_270311", "FUT_NK225M_2703", "日経225mini 27/03"),
                *(
                    "ﾐﾆ日経225先物 27/03",
                    "nikkei225-mini-202703",
                    "N225M 11MAR27",
                    "NK225mini 202703",
                ),
                *("N225M Mar11'27 @OSE.JPN", "NOH7 Index", "JNMH7", "OSE:NK225MH2027", "N225M H7"),
                *("2027年3月限 日経225ミニ", "N225M 20270300"),
            ],
        ),
        ("nikkei225-202706", ["OSE:NK225M2027", "NKM7 Index", "日経平均先物 27/06"]),
        ("nikkei225-micro-202703", ["OSE:NK225MCH2027", "JAIH7 Index"]),
        ("nikkei225-203412", ["NKZ4 Index", "169120018"]),
        ("jgb10-202703", ["JGB 15MAR27", "JBH7 Comdty", "JGBH7"]),
        ("jgb20-202703", ["JJAH7 Comdty"]),
        ("nikkei225-vi-202106", ["OSE:NKVIM2021"]),
        # Dec 2035 has the same code, and has not traded.
        ("nikkei225-202512", ["160120018"]),
        # Its last trading day is in the month before.
        ("corn-202703", ["TGCN 20270215", "FUT_CORN_270215", "1620300AG", "とうもろこし3月限"]),
        ("gold-mini-202710", ["M-GD 25OCT27", "金ミニ先限", "金ミニ 6番限"]),
        ("gold-202612", ["金 12月限", "金当限", "１６１１２００Ａ０", "GLDZ26"]),
        ("rss3-202612", ["ゴムRSS3 12月限"]),
        ("gold-rolling-spot", ["1699900A2", "FUT_GLDD", "金限日"]),
        ("power-east-base-weekly-20261225", ["1615200BC", "FUT_EEBW_261224", "EEBW 2026-12-25"]),
        ("power-east-base-fy-202704", ["1620400BG", "EEBY FY2027"]),
        ("gold-option-202702", ["CAL_GLD_270219_22000", "1420220A0"]),
    ],
)
def test_spellings_of_one_contract(calendar, contract, texts):
    assert [(s.text, s.contract) for s in calendar.symbols(texts)] == [(t, contract) for t in texts]


@pytest.mark.parametrize(
    ("contract", "on", "code", "name"),
    [
        # As in JPX's daily file of each day.
        ("corn-202505", "2025-03-11", "1600500AG", "FUT_CORN_250415"),
        ("power-east-base-weekly-20250314", "2025-03-11", "1601100BC", "FUT_EEBW_250313"),
        ("jgb10-mini-202609", "2026-08-07", "161090007", "FUT_JBLM_260911"),
        ("platinum-rolling-spot", "2026-08-07", "1699900AL", "FUT_PLTD"),
    ],
)
def test_jpx_codes_and_names_both_ways(calendar, contract, on, code, name):
    found = calendar.symbols([contract, code, name], on=on)
    assert {(s.contract, s.jpx_code, s.jpx_name) for s in found} == {(contract, code, name)}


@pytest.mark.parametrize("on", ["2019-06-10", "2026-08-07", "2030-01-04"])
def test_every_symbol_that_is_written_reads_back(calendar, on):
    listed = [c.contract for c in calendar.contracts(on=on)]
    found = calendar.symbols(listed, on=on)
    for symbol in found:
        texts = list(filter(None, (getattr(symbol, column) for column in found.columns)))
        assert {s.contract for s in calendar.symbols(texts, on=on)} == {symbol.contract}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("日経225 12月限", "could be nikkei225-202712 or"),
        ("JGB202703", "could be"),
        ("N225M", "Give a month"),
        ("TGCN 20270315", "as its last trading day"),
        ("JGV7 Comdty", "Unknown product"),
        ("JAUV7", "Unknown product"),
        ("CORNH7 Comdty", "Unknown product"),
        ("SGX:NKH2027", "Unknown product"),
        ("OSE:NK2251!", "continuous series"),
        ("JJA Comdty", "continuous series"),
        ("1620300ZZ", "does not know"),
        ("1621300A0", "names no month"),
        ("金限日 79/12", "has no months"),
    ],
)
def test_what_is_in_doubt_is_refused(calendar, text, message):
    with pytest.raises(RollcalError, match=message):
        calendar.symbols(text)


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("platnum", "platinum"),
        ("nikkei25mini", "nikkei225-mini"),
        *(
            (typed, None)
            for typed in ("goldx", "gold micro", "金マイクロ", "nikkei225m", "N225X", "JNX")
        ),
    ],
)
def test_a_hint_never_names_another_size(calendar, typed, hint):
    with pytest.raises(RollcalError, match=f"Did you mean {hint}\\?" if hint else "for a list"):
        calendar.contracts(typed)


def test_roots_and_symbols_work_in_every_command(calendar):
    names = [
        "N225M",
        "TOPX",
        "PLAT",
        "TGCN",
        "MJ",
        "NK225mini",
        "M-GD",
        "NK225MC",
        "JNM",
        "162030018",
    ]
    assert [calendar.products(name)[0].product for name in names] == [
        *("nikkei225-mini", "topix", "platinum", "corn", "jgb10-mini", "nikkei225-mini"),
        *("gold-mini", "nikkei225-micro", "nikkei225-mini", "nikkei225"),
    ]
    assert len(calendar.products("JGB")) == 4  # still the group, where a group will do
    assert "gold-202712" in run("explain 金 先限 --on 2026-12-24").stdout


def test_a_week_whose_code_was_never_seen_gets_a_note(calendar):
    with pytest.warns(Note, match="one week out"):
        assert calendar.symbols("EEBW 20270108")[0].jpx_code == "1620100BC"


def test_a_users_own_symbols():
    write(
        "mine/symbols/desk.toml",
        'format = 1\n[[symbols]]\npattern = "{root}.{yy}{mm} JP"\nroots.gold = "AU"\nsource = "us"',
    )
    assert Calendar(rules="mine").symbols("AU.2710 JP")[0].contract == "gold-202710"
    assert (
        rows_of(run("symbols gold-202710 --rules mine --format csv").stdout)[0]["desk"]
        == "AU.2710 JP"
    )


def test_an_options_code_is_read_and_kept_but_never_made_up(calendar):
    """Twelve is added to a month where codes would clash, so 15 is March."""
    code, name = calendar.symbols(["132150018", "PUT_225_270311_50000"])
    assert (code.contract, code.jpx_code) == ("nikkei225-option-202703", "132150018")
    assert (name.jpx_code, name.jpx_name) == (None, "PUT_225_270311_50000")
    assert calendar.symbols("nikkei225 202703 50000 C")[0].jpx_name == "CAL_225_270311_50000"


def test_an_old_name_is_given_in_todays_form(calendar):
    assert calendar.symbols("FUT_225M_2703")[0].jpx_name == "FUT_225M_270311"


def test_a_symbols_vendors_are_attributes_and_nothing_else_is(calendar):
    (symbol,) = calendar.symbols("nikkei225-mini-202703")
    assert copy.copy(symbol).refinitiv == "JNMH7" and not hasattr(symbol, "nobody")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1699900A0", "names no month of gold"),
        ("1620000A0", "names no month of gold"),
        ("金 7番限", "has no '7番限'"),
        ("gold dec jan 27", "Unknown product"),
    ],
)
def test_no_such_contract(calendar, text, message):
    with pytest.raises(RollcalError, match=message):
        calendar.contract(text)


def test_an_options_terms_may_be_said_twice_if_they_agree(calendar):
    rows = "symbol,put/call,lots\nPUT_225_270311_50000,P,1\nPUT_225_270311_50000,C,1"
    with pytest.raises(PositionsError, match=r"line 3: .* both call and put") as raised:
        calendar.positions(write("book.csv", rows))
    assert len(raised.value.positions) == 1


@pytest.mark.parametrize(
    "row",
    [
        "nikkei225-202703,,2027-03-12",
        "nikkei225,202703,2027-03-12",
        "gold-rolling-spot,,2099-12-31",
    ],
)
def test_an_expiry_that_is_no_last_day_does_no_harm_where_it_is_not_needed(calendar, row):
    assert calendar.positions(write("book.csv", f"symbol,month,expiry,lots\n{row},1"))
