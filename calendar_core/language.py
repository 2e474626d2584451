"""How days and ids are worded, and how what people type is made comparable."""

import re
import unicodedata
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted
from rollcal.messages import LANGUAGES, OR, EnglishOr, Language, Name, Text, join, tr, tr_plural

# Spelt out because the standard library's names follow the locale.
MONTH_NAMES = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WEEKDAYS = tr("Mon"), tr("Tue"), tr("Wed"), tr("Thu"), tr("Fri"), tr("Sat"), tr("Sun")
FULL_WEEKDAYS = (
    *(tr("Monday"), tr("Tuesday"), tr("Wednesday"), tr("Thursday")),
    *(tr("Friday"), tr("Saturday"), tr("Sunday")),
)
_MONTHS = (
    *(tr("Jan"), tr("Feb"), tr("Mar"), tr("Apr"), tr("May"), tr("Jun")),
    *(tr("Jul"), tr("Aug"), tr("Sep"), tr("Oct"), tr("Nov"), tr("Dec")),
)
MONTHS = dict(enumerate(_MONTHS, 1))

_PLAIN_MARKS = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-") | {ord("’"): "'"}
_SEPARATORS = re.compile(r"[\s\-_・®()\[\]\u200b\ufeff]+")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\ud800-\udfff]+")


def normalise(text: str) -> str:
    """Returns text in lower case and ordinary width, without the spaces around it."""
    return (
        unicodedata.normalize("NFKC", text)
        .translate(_PLAIN_MARKS)
        .casefold()
        .strip(" \t\r\n\u200b")
    )


def name_key(text: str) -> str:
    """Returns what remains of a name when case, width and punctuation are set aside."""
    return _SEPARATORS.sub("", normalise(text))


def one_line(text: str) -> str:
    """Returns a user's text without anything that a terminal or a feed would act on."""
    return _CONTROLS.sub(" ", text).strip()


def checked_language(lang: Language) -> Language:
    if lang not in LANGUAGES:
        raise RollcalError(
            "Unknown language {lang}. Choose {choices}.",
            lang=quoted(lang),
            choices=join(LANGUAGES, OR),
        )
    return lang


def labelled(id: str, name: Text) -> Text:
    """Returns an id as a message shows it. Ids are English, so other languages add the name."""
    return EnglishOr(id, tr("{name} ({id})", name=name, id=id))


@lru_cache(maxsize=16384)
def show_day(day: date, lang: Language) -> str:
    return tr("{day} {weekday}", day=day, weekday=WEEKDAYS[day.weekday()]).of(lang)


class DayInWords(NamedTuple):
    """A date with its weekday, as a message's value."""

    day: date

    def of(self, lang: Language) -> str:
        return show_day(self.day, lang)


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def month_in_words(as_of: str) -> Text:
    """Returns the time that a figure dates from: a month like 2019-05, or a rule file's words."""
    if not (found := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", as_of, re.ASCII)):
        return Name(as_of, as_of)
    return EnglishOr(as_of, tr("{month} {year}", month=MONTHS[int(found[2])], year=found[1]))


def lots_in_words(lots: int) -> Text:
    return tr_plural("{count:,} lot", "{count:,} lots", lots)


def held_lots(side: str, lots: int) -> Text:
    """Returns lots with the side that is held, which is not the side of an order for them."""
    return (tr("long {lots:,}") if side == "long" else tr("short {lots:,}")).fill(lots=lots)


def ordinal(number: int) -> Text:
    endings = {1: tr("{number}st"), 2: tr("{number}nd"), 3: tr("{number}rd")}
    return endings.get(0 if 10 < number % 100 < 14 else number % 10, tr("{number}th")).fill(
        number=number
    )
