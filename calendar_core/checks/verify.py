"""Check our contracts against JPX's daily settlement-price file."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, NamedTuple

from rollcal.contract_months import Tenor
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import contract_id
from rollcal.errors import RollcalError, quoted
from rollcal.files import PathLike
from rollcal.language import normalise, one_line
from rollcal.reading.grids import source_of
from rollcal.reading.months import parse_month
from rollcal.reading.sheets import SheetRow, read_sheet
from rollcal.records import Columns

Result = Literal["agrees", "moved", "missing", "unexpected", "absent", "unknown"]

COLUMNS: Columns = {
    "file": "text",
    "trade_date": "date",
    "result": "text",
    "product": "text",
    "contract": "text",
    "ours": "date",
    "theirs": "date",
}
_CURE = "Give JPX's daily settlement prices for futures and options, as downloaded."
_HEADERS = {
    "issue name": ("銘柄名称",),
    "contract month": ("限月",),
    "days until maturity": ("残日数",),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """One contract's last trading day by both accounts, or one product that only one side has."""

    file: str
    trade_date: date
    result: Result
    product: str
    contract: str | None = None
    ours: date | None = None
    theirs: date | None = None

    @property
    def differs(self) -> bool:
        """Returns whether JPX and the rules disagree about this contract."""
        return self.result in ("moved", "missing", "unexpected")


class _Issue(NamedTuple):
    """A contract as the file has it. An option's strikes all come to one."""

    chain: Chain
    month: date | None
    last_trading_day: date | None
    days_left: int | None


def verify(catalogue: Catalogue, path: PathLike, trade_date: date | None) -> Iterator[Check]:
    everything = list(map(catalogue.chain, catalogue.select(None)))
    by_code = {code.upper(): s for s in everything for code in s.rules.jpx_codes}
    issues: dict[_Issue, None] = {}
    unknown: dict[str, None] = {}
    for row in read_sheet(source_of(path), _HEADERS, _HEADERS, _CURE):
        name = normalise(row.cells["issue name"]).upper().split("_")
        code = "_".join(name[:2])
        if code in by_code:
            try:
                issues[_issue(by_code[code], name, row)] = None
            except RollcalError as error:
                raise RollcalError(f"{path}, line {row.line}: {error}") from None
        elif code:
            unknown[one_line(code)[:40]] = None
    if not issues:
        raise RollcalError(f"{path} has no product that rollcal knows. {_CURE}")

    day = trade_date or _trade_date(list(issues), path)
    for chain in everything:
        own = [issue for issue in issues if issue.chain is chain]
        for result, contract, ours, theirs in _compare(chain, own, day):
            yield Check(
                file=str(path),
                trade_date=day,
                result=result,
                product=chain.rules.id,
                contract=contract,
                ours=ours,
                theirs=theirs,
            )
    for code in unknown:
        yield Check(file=str(path), trade_date=day, result="unknown", product=code)


def _issue(chain: Chain, name: list[str], row: SheetRow) -> _Issue:
    tenor = chain.rules.tenor
    if tenor is Tenor.NONE:
        return _Issue(chain, None, None, None)
    try:
        (digits,) = re.findall(r"^\d{6}$", name[2], re.ASCII)
        last_trading_day = date.fromisoformat(f"20{digits}")
    except (IndexError, ValueError):
        raise RollcalError(
            f"{quoted(row.cells['issue name'])} does not hold a last trading day as YYMMDD. "
            "Download the file again."
        ) from None
    days_left = re.fullmatch(
        r"(\d{1,5})(\.0+)?", normalise(row.cells["days until maturity"]).replace(",", "")
    )
    month = parse_month(row.cells["contract month"], tenor)
    return _Issue(chain, month, last_trading_day, int(days_left[1]) if days_left else None)


def _trade_date(issues: list[_Issue], path: PathLike) -> date:
    """The file states no date, but each row counts the days from it to a date that we know."""
    votes: Counter[date] = Counter()
    for chain, month, theirs, days_left in issues:
        if month and theirs and days_left is not None:
            with suppress(RollcalError):
                contract = chain.find(month)
                maturity = getattr(contract, chain.rules.jpx_days_to or "final_settlement_day")
                day = (maturity or contract.last_trading_day) - timedelta(days_left)
                # A row that disagrees with us is the weaker witness.
                votes[day] += 3 if theirs == contract.last_trading_day else 1
    ranked = votes.most_common(2)
    if not ranked or (len(ranked) == 2 and ranked[0][1] == ranked[1][1]):
        raise RollcalError(f"Cannot tell the trade date of {path}. Give it with --on.")
    return ranked[0][0]


def _compare(
    chain: Chain, issues: list[_Issue], day: date
) -> Iterator[tuple[Result, str | None, date | None, date | None]]:
    rules = chain.rules
    known = rules.known_from <= day <= rules.known_until
    ours = {c.contract: c.last_trading_day for c in (chain.listed(day) if known else [])}
    if not issues:
        if ours and rules.jpx_codes:
            yield "absent", None, None, None
        return
    theirs = dict.fromkeys(
        (contract_id(rules.id, rules.tenor.code(i.month or day)), i.last_trading_day)
        for i in issues
    )
    for contract, last_day in theirs:
        if contract not in ours:
            yield "unexpected", contract, None, last_day
        else:
            agrees = last_day in (None, ours[contract])
            yield "agrees" if agrees else "moved", contract, ours[contract], last_day
    for contract in sorted(ours.keys() - {contract for contract, _ in theirs}):
        yield "missing", contract, ours[contract], None
