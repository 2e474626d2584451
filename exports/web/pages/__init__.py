"""The site's pages, by path."""

from datetime import date
from functools import cached_property
from typing import Any

from rollcal.contract_months import add_months
from rollcal.exports.links import in_language, language_in, product_page
from rollcal.exports.web.pages.agenda import (
    DEADLINES,
    Agenda,
    from_today,
    month_page,
    months_around,
)
from rollcal.exports.web.pages.front import front_values
from rollcal.exports.web.pages.product import product_values
from rollcal.exports.web.pages.rendering import render
from rollcal.exports.web.pages.subscribing import Offers
from rollcal.messages import LANGUAGES
from rollcal.reference import Reference


class Pages:
    """One day's pages. Those that are served have forms, which a static copy could not answer."""

    def __init__(
        self,
        reference: Reference,
        today: date,
        base: str | None,
        is_served: bool = False,
        has_advice: bool = False,
    ) -> None:
        self._reference = reference
        self._today = today
        self._base = base
        self._is_served = is_served
        self._has_advice = has_advice
        self._months = {month_page(month): month for month in months_around(today)}
        self._products = {product_page(product): product for product in reference.select()}

    def paths(self) -> list[str]:
        own = "index.html", "year.html", *self._months, *self._products
        return [in_language(path, lang) for lang in LANGUAGES for path in own]

    def render(self, path: str, search: str = "") -> bytes:
        reference, today = self._reference, self._today
        lang, page = language_in(path)
        if page in self._products:
            template, values = (
                "product.html",
                product_values(reference, today, lang, self._products[page]),
            )
        elif page in self._months:
            template, values = "month.html", self._month_values(self._months[page])
        elif page == "year.html":
            template, values = page, self._year_values()
        else:
            template, values = page, front_values(reference, search, self._agenda)
        return render(
            template,
            reference,
            lang,
            page,
            today=today,
            offers=Offers(reference, self._base, lang),
            is_served=self._is_served,
            has_advice=self._has_advice,
            **values,
        )

    def _month_values(self, month: date) -> dict[str, Any]:
        before, after = (month_page(add_months(month, count)) for count in (-1, 1))
        return {
            "month": month,
            "days": self._agenda.days_of(month),
            "before": before in self._months and before,
            "after": after in self._months and after,
        }

    def _year_values(self) -> dict[str, Any]:
        days = {month: self._agenda.days_of(month, DEADLINES) for month in self._months.values()}
        return {"months": {month: from_today(own, self._today) for month, own in days.items()}}

    @cached_property
    def _agenda(self) -> Agenda:
        return Agenda(self._reference, self._today)
