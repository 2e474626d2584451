"""What the server's addresses hold: pages, feeds and tables, made on demand and then cached."""

import asyncio
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from rollcal.date_ranges import DateRange
from rollcal.exports.csv_json import to_csv, to_json
from rollcal.exports.horizons import horizons_of, moving_horizon
from rollcal.exports.ical.feeds import FEED_KINDS, days_table
from rollcal.exports.web.editions import Editions
from rollcal.exports.web.pages import Pages
from rollcal.exports.web.pages.answers import custom_page
from rollcal.exports.web.queries import FEED_KEYS, TABLE_KEYS, Parameters, Query, read_query
from rollcal.exports.web.responses import Resource, ResourceCache
from rollcal.exports.web.site import Site, SiteFile, subjects_of
from rollcal.records import Records
from rollcal.reference import DEFAULT_KINDS, Reference

_MAKERS = 16


class Resources:
    def __init__(self, reference: Reference, state: Path | None, base: str | None) -> None:
        self._reference = reference
        self._subjects = subjects_of(reference)
        self._editions = Editions(state)
        # Feeds link only to an address that was given: one taken from a request could be anyone's.
        self._site = lru_cache(maxsize=1)(lambda today: Site(reference, today, base))
        self._cache = ResourceCache()
        self._threads = ThreadPoolExecutor(_MAKERS)
        self._under_way: dict[Hashable, Future[Resource]] = {}

    async def get(self, make: Callable[..., Resource], *arguments: Hashable) -> Resource:
        """Made once however many ask, and in a thread, so that a slow one holds up no other."""
        key = make, *arguments
        if resource := self._cache.get(key):
            return resource
        if not (making := self._under_way.get(key)):
            making = self._threads.submit(
                lambda: self._cache.get(key) or self._cache.add(key, make(*arguments))
            )
            self._under_way[key] = making
            making.add_done_callback(lambda _: self._under_way.pop(key, None))
        return await asyncio.shield(asyncio.wrap_future(making))

    def has(self, file: SiteFile) -> bool:
        subject = self._subjects.get(file.name)
        return (
            (file.ending == "ics" or not subject.is_digest) if subject else self._editions.has(file)
        )

    def page(self, today: date, path: str, base: str, search: str) -> Resource:
        return Resource(
            Pages(self._reference, today, base, is_served=True).render(path, search), "html"
        )

    def data_package(self, today: date) -> Resource:
        return Resource(self._site(today).data_package(), "json")

    def custom_page(self, parameters: Parameters, base: str, today: date) -> Resource:
        query = read_query(self._reference, parameters, FEED_KEYS)
        return Resource(custom_page(self._reference, query, base, today), "html")

    def custom(self, today: date, ending: str, parameters: Parameters) -> Resource:
        kinds = FEED_KINDS if ending == "ics" else DEFAULT_KINDS
        query = read_query(self._reference, parameters, _keys(ending), kinds=kinds)
        return self._by_query(today, ending, query)

    def file(self, today: date, file: SiteFile, parameters: Parameters) -> Resource:
        site, subject = self._site(today), self._subjects.get(file.name)
        if not (parameters and subject):
            is_feed = file.ending == "ics"
            return Resource(
                self._editions.site_feed(site, file) if is_feed else site.content(file), file.ending
            )
        if subject.products is None:
            keys = (
                ("lang", "reminders") if file.ending == "ics" else ("lang", "from", "to", "excel")
            )
            query = read_query(self._reference, parameters, keys, lang=file.lang)
            if file.ending == "ics":
                return Resource(self._editions.custom_days(site, file, query), "ics")
            found = days_table(
                self._reference, file.name, DateRange(*_days(query, today)), query.lang
            )
            return _table(found, file.ending, query)
        kinds = subject.kinds if file.ending == "ics" else DEFAULT_KINDS
        query = read_query(
            self._reference, parameters, _keys(file.ending), (subject.products,), file.lang, kinds
        )
        if subject.is_digest:
            return Resource(self._editions.custom_digest(site, subject.products, query), "ics")
        return self._by_query(today, file.ending, query)

    def _by_query(self, today: date, ending: str, query: Query) -> Resource:
        if ending == "ics":
            return Resource(self._editions.custom_feed(self._site(today), query), ending)
        calendar, (start, end) = self._reference.calendar, _days(query, today)
        found: Records[Any]
        if query.table == "events":
            found = calendar.events(
                query.products, start=start, end=end, kinds=query.kinds, policy=query.policy
            )
        elif query.table == "rolls":
            found = calendar.rolls(query.products, start=start, end=end, policy=query.policy)
        else:
            horizons = horizons_of(self._reference, query.products, today, query.start, query.end)
            found = self._reference.contracts(horizons, query.timed)
        return _table(found, ending, query)


def _days(query: Query, today: date) -> tuple[date, date]:
    return (query.start, query.end) if query.start and query.end else moving_horizon(today)


def _table(found: Records[Any], ending: str, query: Query) -> Resource:
    return Resource(to_csv(found, excel=query.excel) if ending == "csv" else to_json(found), ending)


def _keys(ending: str) -> tuple[str, ...]:
    return FEED_KEYS if ending == "ics" else TABLE_KEYS
