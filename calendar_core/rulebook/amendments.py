"""A user's calendar or schedule either amends ours, or replaces it and is told what it drops."""

from collections.abc import Sequence
from datetime import date

from rollcal.errors import note
from rollcal.messages import join
from rollcal.rulebook.checked_toml import Table

_LISTS = {"closed": date, "closed_every_year": str}


def amends(own: Table, ours: Sequence[Table]) -> bool:
    """Returns whether a table amends `ours`, which holds the built-in one of its name, if any."""
    if own.get("amends", bool) and not ours:
        raise own.fault("amends", "nothing built in has this name. Correct the name.")
    dropped = [key for table in ours for key in table.values if key not in own]
    if dropped and "amends" not in own:
        note(
            "{place} replaces the built-in one, and so drops its {keys}. To keep them, add "
            "amends = true. To drop them without this note, add amends = false.",
            place=": ".join(filter(None, own.place(""))),
            keys=join(dropped),
        )
    return bool(own.get("amends", bool))


def merged(ours: Table, own: Table) -> Table:
    """Returns an amended calendar. A single value replaces ours, and list entries are added."""
    values = ours.values | own.values
    for key, kind in _LISTS.items():
        values[key] = [*ours.each(key, kind), *own.each(key, kind)]
    values["english_names"] = {
        **(ours.get("english_names", dict) or {}),
        **(own.get("english_names", dict) or {}),
    }
    return Table(values, *own.place(""))
