"""Read a price or an amount as people and spreadsheets write it."""

import re

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.messages import Text

_NUMBER = re.compile(
    r"[¥\\]? ?(-?(?:\d{1,3}(?:,\d{3})+|\d{1,15})(?:\.\d{0,20})?(?:e[-+]?0?\d)?) ?円?", re.ASCII
)
_NOTHING = ("", "-", "--", "ー", "nan", "n/a", "na", "null", "none", "<na>")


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
