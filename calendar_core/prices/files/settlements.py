"""JPX's daily file of settlement prices, in either language. It states no date of its own."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from itertools import islice
from typing import Literal, NamedTuple

from rollcal.contract_months import Tenor
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.errors import RollcalError, at, on_line, quoted
from rollcal.files import decode
from rollcal.language import normalise, one_line
from rollcal.messages import tr
from rollcal.reading.grids import Source
from rollcal.reading.months import parse_month
from rollcal.reading.sheets import read_sheet

_CURE = tr("Give JPX's daily settlement prices for futures and options, as downloaded.")
_REQUIRED = {
    "issue name": ("銘柄名称",),
    "contract month": ("限月",),
    "days until maturity": ("残日数",),
}

_HEADERS = {
    **_REQUIRED,
    "issue code": ("銘柄コード",),
    "settlement price": ("清算価格", "清算値段"),
    "underlying price": ("原資産価格",),
}
_OPTION_MONTH = re.compile(r"(?:CAL|PUT)_[0-9A-Z]+_\d{6}_")
_DAYS = re.compile(r"(\d{1,5})(\.0+)?", re.ASCII)


class Listed(NamedTuple):
    """A contract as the file has it. An option's strikes all come to one."""

    chain: Chain
    month: date | None
    last_trading_day: date | None
    member: str | None = None
    """In a class of options, the underlying's code."""


class Other(NamedTuple):
    """A product without rules: one that is known to need none, or one that is new."""

    kind: Literal["ignored", "unknown"]
    name: str


class SettlementRow(NamedTuple):
    listed: Listed
    days_left: str
    price: str
    underlying: str
    line: int


class SettlementFile(NamedTuple):
    name: str
    rows: list[SettlementRow]
    others: dict[Other, None]
    is_cut_off: bool
    """It ends inside a row, which is left out."""


def is_settlement_file(source: Source) -> bool:
    """Returns whether a file has JPX's columns, and no date, as a table of many days would."""
    with suppress(RollcalError):
        rows = read_sheet(
            _whole_rows(source.head()), {**_REQUIRED, "date": ("日付", "取引日")}, _REQUIRED
        )
        return all("date" not in row.cells for row in islice(rows, 1))
    return False


class SettlementReader:
    def __init__(self, catalogue: Catalogue) -> None:
        self._chains: dict[str, list[Chain]] = {}
        self._classes: list[Chain] = []
        for chain in map(catalogue.chain, catalogue.select(None)):
            for code in chain.rules.jpx_codes:
                self._chains.setdefault(code.upper(), []).append(chain)
            if chain.rules.jpx_members:
                self._classes.append(chain)
        self._ignored = catalogue.rulebook.ignored
        # One day's file is much like the next, so each name is worked out once.
        self._listed = lru_cache(maxsize=8192)(self._read_name)
        self._maturity = cache(self._maturity_of)

    def read(self, source: Source, with_options: bool) -> SettlementFile:
        skip = _FurtherStrikes().__call__ if with_options else _is_an_option
        whole = _whole_rows(source)
        file = SettlementFile(source.name, [], {}, whole is not source)
        for line, cells, _ in read_sheet(whole._replace(skip=skip), _HEADERS, _REQUIRED, _CURE):
            issue = cells.get("issue code", ""), cells["issue name"], cells["contract month"]
            try:
                found = self._listed(*issue)
            except RollcalError as error:
                raise RollcalError(at(on_line(source.name, line), error)) from None
            for listed in found:
                if isinstance(listed, Listed):
                    price, underlying = (
                        cells.get("settlement price", ""),
                        cells.get("underlying price", ""),
                    )
                    file.rows.append(
                        SettlementRow(listed, cells["days until maturity"], price, underlying, line)
                    )
                else:
                    file.others[listed] = None
        if not file.rows:
            raise RollcalError(
                "{name} has no product that rollcal knows. {cure}", name=source.name, cure=_CURE
            )
        return file

    def whole_files_day(self, source: Source) -> date:
        """Returns the trade date of a file that is fit to keep."""
        file = self.read(source, with_options=True)
        if file.is_cut_off or not (day := self.trade_date(file)):
            raise RollcalError(
                "{name} is cut off, or does not tell its trade date. Download it again.",
                name=source.name,
            )
        return day

    def trade_date(self, file: SettlementFile) -> date | None:
        """Returns the day from which most rows count their days left, if they agree on one."""
        votes: Counter[date] = Counter()
        witnesses = ((row.listed._replace(member=None), row.days_left) for row in file.rows)
        for listed, days_left in dict.fromkeys(witnesses):
            if (maturity := self._maturity(listed)) and (days := _days(days_left)) is not None:
                day, weight = maturity
                votes[day - days] += weight
        ranked = votes.most_common(2)
        is_tied = len(ranked) == 2 and ranked[0][1] == ranked[1][1]
        return ranked[0][0] if ranked and not is_tied else None

    def _read_name(self, issue_code: str, name: str, month: str) -> list[Listed] | list[Other]:
        """Returns the contract of each product that claims a row, or else what the row is."""
        issue_code, name = normalise(issue_code).upper(), normalise(name).upper()
        kind, root, digits, *_ = [*name.split("_"), "", ""]
        code = f"{kind}_{root}".rstrip("_")
        chains, member = self._chains.get(code, []), None
        if not (chains and len(digits) in (0, 6) and issue_code[:1] in ("", "1")):
            for each in self._ignored:
                if _fits(name, each.issue_names) or _fits(issue_code, each.issue_codes):
                    return [Other("ignored", each.id)]
        # An index's issue code begins with 1, whatever its letters look like.
        if not chains and kind != "FUT" and not (len(issue_code) == 9 and issue_code[0] == "1"):
            chains = [c for c in self._classes if _fits(root, [c.rules.jpx_members or ""])]
            member = root
        if not chains:
            return [Other("unknown", one_line(code)[:40])] if code else []
        found = [
            Listed(chain, None, None)
            if chain.rules.tenor is Tenor.NONE
            else Listed(chain, parse_month(month, chain.rules.tenor), _day_in(name, digits), member)
            for chain in chains
        ]
        # Weekly series may share a code, and differ in their day.
        return [each for each in found if _is_on_its_day(each)] or found[:1]

    def _maturity_of(self, listed: Listed) -> tuple[date, int] | None:
        """Returns the day to which JPX counts, and the row's weight as a witness."""
        chain, month, theirs, _ = listed
        with suppress(RollcalError):
            if month:
                contract = chain.find(month)
                maturity = getattr(contract, chain.rules.jpx_days_to or "final_settlement_day")
                # A row that disagrees with us is the weaker witness.
                weight = 3 if theirs == contract.last_trading_day else 1
                return maturity or contract.last_trading_day, weight
        return None


class _FurtherStrikes:
    """Tells the lines that repeat the option month of the line before: nearly all of the file."""

    def __init__(self) -> None:
        self._month = "\0"

    def __call__(self, line: str) -> bool:
        if self._month in line:
            return True
        found = _OPTION_MONTH.search(line)
        self._month = found[0] if found else "\0"
        return False


def _whole_rows(source: Source) -> Source:
    """Returns the file without a last row that is cut off; or the very same, if it has none.

    An editor may drop the last line's ending, so the row above says what a whole one looks like.
    """
    content = source.content
    if (
        not source.is_text
        or not isinstance(content, bytes)
        or content.endswith((b"\n", b"\r", b"\x1a"))
    ):
        return source
    body, _, last = content.rpartition(b"\n")
    above = body.rpartition(b"\n")[2].rstrip(b"\r")
    usual, own = (line.rpartition(b",")[2] for line in (above, last))
    is_shorter = b"_" in above and own != usual and usual.startswith(own) and not own.isdigit()
    is_cut = last.count(b",") < above.count(b",") or is_shorter
    try:
        decode(last, source.name)
    except RollcalError:
        is_cut = True  # inside a character
    return source._replace(content=body + b"\n") if body and is_cut else source


def _fits(text: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(text, pattern) for pattern in patterns)


def _is_on_its_day(listed: Listed) -> bool:
    rules, month = listed.chain.rules, listed.month
    return rules.tenor is not Tenor.WEEK or bool(month and month.weekday() == rules.weekday)


def _is_an_option(line: str) -> bool:
    return "CAL_" in line or "PUT_" in line


def _day_in(name: str, digits: str) -> date:
    with suppress(ValueError):
        if re.fullmatch(r"[0-9]{6}", digits):
            return date.fromisoformat(f"20{digits}")
    raise RollcalError(
        "{name} does not hold a last trading day as YYMMDD. Download the file again.",
        name=quoted(name),
    )


@lru_cache(maxsize=8192)
def _days(cell: str) -> timedelta | None:
    found = _DAYS.fullmatch(normalise(cell).replace(",", ""))
    return timedelta(int(found[1])) if found else None
