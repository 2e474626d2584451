"""Read a row's lots and side."""

import re
from collections.abc import Mapping

from rollcal.errors import RollcalError, quoted
from rollcal.language import normalise
from rollcal.reading.cell_text import word_key
from rollcal.reading.numbers import parse_lots

_SIDE_WITH_LOTS = re.compile(r"([^\d\s]+) ?(\d[\d,]*枚?)|(\d[\d,]*枚?) ?([^\d\s]+)")


def side_with_lots(cell: str, sides: Mapping[str, str]) -> dict[str, str]:
    """Returns the side and the quantity in a cell like 買5 or "5 short". Other cells give none."""
    found = None if cell.isdecimal() else _SIDE_WITH_LOTS.fullmatch(normalise(cell[:40]))
    if found and (side := found[1] or found[4]) in sides:
        return {"side": side, "quantity": found[2] or found[3]}
    return {}


def lots_by_side(cells: Mapping[str, str], sides: Mapping[str, str]) -> list[tuple[str, int]]:
    """Returns each side that a row holds, with its lots. A closed row holds none."""
    if "quantity" not in cells:
        columns = ((side, cells.get(f"{side}_lots", "")) for side in ("long", "short"))
        held = [(side, parse_lots(cell)) for side, cell in columns if word_key(cell)]
        if not held:
            raise RollcalError("The quantity is empty. Fill it in.")
        if held[0][0] == "long" and held[0][1] < 0:
            raise _negative_long()
        return [(side, abs(lots)) for side, lots in held if lots]

    signed, word = parse_lots(cells["quantity"]), cells.get("side")
    lots = abs(signed) - (
        abs(parse_lots(cells["closed"])) if word_key(cells.get("closed", "")) else 0
    )
    if lots < 0:
        raise RollcalError("More lots are closed than its quantity. Correct one of them.")
    if lots == 0:
        return []
    if word is None or (signed < 0 and not word):
        return [("short" if signed < 0 else "long", lots)]
    if not word:
        raise RollcalError("The side is empty. Write buy or sell (買 or 売).")
    side = sides.get(word_key(word))
    if side is None:
        raise RollcalError("{word} is not a side. Write buy or sell (買 or 売).", word=quoted(word))
    if signed < 0 and side == "long":
        raise _negative_long()
    return [(side, lots)]


def _negative_long() -> RollcalError:
    return RollcalError("The quantity is negative but the side is buy. Correct one of them.")
