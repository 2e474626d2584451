"""What tables, feeds and the page call products, contracts and events."""

from collections.abc import Callable, Hashable, Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, TypeVar

from rollcal import Event
from rollcal.language import Text, capitalised, day_in_words, join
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
    "roll": Text("roll", "ロール"),
}
_PUT_CALL = {"put": Text("put", "プット"), "call": Text("call", "コール")}
_WINDOW_ENDS = {
    "delivery_start": Text("{window} opens", "{window}の初日"),
    "delivery_end": Text("{window} closes", "{window}の末日"),
}
SIDES = {"long": Text("long", "買"), "short": Text("short", "売")}


def kind_name(reference: Reference, event: Event) -> Text:
    profile = reference.profile(event.product)
    if event.end_date:
        return profile.delivery
    return profile.settlement if event.kind == "settlement" else KIND_NAMES[event.kind]


def date_name(profile: Profile, field: str) -> Text:
    """One of a contract's dates in the product's own words, as a heading."""
    name = profile.settlement if field == "final_settlement_day" else FIELD_NAMES[field]
    if field in _WINDOW_ENDS:
        name = _WINDOW_ENDS[field].fill(window=profile.delivery)
    return heading(name)


def heading(name: Text) -> Text:
    return Text(capitalised(name.en.removeprefix("final ")), name.ja)


def month_of(product: str, contract: str) -> str:
    """The contract month within a contract's id."""
    return contract[len(product) + 1 :]


def month_title(reference: Reference, product: str, contract: str) -> Text:
    return reference.profile(product).tenor.in_words(month_of(product, contract))


def contract_title(reference: Reference, product: str, contract: str) -> Text:
    profile = reference.profile(product)
    return contract_name(profile.name, profile.tenor, month_of(product, contract))


def products_title(reference: Reference, products: Iterable[str]) -> Text:
    return join(list(by_title(reference, products)))


def by_title(reference: Reference, products: Iterable[str]) -> dict[Text, list[str]]:
    """Several products in few words: a whole family goes by the family's name."""
    chosen = dict.fromkeys(products)
    titles: dict[Text, list[str]] = {}
    for product in chosen:
        profile = reference.profile(product)
        family = profile.family if len(chosen) > 1 else None
        is_whole = family and chosen.keys() >= reference.families[family]
        titles.setdefault(family if family and is_whole else profile.name, []).append(product)
    return titles


def alike(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    """Rows gathered by a key, so that products with the same dates can share a line."""
    gathered: dict[Hashable, list[Row]] = {}
    for row in rows:
        gathered.setdefault(key(row), []).append(row)
    return list(gathered.values())


def position_title(position: "Position", with_place: bool = False) -> Text:
    """Like "Gold Oct 2027, long 5 (gold-202710, account A)"."""
    p = position
    terms = [_same(p.underlying)] if p.underlying else []
    terms += [_PUT_CALL[p.put_call]] if p.put_call else []
    terms += [_same(f"{p.strike:.10g}")] if p.strike else []
    details = [_same(p.contract)]
    details += [Text("account {name}", "口座 {name}").fill(name=p.account)] if p.account else []
    if with_place:
        place = " ".join(filter(None, (PurePath(p.file).name, p.sheet)))
        details.append(
            Text("{place}, line {line}", "{place} {line}行目").fill(place=place, line=p.line)
        )
    return Text("{name}, {lots} ({details})", "{name} {lots}（{details}）").fill(
        name=join([_same(p.name), *terms], _same(" ")),
        lots=lots_title(p.side, p.quantity),
        details=join(details),
    )


def in_order_of_need(positions: Iterable["Position"]) -> list["Position"]:
    return sorted(positions, key=lambda p: (not p.urgent, p.action_day, p.act_by))


def lots_title(side: str, lots: int) -> Text:
    return Text("{side} {lots:,}", "{side}{lots:,}枚").fill(side=SIDES[side], lots=lots)


def position_dates(position: "Position") -> Text:
    """The dates behind a position's advice, on one line."""
    p = position
    ending = (
        Text("Delivery by {day}.", "受渡期限 {day}。")
        if p.physical_delivery
        else Text("Settled by {day}.", "決済完了 {day}。")
    )
    dates = (
        (Text("Cut-off {day}.", "指示日 {day}。"), p.cutoff_day),
        (Text("Last trading day {day}.", "取引最終日 {day}。"), p.last_trading_day),
        (ending, p.final_day if p.final_day > p.last_trading_day else None),
    )
    return join([words.fill(day=day_in_words(day)) for words, day in dates if day], Text(" ", ""))


def _same(words: str) -> Text:
    return Text(words, words)


HOLIDAY_TRADING = {
    "yes": Text("holiday trading", "祝日取引あり"),
    "no": Text("closed", "休場"),
    "unknown": Text("not announced", "祝日取引は未定"),
}
