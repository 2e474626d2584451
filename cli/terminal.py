"""Standard output and standard error, however they are connected."""

import io
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from typing import TextIO

from rollcal.errors import RollcalError
from rollcal.language import Language, one_line

_MOST_NOTES = 20
_PATIENCE_SECONDS = 1.0


class Voice:
    """The language of this run's help, errors and notes."""

    def __init__(self) -> None:
        self.lang: Language = "en"
        self.japanese_name: Callable[[str], str | None] | None = None

    def __call__(self, message: str) -> str:
        if self.lang == "en":
            return message
        from rollcal.translation import translated

        return translated(message, self.lang, self.japanese_name)


class Progress:
    """Once work has gone on for a second, a line on the terminal says so."""

    def __init__(self) -> None:
        self._stopped = Event()
        self._thread: Thread | None = None
        self._count = ""

    def __enter__(self) -> None:
        if sys.stderr and sys.stderr.isatty():
            self._stopped.clear()
            self._thread = Thread(target=self._show, daemon=True)
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def count(self, done: int, total: int) -> None:
        self._count = voice(f", {done} of {total} files")

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _show(self) -> None:
        began, line = time.monotonic(), ""
        while not self._stopped.wait(0.2 if line else _PATIENCE_SECONDS):
            line = voice(f"Working: {time.monotonic() - began:.0f} s") + self._count
            _to_stderr(f"\r{line}")
        if line:
            _to_stderr(f"\r{' ' * 2 * len(line)}\r")


class Notes:
    """Held back until the answer is out, and said once each."""

    def __init__(self) -> None:
        self._messages: dict[str, None] = {}

    def add(self, message: object, *_: object, **__: object) -> None:
        self._messages[str(message)] = None

    def take(self) -> list[str]:
        messages, self._messages = list(self._messages), {}
        return messages

    def flush(self) -> None:
        messages = self.take()
        for message in messages[:_MOST_NOTES]:
            say(f"Note: {message}")
        if len(messages) > _MOST_NOTES:
            more = f"and {len(messages) - _MOST_NOTES} more."
            say(f"Note: {more}")


voice = Voice()
progress = Progress()
notes = Notes()


def prepare() -> None:
    """A console that lacks a character shows an escape for it, rather than ending the run."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(output: str | bytes) -> None:
    """Text goes out in the console's encoding. Bytes are data, and go out as they are."""
    progress.stop()
    if sys.stdout is None:
        return
    try:
        if isinstance(output, str):
            sys.stdout.write(output + "\n")
        else:
            sys.stdout.buffer.write(output)
        sys.stdout.flush()
    except BrokenPipeError:
        _abandon(sys.stdout)  # the reader has all that it wants
    except OSError as error:
        _abandon(sys.stdout)
        raise RollcalError(
            f"Cannot write the output: {error.strerror}. Check where it goes, and the free space."
        ) from None


def say(message: str) -> None:
    progress.stop()
    _to_stderr(voice(one_line(message)) + "\n")


def complain(error: RollcalError | OSError) -> None:
    if isinstance(error, OSError):
        _abandon(sys.stdout)
        subject = error.filename or voice("the output")
        error = RollcalError(
            f"Cannot use {subject}: {error.strerror}. Check the path and the free space."
        )
    for problem in getattr(error, "problems", [error]):
        say(f"Error: {problem}")


def _to_stderr(text: str) -> None:
    if sys.stderr is None:
        return
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Python flushes once more at exit, and would report the same failure as a traceback."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
