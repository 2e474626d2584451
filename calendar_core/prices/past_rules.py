"""A market's rules of an earlier time: members' limits, margins and surcharges."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from rollcal.errors import RollcalError, note, quoted
from rollcal.messages import Text, tr
from rollcal.prices.exact import Number
from rollcal.prices.limit_row import Limit, caps_in_order
from rollcal.reading.numbers import number_text
from rollcal.rulebook.model import PastRules


def past_limits(
    product: str,
    past: PastRules,
    holder: str | None,
    multiplier: int,
    width: Decimal | None,
    net: tuple[Number | None, Number | None],
) -> Iterator[Limit]:
    """Yields the rules. `width` is the exchange's figure of the day, and `net` a member's lots and
    assets.

    With a width of 2,000 yen and a multiplier of 50, a basic margin of 150% is 150,000 yen a lot.
    """
    row = partial(
        Limit,
        product=product,
        as_of=f"{past.days.start:%Y-%m}",
        status="confirmed",
        source=past.source,
    )
    holders = [each for each in past.caps if holder in (None, each)]
    if not holders:
        note("The limits of that holder at that time are not known.")
    for each in holders:
        for months, lots in caps_in_order(past.caps[each]):
            yield row(kind=f"{each}-limit", applies_to=months, lots=lots)
    if "member" in holders:
        share = float(past.broker_share.amount)
        for months, lots in caps_in_order(past.caps["member"]):
            yield row(kind="broker-limit", applies_to=months, lots=lots, percent=share)
    if past.front_month_free:
        yield row(kind="no-band", applies_to="rank-1")
    for kind, rate in (
        ("basic-margin", past.basic_margin),
        ("temporary-margin", past.temporary_margin),
    ):
        yield row(
            kind=kind,
            applies_to="each-lot",
            percent=float(rate.amount),
            width=float(width) if width else None,
            yen=float(width * multiplier * Decimal(rate.amount) / 100) if width else None,
        )
    if net != (None, None):
        lots, assets = (
            abs(_whole(net[0], tr("net position"))),
            _whole(net[1], tr("sum of net assets")),
        )
        for each in holders:
            tier = max(
                (t for t in past.surcharges[each] if t.net_assets <= max(assets, 0)), default=None
            )
            over = tier.over if tier else None
            yen = max(0, lots - over) * tier.yen if tier and over is not None else 0
            yield row(kind=f"{each}-surcharge", applies_to="total", lots=over, yen=float(yen))


def _whole(value: Number | None, what: Text) -> int:
    if value is None:
        raise RollcalError(
            "A surcharge needs both the net lots and the net assets. Give the other."
        )
    text = number_text(value, what)
    if text is None or Decimal(text) != int(Decimal(text)):
        raise RollcalError("{value} is not a whole number. Check it.", value=quoted(value))
    return int(Decimal(text))
