"""The deposit for loss-limited trading (損失限定取引): the worst loss that it allows."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from rollcal.engine.products import spec_of
from rollcal.errors import RollcalError, note, quoted, suggestion
from rollcal.input_limits import MAX_QUANTITY
from rollcal.language import normalise
from rollcal.messages import tr
from rollcal.prices.exact import Number, positive, to_tick
from rollcal.rulebook.model import ProductRules

SIDES = ("buy", "sell")
ORDERS = ("limit", "market", "filled")
_JAPANESE = {
    "買": "buy",
    "買い": "buy",
    "売": "sell",
    "売り": "sell",
    "指値": "limit",
    "成行": "market",
    "約定": "filled",
}
# An order may be filled after the circuit breaker has tripped this many times.
_BREAKS = 4
_LARGEST_LIKELY_SHARE = Decimal("0.2")


@dataclass(frozen=True, slots=True, kw_only=True)
class Deposit:
    """The yen to deposit: the margin, and for an order not yet filled a surcharge."""

    product: str
    side: str
    order: str
    price: float
    lots: int
    width: float
    percent: float
    worst_price: float
    """The price at which the position is stopped out at worst."""
    margin: int
    surcharge: int
    deposit: int
    as_of: str | None
    """The date of the width and the rate; None where both were given."""


def deposit_for(
    rules: ProductRules,
    price: Number,
    side: str,
    order: str,
    lots: int,
    width: Number | None,
    rate: Number | None,
) -> Deposit:
    """Returns the deposit. Its margin is the loss at the worst price: a width, then a rate away.

    A long filled at 4,000, with a width of 150 and a rate of 8%, is stopped out at worst at
    (4,000 - 150) x 92% = 3,542. Its margin is the difference, 458, times the multiplier.
    """
    side, order = (_JAPANESE.get(normalise(word), normalise(word)) for word in (side, order))
    for word, choices in (side, SIDES), (order, ORDERS):
        if word not in choices:
            raise RollcalError(
                "{word} is not known. {cure}", word=quoted(word), cure=suggestion(word, choices)
            )
    if not 0 < lots <= MAX_QUANTITY:
        raise RollcalError("Cannot work out {lots} lots. Give 1 or more.", lots=lots)
    spec, terms = spec_of(rules), rules.loss_limited
    if not spec.multiplier or (not terms and (width is None or rate is None)):
        raise RollcalError(
            "No terms of loss-limited trading are known for {product}. "
            "If your broker offers it, give its --width and --rate.",
            product=rules.label,
        )
    as_of = terms.as_of if terms and (width is None or rate is None) else None
    if terms:
        width = terms.width.amount if width is None else width
        rate = f"{terms.rate.amount}%" if rate is None else rate
    band, share, given = (
        positive(str(width), tr("width")),
        _share(str(rate)),
        positive(price, tr("price")),
    )

    # Every price on the way is rounded to the tick: up for a sale, and down for a purchase.
    against, rounding = (-1, ROUND_FLOOR) if side == "buy" else (1, ROUND_CEILING)
    entry = to_tick(given * (1 + share), spec.tick, rounding) if order == "market" else given
    worst = to_tick((entry + against * band) * (1 + against * share), spec.tick, rounding)
    if worst <= 0:
        raise RollcalError(
            "The price {given} is too low for a width of {band}. Check both.",
            given=given,
            band=band,
        )
    margin = _yen(abs(worst - entry) * spec.multiplier * lots)
    surcharge = 0 if order == "filled" else _yen(band * _BREAKS * share * spec.multiplier)
    if surcharge and lots > 1:
        note("The terms add the surcharge once to an order. Ask your broker whether it is per lot.")
    return Deposit(
        product=rules.id,
        side=side,
        order=order,
        price=float(given),
        lots=lots,
        width=float(band),
        percent=float(share * 100),
        worst_price=float(worst),
        margin=margin,
        surcharge=surcharge,
        deposit=margin + surcharge,
        as_of=as_of,
    )


def _share(rate: str) -> Decimal:
    """Returns 0.08 for each of 8%, 8 and 0.08."""
    text = normalise(rate)
    number = positive(text.removesuffix("%"), tr("rate"))
    if not text.endswith("%") and _LARGEST_LIKELY_SHARE < number < 1:
        raise RollcalError(
            "{rate} could be a share or a percentage. Write it like 8%.", rate=quoted(rate)
        )
    share = number / 100 if text.endswith("%") or number >= 1 else number
    if share >= 1:
        raise RollcalError("{rate} is not a rate below 100%. Write it like 8%.", rate=quoted(rate))
    return share


def _yen(amount: Decimal) -> int:
    return int(amount.to_integral_value(ROUND_CEILING))
