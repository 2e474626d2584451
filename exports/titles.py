"""What tables, feeds and the page call products, contracts and events."""

from collections.abc import Callable, Hashable, Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, TypeVar

from rollcal import Event
from rollcal.language import DayInWords, capitalised
from rollcal.messages import SENTENCES, Name, Text, edited, join, tr, tr_in
from rollcal.reference import FIELD_NAMES, Profile, Reference, contract_name

if TYPE_CHECKING:
    from rollcal import Position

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
_SPACES = tr_in("two words", "{first} {second}")
_PUT_CALL = {"put": tr("put"), "call": tr("call")}
_WINDOW_ENDS = {"delivery_start": tr("{window} opens"), "delivery_end": tr("{window} closes")}
SIDES = {"long": tr("long"), "short": tr("short")}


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


def position_title(position: "Position", with_place: bool = False) -> Text:
    """Returns a title like "Gold Oct 2027, long 5 (gold-202710, account A)"."""
    p = position
    terms: list[object] = [p.underlying] if p.underlying else []
    terms += [_PUT_CALL[p.put_call]] if p.put_call else []
    terms += [f"{p.strike:.10g}"] if p.strike else []
    details: list[object] = [p.contract]
    details += [tr("account {name}", name=p.account)] if p.account else []
    if with_place:
        place = " ".join(filter(None, (PurePath(p.file).name, p.sheet)))
        details.append(tr("{place}, line {line}", place=place, line=p.line))
    return tr(
        "{name}, {lots} ({details})",
        name=join([p.name, *terms], _SPACES),
        lots=lots_title(p.side, p.quantity),
        details=join(details),
    )


def in_order_of_need(positions: Iterable["Position"]) -> list["Position"]:
    return sorted(positions, key=lambda p: (not p.urgent, p.action_day, p.act_by))


def lots_title(side: str, lots: int) -> Text:
    return tr("{side} {lots:,}", side=SIDES[side], lots=lots)


def position_dates(position: "Position") -> Text:
    """Returns the dates behind a position's advice, on one line."""
    p = position
    ending = tr("Delivery by {day}.") if p.physical_delivery else tr("Settled by {day}.")
    dates = (
        (tr("Cut-off {day}."), p.cutoff_day),
        (tr("Last trading day {day}."), p.last_trading_day),
        (ending, p.final_day if p.final_day > p.last_trading_day else None),
    )
    return join([words.fill(day=DayInWords(day)) for words, day in dates if day], SENTENCES)


HOLIDAY_TRADING = {
    "yes": tr("holiday trading"),
    "no": tr_in("all day", "closed"),
    "unknown": tr("not announced"),
}
