"""Read a broker's own cut-offs, and what it delivers."""

from collections.abc import Callable, Collection, Mapping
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
    delivered: Collection[str] | None
    """The products or groups that it delivers, or `all`. None where its file does not say."""

    def key_for(self, rules: ProductRules) -> str | None:
        """Returns the cut-off that holds for a product, if any does."""
        return next((key for key in _keys_of(rules) if key in self.cutoffs), None)

    def delivers(self, rules: ProductRules) -> bool | None:
        if self.delivered is None:
            return None
        return any(key in self.delivered for key in _keys_of(rules))


def _keys_of(rules: ProductRules) -> tuple[str, ...]:
    return rules.id, rules.group, EVERYTHING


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

    def subject_of(table: Table, key: str, name: str) -> str:
        try:
            return id_of(name)
        except RollcalError as error:
            raise table.fault(key, error) from None

    table, cutoffs = file.table("cutoffs") if "cutoffs" in file else Table({}, file.file), {}
    for key in table.values:
        if (subject := subject_of(table, key, key)) in cutoffs:
            raise table.fault(key, "{subject} has an earlier line too. Keep one.", subject=subject)
        cutoffs[subject] = read_rule(table, key, source, rulebook.names)
    delivered = None
    if isinstance(file.values.get("delivers"), bool):
        delivered = [EVERYTHING] if file.need("delivers", bool) else []
    elif "delivers" in file:
        delivered = [subject_of(file, "delivers", name) for name in file.each("delivers", str)]
    return Broker(file.get("name", str) or path.stem, cutoffs, delivered)
