"""Where a command writes, and in what format."""

from collections.abc import Collection, Iterable
from pathlib import Path

from rollcal import RollcalError
from rollcal.cli import terminal
from rollcal.files import write_bytes
from rollcal.messages import OR, join, tr

STANDARD_OUTPUT = "-"
TABLES = ("csv", "json", "parquet")
ENDINGS = ("ics", *TABLES)


def format_of(output: str, formats: Collection[str]) -> str:
    """Returns the format that a file's name ends in."""
    ending = Path(output).suffix.lower().lstrip(".")
    if ending not in ENDINGS or ending not in formats:
        raise RollcalError(
            "Cannot tell the format of {output}. End it in {endings}, or give --format.",
            output=output,
            endings=join([f".{each}" for each in ENDINGS if each in formats], OR),
        )
    return ending


def spare(inputs: Iterable[str], output: str) -> None:
    """Refuses to write over a file that is being read."""
    if Path(output).exists() and any(Path(p).exists() and Path(p).samefile(output) for p in inputs):
        raise RollcalError(
            "{output} is a file that is being read. Write to another name.", output=output
        )


def previous(output: str) -> str | None:
    return None if output == STANDARD_OUTPUT else output


def write(output: str, content: bytes | str, is_quiet: bool = False) -> None:
    if output == STANDARD_OUTPUT:
        terminal.show(content)
        return
    changed = write_bytes(output, f"{content}\n".encode() if isinstance(content, str) else content)
    if not is_quiet:
        words = tr("Wrote {output}.") if changed else tr("{output} is up to date.")
        terminal.say(words.fill(output=output))
