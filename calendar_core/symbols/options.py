"""An option's side and strike, as they are written beside its underlying."""

import re
from typing import NamedTuple

from rollcal.errors import RollcalError
from rollcal.messages import Text, tr

PUT_CALL: dict[object, Text] = {"put": tr("put"), "call": tr("call")}
_STRIKE = r"(?P<strike>\d{1,3}(?:,\d{3})+|\d{1,9}(?:\.\d{1,4})?)"
_SIDE = r"(?P<side>put|call|プット|コール|p|c)"
# As in "… 60000 P", "… P60000" and "… プット 60000".
_TERMS = (
    re.compile(rf"[ _-]{_STRIKE}円?[ _-]?{_SIDE}$"),
    re.compile(rf"(?:[ _-]|(?<=[^\x00-\x7f])){_SIDE}[ _-]?{_STRIKE}円?$"),
)
# As in "… P2701-50000", which is how JPX's files of open interest name an option.
_AS_IN_OPEN_INTEREST = re.compile(rf" {_SIDE}(?P<month>\d{{4}})-{_STRIKE}$")
_SIDE_WORD = re.compile(r"\b(?:put|call)\b|プット|コール(?!レート|o/n)")
_OPTION_WORD = re.compile(r"オプション|(?<![a-z])(?:options?|op)(?![a-z])")


class OptionTerms(NamedTuple):
    is_option: bool = False
    put_call: str | None = None
    strike: float | None = None
    member: str | None = None
    """In a class of options, the underlying's code."""

    def joined(self, other: "OptionTerms") -> "OptionTerms":
        for ours, theirs in (self.put_call, other.put_call), (self.strike, other.strike):
            if ours and theirs and ours != theirs:
                raise RollcalError(
                    "The option is given as both {ours} and {theirs}. Correct one of them.",
                    ours=PUT_CALL.get(ours, ours),
                    theirs=PUT_CALL.get(theirs, theirs),
                )
        return OptionTerms(
            self.is_option or other.is_option,
            self.put_call or other.put_call,
            self.strike or other.strike,
            self.member or other.member,
        )


def split_option(text: str) -> tuple[str, OptionTerms]:
    """Returns a normalised symbol without its side and strike, and what they said."""
    side, strike = "", None
    text = _AS_IN_OPEN_INTEREST.sub(r" \g<month> \g<side> \g<strike>", text)
    if found := next(filter(None, (pattern.search(text) for pattern in _TERMS)), None):
        side, strike = found["side"], float(found["strike"].replace(",", ""))
        text = text[: found.start()]
    if found := _SIDE_WORD.search(text):
        side, text = found[0], _SIDE_WORD.sub(" ", text)
    put_call = None if not side else "put" if side[0] in "pプ" else "call"
    return " ".join(text.split()), OptionTerms(
        bool(side or _OPTION_WORD.search(text)), put_call, strike
    )


def without_option_word(text: str) -> str:
    return " ".join(_OPTION_WORD.sub(" ", text).split())
