"""Put yen on the advice: what each roll would cost, and what each delivery comes to."""

from dataclasses import replace
from datetime import date
from functools import cache

from rollcal.engine.catalogue import Catalogue
from rollcal.language import DayInWords
from rollcal.messages import Language, tr
from rollcal.positions.position import Position
from rollcal.prices.costs import delivery_value, roll_cost
from rollcal.prices.quotes import Quotes
from rollcal.records import Columns

COLUMNS: Columns = {"roll_cost": "number", "delivery_amount": "number", "prices_as_of": "date"}

_COSTS = tr("The roll would cost {yen:,.0f} yen at the prices of {day}.")
_EARNS = tr("The roll would gain {yen:,.0f} yen at the prices of {day}.")
_NO_COST = tr("The roll's cost is not known: no day has both months' prices.")
_DELIVERY = {
    "long": tr("On delivery you would pay about {yen:,.0f} yen before tax, at the price of {day}."),
    "short": tr(
        "On delivery you would be paid about {yen:,.0f} yen before tax, at the price of {day}."
    ),
}


class Pricer:
    def __init__(self, catalogue: Catalogue, quotes: Quotes, today: date, lang: Language) -> None:
        self._catalogue = catalogue
        self._lang = lang
        self._roll_cost = cache(lambda old, new: roll_cost(old, new, quotes, today))
        self._delivery_value = cache(lambda contract: delivery_value(contract, quotes, today))

    def priced(self, p: Position) -> Position:
        chain = self._catalogue.chain(p.product)
        contract, sentences = chain.named(p.contract), []
        cost = self._roll_cost(contract, chain.named(p.roll_to)) if p.roll_to else None
        yen = cost.yen * p.quantity * (1 if p.side == "long" else -1) if cost else None
        if cost and yen is not None:
            sentences.append(
                (_COSTS if yen >= 0 else _EARNS).fill(yen=abs(yen), day=DayInWords(cost.day))
            )
        elif p.roll_to:
            sentences.append(_NO_COST)
        is_delivered = p.physical_delivery and not chain.rules.is_option
        value = self._delivery_value(contract) if is_delivered else None
        if value:
            sentences.append(
                _DELIVERY[p.side].fill(yen=value.yen * p.quantity, day=DayInWords(value.day))
            )
        return replace(
            p,
            roll_cost=yen,
            delivery_amount=value.yen * p.quantity if value else None,
            prices_as_of=min((amount.day for amount in (cost, value) if amount), default=None),
            cautions=(*p.cautions, *(sentence.of(self._lang) for sentence in sentences)),
        )
