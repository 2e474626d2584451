"""The script behind the GitHub workflow, against a bare repository of our own."""

import runpy
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from support import ROOT, events_in, few_products, write

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")
RUNS = count()


def publish(remote, *options):
    """Why the run failed, or None; and its folder."""
    script, folder = ROOT / "tools/publish_pages.py", remote.parent / f"run{next(RUNS)}"
    usual = "--base-url", "https://example.com/futures", "--on", "2026-12-20"
    with few_products(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", list(map(str, (script, remote, folder, *options, *usual))))
        try:
            runpy.run_path(str(script), run_name="__main__")
        except SystemExit as stop:
            return stop.code, folder
    return None, folder


def git(remote, *arguments):
    return subprocess.check_output(["git", "--git-dir", remote, *arguments])


@pytest.fixture(scope="module")
def published_once(tmp_path_factory):
    remote = tmp_path_factory.mktemp("hosting") / "remote.git"
    git(remote, "init", "--bare", "--quiet")
    assert publish(remote)[0] is None
    return remote


@pytest.fixture
def remote(published_once):
    return Path(shutil.copytree(published_once, "remote.git")).resolve()


def test_each_run_has_a_commit_of_its_own_without_the_runtime(remote):
    before = git(remote, "rev-parse", "published")
    write("runtime/1/libraries.zip", b"")
    failure, folder = publish(remote, "--runtime", "runtime")
    assert failure is None and len(list(folder.glob("runtime/rollcal-*.zip"))) == 1
    assert git(remote, "rev-parse", "published") != before
    kept = git(remote, "ls-tree", "--name-only", "published").split()
    assert b"mine.html" in kept and b"runtime" not in kept


def test_a_later_run_carries_the_feeds_forward(remote):
    write("rules/holidays.csv", "date,status,name\n2026-12-28,closed,x")
    write("rules/policies.toml", "format = 1")
    failure, folder = publish(remote, "--rules", "rules")
    assert failure is None and (folder / "index.html").exists()
    event = events_in(git(remote, "show", "published:feeds/gold.ics"))[
        "rollcal-gold-202612-delivery"
    ]
    assert (event.dtstart.value.day, event.sequence.value) == (25, "1")


def test_it_fails_rather_than_publish_less(remote):
    before = git(remote, "rev-parse", "published")
    write(
        "rules/corn.toml", 'format = 1\namends = true\n[end]\nday = 2027-01-15\nsource = "a test"'
    )
    assert "would lose" in publish(remote, "--rules", "rules")[0]
    assert git(remote, "rev-parse", "published") == before


def test_it_fails_rather_than_start_afresh(remote):
    git(remote, "update-ref", "-d", "refs/heads/published")
    gone, unreachable = publish(remote)[0], publish(remote.with_name("nowhere.git"))[0]
    assert "is gone" in gone and "ls-remote failed" in unreachable
