"""Check our contracts against JPX's daily settlement-price file."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Literal

from rollcal import clock
from rollcal.clock import TOKYO
from rollcal.days.business_days import BusinessDays
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import contract_id
from rollcal.errors import RollcalError
from rollcal.files import PathLike
from rollcal.prices.files.folders import files_in
from rollcal.prices.files.settlements import Listed, SettlementReader
from rollcal.reading.grids import Source, source_of

_FILE_IS_OUT_BY = timedelta(hours=20, minutes=30)

Result = Literal[
    "agrees",
    "moved",
    "missing",
    "unexpected",
    "absent",
    "unknown",
    "ignored",
    "cut-off",
    "stale",
    "gap",
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Check:
    """One contract's last trading day by both accounts, or a fault of a product or of the file."""

    file: str
    trade_date: date
    result: Result
    product: str = ""
    contract: str | None = None
    ours: date | None = None
    theirs: date | None = None

    @property
    def differs(self) -> bool:
        """Returns whether JPX and the rules disagree about this contract."""
        return self.result in ("moved", "missing", "unexpected")

    @property
    def is_unchecked(self) -> bool:
        """Returns whether a whole product is in only the file, or only the rules."""
        return self.result in ("absent", "unknown")


def sources_in(path: PathLike, latest: bool) -> Iterator[Source]:
    """Yields a file, or a folder's settlement files. Its open-interest workbooks are not read."""
    if not Path(path).is_dir():
        yield source_of(path)
        return
    files = _settlement_files(Path(path))
    yield from map(source_of, [max(files, key=_numbers_in_name)] if latest else files)


def last_day_due() -> date:
    """Returns the last day whose file should be out. A job that slept may run the next morning."""
    return (clock.now() - _FILE_IS_OUT_BY).date()


def days_missed(
    reader: SettlementReader, days: BusinessDays, folder: Path, newest: Check, today: date
) -> Iterator[date]:
    """Yields the business days between a folder's newest trade date and the one before it.

    On a day off that brought no new file it yields none, since the run before has named them.
    """
    saved_on = datetime.fromtimestamp(Path(newest.file).stat().st_mtime, TOKYO).date()
    if not days.is_business_day(today) and saved_on != today:
        return
    for file in sorted(_settlement_files(folder), key=_numbers_in_name, reverse=True):
        earlier = None
        with suppress(RollcalError):  # a damaged file is as good as none
            earlier = reader.trade_date(reader.read(source_of(file), with_options=False))
        if earlier and earlier < newest.trade_date:
            count = days.count(earlier, newest.trade_date)
            yield from (days.shift(earlier, n) for n in range(1, count))
            return


def _settlement_files(folder: Path) -> list[Path]:
    if files := [file for file in files_in(folder) if "open_interest" not in file.name]:
        return files
    raise RollcalError("{folder} holds no settlement file. Check the download.", folder=folder)


def _numbers_in_name(file: Path) -> list[str]:
    return re.findall(r"\d+", file.name)


def verify(
    catalogue: Catalogue, reader: SettlementReader, source: Source, trade_date: date | None
) -> Iterator[Check]:
    file, path = reader.read(source, with_options=True), source.name
    day = trade_date or reader.trade_date(file)
    if day is None:
        raise RollcalError("Cannot tell the trade date of {path}. Give it with --on.", path=path)
    by_chain: dict[Chain, dict[Listed, None]] = {
        catalogue.chain(p): {} for p in catalogue.select(None)
    }
    for row in file.rows:
        by_chain[row.listed.chain][row.listed] = None
    for chain, listed in by_chain.items():
        for result, contract, ours, theirs in _compare(chain, list(listed), day):
            yield Check(
                file=path,
                trade_date=day,
                result=result,
                product=chain.rules.id,
                contract=contract,
                ours=ours,
                theirs=theirs,
            )
    for other in file.others:
        yield Check(file=path, trade_date=day, result=other.kind, product=other.name)
    if file.is_cut_off:
        yield Check(file=path, trade_date=day, result="cut-off")


def _compare(
    chain: Chain, issues: list[Listed], day: date
) -> Iterator[tuple[Result, str | None, date | None, date | None]]:
    rules = chain.rules
    known = rules.known_from <= day <= rules.known_until
    ours = {c.contract: c.last_trading_day for c in chain.listed(day)} if known else {}
    if not issues:
        if ours and (rules.jpx_codes or rules.jpx_members):
            yield "absent", None, None, None
        return
    theirs = Counter(
        (contract_id(rules.id, rules.tenor.code(i.month or day)), i.last_trading_day)
        for i in issues
    )
    for contract, last_day in theirs:
        if rules.jpx_members and _ends_early_alone(contract, last_day, ours, theirs):
            yield "ignored", contract, ours[contract], last_day
        elif contract not in ours:
            yield "unexpected", contract, None, last_day
        else:
            agrees = last_day in (None, ours[contract])
            yield "agrees" if agrees else "moved", contract, ours[contract], last_day
    for contract in sorted(ours.keys() - {contract for contract, _ in theirs}):
        yield "missing", contract, ours[contract], None


def _ends_early_alone(
    contract: str,
    last_day: date | None,
    ours: Mapping[str, date],
    theirs: Counter[tuple[str, date | None]],
) -> bool:
    """Returns whether one security ends early, as in a takeover, while most keep the usual day."""
    usual = ours.get(contract)
    is_early = bool(usual and last_day and last_day < usual)
    return is_early and theirs[contract, last_day] <= theirs[contract, usual]
