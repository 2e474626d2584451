"""What else a holder should know, beside the next thing to do."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import contract_name, spec_of
from rollcal.language import DayInWords, month_in_words
from rollcal.messages import Message, Text, join, tr
from rollcal.positions.limits import Breaches
from rollcal.positions.offsets import Stake
from rollcal.rulebook.model import ProductRules
from rollcal.trading.rolls import Rollover

REVERSES_THE_SPREAD = tr(
    "That is beyond the month that you keep on the other side, so the roll reverses the spread."
)
TOO_MANY_TO_ROLL = tr(
    "After the roll the account would hold {lots:,} lots of that month, over its limit of "
    "{most:,}: close the excess instead."
)
NO_CUTOFF = tr(
    "No cut-off is known for it, and your broker may want it closed before the last trading day."
)
NO_DELIVERY_TERMS = tr(
    "When payment and the goods are due is not known here, and may be earlier: ask your broker."
)
NOT_DELIVERED = tr("It is settled in cash, so there is no delivery.")
BROKER_DOES_NOT_DELIVER = tr("{broker} does not allow delivery: speak to it now.")
OPTION_NOT_ROLLED = tr(
    "No roll is advised for an option, whose price depends on its strike and its time left."
)
HEDGE_NOT_ROLLED = tr("It is not rolled, since another contract covers another period.")
MAY_MOVE = tr("Its dates are provisional, and may move.")

_OFFSETS = {
    "long": tr("It offsets the long in {others}."),
    "short": tr("It offsets the short in {others}."),
}
_MOST_NAMED = 4
_OVER_LIMIT = tr("It is over the {kind} limit of {lots:,} from {day} (limits as of {as_of}).")
_OVER_LIMIT_NOW = tr("It is over the {kind} limit of {lots:,} (limits as of {as_of}).")
_ACCOUNT_KINDS = tr("ordinary"), tr("commercial")
_DOUBT = tr("Note that {doubt}.")
_REPORTED = tr(
    "Over {over:,} lots in one month is a large position, which your broker reports to the "
    "exchange (as of {as_of})."
)
_ALL_REPORTED = tr("Your broker reports every position in it to the exchange (as of {as_of}).")
_ODD_LOTS = tr(
    "Delivery is in units of {unit} lots. The account has {lots:,}, which leaves {odd} over."
)
_ASSUMED = tr("The month to roll into rests on an assumed benchmark.")
_BENCHMARK_MOVED = tr("The benchmark moved on to {month} on {day}, and trading follows it.")
_THIN = tr("Take care: {why}.")
_SUCCESSOR = tr("Its successor is {name} ({contract}).")

# The rows of a large book share their sentences.
_filled = lru_cache(maxsize=4096)(Message.fill)


def of_offsets(catalogue: Catalogue, others: Sequence[Stake]) -> Iterator[Text]:
    if others:
        rules = [catalogue.rulebook.product(other.product) for other in others[:_MOST_NAMED]]
        names = [
            contract_name(own.name, own.tenor, other.contract[len(own.id) + 1 :])
            for own, other in zip(rules, others, strict=False)
        ]
        more = [tr("others")] if len(others) > _MOST_NAMED else []
        yield _filled(_OFFSETS[others[0].side], others=join([*names, *more]))


def of_limits(rules: ProductRules, breaches: Breaches, lots: int, today: date) -> Iterator[Text]:
    if limits := rules.limits:
        for kind, cap in zip(_ACCOUNT_KINDS, (breaches.ordinary, breaches.commercial), strict=True):
            if cap:
                words = _OVER_LIMIT if cap.day > today else _OVER_LIMIT_NOW
                yield _filled(
                    words,
                    kind=kind,
                    lots=cap.lots,
                    day=DayInWords(cap.day),
                    as_of=month_in_words(limits.as_of),
                )
        if breaches.ordinary and limits.inferred:
            yield _filled(_DOUBT, doubt=limits.inferred)
    if (report := rules.report) and lots > report.over:
        yield _filled(
            _REPORTED if report.over else _ALL_REPORTED,
            over=report.over,
            as_of=month_in_words(report.as_of),
        )


def lots_in_a_delivery(chain: Chain, contract: Contract) -> int:
    spec = spec_of(chain.rules, chain.month_of(contract), contract.last_trading_day)
    return (
        max(1, spec.delivery_unit // spec.multiplier)
        if spec.delivery_unit and spec.multiplier
        else 1
    )


def of_odd_lots(unit: int, lots: int) -> Iterator[Text]:
    if lots % unit:
        yield _ODD_LOTS.fill(unit=unit, lots=lots, odd=lots % unit)


def of_liquidity(rules: ProductRules, rolls: bool) -> Iterator[Text]:
    if rules.liquidity:
        yield _filled(_THIN, why=rules.liquidity)
    if rolls and rules.benchmark and rules.benchmark.inferred:
        yield _ASSUMED


def of_benchmark_move(rules: ProductRules, move: Rollover) -> Text:
    month = rules.tenor.in_words(move.new.contract_month)
    return _filled(_BENCHMARK_MOVED, month=month, day=DayInWords(move.days[-1]))


def of_successor(catalogue: Catalogue, contract: Contract) -> Iterator[Text]:
    """Its farthest contract on the day that trading ends: the nearest may end that day too."""
    if successor := catalogue.rulebook.product(contract.product).successor:
        chain = catalogue.chain(successor)
        for heir in chain.listed(contract.last_trading_day)[-1:]:
            yield _SUCCESSOR.fill(name=chain.rules.name, contract=heir.contract)
