"""Read a price or an amount as people and spreadsheets write it."""

import re

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise

_NUMBER = re.compile(
    r"[¥\\]? ?(-?(?:\d{1,3}(?:,\d{3})+|\d{1,15})(?:\.\d{0,20})?(?:e[-+]?0?\d)?) ?円?", re.ASCII
)
_NOTHING = ("", "-", "--", "ー", "nan", "n/a", "na", "null", "none", "<na>")


def number_text(value: object, what: str) -> str | None:
    """Plain digits that `float` and `Decimal` both read; None for an empty cell."""
    text = normalise(str(value))
    if text in _NOTHING:
        return None
    if not (found := _NUMBER.fullmatch(text)):
        raise RollcalError(f"{quoted(value)} is not a {what}. Write it like 24872 or 438.4.")
    return found[1].replace(",", "")
