"""Read a broker's own cut-offs."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted, suggestion
from rollcal.files import PathLike
from rollcal.language import name_key
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.folders import EVERYTHING, Rulebook
from rollcal.rulebook.model import DateRule, ProductRules
from rollcal.rulebook.products.date_rules import read_rule


class Broker(NamedTuple):
    name: str
    cutoffs: Mapping[str, DateRule | None]
    """By product, group or `all`. None where the broker lets a position run to the end."""
    delivers: bool

    def key_for(self, rules: ProductRules) -> str | None:
        """Returns the entry that holds for a product, if any does."""
        return next(
            (key for key in (rules.id, rules.group, EVERYTHING) if key in self.cutoffs), None
        )


def read_broker(rulebook: Rulebook, name: PathLike, id_of: Callable[[str], str]) -> Broker:
    """Returns a broker of the rule folders by name, or one in a .toml file by its path.

    `id_of` gives the product or group that a key names, in any spelling.
    """
    known = {path.stem: path for path in rulebook.files_in("brokers")}
    path = Path(name)
    if path.suffix.lower() != ".toml":
        if name_key(str(name)) not in (by_key := {name_key(n): p for n, p in known.items()}):
            raise RollcalError(
                "Unknown broker {name}. {cure} For another, give a .toml file of its cut-offs.",
                name=quoted(name),
                cure=suggestion(str(name), known),
            )
        path = by_key[name_key(str(name))]
    file = Table.read(path).allow("name", "source", "delivers", "cutoffs")
    source = file.source(rulebook.sources) if "source" in file else str(path)
    table, cutoffs = file.table("cutoffs"), {}
    for key in table.values:
        try:
            subject = id_of(key)
        except RollcalError as error:
            raise table.fault(key, error) from None
        if subject in cutoffs:
            raise table.fault(key, "{subject} has an earlier line too. Keep one.", subject=subject)
        cutoffs[subject] = read_rule(table, key, source, rulebook.names)
    return Broker(
        file.get("name", str) or path.stem, cutoffs, file.get("delivers", bool) is not False
    )
