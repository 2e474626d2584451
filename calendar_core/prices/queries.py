"""The questions that need prices: which days they cover, and which plan a policy makes of them."""

from collections.abc import Collection
from datetime import date

from rollcal.contract_months import Tenor
from rollcal.date_ranges import DateRange
from rollcal.days.business_days import BusinessDays
from rollcal.engine.chains import Chain
from rollcal.errors import RollcalError, note
from rollcal.prices.continuous import ContinuousPrice, continuous_series
from rollcal.prices.market_plan import MarketPlan
from rollcal.prices.quotes import PRICE, Quotes
from rollcal.rulebook.model import Policy
from rollcal.trading.policies import Policies
from rollcal.trading.rolls import Plan


def plan_with(quotes: Quotes, policies: Policies, chain: Chain, policy: Policy) -> Plan:
    return (
        MarketPlan(chain, policy, quotes)
        if policy.follows
        else policies.plan(chain.rules.id, policy)
    )


def days_quoted(
    quotes: Quotes, products: Collection[str], measure: str, start: date | None, end: date | None
) -> DateRange:
    """Returns the range asked for, with an end that is left open set by the files."""
    extents = list(filter(None, (quotes.extent(product, measure) for product in products)))
    if not extents:
        names = ", ".join(list(products)[:3])
        if measure == PRICE:
            raise RollcalError(
                "The files hold no price of {names}. Check the product and the files.", names=names
            )
        raise RollcalError(
            "The files hold no volume or open interest of {names}. "
            "Add JPX's open-interest workbooks.",
            names=names,
        )
    days = DateRange(start or min(e.start for e in extents), end or max(e.end for e in extents))
    if days.is_empty:
        raise RollcalError(
            "The range starts on {start}, after its end on {end}. Check it and the files.",
            start=days.start,
            end=days.end,
        )
    return days


def days_of_rolls(
    quotes: Quotes,
    days: BusinessDays,
    products: Collection[str],
    policy: Policy,
    start: date | None,
    end: date | None,
) -> DateRange:
    """Returns the days on which to look for rolls, with the one after the last known volume."""
    quoted = days_quoted(quotes, products, policy.follows or PRICE, start, end)
    if policy.follows:
        known = days_quoted(quotes, products, policy.follows, None, None)
        if days.count(quoted.start, known.start) > 0 or days.count(known.end, quoted.end) > 1:
            note(
                "The files have volume or open interest only from {start} to {end}, so no roll "
                "outside those days can be seen.",
                start=known.start,
                end=known.end,
            )
    return quoted._replace(end=days.shift(quoted.end, 1)) if policy.follows and not end else quoted


def continuous(
    quotes: Quotes,
    policies: Policies,
    chain: Chain,
    policy: Policy,
    adjust: str,
    start: date | None,
    end: date | None,
) -> list[ContinuousPrice]:
    product = chain.rules.id
    asked = days_quoted(quotes, [product], PRICE, start, end)
    days = asked.overlap(days_quoted(quotes, [product], policy.follows or PRICE, None, None))
    days = days.overlap(days_quoted(quotes, [product], PRICE, None, None))
    if days.is_empty:
        raise RollcalError(
            "The files lack what this series needs from {start} to {end}. "
            "Give other files or days.",
            start=asked.start,
            end=asked.end,
        )
    if days != asked:
        note(
            "The files have all that this series needs only from {start} to {end}.",
            start=days.start,
            end=days.end,
        )
    if chain.rules.tenor is Tenor.NONE:
        return continuous_series(chain, lambda _: chain.find(None), quotes, days, adjust)
    return continuous_series(
        chain, plan_with(quotes, policies, chain, policy).held_on, quotes, days, adjust
    )
