"""From files to holdings: what each row holds, why it is passed over, or what is wrong with it."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.engine.names import UnknownName
from rollcal.errors import RollcalError, at, note, on_line, quoted
from rollcal.input_limits import MAX_FILES, MAX_PROBLEMS
from rollcal.language import one_line
from rollcal.messages import SEMICOLONS, Text, join, tr
from rollcal.positions.files import rows
from rollcal.positions.files.headers import Row
from rollcal.positions.files.lots import lots_by_side, word_key
from rollcal.positions.files.row_search import place, rows_in
from rollcal.reading.cell_text import OVERFLOW
from rollcal.reading.grids import Source, TableLike, source_of
from rollcal.rulebook.layout_files import Layout, read_layouts
from rollcal.symbols import jpx
from rollcal.symbols.months import Moment
from rollcal.symbols.options import OptionTerms
from rollcal.symbols.resolver import Issue, Resolver

_PASSED_OVER = {
    "share": tr("shares and other assets: {count}"),
    "abroad": tr("other exchanges' contracts: {count}"),
    "closed": tr("closed rows: {count}"),
    "lot": tr("lots that a summary row already counts: {count}"),
    "earlier": tr("rows of an earlier day: {count}"),
    "total": tr("totals: {count}"),
}
_IDENTITY = ("month", "expiry", "put_call", "strike", "asset", "exchange", "currency")


class Holding(NamedTuple):
    contract: Contract
    terms: OptionTerms
    account: str | None
    side: str
    lots: int
    intent: str | None
    file: str
    sheet: str | None
    line: int


class HoldingsReader:
    """Reads files into `holdings`, with a message in `problems` for each row that it cannot."""

    def __init__(self, catalogue: Catalogue, resolver: Resolver, today: date) -> None:
        self.holdings: list[Holding] = []
        self.problems: list[Text] = []
        self.layouts_seen: dict[str, Layout] = {}
        self._catalogue = catalogue
        self._resolver = resolver
        self._today = today
        self._layouts = read_layouts(catalogue.rulebook)
        self._passed_over: Counter[str] = Counter()
        self._identified = cache(self._identify)

    def read(self, tables: list[TableLike]) -> None:
        if not 0 < len(tables) <= MAX_FILES:
            raise RollcalError("Give from 1 to {limit} files of positions.", limit=MAX_FILES)
        seen: dict[bytes, str] = {}
        for source in map(source_of, tables):
            if isinstance(source.content, bytes):
                if source.content in seen:
                    note(
                        "{name} is the same as {seen}, so it counts once.",
                        name=source.name,
                        seen=seen[source.content],
                    )
                    continue
                seen[source.content] = source.name
            self.holdings += self._holdings_in(source)
            if len(self.problems) >= MAX_PROBLEMS:
                self.problems.append(
                    tr(
                        "{name}: stopped after {limit} bad rows. Mend them first.",
                        name=source.name,
                        limit=MAX_PROBLEMS,
                    )
                )
                self.holdings = []
                return
        counts = self._passed_over
        if kinds := [words.fill(count=counts[k]) for k, words in _PASSED_OVER.items() if counts[k]]:
            note("Passed over: {kinds}.", kinds=join(kinds, SEMICOLONS))

    def _holdings_in(self, source: Source) -> list[Holding]:
        found: list[tuple[Holding, str | None, date | None]] = []
        for row in rows_in(source, self._layouts, self.problems.append):
            self.layouts_seen[row.layout.name] = row.layout
            try:
                detail, as_of = rows.detail(row), rows.day_in(row, "as_of")
                found += ((held, detail, as_of) for held in self._holdings_of(row, source.name))
            except RollcalError as error:
                self.problems.append(at(on_line(place(source.name, row.sheet), row.line), error))
                if len(self.problems) >= MAX_PROBLEMS:
                    break

        summaries = {held[:3] for held, detail, _ in found if detail == "summary"}
        dated = ((as_of, held.account or "") for held, _, as_of in found if as_of)
        latest = {account: as_of for as_of, account in sorted(dated)}
        kept = []
        for held, detail, as_of in found:
            if as_of and as_of != latest[held.account or ""]:
                self._passed_over["earlier"] += 1
            elif detail == "lot" and held[:3] in summaries:
                self._passed_over["lot"] += 1
            else:
                kept.append(held)
        blank = [held.line for held in kept if not held.account]
        if 0 < len(blank) < len(kept):
            note(
                "{name}: some rows have no account, first on line {line}. "
                "They count as one more account. If they belong to the row above, fill them in.",
                name=source.name,
                line=blank[0],
            )
        return kept

    def _holdings_of(self, row: Row, file: str) -> Iterator[Holding]:
        if row.overflows:
            raise RollcalError(OVERFLOW)
        identity = tuple([row.cells.get(role, "") for role in _IDENTITY])
        issue = rows.reason_to_pass_over(row, self._today) or self._identified(
            row.layout.name, row.symbols, identity
        )
        if isinstance(issue, str):
            self._passed_over[issue] += 1
            return
        rows.check(row)
        sides = lots_by_side(row.cells, row.layout.words["side"])
        if not sides:
            self._passed_over["closed"] += 1
        elif isinstance(issue, RollcalError):
            raise issue.with_traceback(None)
        else:
            rows.check_against(row, issue)
            account, intent = one_line(row.cells.get("account", "")) or None, rows.intent(row)
            for side, lots in sides:
                yield Holding(*issue, account, side, lots, intent, file, row.sheet, row.line)

    def _identify(
        self, layout_name: str, symbols: tuple[str, ...], identity: tuple[str, ...]
    ) -> Issue | str | RollcalError:
        """Returns the contract, a reason to pass the row over, or its fault."""
        cells = dict(zip(_IDENTITY, identity, strict=True))
        row = Row(self.layouts_seen[layout_name], None, 0, symbols, cells, [], False)
        try:
            found = self._issue_of(row)
            if isinstance(found, Issue):
                self._check_held(found.contract)
        except RollcalError as error:
            return error
        return found

    def _issue_of(self, row: Row) -> Issue | str:
        exchanges, written = row.layout.words["exchange"], rows.exchange_written(row)
        exchange = exchanges.get(word_key(written))
        has_code = any(map(jpx.CODE.fullmatch, row.symbols))  # which only JPX's contracts have
        is_unknown_exchange = bool(word_key(written)) and not (exchange or has_code)
        is_in_yen = has_code or not word_key(row.cells["currency"]) or rows.meaning(row, "currency")
        if exchange == "other" or rows.meaning(row, "month") == "other_exchange" or not is_in_yen:
            return "share" if rows.is_share(row) else "abroad"

        month = "" if rows.meaning(row, "month") else row.cells["month"]
        month, expiry = (cell if word_key(cell) else "" for cell in (month, row.cells["expiry"]))
        moment = Moment(self._today, held=True)
        try:
            issue = self._resolver.resolve(
                row.symbols, moment, month, expiry, rows.option_terms(row)
            )
        except RollcalError as error:
            if not (month or expiry or rows.meaning(row, "asset")) and rows.is_share(row):
                return "share"
            if is_unknown_exchange and isinstance(error, UnknownName):
                return "abroad"
            raise
        contract = issue.contract
        if is_unknown_exchange:
            raise RollcalError(
                "{written} is not an exchange that rollcal knows. "
                "If this is {contract}, write {exchange}; if not, leave it out.",
                written=quoted(written),
                contract=contract.contract,
                exchange=contract.exchange,
            )
        is_ours = exchange in (None, "any", exchanges.get(word_key(contract.exchange)))
        return issue if is_ours else "abroad"

    def _check_held(self, contract: Contract) -> None:
        if contract.first_trading_day > self._today:
            raise RollcalError(
                "{contract} is not listed until {first_trading_day}. Check the row.",
                contract=contract.contract,
                first_trading_day=contract.first_trading_day,
            )
        final_day = self._catalogue.chain(contract.product).final_day(contract)
        if final_day < self._today:
            raise RollcalError(
                "{contract} expired on {last_trading_day}, and nothing was due after {final_day}. "
                "Correct its month, or remove the row.",
                contract=contract.contract,
                last_trading_day=contract.last_trading_day,
                final_day=final_day,
            )
