"""Write the site as static files."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from rollcal import Calendar
from rollcal.errors import RollcalError
from rollcal.exports.ical.rfc5545 import is_calendar
from rollcal.exports.web.links import checked_base
from rollcal.exports.web.page import GENERATOR, render_page
from rollcal.exports.web.site import PAGES, SiteFile, content_of, feed_names, files_of
from rollcal.files import PathLike, read_bytes, remove_drafts, write_bytes
from rollcal.reference import DateLike, Reference, read_today

_LOOKS_LIKE_OURS: dict[str, Callable[[bytes], bool]] = {
    ".ics": is_calendar,
    ".csv": lambda content: content.startswith(b"contract,product,"),
    ".json": lambda content: content.startswith((b"[]", b'[\n{"contract"', b'[\r\n{"contract"')),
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
    reference, today, root = Reference(calendar), read_today(on), Path(folder)
    base = None if base_url is None else checked_base(base_url)
    if root.exists() and not root.is_dir():
        raise RollcalError(f"{root} is a file. Give a folder to publish into.")
    names = feed_names(reference)
    files = [file for name in (*names, *_withdrawn(root, names)) for file in files_of(name)]

    # All is made before anything is written, so that a refusal leaves the site as it was.
    contents = {}
    for path, lang in PAGES.items():
        _ours(root / path)
        contents[root / path] = render_page(reference, today, lang, base)
    for done, file in enumerate(files, 1):
        target = root / file.path
        contents[target] = content_of(reference, file, today, _ours(target), target)
        if progress:
            progress(done, len(files))

    for subfolder in {target.parent for target in contents}:
        remove_drafts(subfolder)
    # The pages go last, so that they never link to a feed that is not there yet.
    return [target for target in reversed(contents) if write_bytes(target, contents[target])]


def _ours(target: Path) -> bytes:
    content = read_bytes(target) if target.exists() else b""
    if content and not _LOOKS_LIKE_OURS[target.suffix](content):
        raise RollcalError(
            f"{target} is not a file that rollcal wrote, so nothing was published. "
            "Move it away, or publish into another folder."
        )
    return content


def _withdrawn(root: Path, names: list[str]) -> list[str]:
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
