"""Read a price, an amount or a number of lots as people and spreadsheets write it."""

import re
from functools import lru_cache

from rollcal.errors import RollcalError, quoted
from rollcal.input_limits import MAX_QUANTITY
from rollcal.language import normalise
from rollcal.messages import Text

_NUMBER = re.compile(
    r"[¥\\]? ?(-?(?:\d{1,3}(?:,\d{3})+|\d{1,15})(?:\.\d{0,20})?(?:e[-+]?0?\d)?) ?円?", re.ASCII
)
_NOTHING = ("", "-", "--", "ー", "nan", "n/a", "na", "null", "none", "<na>")
_ABBREVIATED = re.compile(r"(\d{1,4}(?:\.\d{1,6})?) ?([km])", re.ASCII)
_POINT_FOR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.(?!000)\d{3}", re.ASCII)

# 1.200 is left out: it is 1,200 in some countries and 1.2 in others.
_QUANTITY = re.compile(
    r"'?(?P<sign>[-+▲△(]?) ?(?P<digits>[0-9]{1,10}|[0-9]{1,3}(?:[, '][0-9]{3}){1,3})"
    r"(?:[.,]0{1,2})?(?P<end>[-)]?) ?(?:枚|lots?)?"
)
# What a spreadsheet's arithmetic or its scientific format makes of a whole number.
_NEARLY_WHOLE = re.compile(r"-?[0-9]{1,10}\.[0-9]{4,20}|-?[0-9](\.[0-9]{1,9})?e\+?0?[0-9]")


def count_text(value: str, what: Text) -> str | None:
    """Returns what `number_text` does, and reads 31.25K as 31250 too."""
    if found := _ABBREVIATED.fullmatch(normalise(value)):
        return str(round(float(found[1]) * (1_000 if found[2] == "k" else 1_000_000)))
    if _POINT_FOR_THOUSANDS.fullmatch(normalise(value)):
        raise RollcalError(
            "{value} is not a whole {what}. If the point marks thousands, save the file's numbers "
            "without it, like 1200.",
            value=quoted(value),
            what=what,
        )
    return number_text(value, what)


def number_text(value: object, what: Text) -> str | None:
    """Returns plain digits that `float` and `Decimal` both read, or None for an empty cell."""
    text = normalise(str(value))
    if text in _NOTHING:
        return None
    if not (found := _NUMBER.fullmatch(text)):
        raise RollcalError(
            "{value} is not a {what}. Write it like 24872 or 438.4.", value=quoted(value), what=what
        )
    return found[1].replace(",", "")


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
