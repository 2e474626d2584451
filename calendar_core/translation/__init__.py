"""Errors, notes and help in Japanese.

The code raises plain English, which is what a program sees. Where a person will read a message,
it is matched against the templates in `ja/`, and the values in it carry over to the translation.
"""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import NamedTuple

from rollcal.language import Language

# Fields that hold a list, and how its parts are joined in each language, the loosest first.
_LISTS = {"missing", "titles", "choices", "names", "products", "days", "kinds", "cause", "ids"}
_JOINS = {"; nor |; ": "、", " or ": "か", " and (?=['\"])": "と", r"(?<=\d\.) ": ""}
# Fields that hold ids, which are shown beside their Japanese names if there are only a few.
_IDS = {"product", "products", "policy", "likely", "ids"}
_MOST_NAMED = 10
# The field that holds a whole error, which may have a colon of its own.
_WRAPPED = "error"
# Fields that hold a user's own words, which are never translated.
_OWN_WORDS = {"path", "file", "files", "folder", "output", "sheet", "target"}
_SENTENCE_BREAK = re.compile(r"\. [A-Z']")
_QUOTED = re.compile(r"""(['"])(?:(?!\1)[^\\]|\\.)*\1""")

NameOf = Callable[[str], str | None]


class _Template(NamedTuple):
    literals: list[str]
    """The fixed words before, between and after the fields."""
    fields: list[str]
    japanese: str

    def values_in(self, text: str) -> dict[str, str] | None:
        first, *others = self.literals
        if not (text.startswith(first) and text.endswith(self.literals[-1])):
            return None
        values, start = {}, len(first)
        for number, (field, literal) in enumerate(zip(self.fields, others, strict=True), 1):
            quotation = _QUOTED.match(text, start)
            end = text.find(literal, quotation.end() if quotation else start)
            if number == len(others):
                end = len(text) - len(literal)
            if end < start:
                return None
            values[field], start = text[start:end], end + len(literal)
        return values if start == len(text) else None


def translated(message: str, lang: Language, name_of: NameOf | None = None) -> str:
    """Returns a message in a language. One without a translation stays as it is.

    `name_of` gives the Japanese name for the id of a product, a group or a policy.
    """
    return (_Translator(name_of).message(message) or message) if lang == "ja" else message


def catalogue() -> dict[str, str]:
    """Returns every English template with its Japanese."""
    paths = sorted(Path(__file__).with_name("ja").glob("*.toml"))
    return {en: ja for p in paths for en, ja in tomllib.loads(p.read_text("utf-8")).items()}


class _Translator(NamedTuple):
    name_of: NameOf | None

    def message(self, text: str) -> str | None:
        anchored, open_ended = _templates()
        return (
            self._by_template(text, anchored)
            or self._after_a_place(text)
            or self._by_template(text, open_ended)
        )

    def _after_a_place(self, text: str) -> str | None:
        """Many messages begin with where the fault is, as in "book.csv, line 3: ..."."""
        place, _, problem = text.partition(": ")
        japanese = self.message(problem) if " " in problem else None
        if japanese and ", " in place:
            place = self.message(place) or place
        return japanese and f"{place}: {japanese}"

    def _by_template(self, text: str, templates: list[_Template]) -> str | None:
        for template in templates:
            if (values := template.values_in(text)) is not None:
                japanese = {field: self._value(field, value) for field, value in values.items()}
                # A field that has swallowed an English sentence shows the template to be wrong.
                if not any(
                    _SENTENCE_BREAK.search(_QUOTED.sub("''", japanese[f]))
                    for f in values.keys() - _OWN_WORDS
                ):
                    return template.japanese.format(**japanese)
        return None

    def _value(self, field: str, text: str) -> str:
        if field in _OWN_WORDS or _QUOTED.fullmatch(text):
            return text
        if field in _LISTS and text not in _plain():
            for english, japanese in _JOINS.items():
                if len(parts := re.split(english, text)) > 1:
                    return japanese.join(self._value(field, part) for part in parts)
        if field in _IDS:
            ids = text.split(", ")
            return "、".join(map(self._with_name, ids) if len(ids) <= _MOST_NAMED else ids)
        return self.message(text) or text

    def _with_name(self, key: str) -> str:
        name = self.name_of(key) if self.name_of else None
        return f"{name}（{key}）" if name else key


@cache
def _plain() -> set[str]:
    return {template.literals[0] for template in _templates()[0] if not template.fields}


@cache
def _templates() -> tuple[list[_Template], list[_Template]]:
    """Those that begin with fixed words or a whole error, and the rest; the longest first."""
    templates = []
    for english, japanese in catalogue().items():
        literals, fields = [""], []
        for literal, field, _, _ in Formatter().parse(english):
            literals[-1] += literal
            if field:
                fields.append(field)
                literals.append("")
        templates.append(_Template(literals, fields, japanese))
    templates.sort(key=lambda template: -len("".join(template.literals)))
    open_ended = [t for t in templates if not t.literals[0] and t.fields[0] != _WRAPPED]
    return [t for t in templates if t not in open_ended], open_ended
