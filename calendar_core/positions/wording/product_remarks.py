"""What holds for anyone with one side of a contract and one intent, whatever else they hold."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rollcal.messages import Language, Text, tr
from rollcal.positions.planning.expiries import Expiry
from rollcal.positions.planning.intents import DELIVERING, Intent
from rollcal.positions.wording import duties


class ProductRemarks(NamedTuple):
    warnings: tuple[str, ...]
    """What may stop an order from being done at all, and so goes with each order."""
    others: tuple[str, ...]


@lru_cache(maxsize=4096)
def product_remarks(
    expiry: Expiry, side: str, stated: str | None, intent: Intent, lang: Language
) -> ProductRemarks:
    warnings = _warnings(expiry, intent) if expiry.still_trades else ()
    others = list(_while_it_trades(expiry, stated, intent)) if expiry.still_trades else []
    if intent not in ("roll", "close") or not expiry.still_trades:
        others += _at_its_end(expiry, side)
    return ProductRemarks(
        tuple(each.of(lang) for each in warnings), tuple(each.of(lang) for each in others)
    )


def _warnings(expiry: Expiry, intent: Intent) -> Iterator[Text]:
    rules = expiry.rules
    if rules.liquidity and intent in ("roll", "close"):
        yield tr("Take care: {why}.", why=rules.liquidity)
    if intent in DELIVERING and rules.is_rarely_delivered and expiry.is_delivered_by_broker is None:
        yield tr("Most brokers do not deliver it: ask yours first.")


def _while_it_trades(expiry: Expiry, stated: str | None, intent: Intent) -> Iterator[Text]:
    rules, benchmark = expiry.rules, expiry.rules.benchmark
    if rules.is_option and stated == "roll":
        yield tr(
            "No roll is advised for an option, whose price depends on its strike and its time left."
        )
    elif rules.is_hedge and not stated:
        yield tr("This position is not rolled, since a later contract covers a different period.")
    # A front month can only go into the next, and a warning of thin trade says more than this.
    is_assumed = benchmark and benchmark.inferred and benchmark.rank > 1 and not rules.liquidity
    if intent == "roll" and is_assumed:
        yield tr("The month to roll into rests on an assumed benchmark.")
    if expiry.goes_to_delivery and not expiry.cutoff:
        yield tr(
            "No cut-off is known for it, and your broker may want it closed before the last "
            "trading day."
        )


def _at_its_end(expiry: Expiry, side: str) -> Iterator[Text]:
    at_expiry = expiry.rules.at_expiry
    if terms := at_expiry.long if side == "long" else at_expiry.short:
        yield terms
    elif expiry.goes_to_delivery and not duties.by_the_cutoff(expiry, side):
        yield tr(
            "rollcal does not know when payment and the goods are due. They may be due "
            "before the dates shown, so ask your broker."
        )
