"""Put Python for the browser into a site's folder. `rollcal publish` then adds "My positions"."""

import hashlib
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
PYODIDE_SHA256 = "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
)
# Each with its SHA-256, since they all read users' books.
# MarkupSafe has no wheel for the browser, but works without its compiled part.
WHEELS = {
    "pyemscripten_2026_0_wasm32": {
        "icalendar==7.3.3": ("8bc797aab033668a20228951b8106f01cdc5f4ceb44f48df9f3a303c5ad4a278"),
        "jinja2==3.1.6": ("85ece4451f492d0c13c5dd7c13a64681a86afae63a5f347908daf103ce6d2f67"),
        "polib==1.2.0": ("1c77ee1b81feb31df9bca258cbc58db1bbb32d10214b173882452c73af06d62d"),
        "python-calamine==0.11.0": (
            "8cb9411f6507e603e0591ee763bd2fc7450e3ebd4f679bec089d89cdefad7e59"
        ),
        "python-dateutil==4.0.0": (
            "a5e246f79eb80475e691bf93862cead98decd8a498cf53ba0516fcdc0f50dc1c"
        ),
        "six==1.17.0": ("4721f391ed90541fddacab5acf947aa0d3dc7d27b2e1e8eda2be8970586c3274"),
        "typing-extensions==4.16.0": (
            "481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8"
        ),
        "tzdata==2026.6": ("0a10eec6e13ef16b627fabed9a5f2ba61a62b1c67f327305f4e7e412a70b4aec"),
        "xlrd==2.0.2": ("ea762c3d29f4cca48d82df517b6d89fbce4db3107f9d78713e48cd321d5c9aa9"),
    },
    "win_amd64": {
        "markupsafe==3.0.4": ("c1bc67752d5f21013cfe430df4062441714eab79f65a6a05e01505957e9c35fe"),
    },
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
    check(scratch)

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


def check(scratch: Path) -> None:
    pinned = {PYODIDE_SHA256, *(digest for wheels in WHEELS.values() for digest in wheels.values())}
    for file in sorted(scratch.iterdir()):
        if hashlib.sha256(file.read_bytes()).hexdigest() not in pinned:
            sys.exit(f"{file.name} lacks its pinned SHA-256, and was not used. Check your mirror.")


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
