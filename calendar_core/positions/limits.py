"""When a holding will exceed a position limit as its contract ages."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from rollcal.contract_months import add_months
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.positions.files.holdings import Holding
from rollcal.rulebook.fields import LAST_TRADING_DAY
from rollcal.rulebook.model import Caps


class Cap(NamedTuple):
    day: date
    lots: int


def _caps_ahead(
    chain: Chain, contract: Contract, caps: Caps, monthly_ranks: bool, today: date
) -> list[Cap]:
    """The limits on one contract, each with the day from which it binds: soonest, then tightest."""
    days, expiry = chain.days, contract.last_trading_day
    starts = [
        (today, caps.each_month),
        (days.nth_of_month(add_months(expiry, -1), 1), caps.month_before_expiry),
        (days.nth_of_month(expiry, 1), caps.expiry_month),
    ]
    for rank, lots in caps.by_rank.items():
        gone = chain.engine.required(
            LAST_TRADING_DAY, chain.step(chain.month_of(contract), -rank)
        ).day
        start = days.nth_of_month(add_months(gone, 1), 1) if monthly_ranks else days.shift(gone, 1)
        starts.append((start, lots))
    return sorted(
        Cap(max(day, today), lots) for day, lots in starts if lots is not None and day <= expiry
    )


class Breaches(NamedTuple):
    ordinary: Cap | None
    commercial: Cap | None
    by_month: Cap | None
    """The first ordinary limit on this one month that is exceeded, which a roll may mend."""
    ceiling: int | None
    """An ordinary limit that is exceeded and holds for every month, so that no roll mends it."""


_NO_BREACH = Breaches(None, None, None, None)


class Limits:
    """A book against the limits, which bind an account's whole holding on one side."""

    def __init__(self, catalogue: Catalogue, holdings: Iterable[Holding], today: date) -> None:
        self._catalogue = catalogue
        self._today = today
        self._caps: dict[str, tuple[list[Cap], list[Cap]]] = {}
        self._lots: Counter[tuple[str | None, str, str]] = Counter()
        self._totals: Counter[tuple[str | None, str, str]] = Counter()
        for held in holdings:
            if held.contract.last_trading_day >= today:
                self._lots[held.account, held.side, held.contract.contract] += held.lots
                self._totals[held.account, held.side, held.contract.product] += held.lots

    def lots(self, held: Holding, contract: Contract) -> int:
        """What a holding's account has on that side of a contract, over all its rows."""
        return self._lots.get((held.account, held.side, contract.contract), 0)

    def breaches(self, held: Holding) -> Breaches:
        contract = held.contract
        limits = self._catalogue.rulebook.product(contract.product).limits
        if not limits or contract.last_trading_day < self._today:
            return _NO_BREACH
        lots, total = (
            self.lots(held, contract),
            self._totals[held.account, held.side, contract.product],
        )
        found = []
        for ahead, caps in zip(
            self._ahead(contract), (limits.ordinary, limits.commercial), strict=True
        ):
            exceeded = [cap for cap in ahead if lots > cap.lots]
            if caps.total is not None and total > caps.total:
                exceeded.append(Cap(self._today, caps.total))
            found.append(min(exceeded, default=None))
        ceilings = (limits.ordinary.total, total), (limits.ordinary.each_month, lots)
        ceiling = min(
            (most for most, count in ceilings if most is not None and count > most), default=None
        )
        by_month = next((cap for cap in self._ahead(contract)[0] if lots > cap.lots), None)
        return Breaches(found[0], found[1], by_month, ceiling)

    def most_in(self, contract: Contract, day: date) -> int | None:
        """The ordinary limit on one contract on a day."""
        return min((cap.lots for cap in self._ahead(contract)[0] if cap.day <= day), default=None)

    def _ahead(self, contract: Contract) -> tuple[list[Cap], list[Cap]]:
        if contract.contract not in self._caps:
            chain = self._catalogue.chain(contract.product)
            ordinary, commercial = (
                [
                    _caps_ahead(chain, contract, caps, limits.monthly_ranks, self._today)
                    for caps in (limits.ordinary, limits.commercial)
                ]
                if (limits := chain.rules.limits)
                else ([], [])
            )
            self._caps[contract.contract] = ordinary, commercial
        return self._caps[contract.contract]
