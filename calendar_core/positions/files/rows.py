"""What one row's cells say, in the words of its layout."""

import re
from collections.abc import Hashable
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from rollcal.engine.contracts import Contract
from rollcal.errors import RollcalError, note, quoted
from rollcal.language import normalise, one_line
from rollcal.messages import tr
from rollcal.positions.files.headers import Row
from rollcal.positions.files.lots import word_key
from rollcal.reading.cell_text import NO_VALUE
from rollcal.reading.written_days import parse_date, parts_of, readings
from rollcal.symbols.options import OptionTerms, split_option
from rollcal.symbols.resolver import Issue

_TIME = re.compile(r"[ T;,]+\d\d?:\d\d.*|;\d{6}$")
_OPTION_WORD = re.compile("put|call|プット|コール")
# Meanings that would change a row, each with the title that its column should have.
_TELLING = {
    "put_call": (("put", "call"), tr("put/call")),
    "asset": (("option",), tr("asset class")),
    "detail": (("summary",), tr("level of detail")),
    "status": (("closed",), tr("status")),
}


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


class Found(NamedTuple):
    """A holding, with what decides whether it counts."""

    holding: Holding
    row: Row
    detail: str | None
    holder: str | None

    @property
    def position(self) -> Hashable:
        """Returns what a summary and its lots have in common."""
        return self.holding.contract, self.holding.terms, self.holding.account


def meaning(row: Row, role: str) -> str | None:
    cell = row.cells.get(role)
    return row.layout.words[role].get(word_key(cell)) if cell else None


def reason_to_pass_over(row: Row, today: date) -> str | None:
    if meaning(row, "asset") == "other":
        return "share"
    if not row.symbols and meaning(row, "detail") == "lot":
        return "lot"
    # A day still to come is a final settlement, and no closing.
    is_closed = meaning(row, "status") == "closed"
    if (
        not is_closed
        and "remaining" not in row.cells
        and word_key(cell := row.cells.get("closed_on", ""))
    ):
        verdicts = {day < today for day in days_in(cell)}
        is_closed = verdicts == {True} if len(verdicts) == 1 else parse_date(cell) < today
    return "closed" if is_closed else None


def detail(row: Row) -> str | None:
    """Returns "summary" or "lot", if the file tells which the row is."""
    if "detail" not in row.cells and "lot_opened" in row.cells:
        return "lot" if row.cells["lot_opened"] else "summary"
    found = meaning(row, "detail")
    if not found and word_key(cell := row.cells.get("detail", "")):
        raise RollcalError(
            "{cell} is neither a summary nor a lot. Export the open positions alone.",
            cell=quoted(cell),
        )
    return found


def check_values(row: Row) -> None:
    if NO_VALUE in row.symbols or NO_VALUE in row.cells.values():
        raise RollcalError(
            "Its formulas have no saved values, or give errors. "
            "Open the file in a spreadsheet program, and save it again."
        )


@lru_cache(maxsize=8192)
def account_in(cell: str) -> str | None:
    return one_line(cell) or None


def check(row: Row) -> None:
    """Refuses a row that says more than its known columns do."""
    said = *row.others, row.cells.get("status")
    for cell in filter(None, said):
        key = word_key(cell)
        for role, (meanings, title) in _TELLING.items():
            if row.layout.words[role].get(key) in meanings and not _is_told(row, role, key):
                raise RollcalError(
                    "{cell} looks like a {title}, but no column has that title. Rename its column.",
                    cell=quoted(cell),
                    title=title,
                )
    can_tell = {"remaining", "closed_on"} & row.cells.keys() or meaning(row, "status")
    if not can_tell and (memo := row.layout.first_like("closed_word", filter(None, said))):
        raise RollcalError(
            "{cell} may mean that this row is closed. Remove the row, or those words.",
            cell=quoted(memo),
        )


def check_against(row: Row, issue: Issue) -> None:
    """Refuses a row whose other cells speak of another size, or of an option."""
    for role in "status", "asset":
        if word_key(cell := row.cells.get(role, "")) and not meaning(row, role):
            note(
                "{cell} is not a word that rollcal knows, so its rows are read as open positions.",
                cell=quoted(cell),
            )
    for cell in filter(None, row.others):
        size = row.layout.words["size"].get(word_key(cell))
        if (size and size not in issue.contract.product) or (
            _has_a_strike(cell) and not issue.terms.is_option
        ):
            raise RollcalError(
                "{cell} does not fit {contract}. Put it in the product's name, or remove it.",
                cell=quoted(cell),
                contract=issue.contract.contract,
            )


def _has_a_strike(cell: str) -> bool:
    """Returns whether a cell is like "call 22000". A letter and a number may be any reference."""
    text = normalise(cell[:60])
    return bool(_OPTION_WORD.search(text) and split_option(f"x {text}")[1].strike)


def _is_told(row: Row, role: str, key: str) -> bool:
    """Returns whether a word under an unknown title can be left unread."""
    if role in ("put_call", "asset"):
        is_a_letter = len(key) == 1 and "strike" not in row.cells  # a lone C or P may be any code
        return is_a_letter or "put_call" in row.cells or option_terms(row).is_option
    return role in row.cells


def intent(row: Row) -> str | None:
    found = meaning(row, "intent")
    if not found and word_key(cell := row.cells.get("intent", "")):
        raise RollcalError(
            "{cell} is not an intent. Write roll, hold, close, deliver or declared.",
            cell=quoted(cell),
        )
    return found


def holder(row: Row) -> str | None:
    found = meaning(row, "holder")
    if not found and word_key(cell := row.cells.get("holder", "")):
        raise RollcalError(
            "{cell} is not a kind of holder. "
            "Write ordinary, commercial, special or member, or rename the column.",
            cell=quoted(cell),
        )
    return found


def days_in(cell: str) -> set[date]:
    """Returns every day that a cell could mean, whatever time follows it."""
    return readings(parts_of(_TIME.sub("", cell)))


def option_terms(row: Row) -> OptionTerms:
    put_call = meaning(row, "put_call")
    if not put_call and word_key(cell := row.cells.get("put_call", "")):
        raise RollcalError("{cell} is neither put nor call. Write P or C.", cell=quoted(cell))
    put_call, strike = None if put_call == "none" else put_call, _strike(row)
    return OptionTerms(
        bool(put_call or strike) or meaning(row, "asset") == "option", put_call, strike
    )


def _strike(row: Row) -> float | None:
    cell = row.cells.get("strike", "")
    if not word_key(cell) or row.layout.words["put_call"].get(word_key(cell)) == "none":
        return None
    with suppress(ValueError):
        if 0 <= (strike := float(normalise(cell).replace(",", "").removesuffix("円"))) < 1e9:
            return strike or None
    raise RollcalError("{cell} is not a strike. Write it like 60000.", cell=quoted(cell))


def exchange_written(row: Row) -> str:
    """Returns the exchange as written in a column of its own, or else within a symbol."""
    pattern = row.layout.patterns["exchange_in_symbol"]
    found = next(filter(None, (pattern.search(normalise(s[:200])) for s in row.symbols)), None)
    return row.cells["exchange"] or (next(filter(None, found.groups()), "") if found else "")


def is_share(row: Row) -> bool:
    return any(row.layout.patterns["share"].search(normalise(s[:200])) for s in row.symbols)
