"""What each position in a file needs, and by when."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from rollcal.contract_months import Tenor
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.errors import PolicyError, RollcalError, note, quoted
from rollcal.files import PathLike
from rollcal.input_limits import MAX_PROBLEMS
from rollcal.language import name_key, one_line
from rollcal.positions import cells
from rollcal.positions.limits import Cap, caps_ahead, first_breach
from rollcal.reading.months import parse_month
from rollcal.reading.sheets import OVERFLOW, SheetRow, read_sheet
from rollcal.records import Columns, Records, Status
from rollcal.rulebook.model import Policy
from rollcal.trading.policies import Policies

COLUMNS: Columns = {
    "contract": "text",
    "product": "text",
    "contract_month": "text",
    "account": "text",
    "side": "text",
    "quantity": "integer",
    "act_by": "date",
    "rank": "integer",
    "last_trading_day": "date",
    "business_days_left": "integer",
    "cutoff_day": "date",
    "roll_day": "date",
    "roll_to": "text",
    "roll_overdue": "flag",
    "physical_delivery": "flag",
    "limit_day": "date",
    "limit": "integer",
    "commercial_limit_day": "date",
    "commercial_limit": "integer",
    "limits_as_of": "text",
    "status": "text",
    "line": "integer",
}
_NO_MONTH = re.compile(r"|限日|なし|n/a|spot|ー")


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    """One row of a positions file. The manual's page on columns explains each field."""

    contract: str
    product: str
    contract_month: str
    account: str | None
    side: str
    quantity: int
    act_by: date
    rank: int
    last_trading_day: date
    business_days_left: int
    cutoff_day: date | None
    roll_day: date | None = None
    roll_to: str | None = None
    roll_overdue: bool = False
    physical_delivery: bool
    limit_day: date | None
    limit: int | None
    commercial_limit_day: date | None
    commercial_limit: int | None
    limits_as_of: str | None
    status: Status
    line: int


class PositionsError(RollcalError):
    """Some rows cannot be used. `problems` has a message for each, `positions` all the others."""

    def __init__(self, problems: list[str], positions: Records[Position]) -> None:
        super().__init__(problems, positions)
        self.problems = tuple(problems)
        self.positions = positions

    def __str__(self) -> str:
        return "\n".join(self.problems)


class _Deadlines(NamedTuple):
    """What holds for everyone in one contract."""

    chain: Chain
    contract: Contract
    fields: dict[str, Any]
    deadline: date
    ordinary: list[Cap]
    commercial: list[Cap]


class _Holding(NamedTuple):
    line: int
    deadlines: _Deadlines
    account: str | None
    side: str
    lots: int


def read_positions(
    catalogue: Catalogue, policies: Policies, path: PathLike, today: date, policy: Policy
) -> Records[Position]:
    @cache
    def deadlines_of(product: str, month: str) -> _Deadlines | str:
        try:
            return _deadlines(catalogue.one(product), policies, month, today, policy)
        except RollcalError as error:
            return str(error)

    held, problems = [], []
    for row in read_sheet(path, cells.HEADERS, cells.REQUIRED):
        product, month = row.cells["product"], row.cells["month"]
        title = product or next(filter(None, (row.cells.get("account"), *row.others)), "")
        if not month and name_key(title) in cells.TOTALS:
            note(f"{path}, line {row.line} is a total, not a position.")
            continue
        try:
            held.append(_holding(row, deadlines_of(product, month)))
        except RollcalError as error:
            problems.append(f"{path}, line {row.line}: {error}")
            if len(problems) == MAX_PROBLEMS:
                problems.append(f"{path}: stopped after {MAX_PROBLEMS} bad rows. Mend them first.")
                held = []
                break

    blank = [holding.line for holding in held if not holding.account]
    if 0 < len(blank) < len(held):
        note(
            f"{path}: some rows have no account, first on line {blank[0]}. For position limits "
            "they count as one more account. If they belong to the row above, fill them in."
        )
    positions = Records(_most_urgent_first(held, today), COLUMNS)
    if problems:
        raise PositionsError(problems, positions)
    return positions


def _holding(row: SheetRow, deadlines: _Deadlines | str) -> _Holding:
    if row.overflows:
        raise RollcalError(OVERFLOW)
    account = row.cells.get("account", "")
    if "\n" in account and account.count(",") > 1:
        raise RollcalError("The account runs into the next row. Close its quote.")
    if isinstance(deadlines, str):
        raise RollcalError(deadlines)
    if "side" not in row.cells and (word := next(filter(cells.looks_like_a_side, row.others), "")):
        raise RollcalError(
            f"{quoted(word)} looks like a side, but no column is named side or 売買. "
            "Rename its column."
        )
    lots, side = cells.parse_holding(row.cells["quantity"], row.cells.get("side"))
    return _Holding(row.line, deadlines, one_line(account) or None, side, lots)


def _deadlines(
    chain: Chain, policies: Policies, month: str, today: date, policy: Policy
) -> _Deadlines:
    rules = chain.rules
    has_none = rules.tenor is Tenor.NONE and _NO_MONTH.fullmatch(name_key(month))
    contract = chain.find(None if has_none else parse_month(month, rules.tenor))
    if contract.last_trading_day < today:
        raise RollcalError(
            f"{contract.contract} expired on {contract.last_trading_day}. "
            "Remove the row, or correct its month."
        )
    if contract.first_trading_day > today:
        raise RollcalError(
            f"{contract.contract} is not listed until {contract.first_trading_day}. Check the row."
        )

    limits = rules.limits
    fields = {
        name: getattr(contract, name)
        for name in (
            "contract",
            "product",
            "contract_month",
            "last_trading_day",
            "cutoff_day",
            "status",
        )
    } | {
        "rank": chain.listed(today).index(contract) + 1,
        "business_days_left": chain.days.count(today, contract.last_trading_day),
        "physical_delivery": rules.physical,
        "limits_as_of": limits.as_of if limits else None,
    }
    try:
        if contract.contract_month:
            fields |= _roll(policies, chain, contract, today, policy)
    except PolicyError as error:
        note(str(error))
    ordinary, commercial = (
        [caps_ahead(chain, contract, caps, limits.monthly_ranks, today) for caps in limits[:2]]
        if limits
        else ([], [])
    )
    cutoff = contract.cutoff_day
    deadline = cutoff if cutoff and cutoff >= today else contract.last_trading_day
    return _Deadlines(chain, contract, fields, deadline, ordinary, commercial)


def _roll(
    policies: Policies, chain: Chain, contract: Contract, today: date, policy: Policy
) -> dict[str, Any]:
    plan = policies.plan(contract.product, policy)
    rollover = plan.leaving(contract)
    if rollover and rollover.days[-1] >= today:
        return {
            "roll_day": min(day for day in rollover.days if day >= today),
            "roll_to": rollover.new.contract,
        }
    next_day = chain.days.next_or_same(today)
    target = plan.held_on(next_day)
    if target and target.last_trading_day > contract.last_trading_day:
        return {"roll_day": next_day, "roll_to": target.contract, "roll_overdue": True}
    return {}


def _most_urgent_first(held: list[_Holding], today: date) -> list[Position]:
    # A limit binds an account's whole holding on one side, however many rows it is spread over.
    in_contract: Counter[tuple[str | None, str, str]] = Counter()
    in_product: Counter[tuple[str | None, str, str]] = Counter()
    for _, deadlines, account, side, lots in held:
        in_contract[account, side, deadlines.contract.contract] += lots
        in_product[account, side, deadlines.contract.product] += lots

    positions = []
    for line, deadlines, account, side, lots in held:
        ordinary = commercial = None
        if limits := deadlines.chain.rules.limits:
            here = in_contract[account, side, deadlines.contract.contract]
            overall = in_product[account, side, deadlines.contract.product]
            ordinary = first_breach(deadlines.ordinary, here, limits.ordinary.total, overall, today)
            commercial = first_breach(
                deadlines.commercial, here, limits.commercial.total, overall, today
            )
        positions.append(
            Position(
                **deadlines.fields,
                line=line,
                account=account,
                side=side,
                quantity=lots,
                act_by=min(deadlines.deadline, ordinary.day) if ordinary else deadlines.deadline,
                limit_day=ordinary.day if ordinary else None,
                limit=ordinary.lots if ordinary else None,
                commercial_limit_day=commercial.day if commercial else None,
                commercial_limit=commercial.lots if commercial else None,
            )
        )
    return sorted(positions, key=lambda p: (p.act_by, p.last_trading_day))
