"""Replacing a file that another program holds, and clearing up after a run that was killed."""

import os
from pathlib import Path

import pytest

from rollcal import RollcalError, files
from support import held_open, write


def test_a_file_that_is_held_open_is_kept_and_named():
    write("out.csv", "old")
    with held_open("out.csv"), pytest.raises(RollcalError, match=r"out\.csv is in use.* Close it"):
        files.write_bytes("out.csv", b"new")
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("out.csv", "old")]


@pytest.mark.parametrize("tries", [1, 3])
def test_a_file_that_is_held_briefly_is_written(tries):
    write("out.csv", "old")
    with held_open("out.csv", tries):
        assert files.write_bytes("out.csv", b"new")
    assert Path("out.csv").read_text() == "new"


def test_a_killed_runs_draft_is_removed_and_a_running_ones_is_not():
    killed, running = (write(f".rollcal-{digit * 12}.tmp", "half") for digit in "01")
    os.utime(killed, (0, 0))
    files.write_bytes("out.csv", b"new")
    assert not killed.exists() and running.exists()
