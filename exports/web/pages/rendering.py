"""Fill a page's template, with the words and helpers that all pages share."""

import base64
import hashlib
import tomllib
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from rollcal.exports import titles
from rollcal.exports.links import in_language, product_page
from rollcal.language import MONTHS, WEEKDAYS, Language, Text, capitalised, show_day
from rollcal.reference import Reference

GENERATOR = '<meta name="generator" content="rollcal">'

_TEMPLATES = Path(__file__).parent.with_name("templates")
_STYLE, _SCRIPT = (
    (_TEMPLATES / name).read_text(encoding="utf-8") for name in ("style.css", "script.js")
)
SCRIPT_HASH = f"sha256-{base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()}"


def render(
    template: str, reference: Reference, lang: Language, page: str | None = None, **values: Any
) -> bytes:
    """`page` is the path within its language. An answer to a form has none, and is at the root."""

    def say(text: Text) -> str:
        return text.of(lang)

    root = "../" * in_language(page, lang).count("/") if page else ""
    home = root + in_language("", lang)
    other: Language = "en" if lang == "ja" else "ja"
    return (
        _environment()
        .get_template(template)
        .render(
            lang=lang,
            other_lang=other,
            root=root,
            home=home,
            translation=page and root + in_language(page, other),
            style=Markup(_STYLE),
            script=Markup(_SCRIPT),
            words=_words(lang),
            say=say,
            capitalised=capitalised,
            show_day=partial(show_day, lang=lang),
            weekdays=[say(weekday) for weekday in WEEKDAYS],
            month_names=MONTHS,
            kind_names=titles.KIND_NAMES,
            reference=reference,
            product_link=lambda product: home + product_page(product),
            month_title=cache(
                lambda product, contract: say(titles.month_title(reference, product, contract))
            ),
            **values,
        )
        .encode()
    )


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


@cache
def _words(lang: Language) -> dict[str, str]:
    both = tomllib.loads((_TEMPLATES / "words.toml").read_text(encoding="utf-8"))
    return {key: words[lang] for key, words in both.items()}
