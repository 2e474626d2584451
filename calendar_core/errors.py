"""What rollcal raises and warns."""

import errno
import sys
import warnings
from collections.abc import Callable, Iterable

from rollcal.messages import ENGLISH, Language, Text, a_few, said, tr, tr_in

_MOST_CHOICES = 30
_MOST_LABELLED = 10
_SYSTEM_ERRORS = {
    errno.ENOENT: tr("No such file or directory"),
    errno.EACCES: tr("Permission denied"),
    errno.EISDIR: tr("Is a directory"),
    errno.ENOTDIR: tr("Not a directory"),
    errno.ENOSPC: tr("No space left on device"),
    errno.EROFS: tr("Read-only file system"),
    errno.EADDRINUSE: tr("Address already in use"),
}


class _Worded(Exception):
    """Takes a Text, or what `tr` takes. `str` gives its English."""

    def __init__(self, message: Text | str = "", /, **values: object) -> None:
        self._words = tr(message, **values) if isinstance(message, str) else message
        super().__init__(self._words.of(ENGLISH))

    def of(self, lang: Language) -> str:
        """Returns the message in a language."""
        return self._words.of(lang)


class RollcalError(_Worded, ValueError):
    """Bad input. The message names the cause and the cure."""


class RuleError(RollcalError):
    """A fault in a rule file. The message names the file and the key."""


class OutOfRangeError(RollcalError):
    """The question is about a time for which the rules are not known."""


class FileInUse(RollcalError):
    """Another program holds a file open, as far as can be told."""


class PolicyError(RollcalError):
    """A roll policy cannot apply to a product."""

    def __init__(self, policy: Text | str, product: Text | str, reason: Text | str) -> None:
        self._parts = policy, product, reason
        super().__init__(
            tr(
                "The {policy} policy cannot apply to {product}: {reason}.",
                policy=policy,
                product=product,
                reason=reason,
            )
        )
        self.args = self.policy, self.product, self.reason = tuple(
            str(said(part, ENGLISH)) for part in self._parts
        )

    def __str__(self) -> str:
        return self.of(ENGLISH)


class Note(_Worded, UserWarning):
    """An answer is partial, or rests on something that the caller should know."""


class PressingNote(Note):
    """An input is old, or part of it was not used, so even an empty answer may be wrong."""


def reason_of(error: PolicyError) -> Text | str:
    """Returns a refusal's reason alone, not yet worded."""
    return error._parts[2]


def note(message: Text | str, kind: type[Note] = Note, /, **values: object) -> None:
    """Warn, pointing at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rollcal."):
        frame, level = frame.f_back, level + 1
    warnings.warn(kind(message, **values), stacklevel=level)


def quoted(value: object, longest: int = 40) -> str:
    """Returns a user's value as a message shows it: short, on one line, in quotes."""
    text = str(value).replace("\u3000", " ")  # which `repr` would spell out
    return repr(text if len(text) <= longest else text[: longest - 3] + "...")


def at(where: object, problem: Text) -> Text:
    """Returns a problem with its place before it."""
    return tr_in("a place and its problem", "{where}: {problem}", where=where, problem=problem)


def on_line(where: object, line: int) -> Text:
    return tr("{where}, line {line}", where=where, line=line)


def cause_of(error: Exception) -> Text | str:
    """Returns what the operating system said, in our own words where it is common."""
    said_by_it = str(getattr(error, "strerror", None) or error).partition(" (")[0]
    return _SYSTEM_ERRORS.get(getattr(error, "errno", 0), said_by_it)


def close_to(word: str, choices: Iterable[str]) -> list[str]:
    from difflib import get_close_matches

    return get_close_matches(word[:40], choices, n=1)


def suggestion(word: str, choices: Iterable[str], label: Callable[[str], Text | str] = str) -> Text:
    """Returns the cure for a word that is not among the choices. `label` names a few of them."""
    known = list(choices)
    if close := close_to(word, known):
        return tr("Did you mean {likely}?", likely=label(close[0]))
    shown = map(label if len(known) <= _MOST_LABELLED else str, known)
    return tr("Choose from {choices}.", choices=a_few(shown, _MOST_CHOICES))
