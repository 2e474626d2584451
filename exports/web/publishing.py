"""Write the site as static files."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date
from pathlib import Path

from rollcal import Calendar
from rollcal.errors import FileInUse, RollcalError, note
from rollcal.exports.ical.rfc5545 import is_calendar
from rollcal.exports.links import checked_base
from rollcal.exports.web.folder_lock import locked
from rollcal.exports.web.mine.bundle import (
    MODULES_FOLDER,
    browser_files,
    python_in,
    remove_earlier_packages,
)
from rollcal.exports.web.pages import Pages
from rollcal.exports.web.pages.rendering import GENERATOR
from rollcal.exports.web.site import DATA_PACKAGE, Site, SiteFile, files_of
from rollcal.files import PathLike, read_bytes, remove_drafts, write_bytes
from rollcal.messages import a_few
from rollcal.reference import DateLike, Reference, read_today

_MOST_NAMED = 10
_LOOKS_LIKE_OURS: dict[str, Callable[[bytes], bool]] = {
    ".ics": is_calendar,
    ".csv": lambda content: content.startswith(
        (b"contract,product,", b"date,name,", b"date,contract_month,")
    ),
    ".json": lambda content: bool(
        re.match(rb'\[(\]|\r?\n\{"(contract|date)")|\{"name": "rollcal"', content)
    ),
    ".js": lambda content: content.startswith(b"// rollcal"),
    ".zip": lambda content: b"rollcal/" in content,
    ".png": lambda content: b"rollcal" in content[:200],
    ".webmanifest": lambda content: content.startswith(b'{"name": "rollcal"'),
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

    `progress` is called with the number of files made so far and the number in all. If another
    run is publishing into the folder, this one waits for it.
    """
    reference, root, today = Reference(calendar), Path(folder), read_today(on)
    base = None if base_url is None else checked_base(base_url)
    if root.exists() and not root.is_dir():
        raise RollcalError("{root} is a file. Give a folder to publish into.", root=root)
    with locked(root):
        in_use: list[Path] = []
        contents = _contents(reference, root, today, base, in_use, progress)
        # All is made before anything is written, so that a refusal leaves the site as it was.
        for subfolder in {target.parent for target in contents}:
            remove_drafts(subfolder)
        changed = []
        for target, content in contents.items():
            try:
                changed += [target] if write_bytes(target, content) else []
            except FileInUse:
                in_use.append(target)
        if in_use:
            raise FileInUse(
                "The site is published but for {files}: in use, or protected. Close them in Excel "
                "or any other program, and publish again.",
                files=a_few(map(str, in_use), _MOST_NAMED),
            )
        remove_earlier_packages(root, contents)
    return changed


def _contents(
    reference: Reference,
    root: Path,
    today: date,
    base: str | None,
    in_use: list[Path],
    progress: Callable[[int, int], None] | None,
) -> dict[Path, bytes]:
    """Returns each file's new content, but for those that it adds to `in_use`."""
    python = python_in(root)
    site, pages = Site(reference, today, base), Pages(reference, today, base, False, bool(python))
    others = browser_files(reference, root, python, today) if python else {}
    others[DATA_PACKAGE] = site.data_package()
    names = [*site.subjects, *_withdrawn(root, site.subjects)]
    files = {f.path: f for name in names for f in files_of(name, site.subjects.get(name))}
    # The pages go last, so that they never link to a feed that is not there yet.
    paths = [*files, *others, *pages.paths()]

    contents = {}
    for done, path in enumerate(paths, 1):
        target = root / path
        try:
            previous = _ours(target)
        except FileInUse:
            in_use.append(target)
            continue
        if path.endswith(".ics") and target.is_file() and not previous:
            note(
                "{path} was empty, so its revisions start again. Subscribers may miss a change.",
                path=target,
            )
        if file := files.get(path):
            contents[target] = site.content(file, previous, target)
        else:
            contents[target] = others.get(path) or pages.render(path)
        if progress:
            progress(done, len(paths))
    return contents


def _ours(target: Path) -> bytes:
    content = read_bytes(target) if target.exists() else b""
    is_named_by_its_content = target.parent.name.startswith(MODULES_FOLDER)
    if content and not is_named_by_its_content and not _LOOKS_LIKE_OURS[target.suffix](content):
        raise RollcalError(
            "{target} is not a file that rollcal wrote, so nothing was published. "
            "Move it away, or publish into another folder.",
            target=target,
        )
    return content


def _withdrawn(root: Path, names: Collection[str]) -> list[str]:
    """Returns the feeds that we once published here for products that the rules no longer have."""
    found = []
    for path in sorted((root / "feeds").glob("*.ics")):
        file = SiteFile.at(f"feeds/{path.name}")
        if file and file.name not in names:
            with suppress(RollcalError):
                head = read_bytes(path)[:2000].replace(b"\r\n ", b"")
                if f"X-ROLLCAL-PATH:{file.path}\r\n".encode() in head:
                    found.append(file.name)
    return found
