"""A product's limits: on positions, and on prices."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from rollcal.date_ranges import USUAL_FIRST_DAY
from rollcal.engine.products import spec_of
from rollcal.errors import OutOfRangeError, note
from rollcal.messages import tr
from rollcal.prices.exact import Number, positive, to_tick
from rollcal.prices.limit_row import Limit, caps_in_order
from rollcal.prices.past_rules import past_limits
from rollcal.records import status_of
from rollcal.rulebook.model import HOLDERS, PriceBands, ProductRules, Width

_TODAYS_MARGIN = tr(
    "Today's margin is set by the clearing house, JSCC, and is not worked out here."
)


def limits_of(
    rules: ProductRules,
    day: date,
    holder: str | None,
    price: Number | None,
    underlying: Number | None,
    width: Number | None,
    net: tuple[Number | None, Number | None],
) -> list[Limit]:
    base = None if price is None else positive(price, tr("price"))
    amount = None if width is None else positive(width, tr("width"))
    spec, past = spec_of(rules, day, day), rules.past_rules
    if past and past.days.holds(day):
        note(
            "These are the rules of {first}, and when they ended is not known. {today}",
            first=past.days.start,
            today=_TODAYS_MARGIN,
        )
        found = list(past_limits(rules.id, past, holder, spec.multiplier or 0, amount, net))
        if amount:
            bands = PriceBands(day, (), {}, {}, found[0].as_of, past.source, None)
            found.append(
                _band(
                    rules.id,
                    bands,
                    "static-band",
                    "normal",
                    Width(str(amount), False),
                    base,
                    spec.tick,
                )
            )
        return found
    if day < USUAL_FIRST_DAY:
        raise OutOfRangeError(
            "No limit of {product} is known for {day}. Give a later day.",
            product=rules.label,
            day=day,
        )
    if amount or net != (None, None):
        note(
            "No margin of {product} is known for {day}. {today}",
            product=rules.label,
            day=day,
            today=_TODAYS_MARGIN,
        )
    found = list(_position_limits(rules, [holder] if holder else HOLDERS[:2]))
    found += _bands(rules, day, base, spec.tick)
    if not rules.limits:
        note("No position limit of {product} is known.", product=rules.label)
    if underlying is not None:
        found += _strikes(rules, positive(underlying, tr("price")))
    return found


def _bands(rules: ProductRules, day: date, base: Decimal | None, tick: float) -> list[Limit]:
    bands = next((each for each in reversed(rules.price_bands) if each.since <= day), None)
    if not (bands and (bands.static or bands.static_from_price or bands.dynamic)):
        note("No price band of {product} is known for {day}.", product=rules.label, day=day)
        return []
    static = bands.static
    if reached := [price for price in bands.static_from_price if base and price <= base]:
        static = bands.static_from_price[max(reached)]
    elif bands.static_from_price:
        note("Its daily price limit depends on its price. Give --price.")
    widths = [("static-band", f"step-{n}" if n else "normal", w) for n, w in enumerate(static)]
    widths += [("dynamic-band", phase, width) for phase, width in bands.dynamic.items()]
    return [_band(rules.id, bands, *each, base, tick) for each in widths]


def _strikes(rules: ProductRules, underlying: Decimal) -> Iterator[Limit]:
    if not (strikes := rules.strikes):
        note("No rule for the strikes of {product} is known.", product=rules.label)
        return
    middle, reach = (
        to_tick(underlying, strikes.step, ROUND_HALF_UP),
        strikes.step * strikes.each_side,
    )
    yield Limit(
        product=rules.id,
        kind="strikes",
        applies_to="each-month",
        width=strikes.step,
        lower=max(float(middle - reach), strikes.step),
        upper=float(middle + reach),
        as_of=strikes.as_of,
        # The rule does not say which is nearest to a price halfway between two.
        status=status_of(2 * (underlying % strikes.step) == strikes.step),
        source=strikes.source,
    )


def _position_limits(rules: ProductRules, holders: Sequence[str]) -> Iterator[Limit]:
    if limits := rules.limits:
        for holder in holders:
            if holder not in limits.by_holder:
                note(
                    "{product} has no limits stated for that holder, so the ordinary ones apply.",
                    product=rules.label,
                )
            for applies_to, lots in caps_in_order(limits.of(holder)) or [("none", None)]:
                yield Limit(
                    product=rules.id,
                    kind=f"{holder}-limit",
                    applies_to=applies_to,
                    lots=lots,
                    as_of=limits.as_of,
                    status=status_of(limits.inferred),
                    source=limits.source,
                )
    if report := rules.report:
        yield Limit(
            product=rules.id,
            kind="report-threshold",
            applies_to="each-month",
            lots=report.over,
            as_of=report.as_of,
            status="confirmed",
            source=report.source,
        )


def _band(
    product: str,
    bands: PriceBands,
    kind: str,
    applies_to: str,
    width: Width,
    base: Decimal | None,
    tick: float,
) -> Limit:
    """Returns a band. Its ends are the farthest ticks within it, as an order must be on a tick."""
    amount: Decimal | None = Decimal(width.amount)
    if width.is_percent:
        amount = base * Decimal(width.amount) / 100 if base else None
    lower = upper = None
    if base and amount is not None:
        lower = float(max(to_tick(base - amount, tick, ROUND_CEILING), Decimal(str(tick))))
        upper = float(to_tick(base + amount, tick, ROUND_FLOOR))
    return Limit(
        product=product,
        kind=kind,
        applies_to=applies_to,
        percent=float(width.amount) if width.is_percent else None,
        width=None if amount is None else float(amount),
        lower=lower,
        upper=upper,
        as_of=bands.as_of,
        status=status_of(bands.inferred),
        source=bands.source,
    )
