"""The pages that answer the server's forms."""

from rollcal import RollcalError
from rollcal.exports.ical.feeds import feed_title
from rollcal.exports.links import links_to
from rollcal.exports.web.pages.rendering import render
from rollcal.exports.web.queries import Query
from rollcal.messages import Language
from rollcal.reference import Reference

_MANY_PRODUCTS = 12


def custom_page(reference: Reference, query: Query, base: str) -> bytes:
    products = reference.select(query.products)
    title, text = feed_title(reference, products, query.lang), f"?{query.encode()}".rstrip("?")
    return render(
        "custom.html",
        reference,
        query.lang,
        is_large=len(products) > _MANY_PRODUCTS,
        title=title,
        links=links_to(f"{base}custom.ics{text}", title),
        query=text,
        is_served=True,
    )


def refusal_page(reference: Reference, lang: Language, error: RollcalError) -> bytes:
    return render("refusal.html", reference, lang, is_served=True, problem=error.of(lang))
