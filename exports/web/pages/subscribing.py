"""How a page offers a feed."""

from typing import NamedTuple

from rollcal.exports.ical.feeds import days_title, digest_title, feed_title
from rollcal.exports.links import Links, links_to
from rollcal.exports.web.site import SiteFile, subjects_of
from rollcal.messages import Language
from rollcal.reference import Reference


class Offer(NamedTuple):
    links: Links
    is_a_pattern: bool
    """The site's address is not known, so the page's script puts its own for SCHEME and SITE/."""
    ics: str
    table: str | None
    """The path of its CSV and JSON, without their ending."""
    expiries_only: bool


class Offers:
    def __init__(self, reference: Reference, base: str | None, lang: Language) -> None:
        self._reference = reference
        self._subjects = subjects_of(reference)
        self._base = base
        self._lang = lang

    def of(self, name: str) -> Offer:
        subject, path = self._subjects[name], SiteFile(name, self._lang, "ics").path
        if subject.products is None:
            title = days_title(name, self._lang)
        else:
            titled = digest_title if subject.is_digest else feed_title
            title = titled(self._reference, self._reference.select(subject.products), self._lang)
        return Offer(
            links_to((self._base or "SCHEME://SITE/") + path, title),
            not self._base,
            path,
            None if subject.is_digest else f"feeds/{name}",
            subject.kinds == ("last-trading",),
        )
