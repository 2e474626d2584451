"""From files to holdings: what each row holds, why it is passed over, or what is wrong with it."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.engine.names import UnknownName
from rollcal.errors import RollcalError, note, quoted
from rollcal.input_limits import MAX_FILES, MAX_PROBLEMS
from rollcal.messages import SEMICOLONS, Text, join, tr
from rollcal.positions.files import doubts, rows
from rollcal.positions.files.headers import Row
from rollcal.positions.files.lots import lots_by_side, word_key
from rollcal.positions.files.report_days import ReportDays
from rollcal.positions.files.row_search import tables_in
from rollcal.positions.files.rows import Found, Holding
from rollcal.positions.files.tables import Table, name_accounts
from rollcal.positions.files.trades import (
    list_of_trades,
    sign_of_trades,
)
from rollcal.reading.bad_rows import BadRow
from rollcal.reading.cell_text import OVERFLOW
from rollcal.reading.grids import Source, TableLike, source_of
from rollcal.rulebook.layout_files import Layout, read_layouts
from rollcal.symbols import jpx
from rollcal.symbols.months import Moment
from rollcal.symbols.resolver import Issue, Resolver

_PASSED_OVER = {
    "share": tr("shares and other assets: {count}"),
    "abroad": tr("other exchanges' contracts: {count}"),
    "closed": tr("closed rows: {count}"),
    "lot": tr("lots that a summary row already counts: {count}"),
    "earlier": tr("rows of an earlier day: {count}"),
    "total": tr("totals: {count}"),
    "unheld": tr("rows under a heading for orders or closed positions: {count}"),
    "words": tr("lines of words alone: {count}"),
}
# Where the day on which cash moves is not known, a row is taken to be alive for this much longer.
_DAYS_FOR_CASH = 3
# An expiry may be an SQ day, or the first of the contract month.
_EXPIRY_SLACK = timedelta(days=45)
# A report may repeat a position for each of its lots, or of its days.
_ROWS_PER_POSITION = 10
_IDENTITY = ("month", "expiry", "put_call", "strike", "asset", "exchange", "currency")


class _Reading(NamedTuple):
    """What one table's rows turned out to be."""

    found: list[Found]
    bad_rows: list[tuple[Row, RollcalError]]
    passed_over: Counter[str]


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
        self._identified = cache(self._identify)
        self._namesakes = cache(self._find_namesakes)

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
        days = ReportDays(source.name)
        tables = tables_in(source, self._layouts, days, self.problems.append)
        name_accounts(tables)
        file_title = PurePath(source.name).stem
        read, trades = [], []
        has_a_book = not all(table.other_heading for table in tables)
        # Words are a footer below a sheet's last row, and above it a heading that may matter.
        last_lines = {
            row.sheet: row.line for table in tables for row in table.rows if not row.is_words_alone
        }
        for table in tables:
            if table.other_heading and table.rows and not table.is_surely_unheld:
                self.problems.append(doubts.unclear_block(table))
                continue
            if table.other_heading and has_a_book:
                self._passed_over["unheld"] += len(table.rows)
                continue
            self.layouts_seen[table.header.layout.name] = table.header.layout
            reading = self._read_table(table, source.name, last_lines)
            if sign := sign_of_trades(table, file_title, doubts.has_both_sides(reading.found)):
                trades.append(list_of_trades(table.where, sign))
                continue
            doubts.check_table(table, file_title, reading.found)
            read.append((table, reading.found))
            self._passed_over += reading.passed_over
            self._complain(source.name, reading.bad_rows)
        if trades and len(trades) == len(tables):
            raise trades[0]
        self.problems += trades
        doubts.check_tables_together(read, source.name)

        found = [each for _, own in read for each in own]
        days.note_age(self._catalogue.calendars.home, self._today)
        found = self._without_lots(self._of_the_last_day(found, days), source.name)
        kept = self._with_one_holder(found, source.name)
        blank = [holding.line for holding in kept if not holding.account]
        if 0 < len(blank) < len(kept):
            note(
                "{name}: some rows have no account, first on line {line}. "
                "They count as one more account. If they belong to the row above, fill them in.",
                name=source.name,
                line=blank[0],
            )
        return kept

    def _complain(self, file: str, bad_rows: list[tuple[Row, RollcalError]]) -> None:
        for row, error in bad_rows[: max(0, MAX_PROBLEMS - len(self.problems))]:
            self.problems.append(BadRow(file, row.sheet, row.line, row.written, error))

    def _of_the_last_day(self, found: list[Found], days: ReportDays) -> list[Found]:
        written: dict[str | None, set[str]] = {}
        for each in found:
            written.setdefault(each.holding.account, set()).add(each.row.cells.get("as_of", ""))
        home = self._catalogue.calendars.home
        current = {
            account: days.current(account, cells, home) for account, cells in written.items()
        }
        kept = [f for f in found if f.row.cells.get("as_of", "") in current[f.holding.account]]
        doubts.note_left_behind(found, kept)
        self._passed_over["earlier"] += len(found) - len(kept)
        return kept

    def _without_lots(self, found: list[Found], file: str) -> list[Found]:
        """Returns the holdings without the lots that a summary already counts."""
        summaries = [each for each in found if each.detail == "summary"]
        doubts.check_for_undated_days(summaries, file)
        summed = {each.position for each in summaries}
        kept = [each for each in found if each.detail != "lot" or each.position not in summed]
        self._passed_over["lot"] += len(found) - len(kept)
        return kept

    def _with_one_holder(self, found: list[Found], file: str) -> list[Holding]:
        """Notes each account's holder. Returns the holdings but for those that disagree on it."""
        stated = {account: {holder} for account, holder in self.holders.items()}
        for each in found:
            if each.holder:
                stated.setdefault(each.holding.account, set()).add(each.holder)
        in_doubt = {account for account, holders in stated.items() if len(holders) > 1}
        self.holders |= {a: min(holders) for a, holders in stated.items() if a not in in_doubt}
        error = RollcalError("Another row gives this account another holder. Correct one of them.")
        self._complain(
            file, [(f.row, error) for f in found if f.holder and f.holding.account in in_doubt]
        )
        return [f.holding for f in found if not (f.holder and f.holding.account in in_doubt)]

    def _read_table(
        self, table: Table, file: str, last_lines: Mapping[str | None, int]
    ) -> _Reading:
        reading = _Reading([], [], Counter(total=len(table.totals)))
        for row in table.rows:
            try:
                result = self._read_row(row, file)
                if result == "words" and row.line < last_lines.get(row.sheet, 0):
                    raise RollcalError(
                        "{words} is a heading that rollcal does not know. If the rows below are "
                        "open positions, remove this line; if not, remove them too.",
                        words=quoted(max(row.written)),
                    )
                if not isinstance(result, str):
                    self._check_exchange(row, result[0].holding.contract, table.titles)
            except RollcalError as error:
                reading.bad_rows.append((row, error.with_traceback(None)))
                if len(reading.bad_rows) >= MAX_PROBLEMS:
                    break
                continue
            if isinstance(result, str):
                reading.passed_over[result] += 1
            else:
                reading.found.extend(result)
            if len(reading.found) > self._most * _ROWS_PER_POSITION:
                raise self._too_many()
        return reading

    def _read_row(self, row: Row, file: str) -> list[Found] | str:
        """Returns what a row holds, or why it is passed over."""
        if row.overflows:
            raise RollcalError(OVERFLOW)
        identity = tuple([row.cells.get(role, "") for role in _IDENTITY])
        issue = rows.reason_to_pass_over(row, self._today) or self._identified(
            row.layout.name, row.symbols, identity
        )
        if isinstance(issue, str):
            return issue
        is_unknown = isinstance(issue, UnknownName) and bool(row.symbols)
        if (
            is_unknown
            and row.is_words_alone
            and not self._catalogue.names.likely(" ".join(row.symbols))
        ):
            return "words"
        rows.check_values(row)
        rows.check(row)
        if not (sides := lots_by_side(row.cells, row.layout.words["side"])):
            return "closed"
        if isinstance(issue, RollcalError):  # which counts only now that the row has lots
            raise issue
        rows.check_against(row, issue)
        detail, intent, holder = rows.detail(row), rows.intent(row), rows.holder(row)
        account = rows.account_in(row.cells.get("account", ""))
        return [
            Found(
                Holding(*issue, account, side, lots, intent, file, row.sheet, row.line),
                row,
                detail,
                holder,
            )
            for side, lots in sides
        ]

    def _check_exchange(self, row: Row, contract: Contract, titles: list[str]) -> None:
        """Refuses a name that two exchanges use, where other words point to the other one."""
        if row.cells.get("exchange"):
            return
        for exchange, other in self._namesakes(row.layout.name, row.symbols, contract.product):
            for text in (*titles, *row.written):
                if exchange in word_key(text):
                    raise RollcalError(
                        "Beside {words}, this may be {other} and not {product}. Write the one that "
                        "it is, or add a column named exchange.",
                        words=quoted(text),
                        other=other,
                        product=contract.product,
                    )

    def _find_namesakes(
        self, layout_name: str, symbols: tuple[str, ...], product: str
    ) -> list[tuple[str, str]]:
        """Returns each word for an exchange, with another product that has this name there."""
        names = [symbol.rpartition(" ")[0] for symbol in symbols] + list(symbols)
        return [
            (word, other)
            for word, exchange in self.layouts_seen[layout_name].words["exchange"].items()
            for name in filter(None, names)
            if (other := self._catalogue.names.product(f"{exchange} {name}")) and other != product
        ]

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
