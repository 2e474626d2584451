import os
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

from support import ROOT, rows_of, write

FRENCH = """msgid ""
msgstr "Content-Type: text/plain; charset=utf-8\\n"

msgid "Month"
msgstr "Échéance"

msgid "Error: {problem}"
msgstr "Erreur : {problème}"
"""


def test_a_wheel_holds_one_name_and_all_its_files_and_runs_elsewhere():
    source = shutil.copytree(
        ROOT,
        "source",
        ignore=shutil.ignore_patterns(
            ".*", "build", "out", "node_modules", "*.egg-info", "__pycache__"
        ),
    )
    build = "from setuptools import build_meta; build_meta.build_wheel('../dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(Path("dist").glob("*.whl"))) as wheel:
        installed = {name for name in wheel.namelist() if ".dist-info/" not in name}
        wheel.extractall("installed")

    homes = {
        "calendar_core": "rollcal",
        **{name: f"rollcal/{name}" for name in ("cli", "exports", "rules")},
    }
    assert installed == {
        f"{home}/{file.relative_to(Path(source, folder)).as_posix()}"
        for folder, home in homes.items()
        for file in Path(source, folder).rglob("*")
        if file.is_file()
    }
    command = [sys.executable, "-m", "rollcal.cli", "export", "gold", "--on", "2026-12-20"]
    assert (
        rows_of(subprocess.check_output(command, cwd="installed"))[0]["contract"] == "gold-202610"
    )

    def says(*arguments):
        done = subprocess.run(
            [*command[:3], *arguments],
            cwd="installed",
            capture_output=True,
            env=os.environ | {"PYTHONUTF8": "1"},
        )
        return (done.stdout + done.stderr).decode()

    assert "取引最終日" in says("contracts", "gold", "--lang", "ja")
    # A third language is one more file. What it lacks, or gets wrong, is said in English.
    write("installed/rollcal/messages/fr.po", FRENCH)
    assert "Échéance  First day" in says("contracts", "gold", "--lang", "fr")
    assert says("contracts", "foo", "--lang", "fr").startswith("Error: Unknown product 'foo'")
    says("publish", "site", "--on", "2026-12-20")
    assert "Échéance" in Path("installed/site/fr/products/gold.html").read_text(encoding="utf-8")
    assert Path("installed/site/feeds/fr/gold.ics").exists()


def test_no_folder_holds_more_than_twelve_modules():
    modules = (
        path for top in ("calendar_core", "cli", "exports") for path in (ROOT / top).rglob("*.py")
    )
    assert max(Counter(path.parent for path in modules).values()) <= 12
