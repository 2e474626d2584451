"""Write the site as static files."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date
from pathlib import Path

from rollcal import Calendar
from rollcal.errors import RollcalError, note
from rollcal.exports.ical.rfc5545 import is_calendar
from rollcal.exports.links import checked_base
from rollcal.exports.web.pages import Pages
from rollcal.exports.web.pages.rendering import GENERATOR
from rollcal.exports.web.site import Site, SiteFile, files_of
from rollcal.files import PathLike, read_bytes, remove_drafts, write_bytes
from rollcal.reference import DateLike, Reference, read_today

_LOOKS_LIKE_OURS: dict[str, Callable[[bytes], bool]] = {
    ".ics": is_calendar,
    ".csv": lambda content: content.startswith(
        (b"contract,product,", b"date,name,", b"date,contract_month,")
    ),
    ".json": lambda content: bool(re.match(rb'\[(\]|\r?\n\{"(contract|date)")', content)),
    ".html": lambda content: GENERATOR.encode() in content[:1000],
}


def publish(
    calendar: Calendar,
    folder: PathLike,
    *,
    on: DateLike | None = None,
    base_url: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Path]:
    """Writes feeds, tables and pages into a folder. Returns the files that changed.

    `progress` is called with the number of files made so far and the number in all.
    """
    return publish_site(SiteDraft(calendar, Path(folder), read_today(on), base_url), progress)


class SiteDraft:
    """The site of one day, as it follows from what a folder holds now."""

    def __init__(self, calendar: Calendar, root: Path, today: date, base_url: str | None) -> None:
        base = None if base_url is None else checked_base(base_url)
        if root.exists() and not root.is_dir():
            raise RollcalError(f"{root} is a file. Give a folder to publish into.")
        self.root, self.today, self.base = root, today, base
        self.reference = reference = Reference(calendar)
        self._site, self._pages = Site(reference, today, base), Pages(reference, today, base)
        subjects = self._site.subjects
        names = [*subjects, *_withdrawn(root, subjects)]
        self._files = {f.path: f for name in names for f in files_of(name, subjects.get(name))}
        self.paths = [*self._pages.paths(), *self._files]

    def content(self, path: str) -> bytes:
        target = self.root / path
        previous = _ours(target)
        if path in self._files:
            return self._site.content(self._files[path], previous, target)
        return self._pages.render(path)


def publish_site(
    draft: SiteDraft,
    progress: Callable[[int, int], None] | None,
    made_elsewhere: Callable[[str], bytes | None] = lambda path: None,
) -> list[Path]:
    feeds = (draft.root / path for path in draft.paths if path.endswith(".ics"))
    for feed in (feed for feed in feeds if feed.is_file() and not feed.stat().st_size):
        note(f"{feed} was empty, so its revisions start again. Subscribers may miss a change.")

    # All is made before anything is written, so that a refusal leaves the site as it was.
    contents = {}
    for done, path in enumerate(sorted(draft.paths, key=is_japanese), 1):
        contents[path] = made_elsewhere(path) or draft.content(path)
        if progress:
            progress(done, len(draft.paths))

    # The pages go last, so that they never link to a feed that is not there yet.
    targets = {draft.root / path: contents[path] for path in reversed(draft.paths)}
    for subfolder in {target.parent for target in targets}:
        remove_drafts(subfolder)
    return [target for target, content in targets.items() if write_bytes(target, content)]


def is_japanese(path: str) -> bool:
    return "ja" in path.split("/")


def _ours(target: Path) -> bytes:
    content = read_bytes(target) if target.exists() else b""
    if content and not _LOOKS_LIKE_OURS[target.suffix](content):
        raise RollcalError(
            f"{target} is not a file that rollcal wrote, so nothing was published. "
            "Move it away, or publish into another folder."
        )
    return content


def _withdrawn(root: Path, names: Collection[str]) -> list[str]:
    """Feeds that we once published here for products that the rules no longer have."""
    found = []
    for path in sorted((root / "feeds").glob("*.ics")):
        file = SiteFile.at(f"feeds/{path.name}")
        if file and file.name not in names:
            with suppress(RollcalError):
                head = read_bytes(path)[:2000].replace(b"\r\n ", b"")
                if f"X-ROLLCAL-PATH:{file.path}\r\n".encode() in head:
                    found.append(file.name)
    return found
