"""What else a holder should know, beside the next thing to do."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import contract_name, spec_of
from rollcal.language import Text, day_in_words, join
from rollcal.positions.limits import Breaches
from rollcal.positions.offsets import Stake
from rollcal.rulebook.model import ProductRules
from rollcal.trading.rolls import Rollover

REVERSES_THE_SPREAD = Text(
    "That is beyond the month that you keep on the other side, so the roll reverses the spread.",
    "乗換先は反対側で保有を続ける限月より先のため、ロールするとスプレッドの向きが逆になります。",
)
TOO_MANY_TO_ROLL = Text(
    "After the roll the account would hold {lots:,} lots of that month, over its limit of "
    "{most:,}: close the excess instead.",
    "ロール後の建玉は{lots:,}枚となり、乗換先の建玉制限{most:,}枚を超えます。超過分は決済してください。",
)
NO_CUTOFF = Text(
    "No cut-off is known for it, and your broker may want it closed before the last trading day.",
    "指示日は不明です。取引業者の期限は取引最終日より早いことがあります。",
)
NO_DELIVERY_TERMS = Text(
    "When payment and the goods are due is not known here, and may be earlier: ask your broker.",
    "代金と受渡品の期限は収録しておらず、これより早いことがあります。取引業者に確認してください。",
)
NOT_DELIVERED = Text(
    "It is settled in cash, so there is no delivery.", "現金決済のため受渡しはありません。"
)
BROKER_DOES_NOT_DELIVER = Text(
    "{broker} does not allow delivery: speak to it now.",
    "{broker}では受渡しができません。至急、取引業者に確認してください。",
)
OPTION_NOT_ROLLED = Text(
    "No roll is advised for an option, whose price depends on its strike and its time left.",
    "オプションは権利行使価格と残存期間で価値が変わるため、ロールは提案しません。",
)
HEDGE_NOT_ROLLED = Text(
    "It is not rolled, since another contract covers another period.",
    "限月ごとに対象期間が異なるため、ロールしません。",
)
MAY_MOVE = Text("Its dates are provisional, and may move.", "日付は暫定で、変わることがあります。")

_OFFSETS = {
    "long": Text("It offsets the long in {others}.", "{others}の買建玉と組になっています。"),
    "short": Text("It offsets the short in {others}.", "{others}の売建玉と組になっています。"),
}
_MOST_NAMED = 4
_OVER_LIMIT = Text(
    "It is over the {kind} limit of {lots:,} from {day} (limits as of {as_of}).",
    "{day}から{kind}の建玉制限{lots:,}枚を超えます（{as_of}時点の制限）。",
)
_OVER_LIMIT_NOW = Text(
    "It is over the {kind} limit of {lots:,} (limits as of {as_of}).",
    "{kind}の建玉制限{lots:,}枚を超えています（{as_of}時点の制限）。",
)
_ACCOUNT_KINDS = Text("ordinary", "一般委託者"), Text("commercial", "当業者")
_DOUBT = Text("Note that {doubt}.", "注：{doubt}。")
_REPORTED = Text(
    "Over {over:,} lots in one month is a large position, which your broker reports to the "
    "exchange (as of {as_of}).",
    "1限月で{over:,}枚を超える建玉は大口建玉として、取引業者が取引所に報告します（{as_of}時点）。",
)
_ALL_REPORTED = Text(
    "Your broker reports every position in it to the exchange (as of {as_of}).",
    "この商品の建玉はすべて、取引業者が取引所に報告します（{as_of}時点）。",
)
_ODD_LOTS = Text(
    "Delivery is in units of {unit} lots. The account has {lots:,}, which leaves {odd} over.",
    "受渡単位は{unit}枚のため、口座の{lots:,}枚のうち{odd}枚は受渡しできません。",
)
_ASSUMED = Text(
    "The month to roll into rests on an assumed benchmark.",
    "乗換先とした中心限月は推定です。",
)
_BENCHMARK_MOVED = Text(
    "The benchmark moved on to {month} on {day}, and trading follows it.",
    "中心限月は{day}に{month}へ移っており、出来高もそちらへ移ります。",
)
_THIN = Text("Take care: {why}.", "注意：{why}。")
_SUCCESSOR = Text("Its successor is {name} ({contract}).", "後継商品は{name}（{contract}）です。")

# The rows of a large book share their sentences.
_filled = lru_cache(maxsize=4096)(Text.fill)


def of_offsets(catalogue: Catalogue, others: Sequence[Stake]) -> Iterator[Text]:
    if others:
        rules = [catalogue.rulebook.product(other.product) for other in others[:_MOST_NAMED]]
        names = [
            contract_name(own.name, own.tenor, other.contract[len(own.id) + 1 :])
            for own, other in zip(rules, others, strict=False)
        ]
        more = [Text("others", "その他")] if len(others) > _MOST_NAMED else []
        yield _filled(_OFFSETS[others[0].side], others=join([*names, *more]))


def of_limits(rules: ProductRules, breaches: Breaches, lots: int, today: date) -> Iterator[Text]:
    if limits := rules.limits:
        for kind, cap in zip(_ACCOUNT_KINDS, (breaches.ordinary, breaches.commercial), strict=True):
            if cap:
                words = _OVER_LIMIT if cap.day > today else _OVER_LIMIT_NOW
                yield _filled(
                    words, kind=kind, lots=cap.lots, day=day_in_words(cap.day), as_of=limits.as_of
                )
        if breaches.ordinary and limits.inferred:
            yield _filled(_DOUBT, doubt=limits.inferred)
    if (report := rules.report) and lots > report.over:
        yield _filled(
            _REPORTED if report.over else _ALL_REPORTED, over=report.over, as_of=report.as_of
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
    return _filled(_BENCHMARK_MOVED, month=month, day=day_in_words(move.days[-1]))


def of_successor(catalogue: Catalogue, contract: Contract) -> Iterator[Text]:
    """Its farthest contract on the day that trading ends: the nearest may end that day too."""
    if successor := catalogue.rulebook.product(contract.product).successor:
        chain = catalogue.chain(successor)
        for heir in chain.listed(contract.last_trading_day)[-1:]:
            yield _SUCCESSOR.fill(name=chain.rules.name, contract=heir.contract)
