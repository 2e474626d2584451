"""What else a holder should know, beside the next thing to do."""

from collections.abc import Iterator

from rollcal.language import DayInWords, month_in_words
from rollcal.messages import Text, a_few, tr
from rollcal.positions.advice import to_finish
from rollcal.positions.facts import Cap, Facts
from rollcal.positions.planner import reverses
from rollcal.positions.shapes import DELIVERING, Row
from rollcal.positions.windows import Window, Windows

_MOST_NAMED = 4
_STRIP = tr(
    "Three or more months on one side are a strip, which does not follow the benchmark. "
    "To roll with it, give the intent roll; never to roll, hedge."
)
_HOLDERS = {
    "ordinary": tr("an ordinary customer"),
    "commercial": tr("a commercial holder"),
    "special": tr("a special customer"),
    "member": tr("a member"),
}


def on_an_order(window: Window, target: Facts | None) -> Iterator[Text]:
    if target and target.contract.first_trading_day > target.board.today:
        yield tr(
            "{month} is listed from {day}.",
            month=target.month_name,
            day=DayInWords(target.contract.first_trading_day),
        )
    if target and window.missed and window.reason == "cutoff":
        yield tr("Or close it, if you no longer need the position.")
    if window.best and target and window.best[1] >= target.first_day:
        first, last = map(DayInWords, window.best)
        yield tr("By volume, the best days are {first} to {last}.", first=first, last=last)


def on_waiting(facts: Facts, window: Window, windows: Windows) -> Iterator[Text]:
    """Yields what is liquid today, for a month that the benchmark has left behind."""
    liquid = windows.liquid(facts, facts.first_day)
    is_waiting = window.reason in ("cutoff", "last-day", "limit") and window.opens > facts.first_day
    if is_waiting and liquid and liquid.month > facts.month and not windows.is_chosen:
        yield tr(
            "To roll sooner, go into {month}, which is the benchmark today.",
            month=liquid.month_name,
        )


def on_offsets(side: str, names: list[str]) -> Text:
    words = (
        tr("It offsets the short in {others}.")
        if side == "long"
        else tr("It offsets the long in {others}.")
    )
    return words.fill(others=a_few(names, _MOST_NAMED))


def on_its_moves(row: Row) -> Iterator[Text]:
    """Yields why a row's orders are not the usual ones."""
    stake = row.stake
    rolls = [move for move in row.moves if move.target]
    if row.is_in_strip and rolls:
        yield _STRIP
    if rolls and any(other.facts is not stake.facts for other in stake.offsets):
        if any(
            move.target and move.window.reason != "spread" and reverses(stake, move.target)
            for move in rolls
        ):
            yield tr(
                "That is beyond the month that you keep on the other side, so the roll reverses "
                "the spread."
            )
        elif any(move.window.reason in ("cutoff", "last-day", "limit") for move in rolls):
            yield tr("It rolls without the other legs, which changes the spread.")
    if row.fate == "roll" and len(rolls) < len(row.moves) and stake.facts.rules.end_day is None:
        yield tr("No listed month can take the lots that are closed.")
    elif row.intent != "close" and any(
        m.window.reason == "limit" and not m.target for m in row.moves
    ):
        yield tr("To keep the lots above the limit, roll them into a later month instead.")


def on_limits(
    facts: Facts, holder: str, breach: Cap, commercial: Cap | None, lots: int
) -> Iterator[Text]:
    """Yields the first limit that a holding breaks, and whether a commercial holder's is wider."""
    limits = facts.rules.limits
    assert limits
    words = tr("The limit for {holder} is {lots:,} lots (as of {as_of}).")
    if breach.day > facts.board.today:
        words = tr("From {day}, the limit for {holder} is {lots:,} lots (as of {as_of}).")
    stated = holder if holder in limits.by_holder else "ordinary"
    yield words.fill(
        holder=_HOLDERS[stated],
        lots=breach.lots,
        day=DayInWords(breach.day),
        as_of=month_in_words(limits.as_of),
    )
    if stated != holder:
        yield tr("No limit is known for {holder}, so that one is used.", holder=_HOLDERS[holder])
    elif holder == "ordinary" and not commercial:
        yield tr(
            "A commercial holder (当業者) may keep all {lots:,} lots: if you are one, choose that "
            "holder (--holder commercial).",
            lots=lots,
        )
    elif holder == "ordinary" and commercial != breach:
        yield tr(
            "A commercial holder (当業者) may keep more: if you are one, choose that holder "
            "(--holder commercial)."
        )
    if limits.inferred:
        yield tr("Note that {doubt}.", doubt=limits.inferred)


def on_a_report(facts: Facts) -> Iterator[Text]:
    if report := facts.rules.report:
        words = tr("Your broker reports every position in it to the exchange (as of {as_of}).")
        if report.over:
            words = tr(
                "Over {over:,} lots in one month is a large position, which your broker reports to "
                "the exchange (as of {as_of})."
            )
        yield words.fill(over=report.over, as_of=month_in_words(report.as_of))


def on_delivery(facts: Facts, side: str, intent: str | None, fate: str) -> Iterator[Text]:
    """Yields what becomes of a position that stays to the end, or that may have to."""
    rules, broker = facts.rules, facts.board.broker
    is_meant, is_too_late = intent in DELIVERING, facts.last_safe_day < facts.first_day
    if is_meant and not rules.physical:
        yield tr("It is settled in cash, so there is no delivery.")
    if facts.is_delivered and (is_meant or is_too_late):
        if not facts.trades and fate not in DELIVERING:
            yield to_finish(facts, side).sentence
        if broker and not broker.delivers:
            yield tr("{broker} does not allow delivery: speak to it now.", broker=broker.name)
        elif facts.trades if fate == "deliver" else not (facts.trades or intent):
            yield tr("Once your broker knows that you want delivery, give the intent declared.")
        if facts.unit > 1:
            yield tr("Delivery is in units of {unit} lots.", unit=facts.unit)
    if fate == "hold" or is_meant or is_too_late:
        if terms := getattr(rules.at_expiry, side):
            yield terms
        elif facts.is_delivered:
            yield tr(
                "When payment and the goods are due is not known here, and may be earlier: ask "
                "your broker."
            )


def on_the_product(facts: Facts, intent: str | None, fate: str) -> Iterator[Text]:
    rules = facts.rules
    if facts.trades:
        if rules.is_option and intent == "roll":
            yield tr(
                "No roll is advised for an option, whose price depends on its strike and its time "
                "left."
            )
        elif rules.is_hedge and not intent:
            yield tr("It is not rolled, since another contract covers another period.")
        if facts.is_delivered and not facts.cutoff:
            yield tr(
                "No cut-off is known for it, and your broker may want it closed before the last "
                "trading day."
            )
        if rules.liquidity and fate in ("roll", "close"):
            yield tr("Take care: {why}.", why=rules.liquidity)
        if fate == "roll" and rules.benchmark and rules.benchmark.inferred:
            yield tr("The month to roll into rests on an assumed benchmark.")
        if facts.contract.last_trading_day == rules.end_day:
            yield tr(
                "Trading in this product ends for good on {day}.", day=DayInWords(rules.end_day)
            )
    # The successor's nearest contract may end on the same day, so its farthest is named.
    if rules.successor:
        for heir in facts.board.listed(rules.successor, facts.contract.last_trading_day)[-1:]:
            yield tr(
                "Its successor is {name} ({contract}).",
                name=heir.rules.name,
                contract=heir.contract.contract,
            )
    if facts.contract.status == "provisional":
        yield tr("Its dates are provisional, and may move.")
