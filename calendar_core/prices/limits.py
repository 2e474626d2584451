"""A product's limits: on positions, and on prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from rollcal.engine.products import spec_of
from rollcal.errors import note
from rollcal.messages import tr
from rollcal.prices.exact import Number, positive, to_tick
from rollcal.records import Status, status_of
from rollcal.rulebook.model import HOLDERS, Caps, PriceBands, ProductRules, Width


@dataclass(frozen=True, slots=True, kw_only=True)
class Limit:
    """One position limit, report threshold or price band. The manual explains each field."""

    product: str
    kind: str
    applies_to: str
    lots: int | None = None
    percent: float | None = None
    width: float | None = None
    lower: float | None = None
    upper: float | None = None
    as_of: str
    status: Status
    source: str


def limits_of(
    rules: ProductRules, day: date, price: Number | None, holder: str | None
) -> list[Limit]:
    base = None if price is None else positive(price, tr("price"))
    found = list(_position_limits(rules, [holder] if holder else HOLDERS[:2]))
    if bands := next((each for each in reversed(rules.price_bands) if each.since <= day), None):
        widths = [
            ("static-band", "normal" if n == 0 else f"step-{n}", w)
            for n, w in enumerate(bands.static)
        ]
        widths += [("dynamic-band", phase, width) for phase, width in bands.dynamic.items()]
        tick = spec_of(rules, day, day).tick
        found += [_band(rules.id, bands, *each, base, tick) for each in widths]
    else:
        note("No price band of {product} is known for {day}.", product=rules.label, day=day)
    if not rules.limits:
        note("No position limit of {product} is known.", product=rules.label)
    return found


def _position_limits(rules: ProductRules, holders: Sequence[str]) -> Iterator[Limit]:
    if limits := rules.limits:
        for holder in holders:
            if holder not in limits.by_holder:
                note(
                    "{product} has no limits stated for that holder, so the ordinary ones apply.",
                    product=rules.label,
                )
            for applies_to, lots in _caps(limits.of(holder)) or [("none", None)]:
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


def _caps(caps: Caps) -> list[tuple[str, int | None]]:
    stated = [
        ("expiry-month", caps.expiry_month),
        ("month-before-expiry", caps.month_before_expiry),
        *((f"rank-{rank}", lots) for rank, lots in sorted(caps.by_rank.items())),
        ("each-month", caps.each_month),
        ("total", caps.total),
    ]
    return [(name, lots) for name, lots in stated if lots is not None]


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
