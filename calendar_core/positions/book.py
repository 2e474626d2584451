"""A book of positions, from its files to its rows of advice."""

from collections.abc import Callable, Collection
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.engine.products import contract_name
from rollcal.errors import RollcalError, note
from rollcal.files import PathLike
from rollcal.messages import Language
from rollcal.positions import pricing
from rollcal.positions.adviser import Adviser, Verdict
from rollcal.positions.deadlines import Deadlines
from rollcal.positions.files.holdings import Holding, HoldingsReader
from rollcal.positions.position import COLUMNS, Position, PositionsError
from rollcal.positions.rolling import Roller
from rollcal.prices.quotes import Quotes
from rollcal.reading.grids import TableLike
from rollcal.records import Records
from rollcal.rulebook.broker_files import read_broker
from rollcal.symbols.resolver import Resolver
from rollcal.trading.policies import Policies

MAX_WITHIN_DAYS = 2500


class Request(NamedTuple):
    today: date
    policy: str | None
    days_before: int | None
    broker: PathLike | None
    within: int | None
    lang: Language
    quotes_of: Callable[[Collection[str]], Quotes] | None
    """Reads the prices of some products, if any prices were given."""


def read_positions(
    catalogue: Catalogue,
    policies: Policies,
    resolver: Resolver,
    tables: list[TableLike],
    request: Request,
) -> Records[Position]:
    if request.within is not None and not 0 <= request.within <= MAX_WITHIN_DAYS:
        raise RollcalError(
            "Cannot look {within} days ahead. Give 0 to {limit}.",
            within=request.within,
            limit=MAX_WITHIN_DAYS,
        )
    broker = None
    if request.broker is not None:
        broker = read_broker(catalogue.rulebook, request.broker, catalogue.meaning)
    deadlines = Deadlines(catalogue, broker, request.today)
    roller = Roller(catalogue, policies, deadlines, request.policy, request.days_before)
    reader = HoldingsReader(catalogue, resolver, request.today)
    reader.read(tables)
    may_be_closed_out = any(
        catalogue.profile(held.contract.product).physical for held in reader.holdings
    )
    for layout in reader.layouts_seen.values():
        if layout.broker and may_be_closed_out and not broker:
            note(
                "This looks like {name}, and that broker's deadlines may be earlier than the "
                "default cut-offs. Give --broker {broker}.",
                name=layout.name,
                broker=layout.broker,
            )

    adviser = Adviser(catalogue, reader.holdings, deadlines, roller, broker)
    facts = cache(lambda contract: _facts(catalogue, deadlines, contract, request.lang))
    found = [
        _position(held, facts(held.contract), adviser.verdict(held), request)
        for held in reader.holdings
    ]
    if request.within is not None:
        last_day = deadlines.days.shift(request.today, request.within)
        found = [p for p in found if p.urgent or p.roll_overdue or p.action_day <= last_day]
    columns = COLUMNS
    if request.quotes_of:
        quotes = request.quotes_of({p.product for p in found})
        found = list(
            map(pricing.Pricer(catalogue, quotes, request.today, request.lang).priced, found)
        )
        columns = {**COLUMNS, **pricing.COLUMNS}
    positions = Records(sorted(found, key=lambda p: (p.act_by, p.last_trading_day)), columns)
    if reader.problems:
        raise PositionsError(reader.problems, positions)
    return positions


def _facts(
    catalogue: Catalogue, deadlines: Deadlines, contract: Contract, lang: Language
) -> dict[str, Any]:
    """The fields that are the same for everyone in one contract."""
    chain, today = catalogue.chain(contract.product), deadlines.today
    rules, strip = chain.rules, chain.listed(today)
    return {
        "contract": contract.contract,
        "product": contract.product,
        "contract_month": contract.contract_month,
        "name": contract_name(rules.name, rules.tenor, contract.contract_month).of(lang),
        "rank": strip.index(contract) + 1 if contract in strip else None,
        "last_trading_day": contract.last_trading_day,
        "business_days_left": max(0, chain.days.count(today, contract.last_trading_day)),
        "cutoff_day": deadlines.cutoff(contract),
        "final_day": chain.final_day(contract),
        "physical_delivery": rules.physical,
        "limits_as_of": rules.limits.as_of if rules.limits else None,
        "status": contract.status,
    }


def _position(held: Holding, facts: dict[str, Any], verdict: Verdict, request: Request) -> Position:
    advice, step, today = verdict.advice, verdict.step, request.today
    ordinary, commercial, *_ = verdict.breaches
    hard_days = facts["cutoff_day"], held.contract.last_trading_day, ordinary and ordinary.day
    return Position(
        **facts,
        account=held.account,
        side=held.side,
        quantity=held.lots,
        act_by=min((day for day in hard_days if day and day >= today), default=advice.day),
        roll_day=min(day for day in step.days if day >= today) if step else None,
        roll_days=step.days if step else (),
        roll_to=step.target.contract if step and step.target else None,
        roll_overdue=bool(step and step.missed),
        limit_day=ordinary.day if ordinary else None,
        limit=ordinary.lots if ordinary else None,
        commercial_limit_day=commercial.day if commercial else None,
        commercial_limit=commercial.lots if commercial else None,
        action=advice.action,
        action_day=advice.day,
        urgent=advice.urgent,
        advice=advice.sentence.of(request.lang),
        cautions=tuple([caution.of(request.lang) for caution in verdict.cautions]),
        intent=held.intent,
        offsets=" ".join(verdict.offsets) or None,
        report_threshold=verdict.report_threshold,
        put_call=held.terms.put_call,
        strike=held.terms.strike,
        underlying=held.terms.member,
        file=held.file,
        sheet=held.sheet,
        line=held.line,
    )
