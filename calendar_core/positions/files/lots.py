"""Read a row's lots and side."""

import re
from collections.abc import Mapping
from functools import lru_cache

from rollcal.errors import RollcalError, quoted
from rollcal.input_limits import MAX_QUANTITY
from rollcal.language import name_key, normalise

# 1.200 is left out: it is 1,200 in some countries and 1.2 in others.
_QUANTITY = re.compile(
    r"'?(?P<sign>[-+▲△(]?) ?(?P<digits>[0-9]{1,10}|[0-9]{1,3}(?:[, '][0-9]{3}){1,3})"
    r"(?:[.,]0{1,2})?(?P<end>[-)]?) ?(?:枚|lots?)?"
)

# What a spreadsheet's arithmetic or its scientific format makes of a whole number.
_NEARLY_WHOLE = re.compile(r"-?[0-9]{1,10}\.[0-9]{4,20}|-?[0-9](\.[0-9]{1,9})?e\+?0?[0-9]")
_SIDE_WITH_LOTS = re.compile(r"([^\d\s]+) ?(\d[\d,]*枚?)|(\d[\d,]*枚?) ?([^\d\s]+)")


@lru_cache(maxsize=4096)
def parse_lots(cell: str) -> int:
    """Returns a whole number of lots, with its sign."""
    text = normalise(cell)
    if not text:
        raise RollcalError("The quantity is empty. Fill it in.")
    if _NEARLY_WHOLE.fullmatch(text) and abs(float(text) - round(float(text))) < 1e-6:
        text = str(round(float(text)))
    found = _QUANTITY.fullmatch(text)
    if not found or (found["sign"] == "(") != (found["end"] == ")"):
        raise RollcalError(
            "{cell} is not a whole number of lots. Write it like 1200.", cell=quoted(cell)
        )
    lots = int(re.sub(r"\D", "", found["digits"]))
    if lots > MAX_QUANTITY:
        raise RollcalError(
            "{lots:,} lots is over the limit of {limit:,}. Check the cell.",
            lots=lots,
            limit=MAX_QUANTITY,
        )
    return -lots if found["sign"].strip("+") or found["end"] else lots


@lru_cache(maxsize=4096)
def lots_in(cell: str) -> int | None:
    """Returns the lots in a cell, or None if it has something else."""
    try:
        return parse_lots(cell[:100])
    except RollcalError:
        return None


def side_with_lots(cell: str, sides: Mapping[str, str]) -> dict[str, str]:
    """Returns the side and the quantity in a cell like 買5 or "5 short". Other cells give none."""
    found = None if cell.isdecimal() else _SIDE_WITH_LOTS.fullmatch(normalise(cell[:40]))
    if found and (side := found[1] or found[4]) in sides:
        return {"side": side, "quantity": found[2] or found[3]}
    return {}


def lots_by_side(cells: Mapping[str, str], sides: Mapping[str, str]) -> list[tuple[str, int]]:
    """Returns each side that a row holds, with its lots. A closed row holds none."""
    if "quantity" not in cells:
        columns = ((side, cells.get(f"{side}_lots", "")) for side in ("long", "short"))
        held = [(side, parse_lots(cell)) for side, cell in columns if word_key(cell)]
        if not held:
            raise RollcalError("The quantity is empty. Fill it in.")
        if held[0][0] == "long" and held[0][1] < 0:
            raise _negative_long()
        return [(side, abs(lots)) for side, lots in held if lots]

    signed, word = parse_lots(cells["quantity"]), cells.get("side")
    lots = abs(signed) - (
        abs(parse_lots(cells["closed"])) if word_key(cells.get("closed", "")) else 0
    )
    if lots < 0:
        raise RollcalError("More lots are closed than its quantity. Correct one of them.")
    if lots == 0:
        return []
    if word is None or (signed < 0 and not word):
        return [("short" if signed < 0 else "long", lots)]
    if not word:
        raise RollcalError("The side is empty. Write buy or sell (買 or 売).")
    side = sides.get(word_key(word))
    if side is None:
        raise RollcalError("{word} is not a side. Write buy or sell (買 or 売).", word=quoted(word))
    if signed < 0 and side == "long":
        raise _negative_long()
    return [(side, lots)]


@lru_cache(maxsize=8192)
def word_key(cell: str) -> str:
    """Returns a cell as a layout's words are looked up. A dash alone is nothing."""
    return name_key(cell[:100]).removesuffix(".0")


def _negative_long() -> RollcalError:
    return RollcalError("The quantity is negative but the side is buy. Correct one of them.")
