"""What tables, feeds and the page call products, contracts and events."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from rollcal import Event
from rollcal.language import Text, join
from rollcal.reference import FIELD_NAMES, Reference

Row = TypeVar("Row")

KIND_NAMES = {
    "listing": FIELD_NAMES["first_trading_day"],
    "cutoff": FIELD_NAMES["cutoff_day"],
    "last-trading": FIELD_NAMES["last_trading_day"],
    "delivery": FIELD_NAMES["delivery_day"],
    "settlement": FIELD_NAMES["final_settlement_day"],
    "payment": FIELD_NAMES["payment_day"],
    "roll": Text("roll", "ロール"),
}
ORDINARY = Text("ordinary", "一般委託者")
COMMERCIAL = Text("commercial", "当業者")
SIDES = {"long": Text("long", "買"), "short": Text("short", "売")}


def kind_name(reference: Reference, event: Event) -> Text:
    profile = reference.profile(event.product)
    if event.end_date:
        return profile.delivery
    return profile.settlement if event.kind == "settlement" else KIND_NAMES[event.kind]


def month_of(product: str, contract: str) -> str:
    """The contract month within a contract's id."""
    return contract[len(product) + 1 :]


def month_title(reference: Reference, product: str, contract: str) -> Text:
    return reference.profile(product).tenor.in_words(month_of(product, contract))


def contract_title(reference: Reference, product: str, contract: str) -> Text:
    parts = [reference.profile(product).name, month_title(reference, product, contract)]
    return join([part for part in parts if part.en], Text(" ", " "))


def products_title(reference: Reference, products: Iterable[str]) -> Text:
    """Several products in few words: a whole family goes by the family's name."""
    chosen = dict.fromkeys(products)
    titles = []
    for product in chosen:
        profile = reference.profile(product)
        family = profile.family if len(chosen) > 1 else None
        if family and chosen.keys() >= reference.families[family]:
            titles.append(family)
        else:
            titles.append(profile.name)
    return join(list(dict.fromkeys(titles)))


def alike(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    """Rows gathered by a key, so that products with the same dates can share a line."""
    gathered: dict[Hashable, list[Row]] = {}
    for row in rows:
        gathered.setdefault(key(row), []).append(row)
    return list(gathered.values())
