"""The server's feeds, each carried forward from the edition that it last served."""

import logging
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from pathlib import Path

from rollcal.date_ranges import FIRST_DAY
from rollcal.errors import RollcalError
from rollcal.exports.horizons import horizons_of
from rollcal.exports.ical.entries import topic_of, with_reminders
from rollcal.exports.ical.feeds import Edition, Feed, feed_title
from rollcal.exports.ical.revisions import start_of
from rollcal.exports.ical.rfc5545 import CANCELLED, Entry, write_feed
from rollcal.exports.web.queries import Query
from rollcal.exports.web.site import SiteFile, edition_of
from rollcal.files import read_bytes, write_bytes
from rollcal.language import Language
from rollcal.reference import KINDS, Reference

log = logging.getLogger("rollcal")


class Editions:
    """Without a folder, or where it cannot be written, editions last only until a restart."""

    def __init__(self, reference: Reference, folder: Path | None) -> None:
        self._reference = reference
        self._folder = folder
        self._product_entries = lru_cache(maxsize=128)(self._revise_product)

    def has(self, file: SiteFile) -> bool:
        return bool(self._folder and (self._folder / file.path).is_file())

    def site_feed(self, file: SiteFile, today: date) -> bytes:
        return self._next_edition(
            file.path,
            today,
            lambda previous: edition_of(self._reference, file, today, previous, file.path),
        ).content

    def custom_feed(self, query: Query, today: date) -> bytes:
        """Cut from one edition per product, so that the files kept do not grow with the queries."""
        topics = {topic_of(kind, query.policy) for kind in query.kinds}
        horizons = horizons_of(self._reference, query.products, today)
        entries = [
            entry if entry.status == CANCELLED else with_reminders(entry, query.reminders)
            for product, horizon in horizons.items()
            for entry in self._product_entries(
                product, query.policy, query.lang, query.timed, today
            )
            if entry.topic in topics and entry.day >= horizon.start
        ]
        return write_feed(entries, feed_title(self._reference, horizons, query.lang))

    def _revise_product(
        self, product: str, policy: str, lang: Language, timed: bool, today: date
    ) -> list[Entry]:
        reference = self._reference
        horizons = horizons_of(reference, product, today, whole_strip=True)
        feed = Feed(reference, today, horizons, KINDS, reference.policy(policy), lang, timed)
        path = f"custom/{lang}{'-timed' if timed else ''}/{policy}/{product}.ics"
        return self._next_edition(path, today, lambda old: feed.edition(old, path, product)).entries

    def _next_edition(self, path: str, today: date, make: Callable[[bytes], Edition]) -> Edition:
        if self._folder is None:
            return make(b"")
        target = self._folder / path
        try:
            edition = make(read_bytes(target) if target.is_file() else b"")
        except RollcalError:
            entries = make(b"").entries
            log.warning("%s is damaged. Its events are numbered afresh, above any before.", target)
            # No event has been revised as often as once a day since the calendar began.
            floor, stamp = (today - FIRST_DAY).days, start_of(today)
            renumbered = [entry._replace(sequence=floor, stamp=stamp) for entry in entries]
            edition = make(write_feed(renumbered, path))
        try:
            write_bytes(target, edition.content)
        except RollcalError as error:
            log.warning("%s Until then, a restart may forget which dates have moved.", error)
        return edition
