"""Rolls, spreads and sessions as tables."""

from collections.abc import Sequence

from rollcal import MarketState, Roll, Spread
from rollcal.cli.grid import Row, wrap
from rollcal.cli.tables import wording as words
from rollcal.cli.tables.wording import Cells
from rollcal.exports.titles import alike, month_of
from rollcal.language import Text

_INDENT = "    "
_STATES = {
    "day": Text("open, day", "日中取引"),
    "night": Text("open, night", "夜間取引"),
    "holiday-day": Text("open, holiday", "祝日日中"),
    "holiday-night": Text("open, holiday night", "祝日夜間"),
    "closed": Text("closed", "時間外"),
    "unknown": Text("unknown", "不明"),
}
_AFTER_CUTOFF = Text(
    "! After the cut-off, when a broker may have closed the position.",
    "! は指示日より後で、取引業者が建玉を処分していることがあります。",
)


def rolls(cells: Cells, found: Sequence[Roll]) -> list[str]:
    def line(roll: Roll) -> tuple[str, ...]:
        return (
            cells.day(roll.roll_day, roll.status == "provisional") + " !" * roll.after_cutoff,
            cells.left(roll.roll_day),
            month_of(roll.product, roll.from_contract),
            month_of(roll.product, roll.to_contract),
            f"{roll.fraction:.0%}" if roll.fraction < 1 else "",
            *map(words.number, (roll.from_price, roll.to_price, roll.gap, roll.gap_yen)),
        )

    header = [
        Text("Roll day", "ロール日"),
        words.LEFT,
        Text("From", "乗換元"),
        Text("To", "乗換先"),
    ]
    marks = [_AFTER_CUTOFF] if any(roll.after_cutoff for roll in found) else []
    header += [Text("Share", "割合"), Text("Old", "乗換元価格"), Text("New", "乗換先価格")]
    header += [words.GAP, Text("Yen a lot", "1枚の差額"), words.PRODUCT]
    rows = [
        [*line(same[0]), cells.products(r.product for r in same)] for same in alike(found, line)
    ]
    return (
        [*cells.grid(header, rows, 1, 4, 5, 6, 7, 8), *cells.legend(*marks)]
        if rows
        else [cells.say(words.NOTHING)]
    )


def spreads(cells: Cells, found: Sequence[Spread]) -> list[str]:
    header = [
        Text("First leg", "商品A"),
        Text("Second leg", "商品B"),
        words.FIRST_DAY,
        words.LAST_DAY,
        words.LEFT,
    ]
    rows = [
        [
            spread.first_contract,
            spread.second_contract,
            cells.day(spread.first_trading_day),
            cells.day(spread.last_trading_day, spread.status == "provisional"),
            cells.left(spread.last_trading_day),
        ]
        for spread in found
    ]
    return [*cells.grid(header, rows, 4), *cells.legend()] if rows else [cells.say(words.NOTHING)]


def market(cells: Cells, found: Sequence[MarketState]) -> list[str]:
    def line(state: MarketState) -> tuple[str, ...]:
        return (
            cells.say(
                _STATES[state.session if state.session and state.state == "open" else state.state]
            ),
            cells.day(state.trade_date),
            cells.moment(state.next_open),
            cells.moment(state.next_close),
        )

    def names(same: list[MarketState]) -> str:
        products = {state.product for state in same}
        whole = [
            g
            for g, group in cells.reference.groups.items()
            if len(group.products) > 1 and products >= set(group.products)
        ]
        rest = [s.product for s in same if cells.reference.profile(s.product).group not in whole]
        groups = [cells.say(cells.reference.groups[group].name) for group in whole]
        return ", ".join(filter(None, [*groups, cells.products(rest)]))

    header = [words.PRODUCT, Text("State", "状態"), Text("Trade date", "取引日")]
    header += [Text("Next open", "次の開始"), Text("Next close", "次の終了")]
    rows: list[Row] = []
    for same in alike(found, lambda state: (line(state), state.note)):
        first = same[0]
        rows.append([names(same), *line(first)])
        if len(same) == 1 and first.nearest_contract and first.farthest_contract:
            strip = " - ".join(dict.fromkeys((first.nearest_contract, first.farthest_contract)))
            rows.append(
                _INDENT + cells.say(Text("Trading: {strip}", "取引中：{strip}"), strip=strip)
            )
        if first.note:
            rows.append(_INDENT + first.note)
    title = Text("{moment} in Tokyo", "{moment}（東京）")
    return (
        [
            *wrap(cells.say(title, moment=cells.moment(found[0].moment))),
            "",
            *cells.grid(header, rows),
        ]
        if found
        else []
    )
