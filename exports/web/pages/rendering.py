"""Fill a page's template, with the words and helpers that all pages share."""

import base64
import hashlib
import re
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from rollcal.exports import titles
from rollcal.exports.links import in_language, product_page
from rollcal.language import MONTHS, WEEKDAYS, capitalised, show_day
from rollcal.messages import ENGLISH, LANGUAGES, Language, Text, tr, tr_in, tr_plural
from rollcal.reference import Reference

GENERATOR = '<meta name="generator" content="rollcal">'

_TEMPLATES = Path(__file__).parent.with_name("templates")
_ADDRESS = re.compile(r"(?:([^;<\s][^;<]*?) <)?(https?://[^\s<>;]+)>?")


def static(name: str) -> Markup:
    """Returns one of our own scripts or style sheets."""
    return Markup((_TEMPLATES / name).read_text(encoding="utf-8"))


def script_hash(script: str) -> str:
    """Returns the name by which a content security policy allows a script."""
    return f"sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}"


_STYLE, _SCRIPT = static("style.css"), static("script.js")
SCRIPT_HASH = script_hash(_SCRIPT)


def render(
    template: str, reference: Reference, lang: Language, page: str | None = None, **values: Any
) -> bytes:
    """Returns a page. `page` is its path within its language; an answer to a form has none."""

    def say(text: Text) -> str:
        return text.of(lang)

    root = "../" * in_language(page, lang).count("/") if page else ""
    home = root + in_language("", lang)
    names = {each: tr_in("this language's own name", "English").of(each) for each in LANGUAGES}
    return (
        _environment()
        .get_template(template)
        .render(
            lang=lang,
            other_lang=ENGLISH if lang == "ja" else "ja",  # a rule file's names are in these two
            languages=names,
            root=root,
            home=home,
            translations={each: root + in_language(page, each) for each in names if each != lang}
            if page
            else {},
            style=_STYLE,
            script=_SCRIPT,
            script_hash=SCRIPT_HASH,
            tr=lambda *ids, **own: say(tr(*ids, **own)),
            tr_in=lambda *ids, **own: say(tr_in(*ids, **own)),
            tr_plural=tr_plural,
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


def _linked(sources: str) -> Markup:
    """Returns citations, with each "Title <address>" or bare address as a link."""
    html, done = Markup(), 0
    for found in _ADDRESS.finditer(sources):
        link = Markup('<a href="{}">{}</a>').format(found[2], found[1] or found[2].split("/")[2])
        html, done = html + sources[done : found.start()] + link, found.end()
    return html + sources[done:]


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["linked"] = _linked
    return environment
