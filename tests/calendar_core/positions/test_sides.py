"""A side is read, or what may be one is reported. Today is Sunday 2026-12-20."""

import random
from collections import Counter

import pytest

from books import read
from rollcal import PositionsError
from support import notes, write

# How brokers, platforms and people write a long and a short.
PAIRS = """
買/売, 買い/売り, 買付/売付, 購入/売却, 新規買建/新規売建, 先物新規買/先物新規売, 買建て/売建て,
買方/売方, カイ/ウリ, ｶｲ/ｳﾘ, かい/うり, ロング/ショート, 受/渡, 建買/建売, 新規(買)/新規(売),
买入/卖出, 매수/매도, Buy/Sell, Bought/Sold, BOT/SLD, BUY/SSHORT, Buy/Sell Short, BTO/STO,
Buy to Open/Sell to Open, BUY_OPEN/SELL_OPEN, OpenLong/OpenShort, L/S, B/S, LG/SH, LNG/SHRT,
Bid/Ask, Bid/Offer, Bull/Bear, Held/Written, Purchase/Sale, Kauf/Verkauf, Achat/Vente, C/V,
+/-, 1/-1, 1/2, 2/1, 3/1, 0/1, ↑/↓, True/False, D/C
"""
WORDINGS = [pair.strip().split("/") for pair in PAIRS.split(",")]
TITLES = ["取引", "Action", "区分", "Type", "建", "サイド", "x", "B/S flag", "col4", "Category"]
CONTRACTS = ["gold-202710", "gold-202702", "corn-202703", "nikkei225-mini-202703", "rss3-202705"]


def held(calendar, lines):
    with notes():
        found = calendar.positions(write("book.csv", "\n".join(lines)))
    return Counter((p.account, p.contract, p.side, p.quantity) for p in found)


@pytest.mark.parametrize("wording", WORDINGS, ids="/".join)
def test_a_side_under_an_unknown_name_is_read_or_reported(calendar, wording):
    dice = random.Random("".join(wording))
    for count in 1, 2, 5:
        sides = ["short", *dice.choices(["long", "short"], k=count - 1)]
        rows = [
            (contract, wording[side == "short"], str(dice.randint(1, 9)))
            for contract, side in zip(CONTRACTS, sides, strict=False)
        ]
        title = dice.choice(TITLES)
        lines = [f"contract,{title},lots", *map(",".join, rows)]
        found, said = read(calendar, "\n".join(lines))
        assert [p.side for p in found] == sides or f"'{title}'" in said


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("contract,lots,備考\ngold-202710,1,売り\ngold-202702,1,様子見", "'売り'"),
        ("contract,lots,note\ngold-202710,1,Sell to Open", "'note' was taken for the side"),
        ("contract,lots,売\ngold-202710,1,○\ngold-202702,1,", "column '売'"),
        ("contract,lots,売単価,買単価\ngold-202710,1,24000,", "column '売単価'"),
        ("contract,lots,status\ngold-202710,1,売建中", "column 'status'"),
        ("contract,lots,x\ngold-202710,1,Sold\ngold-202702,-1,a\ncorn-202703,1,b", "column 'x'"),
    ],
)
def test_other_places_in_which_a_side_may_hide(calendar, text, named):
    assert named in read(calendar, text)[1]


@pytest.mark.parametrize(
    "text",
    ["contract,,lots\ngold-202710,売,1", "売りポジション(12月)\ncontract,lots\ngold-202710,1"],
)
def test_a_column_without_a_name_or_a_heading_gives_the_side(calendar, text):
    assert [p.side for p in read(calendar, text)[0]] == ["short"]


@pytest.mark.parametrize(
    ("titles", "first", "second"),
    [
        ("lots,メモ", "1,売上のヘッジ", "1,販売契約"),
        ("lots,x", "1,売上のヘッジ", "-1,long-term"),
        ("lots,side,x", "1,buy,来週売る", "1,sell,Sold"),
        ("lots,memo", "1,may sell later", "1,keep"),
        ("lots,Strategy,Broker", "1,carry,SBI", "1,hedge,SBI"),
        ("lots,No,", "1,1,0", "1,2,1"),
        ("lots,x,y,z", "1,24000,2026-12-01,0", "1,23000.5,2026-12-02,0"),
        ("lots,x,y", "1,JPY,FUT", "1,JPY,FUT"),
        ("lots,x", "1,a", "1,"),
    ],
)
def test_columns_that_are_no_side(calendar, titles, first, second):
    lines = [f"contract,{titles}", f"gold-202710,{first}", f"corn-202703,{second}"]
    assert (None, "gold-202710", "long", 1) in held(calendar, lines)


def test_a_title_of_longs_ends_a_title_of_shorts(calendar):
    lines = ["売建玉", "contract,lots", "gold-202710,1", "買いの分", "corn-202703,1"]
    assert sorted(side for _, _, side, _ in held(calendar, lines)) == ["long", "short"]


ODD_ROWS = [
    "※B,gold-202710,buy,5,,",
    "*C,gold-202710,sell,5,,",
    ",合計,,12,,",
    "※ 前日の終値によります。,,,,,",
    "----,----,----,----,,",
    ",,,,,",
    "A,7203,buy,100,,",
    "A,glod,buy,1,,",
    "A,gold-202710,buy,0,,",
    "A,gold-202710,,3,,",
    "D,gold-202710,buy,1,member,",
    "D,gold-202702,buy,1,special,",
    "A,gold-202710,buy,1,,売上のヘッジ",
]


@pytest.mark.parametrize("seed", range(25))
def test_shuffling_a_tables_rows_changes_no_position(calendar, seed):
    def outcome():
        try:
            return held(calendar, ["account,contract,side,lots,holder,memo", *rows]), 0
        except PositionsError as error:
            kept = ((p.account, p.contract, p.side, p.quantity) for p in error.positions)
            return Counter(kept), len(error.problems)

    dice = random.Random(seed)
    rows = [
        f"{dice.choice('AB')},{dice.choice(CONTRACTS)},{dice.choice(['buy', 'sell'])},{lots},,"
        for lots in range(1, 6)
    ]
    rows += dice.sample(ODD_ROWS, 7)
    expected = outcome()
    assert expected[0].total() >= 5
    for _ in range(4):
        dice.shuffle(rows)
        assert outcome() == expected


def test_a_row_with_a_contract_and_lots_is_never_a_footnote(calendar):
    assert held(calendar, ["account,contract,lots", "※B,gold-202710,5"]) == {
        ("※B", "gold-202710", "long", 5): 1
    }


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("売建玉.csv", "contract,lots\ngold-202710,1"),
        ("short.csv", "contract,lots\ngold-202710,1"),
        ("book.csv", "口座,contract,lots\n買口座,gold-202710,1\n売口座,corn-202703,1"),
        ("book.csv", "contract,lots\ngold-202710,1\nplatinum-202710,1\n※白金は売り"),
    ],
)
def test_words_of_shorts_outside_the_columns(calendar, name, text):
    assert "Rows without a side were taken as longs" in read(calendar, text, name)[1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("short.csv", "contract,side,lots\ngold-202710,buy,1"),
        ("short-list.csv", "contract,lots\ngold-202710,1"),
        ("long and short.csv", "contract,lots\ngold-202710,1"),
        ("book.csv", "account,contract,lots\nS,gold-202710,1"),
        ("book.csv", "contract,lots\ngold-202710,1\n※売りはマイナスで表示"),
        ("book.csv", "contract,lots\ngold-202710,1\n以上\nPrepared by the desk"),
    ],
)
def test_words_that_leave_a_long_alone(calendar, name, text):
    with notes():
        assert [p.side for p in calendar.positions(write(name, text))] == ["long"]
