"""Which language a run speaks, and click's help and usage errors in it."""

import locale
import os
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile

import click

from rollcal.cli import terminal
from rollcal.cli.grid import grid, wrap
from rollcal.language import LANGUAGES, Language

LANGUAGE_HELP = "The language. The locale chooses it for help, messages and tables."

_VERBATIM = "\b\n"


def language_of(arguments: Sequence[str]) -> Language:
    """The last --lang, wherever it stands, or else the locale's.

    It is read ahead of click, which may have to show help or refuse an option before it gets there.
    """
    options = takewhile(lambda argument: argument != "--", arguments)
    words = [word for argument in options for word in argument.split("=", 1)]
    chosen = [
        value for name, value in pairwise(words) if name == "--lang" and value.lower() in LANGUAGES
    ]
    settings = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = chosen[-1] if chosen else next(filter(None, settings), None) or _system_locale()
    return "ja" if name.lower().startswith("ja") else "en"


def _system_locale() -> str:
    """Windows sets none of those variables."""
    return (locale.getlocale()[0] or "") if os.name == "nt" else ""


class _JapaneseHelp(click.HelpFormatter):
    """click counts characters, and so would wrap Japanese at twice the width."""

    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        self.write(f"{terminal.voice('Usage:')}{prog} {args}\n")

    def write_heading(self, heading: str) -> None:
        self.write(f"{terminal.voice(heading)}：\n")

    def write_text(self, text: str) -> None:
        paragraphs = []
        for paragraph in text.split("\n\n"):
            if paragraph.startswith(_VERBATIM):
                heading, *examples = paragraph.removeprefix(_VERBATIM).splitlines()
                paragraphs.append([f"  {line}" for line in (terminal.voice(heading), *examples)])
            else:
                paragraphs.append(wrap(terminal.voice(" ".join(paragraph.split())), indent="  "))
        self.write("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n")

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 0, col_spacing: int = 0
    ) -> None:
        cells = [[term, terminal.voice(text)] for term, text in rows]
        self.write("".join(f"{line}\n" for line in grid(["", ""], cells, indent="  ")))


class Context(click.Context):
    def make_formatter(self) -> click.HelpFormatter:
        # So wide that click cuts no command's summary short before it is translated.
        return _JapaneseHelp(width=999) if terminal.voice.lang == "ja" else super().make_formatter()


def show_usage_error(error: click.UsageError) -> None:
    """As click would, but in the run's language."""
    terminal.say(f"Error: {' '.join(error.format_message().split())}")
    if error.ctx:
        terminal.say(f"Try '{error.ctx.command_path} --help' for help.")
