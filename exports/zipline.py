"""Futures for zipline's asset database."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from rollcal import Calendar, Contract, PolicyError
from rollcal.date_ranges import DateRange
from rollcal.errors import note
from rollcal.exports.csv_json import to_csv
from rollcal.exports.horizons import horizons_of
from rollcal.exports.titles import contract_title
from rollcal.records import Columns, Records
from rollcal.reference import DEFAULT_POLICY, DateLike, Policy, Products, Reference, read_today

if TYPE_CHECKING:
    import pandas as pd

# zipline packs a root's letters into a 64-bit number.
_LONGEST_ROOT = 7
_BEFORE_EXPIRY = "front"
_ZIPLINE: Columns = {
    "sid": "integer",
    **dict.fromkeys(("symbol", "root_symbol", "asset_name"), "text"),
    **dict.fromkeys(("start_date", "end_date", "first_traded"), "date"),
    "exchange": "text",
    **dict.fromkeys(("notice_date", "expiration_date", "auto_close_date"), "date"),
    "multiplier": "integer",
    "tick_size": "number",
}


def to_zipline(
    calendar: Calendar,
    products: Products = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    on: DateLike | None = None,
    policy: str | None = None,
    days_before: int | None = None,
) -> bytes:
    """Returns zipline's futures table as CSV. `zipline_tables` gives all that zipline needs.

    `auto_close_date` is the day of a policy's roll; without a policy, the last trading day, or so
    many days before it.
    """
    reference = Reference(calendar)
    horizons = horizons_of(reference, products, read_today(on), start, end)
    return to_csv(_futures(reference, horizons, policy, days_before))


def zipline_tables(
    calendar: Calendar,
    products: Products = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    policy: str | None = DEFAULT_POLICY,
    days_before: int | None = None,
) -> "dict[str, pd.DataFrame]":
    """Returns the frames `futures`, `exchanges` and `root_symbols`, for zipline's AssetDBWriter.

    A continuous future with a calendar roll then holds what `Calendar.held_contract` does. The
    calendars that the exchanges refer to are registered, as by `register_calendars`.
    """
    import pandas as pd

    from rollcal.exports.session_calendars import CALENDAR_NAMES, register_calendars

    register_calendars(calendar)
    reference = Reference(calendar)
    horizons = horizons_of(reference, products, read_today(None), start, end)
    found = _futures(reference, horizons, policy, days_before)
    futures = found.to_frame().astype({"sid": "int64", "multiplier": "float64"}).set_index("sid")
    futures = futures.astype(
        {column: object for column, kind in _ZIPLINE.items() if kind == "text"}
    )
    # zipline puts the futures' roots in capitals, and then looks them up here as they are.
    futures["root_symbol"] = futures["root_symbol"].str.upper()
    latest = list({row.product: row for row in found}.values())
    exchanges = sorted({row.exchange for row in found})
    default = next(iter(CALENDAR_NAMES.values()))
    return {
        "futures": futures,
        "exchanges": pd.DataFrame(
            {
                "exchange": exchanges,
                "canonical_name": [CALENDAR_NAMES.get(each, default) for each in exchanges],
                "country_code": "JP",
            }
        ),
        "root_symbols": pd.DataFrame(
            {
                "root_symbol": [row.root_symbol.upper() for row in latest],
                "root_symbol_id": range(len(latest)),
                "sector": [reference.profile(row.product).group for row in latest],
                "description": [reference.profile(row.product).name.en for row in latest],
                "exchange": [row.exchange for row in latest],
            }
        ),
    }


def _futures(
    reference: Reference,
    horizons: Mapping[str, DateRange],
    name: str | None,
    days_before: int | None,
) -> Records[Any]:
    name = name or (None if days_before is None else _BEFORE_EXPIRY)
    policy = reference.policy(name, days_before) if name else None
    roots, held, misses = _roots(reference), [], []
    for product, days in horizons.items():
        try:
            held += list(_held_in_turn(reference, product, days, policy))
        except PolicyError as error:
            misses.append(error)
    if misses and len(misses) == len(horizons):
        raise misses[0]
    for miss in misses:
        note("{miss} It is left out.", miss=miss)
    if lacking := dict.fromkeys(
        contract.product for contract, _ in held if not contract.multiplier
    ):
        note(
            "No multiplier is known for {lacking}. It is left empty, and zipline would take it as "
            "1: fill it in before you trust a profit.",
            lacking=", ".join(lacking),
        )
    rows = (
        SimpleNamespace(
            sid=sid,
            product=contract.product,
            symbol=contract.contract,
            root_symbol=roots[contract.product],
            asset_name=contract_title(reference, contract.product, contract.contract).of("en"),
            start_date=contract.first_trading_day,
            end_date=contract.last_trading_day,
            first_traded=contract.first_trading_day,
            exchange=contract.exchange,
            notice_date=contract.last_trading_day,
            expiration_date=contract.last_trading_day,
            auto_close_date=left_on,
            multiplier=contract.multiplier,
            tick_size=contract.tick,
        )
        for sid, (contract, left_on) in enumerate(held)
    )
    return Records(rows, _ZIPLINE)


def _held_in_turn(
    reference: Reference, product: str, days: DateRange, policy: Policy | None
) -> Iterator[tuple[Contract, date]]:
    """Yields the contracts that the policy holds, and when each is left."""
    for contract in reference.contracts({product: days}):
        if not (policy and contract.contract_month):
            yield contract, contract.last_trading_day
        elif (plan := reference.roll_plan(product, policy)).may_hold(contract):
            plan.leaving(contract)  # for its refusal of a roll that cannot be made
            yield contract, plan.left_on(contract) or contract.last_trading_day


def _roots(reference: Reference) -> dict[str, str]:
    """Returns each product's id if that is short enough; else JPX's code, or the next best."""
    choices = {}
    for about in reference.calendar.products():
        product, code = about.product, about.code or ""
        with_ending = code.rpartition("_")[2] + (reference.profile(product).jpx_ending or "")
        letters, checksum = (
            product.replace("-", "")[:_LONGEST_ROOT],
            f"{zlib.crc32(product.encode()):08x}",
        )
        names = product, code, with_ending, letters, checksum[:_LONGEST_ROOT]
        choices[product] = [name for name in names if 0 < len(name) <= _LONGEST_ROOT]
    claims = Counter(name for names in choices.values() for name in set(map(str.upper, names)))
    return {
        product: next((n for n in names if n == product or claims[n.upper()] == 1), names[-1])
        for product, names in choices.items()
    }
