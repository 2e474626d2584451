"""The real process, in the places where it is run."""

import io
import os
import subprocess
import sys
from pathlib import Path
from threading import Event

import pytest

from rollcal import Calendar
from rollcal.cli import paths, terminal
from support import ROLLCAL, rows_of, run, write

JAPANESE = "contracts 金 --lang ja --on 2026-12-20"


def process(command, stdout=subprocess.PIPE, **variables):
    env = {**os.environ, "PYTHONUNBUFFERED": "", **variables}
    return subprocess.run(
        [*ROLLCAL, *command.split()], stdout=stdout, stderr=subprocess.PIPE, env=env
    )


@pytest.mark.parametrize(
    ("variables", "encoding"),
    [
        ({"LC_ALL": "C", "PYTHONIOENCODING": ""}, "utf-8"),
        ({"PYTHONIOENCODING": "cp932"}, "cp932"),
        ({"PYTHONIOENCODING": "cp1252"}, "utf-8"),
    ],
)
def test_a_table_follows_the_console(variables, encoding):
    printed = process(JAPANESE, **variables).stdout.decode(encoding)
    assert printed.splitlines() == run(JAPANESE).stdout.splitlines()


def test_an_ascii_console_gets_escapes_in_tables_and_utf_8_in_data():
    assert b"\\u91d1" in process(JAPANESE, PYTHONIOENCODING="ascii").stdout
    assert "金".encode() in process("products gold --format csv", PYTHONIOENCODING="ascii").stdout


def test_a_machine_in_new_york():
    for command in "when 2026-12-18T23:00 gold", "export gold --format ics --timed --on 2026-12-20":
        printed = process(command, TZ="America/New_York").stdout
        assert printed.splitlines() == run(command).stdout_bytes.splitlines()


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    result = process("products", stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["products", "--help", "export gold --format csv -o /dev/full"])
def test_a_full_disk(command):
    with Path("/dev/full").open("wb") as full:
        result = process(command, stdout=full)
    assert (
        result.returncode == 2
        and result.stderr.count(b"\n") == 1
        and b"free space" in result.stderr
    )


def test_a_query_imports_no_heavy_library():
    imported = process(
        "contracts gold --on 2026-12-20", PYTHONPROFILEIMPORTTIME="1"
    ).stderr.decode()
    assert "click" in imported
    assert not any(name in imported for name in ("pandas", "icalendar", "jinja2", "openpyxl"))


def test_long_work_shows_progress_on_a_terminal_and_clears_it(monkeypatch):
    shown = Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            shown.set()

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(terminal, "_PATIENCE_SECONDS", 0)
    progress = terminal.Progress()
    progress.count(3, 10)
    with progress:
        shown.wait(60)
    assert "3 of 10 files" in sys.stderr.getvalue() and sys.stderr.getvalue().endswith(" \r")


def test_brackets_in_a_name_are_no_pattern():
    write("book1.csv", "contract,lots\ngold-202710,1")
    write("book[1].csv", "contract,lots\ngold-202710,7")
    write("out1.csv", "mine")
    assert process("positions book[1].csv -o out[1].csv --on 2026-12-20").returncode == 0
    assert rows_of(Path("out[1].csv").read_bytes())[0]["quantity"] == "7"
    assert Path("out1.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "lots"),
    [("[a]*.csv", ["1", "2"]), ("[a]?.csv", ["1"]), ("a1.csv", ["3"]), ("~/a1.csv", ["3"])],
)
def test_what_a_shell_of_windows_leaves_to_us(monkeypatch, tmp_path, name, lots):
    monkeypatch.setattr(paths, "IS_LEFT_TO_US", True)
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    for count, file in enumerate(["[a]1.csv", "[a]22.csv", "a1.csv"], 1):
        write(file, f"contract,lots\ngold-202710,{count}")
    assert [
        row["quantity"] for row in rows_of(run(f"positions {name} --format csv").stdout)
    ] == lots
    assert "Cannot read b*.csv" in run("positions b*.csv").stderr


def test_out_of_memory_is_not_taken_for_a_deadline(monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(Calendar, "contracts", exhausted)
    result = run("contracts gold --format csv")
    assert result.exit_code == 2 and result.stderr.startswith("Error: Out of memory")


def test_nor_is_a_bug():
    program = "from rollcal import Calendar, cli; del Calendar.sq_days; cli.main(['sq'])"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert done.returncode == 2 and b"AttributeError" in done.stderr
