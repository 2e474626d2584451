"""Text in two languages, and how days are shown in each."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from rollcal.errors import RollcalError, quoted

Language = Literal["en", "ja"]
LANGUAGES: tuple[Language, ...] = ("en", "ja")


class Text(NamedTuple):
    """The same words in English and Japanese."""

    en: str
    ja: str

    def of(self, lang: Language) -> str:
        if lang not in LANGUAGES:
            raise RollcalError(f"Unknown language {quoted(lang)}. Choose en or ja.")
        return self.ja if lang == "ja" else self.en

    def fill(self, **values: object) -> "Text":
        """Fill the {fields} in both languages; a Text value gives each side its own."""
        english, japanese = values, values.copy()
        for key, value in japanese.items():
            if isinstance(value, Text):
                english[key], japanese[key] = value
        return Text(self.en.format_map(english), self.ja.format_map(japanese))


# Spelt out because the standard library's names follow the locale.
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKDAYS = tuple(Text(en[:3], ja) for en, ja in zip(WEEKDAY_NAMES, "月火水木金土日", strict=True))
MONTHS = {n: Text(name[:3], f"{n}月") for n, name in enumerate(MONTH_NAMES, 1)}

_PLAIN_MARKS = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-") | {ord("’"): "'"}
_SEPARATORS = re.compile(r"[\s\-_・()\[\]\u200b\ufeff]+")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff]+")


def normalise(text: str) -> str:
    """Lower case and ordinary width, without the spaces around it."""
    return (
        unicodedata.normalize("NFKC", text)
        .translate(_PLAIN_MARKS)
        .casefold()
        .strip(" \t\r\n\u200b")
    )


def name_key(text: str) -> str:
    """What remains of a name when case, width and punctuation are set aside."""
    return _SEPARATORS.sub("", normalise(text))


def one_line(text: str) -> str:
    """A user's text without anything that a terminal or a feed would act on."""
    return _CONTROLS.sub(" ", text).strip()


def join(parts: list[Text], separator: Text = Text(", ", "、")) -> Text:  # noqa: B008
    return Text(separator.en.join(p.en for p in parts), separator.ja.join(p.ja for p in parts))


@lru_cache(maxsize=16384)
def show_day(day: date, lang: Language) -> str:
    weekday = WEEKDAYS[day.weekday()]
    return f"{day}({weekday.ja})" if lang == "ja" else f"{day} {weekday.en}"


@lru_cache(maxsize=16384)
def day_in_words(day: date) -> Text:
    return Text(show_day(day, "en"), show_day(day, "ja"))


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def ordinal(number: int) -> str:
    endings = {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{'th' if 10 < number % 100 < 14 else endings.get(number % 10, 'th')}"
