"""Rolls, spreads and sessions as tables."""

from collections.abc import Sequence

from rollcal import MarketState, Roll, Spread
from rollcal.cli.grid import Row, wrap
from rollcal.cli.tables import wording as words
from rollcal.cli.tables.wording import Cells
from rollcal.exports.titles import alike, contract_title, month_of
from rollcal.messages import tr, tr_in

_INDENT = "    "
_STATES = {
    "day": tr("open, day"),
    "night": tr("open, night"),
    "holiday-day": tr("open, holiday"),
    "holiday-night": tr("open, holiday night"),
    "closed": tr_in("between sessions", "closed"),
    "unknown": tr("unknown"),
}
_AFTER_CUTOFF = tr("! After the cut-off, when a broker may have closed the position.")


def rolls(cells: Cells, found: Sequence[Roll]) -> list[str]:
    def line(roll: Roll) -> tuple[str, ...]:
        return (
            cells.day(roll.roll_day, roll.status == "provisional") + " !" * roll.after_cutoff,
            cells.left(roll.roll_day, roll.product),
            month_of(roll.product, roll.from_contract),
            month_of(roll.product, roll.to_contract),
            f"{roll.fraction:.0%}" if roll.fraction < 1 else "",
            *map(words.number, (roll.from_price, roll.to_price, roll.gap, roll.gap_yen)),
        )

    header = [tr("Roll day"), words.LEFT, tr("From"), tr("To")]
    marks = [_AFTER_CUTOFF] if any(roll.after_cutoff for roll in found) else []
    header += [tr("Share"), tr("Old"), tr("New")]
    header += [words.GAP, tr("Yen a lot"), words.PRODUCT]
    rows = [
        [*line(same[0]), cells.products(r.product for r in same)] for same in alike(found, line)
    ]
    return (
        [*cells.grid(header, rows, 1, 4, 5, 6, 7, 8), *cells.legend(*marks)]
        if rows
        else [cells.say(words.NOTHING)]
    )


def spreads(cells: Cells, found: Sequence[Spread]) -> list[str]:
    header = [tr("First leg"), tr("Second leg"), words.FIRST_DAY, words.LAST_DAY, words.LEFT]

    def leg(contract: str) -> str:
        product = cells.reference.calendar.contract(contract).product
        return cells.say(contract_title(cells.reference, product, contract))

    rows = [
        [
            leg(spread.first_contract),
            leg(spread.second_contract),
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

    header = [words.PRODUCT, tr("State"), tr("Trade date")]
    header += [tr("Next open"), tr("Next close")]
    rows: list[Row] = []
    for same in alike(found, lambda state: (line(state), state.note)):
        first = same[0]
        rows.append([names(same), *line(first)])
        if len(same) == 1 and first.nearest_contract and first.farthest_contract:
            strip = " - ".join(dict.fromkeys((first.nearest_contract, first.farthest_contract)))
            rows.append(_INDENT + cells.say(tr("Trading: {strip}", strip=strip)))
        if first.note:
            rows.append(_INDENT + first.note)
    title = tr("{moment} in Tokyo")
    return (
        [
            *wrap(cells.say(title.fill(moment=cells.moment(found[0].moment)))),
            "",
            *cells.grid(header, rows),
        ]
        if found
        else []
    )
