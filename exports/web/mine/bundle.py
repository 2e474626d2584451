"""The files that let a static site give advice, where `make site` has put Python in its folder."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import rollcal
from rollcal.exports.links import in_language
from rollcal.exports.web.pages.rendering import render, script_hash, static
from rollcal.files import read_bytes
from rollcal.input_limits import MAX_UPLOAD_BYTES, MEGABYTE
from rollcal.messages import LANGUAGES
from rollcal.reference import Reference

PACKAGE = Path(rollcal.__file__).parent
OWN = {"rules": "own/rules", "holidays": "own/holidays.csv"}
"""Where the publisher's corrections are, beside the package."""

_ENDINGS = (".py", ".toml", ".csv", ".po", ".html", ".css", ".js")


def python_in(site: Path) -> Path | None:
    """Returns the folder of Pyodide and our dependencies. Its name changes with their versions."""
    return max((file.parent for file in site.glob("runtime/*/libraries.zip")), default=None)


def browser_files(reference: Reference, site: Path, python: Path) -> dict[str, bytes]:
    """Returns each file by its path in the site."""
    package, script = _zipped(dict(_contents(reference))), static("mine.js")
    settings = {
        "python": f"{python.relative_to(site).as_posix()}/",
        "rollcal": f"runtime/rollcal.zip?{zlib.crc32(package):08x}",
        "bytes": len(package)
        + sum(f.stat().st_size for f in python.glob("*") if f.suffix != ".mjs"),
        "worker": static("worker.js"),
        "megabytes": MAX_UPLOAD_BYTES // MEGABYTE,
    }
    files = {"runtime/rollcal.zip": package, "offline.js": static("offline.js").encode()}
    for lang in LANGUAGES:
        files[in_language("mine.html", lang)] = render(
            "mine.html",
            reference,
            lang,
            "mine.html",
            settings=settings,
            own_script=script,
            own_hash=script_hash(script),
        )
    return files


def _contents(reference: Reference) -> Iterator[tuple[str, bytes]]:
    for path in PACKAGE.rglob("*"):
        if path.suffix in _ENDINGS and not path.is_relative_to(PACKAGE / "cli"):
            yield path.relative_to(PACKAGE.parent).as_posix(), path.read_bytes()
    for name, table in reference.holiday_tables().items():
        yield f"rollcal/rules/holidays/{name}", table
    if holidays := reference.corrections["holidays"]:
        yield OWN["holidays"], read_bytes(holidays)
    if rules := reference.corrections["rules"]:
        for pattern in "*.toml", "*/*.toml", "holidays.csv":
            for path in Path(rules).glob(pattern):
                yield f"{OWN['rules']}/{path.relative_to(rules).as_posix()}", read_bytes(path)


def _zipped(contents: dict[str, bytes]) -> bytes:
    """Returns an archive without dates, so that it changes only when its files do."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted(contents):
            archive.writestr(zipfile.ZipInfo(name), contents[name], zipfile.ZIP_DEFLATED)
    return packed.getvalue()
