"""The questions that need prices: which days they cover, and which plan a policy makes of them."""

from collections.abc import Callable, Collection
from datetime import date
from functools import partial

from rollcal.contract_months import Tenor
from rollcal.date_ranges import DateRange
from rollcal.days.business_days import BusinessDays
from rollcal.engine.catalogue import Catalogue, Products
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note, quoted, suggestion
from rollcal.messages import a_few
from rollcal.prices.continuous import (
    ADJUSTMENTS,
    ContinuousPrice,
    continuous_series,
    note_stillness,
)
from rollcal.prices.market_plan import MarketPlan
from rollcal.prices.quotes import PRICE, Quotes
from rollcal.prices.table import Price, prices_of
from rollcal.rulebook.model import Policy
from rollcal.trading.policies import Policies
from rollcal.trading.rolls import Plan

_MAX_RANK = 120


def futures(catalogue: Catalogue, products: Products) -> list[Chain]:
    """Returns the products named, without a group's options."""
    chains = {
        catalogue.chain(product): named for product, named in catalogue.select(products).items()
    }
    return [chain for chain, named in chains.items() if named or not chain.rules.is_option] or list(
        chains
    )


def prices(
    quotes: Quotes, chains: list[Chain], start: date | None, end: date | None
) -> list[Price]:
    days = DateRange(start or date.min, end or date.max)
    found = [
        row
        for chain in chains
        for row in sorted(prices_of(quotes, chain, days), key=lambda row: (row.date, row.days_left))
    ]
    if not found:
        note("The files hold no figure of those products on those days.")
    return found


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
            "The files hold no volume or open interest of {names}, or only zeros. "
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


def check_series(policy: Policy, rank: int | None, adjust: str) -> None:
    """Refuses what is wrong before the files are read, which may take long."""
    if adjust not in ADJUSTMENTS:
        raise RollcalError(
            "Unknown adjustment {adjust}. {cure}",
            adjust=quoted(adjust),
            cure=suggestion(adjust, ADJUSTMENTS),
        )
    if rank is not None and (policy.follows or not 1 <= rank <= _MAX_RANK):
        raise RollcalError(
            "Cannot hold rank {rank}. Give 1 or more, and a policy that goes by the calendar.",
            rank=rank,
        )


def continuous(
    quotes: Quotes,
    policies: Policies,
    chains: list[Chain],
    policy: Policy,
    rank: int | None,
    adjust: str,
    start: date | None,
    end: date | None,
) -> list[ContinuousPrice]:
    """Returns each product's series. Of several, one that cannot be made gets a note."""
    priced = [chain for chain in chains if quotes.extent(chain.rules.id)] or chains
    found, failures = {}, []
    for chain in priced:
        try:
            found[chain] = _series(quotes, policies, chain, policy, rank, adjust, start, end)
        except RollcalError as error:
            failures.append(error)
    if not found:
        raise failures[0]
    for failure in failures:
        note(failure)
    if absent := [chain.rules.label for chain in chains if chain not in priced]:
        note(
            "The files hold no price of {names}. Check the product and the files.",
            names=a_few(absent, 5),
        )
    last_day = max((rows[-1].date for rows in found.values() if rows), default=date.min)
    for chain, rows in found.items():
        note_stillness(chain, rows)
        if (
            rows
            and last_day <= chain.rules.known_until
            and chain.days.count(rows[-1].date, last_day)
        ):
            note(
                "The prices of {product} end on {day}, before those of other products.",
                product=chain.rules.label,
                day=rows[-1].date,
            )
    return [row for rows in found.values() for row in rows]


def _held_at(
    rank: int, policies: Policies, chain: Chain, policy: Policy
) -> Callable[[date], Contract | None]:
    """Returns each day's contract at a rank. All ranks move on the same day, or two would meet.

    Where ranks change, a front month is left on its last day and any other on the day after. So
    all go by one plan: the front month's if that is the policy's own, or else the second's.
    """
    product, benchmark = chain.rules.id, chain.rules.benchmark
    own = policies.plan(product, _at_rank(policy, rank, chain))
    usual_rank = policy.rank or (benchmark.rank if benchmark else 1)
    if policy.anchor != "rank-change" or policy.business_days > 0 or rank == usual_rank:
        return own.held_on
    leader = policies.plan(product, _at_rank(policy, min(usual_rank, 2), chain))
    return partial(leader.held_further_on, places=rank - leader.rank)


def _at_rank(policy: Policy, rank: int, chain: Chain) -> Policy:
    """Returns the policy at another rank. Where cycles mix, it counts the months that trade."""
    months, benchmark = policy.months, chain.rules.benchmark
    if not months and any(len(listing.cycles) > 1 for listing in chain.rules.listings):
        months = (benchmark and benchmark.months) or tuple(sorted(chain.months))
    return policy._replace(rank=rank, months=months)


def _series(
    quotes: Quotes,
    policies: Policies,
    chain: Chain,
    policy: Policy,
    rank: int | None,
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
            "The files lack what the series of {product} needs from {start} to {end}. "
            "Give other files or days.",
            product=chain.rules.label,
            start=asked.start,
            end=asked.end,
        )
    if days != asked:
        note(
            "The files have all that the series of {product} needs only from {start} to {end}.",
            product=chain.rules.label,
            start=days.start,
            end=days.end,
        )
    if chain.rules.tenor is Tenor.NONE:
        return continuous_series(chain, lambda _: chain.find(None), quotes, days, adjust)
    held_on = (
        _held_at(rank, policies, chain, policy)
        if rank
        else plan_with(quotes, policies, chain, policy).held_on
    )
    return continuous_series(chain, held_on, quotes, days, adjust)
