"""Rolls, spreads, positions and sessions as tables."""

from collections.abc import Iterator, Sequence

from rollcal import MarketState, Position, Roll, Spread
from rollcal.cli.grid import Row, wrap
from rollcal.cli.tables import cells as words
from rollcal.cli.tables.cells import Cells
from rollcal.exports.titles import COMMERCIAL, ORDINARY, alike, month_of
from rollcal.language import Text

_INDENT = "    "
# A longer id has a line of its own, or it would squeeze every other row.
_LONGEST_IN_LINE = 21
_STATES = {
    "day": Text("open, day", "日中取引"),
    "night": Text("open, night", "夜間取引"),
    "holiday-day": Text("open, holiday", "祝日日中"),
    "holiday-night": Text("open, holiday night", "祝日夜間"),
    "closed": Text("closed", "時間外"),
    "unknown": Text("unknown", "不明"),
}
_CUTOFF_PASSED = Text(
    "! The brokers' cut-off has passed: your broker may close this position.",
    "! 指示日を過ぎています。取引業者が建玉を処分することがあります。",
)
_OVER_LIMIT = Text(
    "! Over the {kind} limit of {lots:,} from {day} (limits as of {as_of}).",
    "! {day}から{kind}の建玉制限{lots:,}枚を超えます（{as_of}時点の制限）。",
)
_NO_LIMITS = Text("Position limits are not known for {products}.", "{products}の建玉制限は不明。")
_NOW_MEANS = Text(
    "A roll marked now is past the policy's day.", "「至急」は方針上のロール日を過ぎた建玉。"
)
_DAILY = Text(
    "The exchange rolls it over daily; it is settled in cash after its last day.",
    "毎日ロールオーバーされ、取引最終日の後に現金決済されます。",
)


def rolls(cells: Cells, found: Sequence[Roll]) -> list[str]:
    def line(roll: Roll) -> tuple[str, ...]:
        return (
            cells.day(roll.roll_day, roll.status == "provisional"),
            cells.left(roll.roll_day),
            month_of(roll.product, roll.from_contract),
            month_of(roll.product, roll.to_contract),
            f"{roll.fraction:.0%}" if roll.fraction < 1 else "",
        )

    header = [
        Text("Roll day", "ロール日"),
        words.LEFT,
        Text("From", "乗換元"),
        Text("To", "乗換先"),
    ]
    header += [Text("Share", "割合"), words.PRODUCT]
    rows = [
        [*line(same[0]), cells.products(r.product for r in same)] for same in alike(found, line)
    ]
    return (
        [*cells.grid(header, rows, 1, 4), *cells.legend()] if rows else [cells.say(words.NOTHING)]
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


def positions(cells: Cells, found: Sequence[Position]) -> list[str]:
    if not found:
        return [cells.say(Text("No positions.", "建玉はありません。"))]
    header = [
        words.CONTRACT,
        Text("Lots", "枚数"),
        Text("Rank", "番限"),
        words.LAST_DAY,
        words.LEFT,
    ]
    header += [
        Text("Cut-off", "指示日"),
        Text("Roll", "ロール"),
        Text("Into", "乗換先"),
        Text("Then", "決済"),
    ]
    rows: list[Row] = []
    for p in found:
        is_long = len(p.contract) > _LONGEST_IN_LINE
        if is_long:
            rows.append(p.contract)
        rows.append(
            [
                "" if is_long else p.contract,
                f"{'-' if p.side == 'short' else '+'}{p.quantity:,}",
                str(p.rank),
                cells.day(p.last_trading_day, p.status == "provisional"),
                cells.left(p.last_trading_day),
                cells.day(p.cutoff_day),
                cells.say(Text("now", "至急")) if p.roll_overdue else cells.day(p.roll_day),
                month_of(p.product, p.roll_to or ""),
                cells.say(words.PHYSICAL[p.physical_delivery]),
            ]
        )
        rows += (_INDENT + remark for remark in _remarks(cells, p))

    more = [_NOW_MEANS] if any(p.roll_overdue for p in found) else []
    if unknown := dict.fromkeys(p.product for p in found if not p.limits_as_of):
        more.append(_NO_LIMITS.fill(products=", ".join(unknown)))
    return [*cells.grid(header, rows, 1, 2, 4), *cells.legend(*more)]


def _remarks(cells: Cells, p: Position) -> Iterator[str]:
    if p.account:
        yield cells.say(Text("Account {name}", "口座 {name}"), name=p.account)
    if not p.contract_month:
        yield cells.say(_DAILY)
    if p.quantity and p.cutoff_day and p.cutoff_day < cells.today:
        yield cells.say(_CUTOFF_PASSED)
    for kind, day, lots in (
        (ORDINARY, p.limit_day, p.limit),
        (COMMERCIAL, p.commercial_limit_day, p.commercial_limit),
    ):
        if day:
            yield cells.say(
                _OVER_LIMIT, kind=kind, lots=lots, day=cells.day(day), as_of=p.limits_as_of
            )
    if p.limit_day and (doubt := cells.reference.profile(p.product).limits_doubt):
        yield f"  ({cells.say(doubt)})"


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
