"""Standard output and standard error, however they are connected."""

import errno
import io
import os
import sys
import time
from contextlib import suppress
from threading import Event, Thread
from typing import TextIO

from rollcal import Note
from rollcal.errors import PressingNote, RollcalError, cause_of
from rollcal.language import one_line
from rollcal.messages import ENGLISH, Language, Message, Text, tr

_ERROR = tr("Error: {problem}")
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)
_MOST_NOTES = 20
_PATIENCE_SECONDS = 1.0


class Voice:
    """The language of this run's help, errors and notes."""

    def __init__(self) -> None:
        self.lang: Language = ENGLISH

    def say(self, words: Text) -> str:
        return words.of(self.lang)


class Progress:
    """Once work has gone on for a second, a line on the terminal says so."""

    def __init__(self) -> None:
        self._stopped = Event()
        self._thread: Thread | None = None
        self._count: tuple[int, int] | None = None

    def __enter__(self) -> None:
        if sys.stderr and sys.stderr.isatty():
            self._stopped.clear()
            self._thread = Thread(target=self._show, daemon=True)
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def count(self, done: int, total: int) -> None:
        self._count = done, total

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()

    def _show(self) -> None:
        began, line = time.monotonic(), ""
        while not self._stopped.wait(0.2 if line else _PATIENCE_SECONDS):
            words = tr("Working: {seconds} s")
            if self._count:
                words = tr(
                    "Working: {seconds} s, {done} of {total} files",
                    done=self._count[0],
                    total=self._count[1],
                )
            line = voice.say(words.fill(seconds=round(time.monotonic() - began)))
            _to_stderr(f"\r{line}")
        if line:
            _to_stderr(f"\r{' ' * 2 * len(line)}\r")


class Notes:
    """Held back until the answer is out, and said once each."""

    def __init__(self) -> None:
        self._messages: dict[str, Text] = {}

    def add(self, message: Text) -> None:
        self._messages[message.of(ENGLISH)] = message

    def add_warning(self, message: Warning | str, *_: object, **__: object) -> None:
        self.add(message if isinstance(message, Note) else Note(str(message)))

    def take_reasons(self) -> list[Text]:
        """Removes and returns the notes that may tell why an answer is empty."""
        reasons = [each for each in self._messages.values() if not isinstance(each, PressingNote)]
        self.hush()
        return reasons

    def hush(self) -> None:
        """Drops every note but those that make silence worth nothing."""
        self._messages = {k: m for k, m in self._messages.items() if isinstance(m, PressingNote)}

    def flush(self) -> None:
        messages = sorted(self._messages.values(), key=lambda m: not isinstance(m, PressingNote))
        self._messages = {}
        for message in messages[:_MOST_NOTES]:
            say(tr("Note: {problem}", problem=message))
        if len(messages) > _MOST_NOTES:
            more = tr("and {count} more.", count=len(messages) - _MOST_NOTES)
            say(tr("Note: {problem}", problem=more))


voice = Voice()
progress = Progress()
notes = Notes()


def prepare() -> None:
    """A console that lacks a character shows an escape for it, rather than ending the run.

    A file or a pipe gets UTF-8 where the system's code page has no Japanese.
    """
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            is_western = stream.encoding != "ascii" and not "銘".encode(stream.encoding, "ignore")
            encoding = "utf-8" if is_western and not stream.isatty() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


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
    except OSError as error:
        _abandon(sys.stdout)
        if error.errno in _CLOSED_PIPE:
            return  # the reader has all that it wants
        raise RollcalError(
            "Cannot write the output: {cause}. Check where it goes, and the free space.",
            cause=cause_of(error),
        ) from None


def say(message: Text) -> None:
    progress.stop()
    _to_stderr(one_line(voice.say(message)) + "\n")


def complain(error: RollcalError | OSError, heading: Message = _ERROR) -> None:
    """Says each of an error's problems on a line of its own."""
    if isinstance(error, OSError):
        _abandon(sys.stdout)
        error = RollcalError(
            "Cannot use {path}: {cause}. Check the path and the free space.",
            path=error.filename or tr("the output"),
            cause=cause_of(error),
        )
    for problem in voice.say(error).split("\n") if hasattr(error, "problems") else [error]:
        say(heading.fill(problem=problem))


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
