"""Read the symbols of brokers and vendors: one file, and one output column, for each."""

import re
from typing import NamedTuple

from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.folders import Rulebook

_PLACEHOLDERS = ("letter", "y", "yy", "yyyy", "mm", "expiry")
_PATTERN = re.compile(
    rf"(?P<prefix>[^{{}}]*)\{{root\}}(?:[^{{}}]*\{{(?:{'|'.join(_PLACEHOLDERS)})\}})+(?P<suffix>[^{{}}]*)"
)


class Notation(NamedTuple):
    """One way in which a vendor writes contracts."""

    vendor: str
    pattern: str
    prefix: str
    suffix: str
    roots: dict[str, str]
    """By product."""
    is_whole_only: bool
    """Its roots are too short to be names by themselves. It is read, and has no column."""


def read_notations(rulebook: Rulebook) -> list[Notation]:
    """Returns the notations in order of precedence: the user's files first, each in its order."""
    notations = []
    for path in sorted(
        rulebook.files_in("symbols"), key=lambda p: p.is_relative_to(rulebook.folders[0])
    ):
        for table in Table.read(path).allow("symbols").tables("symbols"):
            table.allow("pattern", "roots", "whole_only", "source").source(rulebook.sources)
            named = table.table("roots").allow(*rulebook.product_ids)
            roots = {product: named.need(product, str) for product in named.values}
            for pattern in table.each("pattern", str) or [table.need("pattern", str)]:
                if not (found := _PATTERN.fullmatch(pattern)):
                    raise table.fault(
                        "pattern",
                        'write it like "{{root}}{{letter}}{{y}}": the root, then any of '
                        "{placeholders}.",
                        placeholders=", ".join(_PLACEHOLDERS),
                    )
                is_whole_only = bool(table.get("whole_only", bool))
                notations.append(
                    Notation(
                        path.stem, pattern, found["prefix"], found["suffix"], roots, is_whole_only
                    )
                )
    return notations
