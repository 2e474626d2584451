"""What rollcal raises and warns."""

import sys
import warnings
from collections.abc import Iterable


class RollcalError(ValueError):
    """Bad input. The message names the cause and the cure."""


class RuleError(RollcalError):
    """A fault in a rule file. The message names the file and the key."""


class OutOfRangeError(RollcalError):
    """The question is about a time for which the rules are not known."""


class PolicyError(RollcalError):
    """A roll policy cannot apply to a product."""

    def __init__(self, policy: str, product: str, reason: str) -> None:
        super().__init__(policy, product, reason)
        self.policy = policy
        self.product = product
        self.reason = reason

    def __str__(self) -> str:
        return f"The {self.policy} policy cannot apply to {self.product}: {self.reason}."


class Note(UserWarning):
    """An answer is partial, or rests on something that the caller should know."""


def note(message: str) -> None:
    """Warn, pointing at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rollcal."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Note, stacklevel=level)


def quoted(value: object) -> str:
    """A user's value as a message shows it: short, on one line, in quotes."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def close_to(word: str, choices: Iterable[str]) -> list[str]:
    from difflib import get_close_matches

    return get_close_matches(word[:40], choices, n=1)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The cure for a word that is not among the choices."""
    known = list(choices)
    if close := close_to(word, known):
        return f"Did you mean {close[0]}?"
    listed = ", ".join(known[:30]) + ", ..." * (len(known) > 30)
    return f"Choose from {listed}."
