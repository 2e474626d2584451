"""Fill a page's template, with the words and helpers that all pages share."""

import base64
import hashlib
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from rollcal.exports import titles
from rollcal.exports.links import in_language, product_page
from rollcal.exports.web.pages.agenda import month_page
from rollcal.exports.web.pages.prose import Prose
from rollcal.language import MONTHS, WEEKDAYS, capitalised
from rollcal.messages import ENGLISH, LANGUAGES, Language, Text, tr, tr_in, tr_plural
from rollcal.reference import Reference

GENERATOR = '<meta name="generator" content="rollcal">'

TEMPLATES = Path(__file__).parent.with_name("templates")
SCRIPTS = TEMPLATES.with_name("scripts")


def script_hash(script: str) -> str:
    """Returns the name by which a content security policy allows a script."""
    return f"sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}"


_STYLE = Markup((TEMPLATES / "style.css").read_text(encoding="utf-8"))
# These stand in the page itself, so that a page is one file, and works from a disk too.
_PAGE_SCRIPTS = {
    path.stem: Markup(path.read_text(encoding="utf-8"))
    for path in sorted(SCRIPTS.glob("pages/*.js"))
}
SCRIPT_HASHES = " ".join(f"'{script_hash(script)}'" for script in _PAGE_SCRIPTS.values())


def _page_scripts(*names: str) -> Markup:
    element = Markup('<script type="module">{}</script>')
    return Markup("\n").join(element.format(_PAGE_SCRIPTS[name]) for name in names)


def render(
    template: str,
    reference: Reference,
    lang: Language,
    page: str = "",
    *,
    today: date | None = None,
    is_served: bool = False,
    has_advice: bool = False,
    **values: Any,
) -> bytes:
    """Returns a page. `page` is its path within its language; an answer to a form has none."""

    def say(text: Text) -> str:
        return text.of(lang)

    prose = Prose(reference, lang, today)
    root = "../" * in_language(page, lang).count("/") if page else ""
    home = root + in_language("", lang)
    names = {each: tr_in("this language's own name", "English").of(each) for each in LANGUAGES}
    return (
        _environment()
        .get_template(template)
        .render(
            lang=lang,
            page=page,
            today=today,
            checked_through=reference.calendar.checked_through,
            is_served=is_served,
            has_advice=has_advice,
            this_month=month_page(today) if today else "year.html",
            month_page=month_page,
            offers_in={each: tr("Read this in English").of(each) for each in LANGUAGES},
            other_lang=ENGLISH if lang == "ja" else "ja",  # a rule file's names are in these two
            languages=names,
            root=root,
            home=home,
            translations={each: root + in_language(page, each) for each in names if each != lang}
            if page
            else {},
            style=_STYLE,
            page_scripts=_page_scripts,
            script_hashes=Markup(SCRIPT_HASHES),
            tr=lambda *ids, **own: say(tr(*ids, **own)),
            tr_in=lambda *ids, **own: say(tr_in(*ids, **own)),
            tr_plural=tr_plural,
            say=say,
            capitalised=capitalised,
            day=prose.day,
            sentence=prose.sentence,
            sources=prose.sources,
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
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
