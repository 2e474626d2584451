"""Continuous series, limits and deposits as tables."""

from collections.abc import Sequence

from rollcal import ContinuousPrice, Deposit, Limit
from rollcal.cli.grid import grid
from rollcal.cli.tables import wording as words
from rollcal.cli.tables.wording import Cells, number
from rollcal.language import Text

_KINDS = {
    "ordinary-limit": Text("Ordinary limit", "建玉制限（一般委託者）"),
    "commercial-limit": Text("Commercial limit", "建玉制限（当業者）"),
    "report-threshold": Text("Reported above", "大口建玉報告"),
    "static-band": Text("Daily price limit", "制限値幅"),
    "dynamic-band": Text("From the last trade", "即時約定可能値幅"),
}
_SCOPES = {
    "expiry-month": Text("expiry month", "納会月"),
    "month-before-expiry": Text("month before expiry", "納会月の前月"),
    "rank": Text("rank {number}", "{number}番限"),
    "each-month": Text("each month", "各限月"),
    "total": Text("all months", "合計"),
    "none": Text("none", "なし"),
    "normal": Text("normal", "通常"),
    "step": Text("after breaker {number}", "第{number}次拡大"),
    "opening": Text("opening", "寄付き"),
    "continuous": Text("continuous", "ザラバ"),
    "closing": Text("closing", "引け"),
}
_ESTIMATED = Text("* estimated: a price was missing.", "* は価格が欠けているため推定した値。")
_INFERRED = Text("* inferred.", "* は推定。")
_MAY_HAVE_CHANGED = Text(
    "The exchange may have changed these figures since their dates.",
    "各数値は記載の時点のもので、その後変更されていることがあります。",
)
_OLD_TERMS = Text(
    "The width and the rate date from {as_of}. Give today's with --width and --rate.",
    "CB幅と価格変動率は{as_of}時点のものです。現在の値は --width と --rate で指定してください。",
)


def continuous(cells: Cells, found: Sequence[ContinuousPrice]) -> list[str]:
    header = [
        words.DATE,
        words.CONTRACT,
        Text("Price", "価格"),
        Text("Adjusted", "調整後"),
        words.GAP,
    ]
    rows = [
        [
            cells.day(row.date) + "*" * row.estimated,
            row.contract,
            *map(number, (row.price, row.adjusted, row.gap)),
        ]
        for row in found
    ]
    marks = [_ESTIMATED] if any(row.estimated for row in found) else []
    return [*cells.grid(header, rows, 2, 3, 4), *cells.legend(*marks)]


def limits(cells: Cells, found: Sequence[Limit]) -> list[str]:
    header = [Text("Rule", "種類"), Text("For", "対象"), Text("Lots", "枚数"), Text("Band", "値幅")]
    header += [Text("Lower", "下限"), Text("Upper", "上限"), Text("As of", "時点")]
    rows = []
    for before, limit in zip([None, *found], found, strict=False):
        stem, _, count = limit.applies_to.partition("-")
        scope = _SCOPES[stem if count.isdigit() else limit.applies_to]
        rows.append(
            [
                "" if before and before.kind == limit.kind else cells.say(_KINDS[limit.kind]),
                cells.say(scope, number=count),
                number(limit.lots),
                f"{limit.percent:g}%" if limit.percent else number(limit.width),
                number(limit.lower),
                number(limit.upper),
                limit.as_of + "*" * (limit.status == "provisional"),
            ]
        )
    marks = [_INFERRED] if any(limit.status == "provisional" for limit in found) else []
    return [*cells.grid(header, rows, 2, 3, 4, 5), *cells.legend(_MAY_HAVE_CHANGED, *marks)]


def deposit(cells: Cells, found: Deposit) -> list[str]:
    rows = [
        (Text("Deposit, yen", "必要預託額（円）"), number(found.deposit)),
        (Text("Of which margin", "うち必要証拠金"), number(found.margin)),
        (Text("Of which surcharge", "うち発注時割増額"), number(found.surcharge)),
        (Text("Worst price", "最悪の決済値段"), number(found.worst_price)),
        (Text("Width", "CB幅"), number(found.width)),
        (Text("Rate", "価格変動率"), f"{found.percent:g}%"),
    ]
    remarks = [_OLD_TERMS.fill(as_of=found.as_of)] if found.as_of else []
    return [
        *grid(["", ""], [[cells.say(name), value] for name, value in rows], [1]),
        *cells.legend(*remarks),
    ]
