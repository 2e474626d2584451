"""What one row's cells say, in the words of its layout."""

from contextlib import suppress
from datetime import date

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.positions.files.cells import word_key
from rollcal.positions.files.headers import Row
from rollcal.reading.cells import NO_VALUE
from rollcal.reading.dates import parse_date
from rollcal.symbols.options import OptionTerms

# Meanings that would change a row, each with the title that its column should have.
_TELLING = {
    "side": (("long", "short"), "side"),
    "put_call": (("put", "call"), "put/call"),
    "asset": (("option",), "asset class"),
    "detail": (("summary",), "level of detail"),
    "status": (("closed",), "status"),
}


def meaning(row: Row, role: str) -> str | None:
    cell = row.cells.get(role)
    return row.layout.words[role].get(word_key(cell)) if cell else None


def reason_to_pass_over(row: Row) -> str | None:
    if not word_key(row.cells.get("month", "")):
        totals = row.layout.words["symbol"]
        if any(
            word_key(c).rstrip(":") in totals
            for c in row.symbols or [*row.cells.values(), *row.others]
        ):
            return "total"
    if meaning(row, "asset") == "other":
        return "share"
    if not row.symbols and meaning(row, "detail") == "lot":
        return "lot"
    return "closed" if meaning(row, "status") else None


def check(row: Row) -> None:
    """Refuses a row that has lost values, or that says more than its known columns do."""
    if NO_VALUE in row.symbols or NO_VALUE in row.cells.values():
        raise RollcalError(
            "Its formulas have no saved values, or give errors. "
            "Open the file in a spreadsheet program, and save it again."
        )
    account = row.cells.get("account", "")
    if "\n" in account and account.count(",") > 1:
        raise RollcalError("The account runs into the next row. Close its quote.")
    for cell in filter(None, row.others):
        key = word_key(cell)
        for role, (meanings, title) in _TELLING.items():
            if row.layout.words[role].get(key) in meanings and not _is_told(row, role, key):
                raise RollcalError(
                    f"{quoted(cell)} looks like a {title}, but no column has that title. "
                    "Rename its column."
                )


def _is_told(row: Row, role: str, key: str) -> bool:
    """Whether a word under an unknown title can be left unread."""
    if role == "side":
        return "side" in row.cells or "long_lots" in row.cells
    if role in ("put_call", "asset"):
        is_a_letter = len(key) == 1 and "strike" not in row.cells  # a lone C or P may be any code
        return is_a_letter or "put_call" in row.cells or option_terms(row).is_option
    return role in row.cells


def intent(row: Row) -> str | None:
    found = meaning(row, "intent")
    if not found and word_key(cell := row.cells.get("intent", "")):
        raise RollcalError(f"{quoted(cell)} is not an intent. Write roll, hold or deliver.")
    return found


def as_of(row: Row) -> date | None:
    if cell := row.cells.get("as_of"):
        with suppress(RollcalError):
            return parse_date(cell)
    return None


def option_terms(row: Row) -> OptionTerms:
    put_call = meaning(row, "put_call")
    if not put_call and word_key(cell := row.cells.get("put_call", "")):
        raise RollcalError(f"{quoted(cell)} is neither put nor call. Write P or C.")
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
    raise RollcalError(f"{quoted(cell)} is not a strike. Write it like 60000.")


def exchange_written(row: Row) -> str:
    """In a column of its own, or else within a symbol."""
    pattern = row.layout.patterns["exchange_in_symbol"]
    found = next(filter(None, (pattern.search(normalise(s[:200])) for s in row.symbols)), None)
    return row.cells["exchange"] or (next(filter(None, found.groups()), "") if found else "")


def is_share(row: Row) -> bool:
    return any(row.layout.patterns["share"].search(normalise(s[:200])) for s in row.symbols)
