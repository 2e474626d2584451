"""Read the cells of a positions file."""

import re
from functools import lru_cache

from rollcal.errors import RollcalError, quoted
from rollcal.input_limits import MAX_QUANTITY
from rollcal.language import name_key, normalise

HEADERS = {
    "product": ("銘柄", "商品", "銘柄名", "商品名", "symbol", "instrument", "commodity"),
    "month": ("限月", "contract month", "delivery month"),
    "quantity": ("枚数", "数量", "建玉数", "建玉枚数", "建玉数量", "建枚数", "qty", "lots"),
    "side": (
        "売買",
        "売買区分",
        "売買別",
        "direction",
        "buysell",
        "売/買",
        "buy/sell",
        "b/s",
        "long/short",
    ),
    "account": ("口座", "口座番号", "口座名", "account name", "account number", "account id"),
}
REQUIRED = ("product", "month", "quantity")
TOTALS = ("合計", "小計", "総計", "計", "total", "subtotal", "grandtotal")

_SIDES = {
    **dict.fromkeys(
        ("long", "buy", "b", "l", "買", "買い", "買建", "買建て", "買玉", "ロング"), "long"
    ),
    **dict.fromkeys(
        ("short", "sell", "s", "売", "売り", "売建", "売建て", "売玉", "ショート"), "short"
    ),
}
# 1.200 is left out: it is 1,200 in some countries and 1.2 in others.
_QUANTITY = re.compile(
    r"'?(?P<sign>[-+▲△(]?) ?(?P<digits>[0-9]{1,10}|[0-9]{1,3}(?:[, '’][0-9]{3}){1,3})"
    r"(?:[.,]0{1,2})?(?P<end>[-)]?) ?(?:枚|lots?)?"
)


@lru_cache(maxsize=1024)
def looks_like_a_side(cell: str) -> bool:
    return len(cell) < 10 and name_key(cell) in _SIDES


def parse_holding(quantity: str, side: str | None) -> tuple[int, str]:
    """Lots and side. `side` is None where the file has no such column, and the sign tells."""
    if not quantity:
        raise RollcalError(
            "The quantity is empty. Fill it in; if it is a formula, save the file from Excel."
        )
    found = _QUANTITY.fullmatch(normalise(quantity))
    if not found or (found["sign"] == "(") != (found["end"] == ")"):
        raise RollcalError(f"{quoted(quantity)} is not a whole number of lots. Write it like 1200.")
    lots = int(re.sub(r"\D", "", found["digits"]))
    if lots > MAX_QUANTITY:
        raise RollcalError(f"{lots:,} lots is over the limit of {MAX_QUANTITY:,}. Check the cell.")
    negative = bool(found["sign"].strip("+") or found["end"])
    if side is None or (negative and not side):
        return lots, "short" if negative else "long"
    stated = _SIDES.get(name_key(side))
    if stated is None:
        raise RollcalError(f"{quoted(side)} is not a side. Write buy or sell (買 or 売).")
    if negative and stated == "long":
        raise RollcalError("The quantity is negative but the side is buy. Correct one of them.")
    return lots, stated
