"""Paths on the command line. Windows' shells leave `*` and `~` to the program."""

import glob
import os
import re
from pathlib import Path
from typing import Any

import click

IS_LEFT_TO_US = os.name == "nt"


class Named(click.Path):
    """The one file or folder that is named, whatever characters its name has."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if IS_LEFT_TO_US and re.match(r"~[/\\]", str(value)):
            value = str(Path(value).expanduser())
        return super().convert(value, param, ctx)


def matching(_: click.Context, __: click.Parameter, inputs: tuple[str, ...]) -> tuple[str, ...]:
    """Expands `*` and `?`, which no name on Windows can hold. A bracket is only a bracket."""
    found: list[str] = []
    for name in inputs:
        is_a_pattern = IS_LEFT_TO_US and ("*" in name or "?" in name)
        matches = glob.glob(name.replace("[", "[[]")) if is_a_pattern else []  # noqa: PTH207
        found += sorted(matches) or [name]
    return tuple(found)
