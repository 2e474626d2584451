"""The script behind the GitHub workflow, against a bare repository of our own."""

import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

from support import ROOT, events_in, write

RUNS = count()


def publish(remote, *options):
    folder = remote.parent / f"run{next(RUNS)}"
    command = [sys.executable, ROOT / "tools/publish_pages.py", remote, folder, *options]
    done = subprocess.run(
        [*command, "--base-url", "https://example.com/futures", "--on", "2026-12-20"],
        capture_output=True,
        text=True,
    )
    return done, folder


def git(remote, *arguments):
    return subprocess.check_output(["git", "--git-dir", remote, *arguments])


@pytest.fixture(scope="module")
def published_once(tmp_path_factory):
    remote = tmp_path_factory.mktemp("hosting") / "remote.git"
    git(remote, "init", "--bare", "--quiet")
    assert publish(remote)[0].returncode == 0
    return remote


@pytest.fixture
def remote(published_once):
    return Path(shutil.copytree(published_once, "remote.git")).resolve()


def test_each_run_has_a_commit_of_its_own_without_the_runtime(remote):
    before = git(remote, "rev-parse", "published")
    write("runtime/1/libraries.zip", b"")
    done, folder = publish(remote, "--runtime", "runtime")
    assert done.returncode == 0 and (folder / "runtime/rollcal.zip").exists()
    assert git(remote, "rev-parse", "published") != before
    kept = git(remote, "ls-tree", "--name-only", "published").split()
    assert b"mine.html" in kept and b"runtime" not in kept


def test_a_later_run_carries_the_feeds_forward(remote):
    write("rules/holidays.csv", "date,status,name\n2026-12-28,closed,x")
    write("rules/policies.toml", "format = 1")
    done, folder = publish(remote, "--rules", "rules")
    assert done.returncode == 0 and (folder / "index.html").exists()
    event = events_in(git(remote, "show", "published:feeds/gold.ics"))[
        "rollcal-gold-202612-delivery"
    ]
    assert (event.dtstart.value.day, event.sequence.value) == (25, "1")


def test_it_fails_rather_than_publish_less(remote):
    before = git(remote, "rev-parse", "published")
    write(
        "rules/corn.toml", 'format = 1\namends = true\n[end]\nday = 2027-01-15\nsource = "a test"'
    )
    done, _ = publish(remote, "--rules", "rules")
    assert done.returncode == 1 and "would lose" in done.stderr
    assert git(remote, "rev-parse", "published") == before


def test_it_fails_rather_than_start_afresh(remote):
    git(remote, "update-ref", "-d", "refs/heads/published")
    gone, unreachable = publish(remote)[0], publish(remote.with_name("nowhere.git"))[0]
    assert (gone.returncode, unreachable.returncode) == (1, 1)
    assert "is gone" in gone.stderr and "ls-remote failed" in unreachable.stderr
