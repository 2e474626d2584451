"""Which dates differ between an earlier export and a later one, or the rules now."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import zip_longest
from typing import Literal

from rollcal.checks.saved import CONTRACT_FIELDS, INSTANTS, ROLL_DAY, Key, Saved, read_saved
from rollcal.contract_months import Tenor
from rollcal.date_ranges import DateRange
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.errors import PolicyError, RollcalError, note
from rollcal.files import PathLike
from rollcal.messages import tr
from rollcal.rulebook.fields import FIRST_TRADING_DAY, LAST_TRADING_DAY
from rollcal.rulebook.model import Policy
from rollcal.trading.policies import Policies

_ORDER = (*CONTRACT_FIELDS, ROLL_DAY)
_TABLES = {"contracts": tr("contracts"), "events": tr("events"), "rolls": tr("rolls")}
_FARTHEST_MOVE = timedelta(days=62)

Dates = dict[Key, list[date]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One date of one contract that has moved, or that only one side has."""

    change: Literal["moved", "added", "removed"]
    contract: str
    field: str
    old: date | None
    new: date | None
    old_at: datetime | None = None
    new_at: datetime | None = None
    """For an opening or a close, the instants."""
    to_contract: str | None = None
    """For a roll."""


def changes(
    catalogue: Catalogue, policies: Policies, old_path: PathLike, new_path: PathLike | None
) -> Iterator[Change]:
    old = read_saved(old_path)
    if new_path is not None:
        later = read_saved(new_path)
        if old.table and later.table and old.table != later.table:
            raise RollcalError(
                "{old_path} holds {old_kind}, and {new_path} {new_kind}. Give two alike.",
                old_path=old_path,
                old_kind=_TABLES[old.table],
                new_path=new_path,
                new_kind=_TABLES[later.table],
            )
        # One file may be older than a column, or made without --timed.
        both_have = old.table == later.table == "contracts"
        new, fields = later.dates, old.fields & later.fields if both_have else set(_ORDER)
    elif old.table == "contracts" and not old.dates:
        raise RollcalError(
            "{old_path} has no contracts, so there is nothing to compare. Export it again.",
            old_path=old_path,
        )
    else:
        new, fields = _now(catalogue, policies, old) if old.dates else {}, old.fields
    keys = [key for key in {**old.dates, **new} if key.field in fields]
    places = {contract: n for n, contract in enumerate(dict.fromkeys(k.contract for k in keys))}
    for key in sorted(keys, key=lambda key: (places[key.contract], _ORDER.index(key.field))):
        for before, after in _pairs(sorted(old.dates.get(key, [])), sorted(new.get(key, []))):
            yield Change(
                change="added" if not before else "moved" if after else "removed",
                contract=key.contract,
                field=key.field,
                old=before.date() if isinstance(before, datetime) else before,
                new=after.date() if isinstance(after, datetime) else after,
                old_at=before if isinstance(before, datetime) else None,
                new_at=after if isinstance(after, datetime) else None,
                to_contract=key.to_contract,
            )


def _pairs(old: list[date], new: list[date]) -> list[tuple[date | None, date | None]]:
    if len(old) != len(new):
        old, new = [day for day in old if day not in new], [day for day in new if day not in old]
    return [(before, after) for before, after in zip_longest(old, new) if before != after]


def _now(catalogue: Catalogue, policies: Policies, old: Saved) -> Dates:
    """Returns today's dates for the stretch that the old file covers, so that time adds nothing."""
    by_product: dict[str, Dates] = {}
    for key, days in old.dates.items():
        by_product.setdefault(key.product, {})[key] = days
    chains = [catalogue.chain(p) for p in sorted(by_product) if p in catalogue.rulebook.product_ids]
    now: Dates = {}
    if old.table == "contracts":
        for chain in chains:
            now |= _contracts_now(chain, by_product[chain.rules.id])
        return now

    covered = _covered(old.dates)
    for chain in chains:
        dates = _contract_dates(chain, covered)
        now |= {key: days for key, days in dates.items() if key.field not in INSTANTS}
    candidates = [
        _rolls(policies, chains, policy, covered) for policy in _policies(catalogue, policies, old)
    ]
    rolls = max(candidates, key=lambda rolls: _days_in_common(rolls, old.dates), default={})
    if old.rolling and not old.states_days_before and not _days_in_common(rolls, old.dates):
        note(
            "None of the file's rolls agrees. If release 1.0 wrote it with --days-before, which it "
            "did not record, export the same again and give both files."
        )
    now |= rolls
    return _within(now, old.dates, {c.rules.id: covered.overlap(c.rules.known) for c in chains})


def _days_in_common(one: Dates, other: Dates) -> int:
    return sum(day in other.get(key, ()) for key, days in one.items() for day in days)


def _contracts_now(chain: Chain, old: Dates) -> Dates:
    start = min(days[0] for key, days in old.items() if key.field == LAST_TRADING_DAY)
    end = max(days[0] for key, days in old.items() if key.field == FIRST_TRADING_DAY)
    names = {key.contract for key in old}
    return {
        key: days
        for key, days in _contract_dates(chain, DateRange(start, end)).items()
        if key.contract in names
        or (
            (c := chain.named(key.contract)).first_trading_day <= end
            and start <= c.last_trading_day
        )
    }


def _covered(dates: Dates) -> DateRange:
    """Returns the days that a file surely covers. A window may reach beyond them, at either end."""
    return DateRange(
        min(min(days) for key, days in dates.items() if key.field != "delivery_start"),
        max(max(days) for key, days in dates.items() if key.field != "delivery_end"),
    )


def _within(now: Dates, old: Dates, covered_by_product: dict[str, DateRange]) -> Dates:
    """Returns `now` less what the old file could not show, like the rest of a roll at its edge."""
    kept = {}
    for key, days in now.items():
        covered = covered_by_product[key.product]
        if key.field == "delivery_end":
            first = now[key._replace(field="delivery_start")]
            kept[key] = days if key in old or covered.holds(first[0]) else []
        elif len(days) == len(old.get(key, ())):
            kept[key] = days
        else:
            kept[key] = list(filter(covered.holds, days))
    return kept


def _around(chain: Chain, days: DateRange) -> DateRange:
    """Returns a range wide enough to find any old contract, however far its dates have moved."""
    known = chain.rules.known
    years = [min(max(day.year, known.start.year), known.end.year) for day in days]
    return DateRange(date(min(years) - 1, 1, 1), date(max(years) + 1, 12, 31)).overlap(known)


def _contract_dates(chain: Chain, days: DateRange) -> Dates:
    return {
        Key(contract.product, contract.contract, field): [day]
        for contract in chain.trading(*_around(chain, days))
        for field in CONTRACT_FIELDS
        if (day := getattr(contract, field))
    }


def _policies(catalogue: Catalogue, policies: Policies, old: Saved) -> list[Policy]:
    """Returns the policy that the file names, or all that it may be if it names none."""
    if len(old.rolling) > 1:
        raise RollcalError("The file mixes roll policies. Compare one at a time.")
    for name, days_before in old.rolling:
        if name is None:
            return [each for each in catalogue.rulebook.policies.values() if not each.follows]
        if (policy := policies.named(name, days_before)).follows:
            raise RollcalError(
                "Rolls by {name} depend on prices. Give a later export too.", name=name
            )
        return [policy]
    return []


def _rolls(policies: Policies, chains: list[Chain], policy: Policy, days: DateRange) -> Dates:
    found: Dates = {}
    for chain in chains:
        # A policy that no longer applies shows as its rolls removed.
        with suppress(PolicyError):
            if chain.rules.tenor is not Tenor.NONE:
                near = days.widened(_FARTHEST_MOVE).overlap(chain.rules.known)
                for old, new, roll_days, _ in policies.plan(chain.rules.id, policy).rollovers(
                    *near
                ):
                    found[Key(old.product, old.contract, ROLL_DAY, new.contract)] = list(roll_days)
    return found
