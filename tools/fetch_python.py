"""Put Python for the browser into a site's folder. `rollcal publish` then adds "My positions"."""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
import zlib
from pathlib import Path

PYODIDE = "pyodide@314.0.8"
PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
# MarkupSafe has no wheel for the browser, but works without its compiled part.
WHEELS = {
    "pyemscripten_2026_0_wasm32": (
        "icalendar==7.3.3",
        "jinja2==3.1.6",
        "polib==1.2.0",
        "python-calamine==0.11.0",
        "python-dateutil==4.0.0",
        "six==1.17.0",
        "typing-extensions==4.16.0",
        "tzdata==2026.6",
        "xlrd==2.0.2",
    ),
    "win_amd64": ("markupsafe==3.0.4",),
}
PYTHON_VERSION = "3.14"


def fetch(scratch: Path) -> Path:
    """Returns a folder of Pyodide's files and `libraries.zip`."""
    npm = shutil.which("npm") or sys.exit("npm is needed to fetch Pyodide. Install Node.js.")
    subprocess.run(
        [npm, "pack", "--silent", PYODIDE], cwd=scratch, check=True, stdout=subprocess.DEVNULL
    )
    for platform, wheels in WHEELS.items():
        command = [sys.executable, "-m", "pip", "download", "-qq", "--disable-pip-version-check"]
        command += ["--no-deps", "--only-binary=:all:", f"--python-version={PYTHON_VERSION}"]
        subprocess.run([*command, f"--platform={platform}", *wheels], cwd=scratch, check=True)

    with tarfile.open(next(scratch.glob("*.tgz"))) as package:
        (folder := scratch / "python").mkdir()
        for name in PYODIDE_FILES:
            member = package.extractfile(f"package/{name}")
            assert member
            (folder / name).write_bytes(member.read())
    with zipfile.ZipFile(folder / "libraries.zip", "w") as libraries:
        for wheel in map(zipfile.ZipFile, sorted(scratch.glob("*.whl"))):
            for entry in wheel.infolist():
                if "/tests/" not in entry.filename and not entry.filename.endswith(".pyd"):
                    libraries.writestr(entry, wheel.read(entry))
    return folder


def put_into(site: Path) -> None:
    # Browsers keep these files for good, so other versions need another address.
    target = site / "runtime" / f"{zlib.crc32(json.dumps([PYODIDE, WHEELS]).encode()):08x}"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
            fetch(Path(scratch)).rename(target)
    for other in target.parent.glob("*/libraries.zip"):
        if other.parent != target:
            shutil.rmtree(other.parent)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Give the site's folder: python tools/fetch_python.py out")
    try:
        put_into(Path(sys.argv[1]))
    except subprocess.CalledProcessError as error:
        sys.exit(f"{Path(error.cmd[0]).name} could not fetch its files. Check the connection.")
