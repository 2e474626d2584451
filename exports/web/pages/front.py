"""What the front page shows."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from rollcal import RollcalError
from rollcal.exports.ical.feeds import FEED_KINDS
from rollcal.exports.web.pages.agenda import Agenda
from rollcal.language import name_key
from rollcal.messages import Name
from rollcal.reference import Reference

# How the words in products' names are read, for a search that is typed on a phone.
_READINGS = {
    **{"金": "きん", "白金": "はっきん", "貴金属": "ききんぞく", "金利": "きんり", "銀": "ぎん"},
    **{"銀行": "ぎんこう", "日経": "にっけい", "東証": "とうしょう", "国債": "こくさい"},
    **{"原油": "げんゆ", "灯油": "とうゆ", "軽油": "けいゆ", "電力": "でんりょく", "米": "こめ"},
    **{
        "大豆": "だいず",
        "小豆": "あずき",
        "topix": "とぴっくす",
        "mini": "みに",
        "米ドル": "べいどる",
    },
}
_READ = re.compile("|".join(sorted(_READINGS, key=len, reverse=True)))
_HIRAGANA = {katakana: katakana - 0x60 for katakana in range(ord("ァ"), ord("ヶ") + 1)}


class ProductLine(NamedTuple):
    product: str
    spellings: str
    """For the search."""


def front_values(reference: Reference, search: str, agenda: Agenda) -> dict[str, Any]:
    products = _matching(reference, search)
    groups = {
        name: lines
        for name, group in reference.groups.items()
        if (lines := [_line(reference, p) for p in group.products if p in products])
    }
    return {
        "search": search,
        "coming": agenda.next_up(products, products if search else reference.most_traded),
        "groups": groups,
        "default_kinds": FEED_KINDS,
    }


def _matching(reference: Reference, search: str) -> set[str]:
    key = name_key(search).translate(_HIRAGANA)
    found = {p for p in reference.select() if any(key in name for name in _spellings(reference, p))}
    with suppress(RollcalError):
        found = found or set(reference.select(search))
    return found


def _spellings(reference: Reference, product: str) -> list[str]:
    """Returns a product's names, its group's and that of its SQ, as written and as read."""
    profile = reference.profile(product)
    names = [*reference.spellings(product), profile.group, *reference.groups[profile.group].name]
    names += profile.settlement if isinstance(profile.settlement, Name) else ()
    keys = list(map(name_key, names))
    keys += [_READ.sub(lambda found: _READINGS[found[0]], key) for key in keys if not key.isascii()]
    keys.append(_READ.sub(lambda found: _READINGS[found[0]], name_key(profile.name.ja)))
    return list(dict.fromkeys(key.translate(_HIRAGANA) for key in keys))


def _line(reference: Reference, product: str) -> ProductLine:
    ending = reference.profile(product).jpx_ending
    codes = [f"#{ending.lower()}"] if ending else []
    return ProductLine(product, " ".join([*_spellings(reference, product), *codes]))
