"""What tables, feeds and the page call products, contracts and events."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from rollcal import Event
from rollcal.language import capitalised
from rollcal.messages import Name, Text, edited, join, tr, tr_in
from rollcal.reference import FIELD_NAMES, Profile, Reference, contract_name

Row = TypeVar("Row")

KIND_NAMES = {
    "listing": FIELD_NAMES["first_trading_day"],
    "cutoff": FIELD_NAMES["cutoff_day"],
    "last-trading": FIELD_NAMES["last_trading_day"],
    "delivery": FIELD_NAMES["delivery_day"],
    "settlement": FIELD_NAMES["final_settlement_day"],
    "payment": FIELD_NAMES["payment_day"],
    "roll": tr("roll"),
}

_WINDOW_ENDS = {"delivery_start": tr("{window} opens"), "delivery_end": tr("{window} closes")}


def kind_name(reference: Reference, event: Event) -> Text:
    profile = reference.profile(event.product)
    if event.end_date:
        return profile.delivery
    return profile.settlement if event.kind == "settlement" else KIND_NAMES[event.kind]


def date_name(profile: Profile, field: str) -> Text:
    """Returns one of a contract's dates in the product's own words, as a heading."""
    name = profile.settlement if field == "final_settlement_day" else FIELD_NAMES[field]
    if field in _WINDOW_ENDS:
        name = _WINDOW_ENDS[field].fill(window=profile.delivery)
    return heading(name)


def heading(name: Text) -> Text:
    return edited(lambda words: capitalised(words.removeprefix("final ")), name)


def month_of(product: str, contract: str) -> str:
    """Returns the contract month within a contract's id."""
    return contract[len(product) + 1 :]


def month_title(reference: Reference, product: str, contract: str) -> Text:
    return reference.profile(product).tenor.in_words(month_of(product, contract))


def contract_title(reference: Reference, product: str, contract: str) -> Text:
    profile = reference.profile(product)
    return contract_name(profile.name, profile.tenor, month_of(product, contract))


def products_title(reference: Reference, products: Iterable[str]) -> Text:
    return join(list(by_title(reference, products)))


def by_title(reference: Reference, products: Iterable[str]) -> dict[Name, list[str]]:
    """Returns products by the fewest titles: a whole family goes by the family's name."""
    chosen = dict.fromkeys(products)
    titles: dict[Name, list[str]] = {}
    for product in chosen:
        profile = reference.profile(product)
        family = profile.family if len(chosen) > 1 else None
        is_whole = family and chosen.keys() >= reference.families[family]
        titles.setdefault(family if family and is_whole else profile.name, []).append(product)
    return titles


def alike(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    """Returns rows gathered by a key, so that products with the same dates can share a line."""
    gathered: dict[Hashable, list[Row]] = {}
    for row in rows:
        gathered.setdefault(key(row), []).append(row)
    return list(gathered.values())


HOLIDAY_TRADING = {
    "yes": tr("holiday trading"),
    "no": tr_in("all day", "closed"),
    "unknown": tr("not announced"),
}
