"""What a heading or a sheet's name says of the rows under it."""

import re
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from rollcal.language import normalise
from rollcal.reading.cell_text import word_key
from rollcal.reading.written_days import DAY_IN_A_TEXT, days_mentioned
from rollcal.rulebook.layouts import Layout, is_a_word, pattern_of

_DEFAULT_SHEET = re.compile(r"(sheet|シート|table|表) ?\d*")


class Heading(NamedTuple):
    """For "Short positions as of 2026-12-24", the side is short, and there is no unknown word."""

    text: str = ""
    side: str | None = None
    account: str | None = None
    product: str | None = None
    """As it is written. It may be a group."""
    days: frozenset[date] = frozenset()
    has_unknown_words: bool = False

    @property
    def subjects(self) -> list[str]:
        return [name for name in ("side", "account", "product", "days") if getattr(self, name)]


NO_HEADING = Heading()


def read_heading(text: str, layout: Layout, is_a_product: Callable[[str], bool]) -> Heading:
    rest = normalise(text[:500])
    if _DEFAULT_SHEET.fullmatch(rest):
        return NO_HEADING
    side = _side_given(rest, layout)
    if account := layout.patterns["account_title"].match(text[:200]):
        rest = ""
    rest = layout.patterns["as_of"].sub(" ", DAY_IN_A_TEXT.sub(" ", rest))
    # A product's own name may hold a harmless word, so it is looked for before they go too.
    # A bare name means JPX's product, so naming JPX adds nothing. Any other exchange does.
    ours = (word for word, exchange in layout.words["exchange"].items() if exchange == "OSE")
    words = *layout.harmless_words, *ours, *(layout.words["side"] if side else ())
    names = [
        re.sub(r"[\W_]+", " ", each).strip() for each in (rest, pattern_of(words).sub(" ", rest))
    ]
    product = next((name for name in names if is_a_word(name) and is_a_product(name)), None)
    days = frozenset(days_mentioned(text))
    return Heading(
        text,
        side,
        account and next(filter(None, account.groups()), None),
        product,
        days,
        bool(names[1] and not product),
    )


def _side_given(text: str, layout: Layout) -> str | None:
    """A heading gives a side in so many words. 売約 only mentions one, and its hedge is long."""
    sides = layout.words["side"]
    if is_a_word(text) and word_key(text) in sides:
        return sides[word_key(text)]
    mentioned = layout.sides_mentioned(text)
    spaced = re.sub(r"(?<=\w)(?=[ァ-ヶ])|(?<=[ァ-ー])(?=[一-龠])|_", " ", text)
    words = (word for word in sides if len(word) > 1)
    has_a_word = pattern_of(tuple(words)).search(text.replace("_", " ")) or any(
        is_a_word(word) and word in sides for word in re.findall(r"\w+", spaced)
    )
    return mentioned.pop() if len(mentioned) == 1 and has_a_word else None
