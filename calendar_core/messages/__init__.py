"""Words for people. A message carries its English and its values, and is worded once, at output.

The English is its id in the gettext catalogues beside this file, one to a language.
"""

from collections.abc import Callable, Iterable
from functools import cache, reduce
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple, Protocol

Language = str
ENGLISH = "en"
_CATALOGUES = Path(__file__).parent
LANGUAGES = (ENGLISH, *sorted(path.stem for path in _CATALOGUES.glob("*.po")))


class Text(Protocol):
    """Anything that can be said in any language."""

    def of(self, lang: Language, /) -> str: ...
    def __hash__(self) -> int: ...


class Name(NamedTuple):
    """Words that are data, as in a rule file. Any other language is given the English."""

    en: str
    ja: str

    def of(self, lang: Language) -> str:
        return self.ja if lang == "ja" else self.en


class Message(NamedTuple):
    """A template from the catalogue, and the values for its {fields}."""

    english: str
    values: tuple[tuple[str, Any], ...] = ()
    context: str = ""
    plural: str = ""

    def fill(self, **values: object) -> "Message":
        return Message(self.english, (*self.values, *values.items()), self.context, self.plural)

    def of(self, lang: Language) -> str:
        """Returns the words. Without values they are the template as it stands, braces and all."""
        if self.plural:
            count = dict(self.values)["count"]
            template = _catalogue(lang).ngettext(self.english, self.plural, count)
        else:
            template = self.english if lang == ENGLISH else _template(*self[::2], lang)
        if not self.values:
            return template
        try:
            return template.format_map({key: said(value, lang) for key, value in self.values})
        except (LookupError, ValueError):
            if lang == ENGLISH:
                raise
            return self.of(ENGLISH)  # a translator's slip must not hide a deadline


class _Composed(NamedTuple):
    """Words that a function makes of other words, once the language is known."""

    make: Callable[..., str]
    parts: tuple[object, ...]

    def of(self, lang: Language) -> str:
        return self.make(*[said(part, lang) for part in self.parts])


class EnglishOr(NamedTuple):
    """For the few things in which other languages say more or less than English does."""

    english: Text | str
    translated: Text

    def of(self, lang: Language) -> str:
        return str(said(self.english if lang == ENGLISH else self.translated, lang))


class Remembered:
    """Words that thousands of rows share, and so are worked out once in each language."""

    def __init__(self, words: Text) -> None:
        self.of = cache(words.of)


def tr(english: str, /, **values: object) -> Message:
    return Message(english, tuple(values.items()))


def tr_in(context: str, english: str, /, **values: object) -> Message:
    """Returns a message with a context, which tells apart words that are alike only in English."""
    return Message(english, tuple(values.items()), context)


def tr_plural(one: str, many: str, /, count: int, **values: object) -> Message:
    return Message(one, (("count", count), *values.items()), plural=many)


def said(value: Any, lang: Language) -> Any:
    """Returns a Text in a language, and any other value, such as a user's words, as it is."""
    return value.of(lang) if hasattr(value, "of") else value


def edited(edit: Callable[[str], str], words: Text | str) -> Text:
    return _Composed(edit, (words,))


# A list is made from pairs, as in the Unicode CLDR.
COMMAS = tr("{first}, {second}")
SEMICOLONS = tr("{first}; {second}")
SLASHES = tr("{first}/{second}")
AND = tr("{first} and {second}")
OR = tr("{first} or {second}")
SENTENCES = tr_in("two sentences", "{first} {second}")


def join(parts: Iterable[object], pattern: Message = COMMAS) -> Text:
    return _Composed(_joined, (pattern, *parts))


def a_few(parts: Iterable[object], most: int) -> Text:
    """Returns a list that stops after `most`, and counts the rest."""
    every = list(parts)
    if len(every) <= most:
        return join(every)
    return tr("{names} and {count} more", names=join(every[:most]), count=len(every) - most)


def _joined(pattern: str, *parts: object) -> str:
    return str(reduce(lambda a, b: pattern.format(first=a, second=b), parts)) if parts else ""


@cache
def _template(english: str, context: str, lang: Language) -> str:
    catalogue = _catalogue(lang)
    return catalogue.pgettext(context, english) if context else catalogue.gettext(english)


@cache
def _catalogue(lang: Language) -> NullTranslations:
    """Returns a language's catalogue, compiled as it is read so that it is never stale."""
    if lang == ENGLISH or lang not in LANGUAGES:
        return NullTranslations()
    import polib

    return GNUTranslations(BytesIO(polib.pofile(str(_CATALOGUES / f"{lang}.po")).to_binary()))
