"""What else a holder should know, beside the next thing to do."""

from collections.abc import Iterator
from datetime import date

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.products import spec_of
from rollcal.language import Text, day_in_words
from rollcal.positions.limits import Breaches
from rollcal.rulebook.model import ProductRules

OFFSETS = Text("It offsets the other side of {others}.", "{others}の反対の建玉と組になっています。")
TOO_MANY_TO_ROLL = Text(
    "After the roll the account would hold {lots:,} lots of that month, over its limit of "
    "{most:,}: close the excess instead.",
    "ロール後の建玉は{lots:,}枚となり、乗換先の建玉制限{most:,}枚を超えます。超過分は決済してください。",
)
NO_CUTOFF = Text(
    "No cut-off is known for it, and your broker may want it closed before the last trading day.",
    "指示日は不明です。取引業者の期限は取引最終日より早いことがあります。",
)
NOT_DELIVERED = Text(
    "It is settled in cash, so there is no delivery.", "現金決済のため受渡しはありません。"
)
BROKER_DOES_NOT_DELIVER = Text(
    "{broker} does not allow delivery.", "{broker}では受渡しはできません。"
)
NOT_DECLARED = Text(
    "The cut-off has passed: if you have not told your broker of the delivery, do so now.",
    "指示日を過ぎています。受渡しを取引業者に申し出ていなければ、至急連絡してください。",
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
    "乗換先は、仮定した中心限月に基づきます。",
)
_THIN = Text("Take care: {why}.", "注意：{why}。")
_SUCCESSOR = Text("Its successor is {name} ({contract}).", "後継商品は{name}（{contract}）です。")


def of_limits(rules: ProductRules, breaches: Breaches, lots: int, today: date) -> Iterator[Text]:
    if limits := rules.limits:
        for kind, cap in zip(_ACCOUNT_KINDS, (breaches.ordinary, breaches.commercial), strict=True):
            if cap:
                words = _OVER_LIMIT if cap.day > today else _OVER_LIMIT_NOW
                yield words.fill(
                    kind=kind, lots=cap.lots, day=day_in_words(cap.day), as_of=limits.as_of
                )
        if breaches.ordinary and limits.inferred:
            yield _DOUBT.fill(doubt=limits.inferred)
    if (report := rules.report) and lots > report.over:
        yield (_REPORTED if report.over else _ALL_REPORTED).fill(
            over=report.over, as_of=report.as_of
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
        yield _THIN.fill(why=rules.liquidity)
    if rolls and rules.benchmark and rules.benchmark.inferred:
        yield _ASSUMED


def of_successor(catalogue: Catalogue, contract: Contract) -> Iterator[Text]:
    """Its farthest contract on the day that trading ends: the nearest may end that day too."""
    if successor := catalogue.rulebook.product(contract.product).successor:
        chain = catalogue.chain(successor)
        for heir in chain.listed(contract.last_trading_day)[-1:]:
            yield _SUCCESSOR.fill(name=chain.rules.name, contract=heir.contract)
