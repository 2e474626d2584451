"""A user's calendar or schedule either amends ours, or replaces it and is told what it drops."""

from collections.abc import Sequence
from pathlib import Path

from rollcal.errors import PressingNote, note
from rollcal.messages import join
from rollcal.rulebook.checked_toml import Table


def amends(own: Table, ours: Sequence[Table]) -> bool:
    """Returns whether a table amends `ours`, which holds the built-in one of its name, if any."""
    if own.get("amends", bool) and not ours:
        raise own.fault("amends", "nothing built in has this name. Correct the name.")
    dropped = [key for table in ours for key in table.values if key not in own]
    if dropped and "amends" not in own:
        note(
            "{place} replaces the built-in one, and so drops its {keys}. To keep them, add "
            "amends = true. To drop them without this note, add amends = false.",
            PressingNote,
            place=": ".join(filter(None, own.place(""))),
            keys=join(dropped),
        )
    return bool(own.get("amends", bool))


def note_what_a_product_keeps(schedule: Table, product: Table) -> None:
    """A product's own value comes after its schedule's, so an amendment cannot reach it."""
    values = (key for key, value in schedule.values.items() if not isinstance(value, list))
    if kept := [key for key in values if key in product and key not in ("format", "amends")]:
        note(
            "{schedule}: {product} has its own {keys}, so it does not follow this amendment. "
            "Amend the product too.",
            PressingNote,
            schedule=schedule.file,
            product=Path(product.file).stem,
            keys=join(kept),
        )


def merged(layers: Sequence[Table]) -> Table:
    """Returns a calendar's values, with an amendment's in place of ours."""
    values = {key: value for layer in layers for key, value in layer.values.items()}
    names = (layer.get("english_names", dict) or {} for layer in layers)
    values["english_names"] = {name: english for each in names for name, english in each.items()}
    return Table(values, *layers[-1].place(""))
