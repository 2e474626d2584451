"""Where a command writes, and in what format."""

from pathlib import Path

import click

from rollcal import RollcalError
from rollcal.cli import helping, options, terminal
from rollcal.files import write_bytes
from rollcal.messages import tr

STANDARD_OUTPUT = "-"
ENDINGS = ("ics", "csv", "json")
option: options.Decorator = helping.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True),
    metavar="FILE",
    default=STANDARD_OUTPUT,
    help=tr("The file to write: .ics, .csv or .json. Default: standard output."),
)


def format_of(output: str, chosen: str | None, default: str) -> str:
    if chosen or output == STANDARD_OUTPUT:
        return chosen or default
    ending = Path(output).suffix.lower().lstrip(".")
    if ending not in ENDINGS:
        raise RollcalError(
            "Cannot tell the format of {output}. End it in .ics, .csv or .json, or give --format.",
            output=output,
        )
    return ending


def previous(output: str) -> str | None:
    return None if output == STANDARD_OUTPUT else output


def write(output: str, content: bytes | str) -> None:
    if output == STANDARD_OUTPUT:
        terminal.show(content)
    else:
        changed = write_bytes(
            output, f"{content}\n".encode() if isinstance(content, str) else content
        )
        terminal.say(
            tr("Wrote {output}.", output=output)
            if changed
            else tr("{output} is up to date.", output=output)
        )
