"""Read a broker's own cut-offs."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted, suggestion
from rollcal.files import PathLike
from rollcal.language import name_key
from rollcal.rulebook.folders import EVERYTHING, Rulebook
from rollcal.rulebook.model import DateRule, ProductRules
from rollcal.rulebook.products.date_rules import read_rule
from rollcal.rulebook.table import Table


class Broker(NamedTuple):
    name: str
    cutoffs: Mapping[str, DateRule | None]
    """By product, group or `all`. None where the broker lets a position run to the end."""
    delivers: bool

    def key_for(self, rules: ProductRules) -> str | None:
        """The entry that holds for a product, if any does."""
        return next(
            (key for key in (rules.id, rules.group, EVERYTHING) if key in self.cutoffs), None
        )


def read_broker(rulebook: Rulebook, name: PathLike) -> Broker:
    """A broker of the rule folders by name, or one in a .toml file by its path."""
    known = {path.stem: path for path in rulebook.files_in("brokers")}
    path = Path(name)
    if path.suffix.lower() != ".toml":
        if name_key(str(name)) not in (by_key := {name_key(n): p for n, p in known.items()}):
            raise RollcalError(
                f"Unknown broker {quoted(name)}. {suggestion(str(name), known)} "
                "For another, give a .toml file of its cut-offs."
            )
        path = by_key[name_key(str(name))]
    file = Table.read(path).allow("name", "source", "delivers", "cutoffs")
    source = file.source(rulebook.sources) if "source" in file else str(path)
    table = file.table("cutoffs").allow(*rulebook.product_ids, *rulebook.groups, EVERYTHING)
    return Broker(
        file.get("name", str) or path.stem,
        {key: read_rule(table, key, source, rulebook.names) for key in table.values},
        file.get("delivers", bool) is not False,
    )
