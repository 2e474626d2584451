"""From files to holdings: what each row holds, why it is passed over, or what is wrong with it."""

from collections import Counter
from collections.abc import Hashable
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.engine.names import UnknownName
from rollcal.errors import RollcalError, note, quoted
from rollcal.input_limits import MAX_FILES, MAX_PROBLEMS
from rollcal.messages import SEMICOLONS, Text, join, tr
from rollcal.positions.files import rows
from rollcal.positions.files.headers import Row
from rollcal.positions.files.lots import lots_by_side, word_key
from rollcal.positions.files.row_search import rows_in
from rollcal.reading.bad_rows import BadRow
from rollcal.reading.cell_text import OVERFLOW
from rollcal.reading.grids import Source, TableLike, source_of
from rollcal.reading.written_days import parse_date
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
# Where the day on which cash moves is not known, a row is taken to be alive for this much longer.
_DAYS_FOR_CASH = 3
# An expiry may be an SQ day, or the first of the contract month.
_EXPIRY_SLACK = timedelta(days=45)
_MOST_MEANINGS = 10_000
# A report may repeat a position for each of its lots, or of its days.
_ROWS_PER_POSITION = 10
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


_Found = tuple[Holding, str | None, str]
"""With its level of detail, and the day of its report as written."""


class _Meaning(NamedTuple):
    issue: Issue | RollcalError
    """A fault counts only if the row turns out to hold any lots."""
    detail: str | None = None
    intent: str | None = None
    holder: str | None = None


class HoldingsReader:
    """Reads files into `holdings`, with a message in `problems` for each row that it cannot."""

    def __init__(self, catalogue: Catalogue, resolver: Resolver, today: date, most: int) -> None:
        self.holdings: list[Holding] = []
        self.problems: list[Text] = []
        self.holders: dict[str | None, str] = {}
        """By account, where a column gives it."""
        self.layouts_seen: dict[str, Layout] = {}
        self._catalogue = catalogue
        self._resolver = resolver
        self._today = today
        self._most = most
        self._layouts = read_layouts(catalogue.rulebook)
        self._passed_over: Counter[str] = Counter()
        self._meanings: dict[Hashable, _Meaning] = {}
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
            if len(self.holdings) > self._most:
                raise self._too_many()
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

    def _too_many(self) -> RollcalError:
        return RollcalError(
            "The file is over the limit of {limit:,} positions. Use the command line.",
            limit=self._most,
        )

    def _holdings_in(self, source: Source) -> list[Holding]:
        found: list[_Found] = []
        for row in rows_in(source, self._layouts, self.problems.append):
            self.layouts_seen[row.layout.name] = row.layout
            try:
                self._read_row(row, source.name, found)
            except RollcalError as error:
                self.problems.append(BadRow(source.name, row.sheet, row.line, row.written, error))
                if len(self.problems) >= MAX_PROBLEMS:
                    break
            if len(found) > self._most * _ROWS_PER_POSITION:
                raise self._too_many()

        found = self._latest(found, source.name)
        summaries = {held[:3] for held, detail, _ in found if detail == "summary"}
        kept = [held for held, detail, _ in found if detail != "lot" or held[:3] not in summaries]
        self._passed_over["lot"] += len(found) - len(kept)
        blank = [held.line for held in kept if not held.account]
        if 0 < len(blank) < len(kept):
            note(
                "{name}: some rows have no account, first on line {line}. "
                "They count as one more account. If they belong to the row above, fill them in.",
                name=source.name,
                line=blank[0],
            )
        return kept

    def _latest(self, found: list[_Found], file: str) -> list[_Found]:
        """Returns each account's rows of its last day, where a report covers several."""
        written: dict[str | None, set[str]] = {}
        for held, _, as_of in found:
            if as_of:
                written.setdefault(held.account, set()).add(as_of)
        earlier = set()
        for account, cells in written.items():
            if len(cells) > 1:
                try:
                    days = {cell: _one_day(cell) for cell in sorted(cells)}
                except RollcalError as error:
                    raise RollcalError(
                        "{file} covers several days, and the last cannot be told. {error}",
                        file=file,
                        error=error,
                    ) from None
                earlier |= {
                    (account, cell) for cell, day in days.items() if day < max(days.values())
                }
        kept = (
            [each for each in found if (each[0].account, each[2]) not in earlier]
            if earlier
            else found
        )
        self._passed_over["earlier"] += len(found) - len(kept)
        return kept

    def _read_row(self, row: Row, file: str, found: list[_Found]) -> None:
        if row.overflows:
            raise RollcalError(OVERFLOW)
        meaning = self._meanings.get(row.likeness) or self._meaning_of(row)
        if isinstance(meaning, str):
            self._passed_over[meaning] += 1
            return
        rows.check_values(row)
        issue, detail, intent, holder = meaning
        if not (sides := lots_by_side(row.cells, row.layout.words["side"])):
            self._passed_over["closed"] += 1
            return
        if isinstance(issue, RollcalError):
            raise issue.with_traceback(None)
        account = rows.account_in(row.cells.get("account", ""))
        if holder and self.holders.setdefault(account, holder) != holder:
            raise RollcalError(
                "An earlier row gives this account another holder. Correct one of them."
            )
        for side, lots in sides:
            held = Holding(*issue, account, side, lots, intent, file, row.sheet, row.line)
            found.append((held, detail, row.cells.get("as_of", "")))

    def _meaning_of(self, row: Row) -> _Meaning | str:
        """Returns what a row says but for its account and lots, or why it is passed over."""
        identity = tuple([row.cells.get(role, "") for role in _IDENTITY])
        issue = rows.reason_to_pass_over(row, self._today) or self._identified(
            row.layout.name, row.symbols, identity
        )
        if isinstance(issue, str):
            return issue
        rows.check_values(row)
        rows.check(row)
        try:
            if isinstance(issue, Issue):
                rows.check_against(row, issue)
            meaning = _Meaning(issue, rows.detail(row), rows.intent(row), rows.holder(row))
        except RollcalError as error:
            meaning = _Meaning(error)
        if len(self._meanings) < _MOST_MEANINGS:
            self._meanings[row.likeness] = meaning
        return meaning

    def _identify(
        self, layout_name: str, symbols: tuple[str, ...], identity: tuple[str, ...]
    ) -> Issue | str | RollcalError:
        """Returns the contract, a reason to pass the row over, or its fault."""
        cells = dict(zip(_IDENTITY, identity, strict=True))
        row = Row(self.layouts_seen[layout_name], None, 0, symbols, cells, (), False)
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
        # Two exchanges may use one name. An alias that begins with the exchange tells them apart.
        symbols = [self._catalogue.names.product(f"{exchange} {s}") or s for s in row.symbols]
        try:
            issue = self._resolver.resolve(symbols, moment, month, expiry, rows.option_terms(row))
        except RollcalError as error:
            if not (month or expiry or rows.meaning(row, "asset")) and rows.is_share(row):
                return "share"
            if is_unknown_exchange and isinstance(error, UnknownName):
                return "abroad"
            raise
        contract, days = issue.contract, rows.days_in(expiry)
        if (
            days
            and contract.contract_month
            and all(abs(day - contract.last_trading_day) > _EXPIRY_SLACK for day in days)
        ):
            raise RollcalError(
                "{expiry} is not the expiry of {contract}. Correct one of them.",
                expiry=quoted(expiry),
                contract=contract.contract,
            )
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
        last = [contract, *self._catalogue.becomes(contract)][-1]
        chain = self._catalogue.chain(last.product)
        final_day = last_kept = chain.final_day(last)
        if not (chain.rules.physical or last.payment_day):
            last_kept = chain.days.shift(final_day, _DAYS_FOR_CASH)
        if last_kept < self._today:
            raise RollcalError(
                "{contract} expired on {last_trading_day}, and its last known date was "
                "{final_day}. Correct the row, or remove it.",
                contract=contract.contract,
                last_trading_day=contract.last_trading_day,
                final_day=final_day,
            )


def _one_day(cell: str) -> date:
    days = rows.days_in(cell)
    return days.pop() if len(days) == 1 else parse_date(cell)
