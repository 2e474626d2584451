"""The server's feeds, each carried forward from the edition that it last served."""

import logging
from collections import defaultdict
from datetime import date
from functools import lru_cache
from pathlib import Path
from threading import Lock

from rollcal.date_ranges import USUAL_FIRST_DAY
from rollcal.errors import RollcalError
from rollcal.exports.horizons import horizons_of
from rollcal.exports.ical.entries import Style, topic_of
from rollcal.exports.ical.feeds import Edition, Feed, feed_title
from rollcal.exports.ical.reminders import with_reminders
from rollcal.exports.ical.revisions import start_of
from rollcal.exports.ical.rfc5545 import Entry, write_feed
from rollcal.exports.web.queries import Query
from rollcal.exports.web.site import Site, SiteFile
from rollcal.files import read_bytes, write_bytes
from rollcal.reference import KINDS

log = logging.getLogger("rollcal")


class Editions:
    """Without a folder, or where it cannot be written, editions last only until a restart.

    A feed chosen by query is cut from editions of every kind of event, so that the files kept do
    not grow with the queries.
    """

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._locks: defaultdict[str, Lock] = defaultdict(Lock)
        self._of_product = lru_cache(maxsize=128)(self._revise_product)

    def has(self, file: SiteFile) -> bool:
        return bool(self._folder and (self._folder / file.path).is_file())

    def site_feed(self, site: Site, file: SiteFile) -> bytes:
        return self._next_edition(file.path, site.today, site.feed(file), file.path).content

    def custom_feed(self, site: Site, query: Query) -> bytes:
        style = Style(query.lang, query.timed, query.long_windows, site.base)
        horizons = horizons_of(site.reference, query.products, site.today)
        entries = [
            entry
            for product, horizon in horizons.items()
            for entry in self._of_product(site, product, query.policy, style)
            if entry.last_day >= horizon.start
        ]
        return _cut(entries, query, feed_title(site.reference, horizons, query.lang))

    def custom_digest(self, site: Site, group: str, query: Query) -> bytes:
        horizons, policy = (
            horizons_of(site.reference, group, site.today),
            site.reference.policy(query.policy),
        )
        feed = site.feeds.digest(horizons, KINDS, policy, Style(query.lang, base=site.base), group)
        path = f"custom/{query.lang}-digest/{query.policy}/{group}.ics"
        return _cut(self._next_edition(path, site.today, feed).entries, query, feed.title)

    def custom_days(self, site: Site, file: SiteFile, query: Query) -> bytes:
        file = file._replace(lang=query.lang)
        feed = site.feed(file)
        entries = self._next_edition(file.path, site.today, feed, file.path).entries
        return write_feed((with_reminders(entry, query.reminders) for entry in entries), feed.title)

    def _revise_product(self, site: Site, product: str, policy: str, style: Style) -> list[Entry]:
        horizons = horizons_of(site.reference, product, site.today, whole_strip=True)
        feed = site.feeds.of_products(horizons, KINDS, site.reference.policy(policy), style)
        variant = style.lang + "-timed" * style.timed + "-long" * style.long_windows
        return self._next_edition(
            f"custom/{variant}/{policy}/{product}.ics", site.today, feed
        ).entries

    def _next_edition(
        self, path: str, today: date, feed: Feed, site_path: str | None = None
    ) -> Edition:
        if self._folder is None:
            return feed.edition(today, b"", path, site_path)
        target = self._folder / path
        with self._locks[path]:
            try:
                # An empty file is damaged too, and must not pass for a first edition.
                previous = (read_bytes(target) or b"empty") if target.is_file() else b""
                edition = feed.edition(today, previous, path, site_path)
            except RollcalError:
                log.warning(
                    "%s is damaged. Its events are numbered afresh, above any before.", target
                )
                # No event has been revised as often as once a day since the calendar began.
                floor, stamp = max(0, (today - USUAL_FIRST_DAY).days), start_of(today)
                renumbered = [e._replace(sequence=floor, stamp=stamp) for e in feed.entries]
                edition = feed._replace(entries=renumbered).edition(today, b"", path, site_path)
            try:
                write_bytes(target, edition.content)
            except RollcalError as error:
                log.warning("%s Until then, a restart may forget which dates have moved.", error)
        return edition


def _cut(entries: list[Entry], query: Query, title: str) -> bytes:
    topics = {topic_of(kind, query.policy) for kind in query.kinds}
    return write_feed(
        (with_reminders(e, query.reminders) for e in entries if e.topic in topics), title
    )
