"""Read a price or an amount as people and spreadsheets write it."""

import re

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.messages import Text

_NUMBER = re.compile(
    r"[¥\\]? ?(-?(?:\d{1,3}(?:,\d{3})+|\d{1,15})(?:\.\d{0,20})?(?:e[-+]?0?\d)?) ?円?", re.ASCII
)
_NOTHING = ("", "-", "--", "ー", "nan", "n/a", "na", "null", "none", "<na>")
_ABBREVIATED = re.compile(r"(\d{1,4}(?:\.\d{1,6})?) ?([km])", re.ASCII)


def count_text(value: str, what: Text) -> str | None:
    """Returns what `number_text` does, and reads 31.25K as 31250 too."""
    if found := _ABBREVIATED.fullmatch(normalise(value)):
        return str(round(float(found[1]) * (1_000 if found[2] == "k" else 1_000_000)))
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
