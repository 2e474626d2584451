"""A product as users see it, and its specification at a given time."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from rollcal.contract_months import Tenor
from rollcal.date_ranges import DateRange
from rollcal.messages import Name, Text, tr
from rollcal.rulebook.fields import FIELD_NAMES
from rollcal.rulebook.model import AtExpiry, Benchmark, ProductRules, Spec


@dataclass(frozen=True, slots=True, kw_only=True)
class Product:
    """A product with its latest specification. Each contract carries that of its own time."""

    product: str
    name_en: str
    name_ja: str
    exchange: str
    group: str
    code: str | None
    unit: str
    quote: str
    tick: float
    multiplier: int | None
    physical_delivery: bool
    known_from: date
    known_until: date
    """The last day of trading, if the product ends; else the last day that the rules cover."""


class Profile(NamedTuple):
    """What tables, feeds and pages say of a product."""

    name: Name
    family: Name | None
    unit: Text
    quote: Text
    tenor: Tenor
    delivery: Text
    settlement: Text
    group: str
    physical: bool
    known: DateRange
    last_day: date
    """The end of trading, or else of what is known."""
    benchmark: Benchmark | None
    liquidity: Text | None
    is_option: bool
    is_hedge: bool
    is_commodity: bool
    jpx_ending: str | None
    at_expiry: AtExpiry


def spec_of(rules: ProductRules, month: date = date.max, expiry: date = date.max) -> Spec:
    values: dict[str, Any] = {}
    for change in rules.specs:
        if change.since <= (month if change.by_month else expiry):
            values.update(change.values)
    return Spec(**values)


def short_code(jpx_code: str) -> str:
    """Returns ABC for FUT_ABC. An option keeps its prefix, as it shares the future's letters."""
    return jpx_code.removeprefix("FUT_")


def product_of(rules: ProductRules) -> Product:
    spec = spec_of(rules)
    return Product(
        product=rules.id,
        name_en=rules.name.en,
        name_ja=rules.name.ja,
        exchange=spec.exchange,
        group=rules.group,
        code=short_code(rules.jpx_codes[0]) if rules.jpx_codes else None,
        unit=spec.unit.en,
        quote=spec.quote.en,
        tick=spec.tick,
        multiplier=spec.multiplier,
        physical_delivery=rules.physical,
        known_from=rules.known_from,
        known_until=_last_day(rules),
    )


def profile_of(rules: ProductRules) -> Profile:
    spec = spec_of(rules)
    return Profile(
        rules.name,
        rules.family,
        spec.unit,
        spec.quote,
        rules.tenor,
        rules.window_name or tr("delivery window"),
        rules.settlement_name or FIELD_NAMES["final_settlement_day"],
        rules.group,
        rules.physical,
        rules.known,
        _last_day(rules),
        rules.benchmark,
        rules.liquidity,
        rules.is_option,
        rules.is_hedge,
        rules.is_commodity,
        rules.jpx_ending,
        rules.at_expiry,
    )


def _last_day(rules: ProductRules) -> date:
    return min(rules.known_until, rules.end_day or date.max)


def contract_name(product_name: Text, tenor: Tenor, contract_month: str) -> Text:
    """Returns a contract as a person would say it: its product, and its month in words."""
    if tenor is Tenor.NONE:
        return product_name
    return tr("{product} {month}", product=product_name, month=tenor.in_words(contract_month))
