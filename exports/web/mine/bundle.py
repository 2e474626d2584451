"""The files that let a static site give advice, where `make site` has put Python in its folder."""

import hashlib
import io
import json
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date, timedelta
from importlib import import_module
from pathlib import Path

from markupsafe import Markup

from rollcal import PolicyError
from rollcal.date_ranges import DateRange
from rollcal.exports.links import in_language
from rollcal.exports.titles import month_title
from rollcal.exports.web.pages.rendering import SCRIPTS, TEMPLATES, render, script_hash
from rollcal.files import read_bytes
from rollcal.input_limits import MAX_UPLOAD_BYTES, MEGABYTE
from rollcal.messages import LANGUAGES, Language, tr
from rollcal.reference import DEFAULT_POLICY, Reference

OWN = {"rules": "own/rules", "holidays": "own/holidays.csv"}
"""Where the publisher's corrections are, beside the package."""
MODULES_FOLDER = "page-"
"""How the name of the folder of the page's modules begins. Their hash follows."""

# Each is found by itself, since an editable install leaves them in folders of their own.
_PACKAGES = ("rollcal", "rollcal.exports", "rollcal.rules")
_ENDINGS = (".py", ".toml", ".csv", ".po", ".html", ".css")
_OURS = re.compile(r"runtime/(rollcal(-[0-9a-f]{16})?\.zip|page-[0-9a-f]{16}/.*)")
_MONTHS_LAST = timedelta(days=400)
_DAYS_UNTIL_OLD = 7


def folder_of(package: str) -> Path:
    return Path(next(iter(import_module(package).__path__)))


def python_in(site: Path) -> Path | None:
    """Returns the folder of Pyodide and our dependencies. Its name changes with their versions."""
    return max((file.parent for file in site.glob("runtime/*/libraries.zip")), default=None)


def browser_files(reference: Reference, site: Path, python: Path, today: date) -> dict[str, bytes]:
    """Returns each file by its path in the site. A page names what it needs by SHA-256."""
    package = _zipped(dict(_contents(reference)))
    package_path = f"runtime/rollcal-{hashlib.sha256(package).hexdigest()[:16]}.zip"
    runtime = {f.relative_to(site).as_posix(): f.read_bytes() for f in sorted(python.glob("*"))}
    modules = {path.name: path.read_bytes() for path in sorted(SCRIPTS.glob("mine/*.js"))}
    # Their folder's name changes with them, so that no browser mixes the modules of two releases.
    folder = (
        f"runtime/{MODULES_FOLDER}{hashlib.sha256(b''.join(modules.values())).hexdigest()[:16]}/"
    )
    own = {package_path: package, **{folder + name: text for name, text in modules.items()}}
    runtime |= own
    settings = {
        "published": today.isoformat(),
        "daysUntilOld": _DAYS_UNTIL_OLD,
        "python": f"{python.relative_to(site).as_posix()}/",
        "rollcal": package_path,
        "hashes": {path: hashlib.sha256(content).hexdigest() for path, content in runtime.items()},
        "bytes": sum(map(len, runtime.values())),
        "pages": [in_language("mine.html", lang) for lang in LANGUAGES],
        "worker": _script("workers/python.js"),
        "megabytes": MAX_UPLOAD_BYTES // MEGABYTE,
    }
    files = {
        **own,
        "offline.js": _script("workers/offline.js").encode(),
        "icon.png": (TEMPLATES / "icon.png").read_bytes(),
    }
    script = _script("start.js")
    for lang in LANGUAGES:
        files[in_language("mine.webmanifest", lang)] = _manifest(lang)
        files[in_language("mine.html", lang)] = render(
            "mine.html",
            reference,
            lang,
            "mine.html",
            today=today,
            has_advice=True,
            settings=settings,
            months={p: list(_months(reference, p, today, lang)) for p in reference.select()},
            modules_folder=folder,
            modules=modules,
            own_script=Markup(script),
            own_hash=script_hash(script),
        )
    return files


def remove_earlier_packages(site: Path, published: Collection[Path]) -> None:
    packages = {
        file
        for pattern in ("runtime/rollcal*.zip", "runtime/page-*/*.js")
        for file in site.glob(pattern)
        if _OURS.fullmatch(file.relative_to(site).as_posix())
    }
    earlier = packages.difference(published)
    if earlier == packages:  # this edition has no My positions, so the page before still needs them
        return
    for package in earlier:
        with suppress(OSError):
            package.unlink()
            package.parent.rmdir()


def _script(name: str) -> str:
    return (SCRIPTS / name).read_text(encoding="utf-8")


def _months(reference: Reference, product: str, today: date, lang: Language) -> Iterator[list[str]]:
    """Yields what the form needs to offer a month on any coming day, before Python has loaded.

    That is its id and name, its first, last and final days, and the day on which the benchmark
    leaves it, if it ever is the benchmark.
    """
    coming = reference.contracts({product: DateRange(today, today + _MONTHS_LAST)})
    for contract in dict.fromkeys((*reference.unsettled(product, today), *coming)):
        left_on = None
        with suppress(PolicyError):
            left_on = reference.roll_plan(product, reference.policy(DEFAULT_POLICY)).left_on(
                contract
            )
        days = contract.first_trading_day, contract.last_trading_day, reference.final_day(contract)
        name = month_title(reference, product, contract.contract).of(lang)
        yield [contract.contract, name, *map(str, days), str(left_on or "")]


def _manifest(lang: Language) -> bytes:
    icon = "../" * in_language("", lang).count("/") + "icon.png"
    manifest = {
        "name": "rollcal",
        "short_name": tr("My positions").of(lang),
        "lang": lang,
        "start_url": "mine.html",
        "scope": icon.removesuffix("icon.png") or "./",
        "display": "standalone",
        "theme_color": "#12263f",
        "background_color": "#f3f5f8",
        "icons": [{"src": icon, "sizes": "512x512", "type": "image/png"}],
    }
    return json.dumps(manifest, ensure_ascii=False).encode()


def _contents(reference: Reference) -> Iterator[tuple[str, bytes]]:
    for package in _PACKAGES:
        folder = folder_of(package)
        for path in folder.rglob("*"):
            if path.suffix in _ENDINGS and not path.is_relative_to(folder / "cli"):
                name = f"{package.replace('.', '/')}/{path.relative_to(folder).as_posix()}"
                yield name, path.read_bytes()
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
