"""The site's pages: gather what they show, and fill the templates."""

import tomllib
from contextlib import suppress
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from rollcal import Contract, Product
from rollcal.date_ranges import DateRange
from rollcal.errors import PolicyError, RollcalError
from rollcal.exports import titles
from rollcal.exports.ical.feeds import feed_title
from rollcal.exports.web.links import Links, links_to
from rollcal.exports.web.queries import Query
from rollcal.exports.web.site import SiteFile, expiries_only
from rollcal.exports.web.timeline import Timeline, timeline_of
from rollcal.language import MONTHS, WEEKDAYS, Language, Text, show_day
from rollcal.reference import (
    DEFAULT_KINDS,
    DEFAULT_POLICY,
    Profile,
    Reference,
    Rollover,
)

GENERATOR = '<meta name="generator" content="rollcal">'

_TEMPLATES = Path(__file__).with_name("templates")
_NEXT_EXPIRIES = 10
_MANY_PRODUCTS = 12


class ProductView(NamedTuple):
    product: Product
    profile: Profile
    contracts: list[Contract]
    rolls: dict[str, Rollover]
    benchmark: str | None
    timeline: Timeline | None


class YearRow(NamedTuple):
    title: Text
    months: list[list[Contract]]


def render_page(
    reference: Reference, today: date, lang: Language, base: str | None, with_form: bool = False
) -> bytes:
    groups = {
        group: [_product_view(reference, product, today) for product in about.products]
        for group, about in reference.groups.items()
    }

    def subscribe(name: str) -> Links | None:
        title = feed_title(reference, reference.select(name), lang)
        return links_to(base + SiteFile(name, lang, "ics").path, title) if base else None

    return _render(
        "index.html",
        reference,
        lang,
        root="../" if lang == "ja" else "",
        today=today,
        days_left=partial(reference.calendar.business_days.count, today),
        expiries=_next_expiries([view for views in groups.values() for view in views]),
        groups=groups,
        years={year: _year_table(reference, year) for year in (today.year, today.year + 1)},
        subscribe=subscribe,
        feed_path=lambda name: SiteFile(name, lang, "ics").path,
        expiries_only=partial(expiries_only, reference),
        with_form=with_form,
    )


def render_custom(reference: Reference, query: Query, base: str) -> bytes:
    title = feed_title(reference, reference.select(query.products), query.lang)
    text = f"?{query.encode()}".rstrip("?")
    links = links_to(f"{base}custom.ics{text}", title)
    return _render(
        "custom.html",
        reference,
        query.lang,
        is_large=len(reference.select(query.products)) > _MANY_PRODUCTS,
        title=title,
        links=links,
        query=text,
    )


def render_refusal(reference: Reference, lang: Language, error: RollcalError) -> str:
    return _render("custom.html", reference, lang, links=None, problem=str(error)).decode()


def _render(template: str, reference: Reference, lang: Language, **values: Any) -> bytes:
    def say(text: Text) -> str:
        return text.of(lang)

    page = (
        _environment()
        .get_template(template)
        .render(
            lang=lang,
            words={key: both[lang] for key, both in _words().items()},
            say=say,
            show_day=partial(show_day, lang=lang),
            weekday=lambda day: say(WEEKDAYS[day.weekday()]),
            month_title=lambda c: say(titles.month_title(reference, c.product, c.contract)),
            products_title=lambda contracts: say(
                titles.products_title(reference, (c.product for c in contracts))
            ),
            is_physical=lambda contract: reference.profile(contract.product).physical,
            reference=reference,
            month_names=MONTHS,
            kind_names=titles.KIND_NAMES,
            default_kinds=DEFAULT_KINDS,
            **values,
        )
    )
    return page.encode()


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads((_TEMPLATES / "words.toml").read_text(encoding="utf-8"))


def _product_view(reference: Reference, product: str, today: date) -> ProductView:
    listed = list(reference.contracts({product: DateRange(today, today)}))
    rolls, benchmark = {}, None
    with suppress(PolicyError):
        plan = reference.roll_plan(product, reference.policy(DEFAULT_POLICY))
        rolls = {
            rollover.old.contract: rollover for rollover in map(plan.leaving, listed) if rollover
        }
        held = plan.held_on(today) if listed else None
        benchmark = held.contract if held else None
    timeline = timeline_of(listed, rolls, today) if listed else None
    return ProductView(
        reference.calendar.products(product)[0],
        reference.profile(product),
        listed,
        rolls,
        benchmark,
        timeline,
    )


def _expiry(contract: Contract) -> tuple[date, str, bool]:
    provisional = "last_trading_day" in contract.provisional_dates
    return contract.last_trading_day, contract.contract_month, provisional


def _next_expiries(views: list[ProductView]) -> list[list[Contract]]:
    about = {view.product.product: view.product for view in views}
    listed = sorted((c for view in views for c in view.contracts), key=lambda c: c.last_trading_day)
    rows = titles.alike(
        listed, lambda c: (_expiry(c), about[c.product].group, about[c.product].physical_delivery)
    )
    # The last day shown is shown whole.
    last_day = max((row[0].last_trading_day for row in rows[:_NEXT_EXPIRIES]), default=date.min)
    return [row for row in rows if row[0].last_trading_day <= last_day]


def _year_table(reference: Reference, year: int) -> list[YearRow]:
    horizon = DateRange(date(year, 1, 1), date(year, 12, 31))
    expiring = [
        [c for c in reference.contracts({product: horizon}) if c.last_trading_day.year == year]
        for product in reference.select()
    ]
    return [
        YearRow(
            titles.products_title(reference, (contracts[0].product for contracts in same)),
            [[c for c in same[0] if c.last_trading_day.month == month] for month in MONTHS],
        )
        for same in titles.alike(filter(None, expiring), lambda row: tuple(map(_expiry, row)))
    ]
