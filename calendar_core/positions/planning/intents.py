"""What a holder wants of a position, which no broker's file shows."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Literal

from rollcal.engine.catalogue import Catalogue
from rollcal.errors import RollcalError
from rollcal.language import normalise
from rollcal.positions.planning.expiries import Expiry
from rollcal.rulebook.folders import EVERYTHING
from rollcal.rulebook.layout_files import plain_meaning
from rollcal.symbols.months import Moment
from rollcal.symbols.resolver import Resolver

Intent = Literal["roll", "close", "hold", "deliver", "declared"]
Intents = Mapping[str, str] | Iterable[str] | str | None
"""By the name of a contract, a product or a group; or texts like `hedge` and `metals=deliver`."""

DELIVERING = ("deliver", "declared")


class StandingIntents:
    """The intents for rows that have none of their own. The narrowest name wins."""

    def __init__(
        self, catalogue: Catalogue, resolver: Resolver, today: date, given: Intents
    ) -> None:
        self._by_id: dict[str, str] = {}
        for name, word in _names_and_words(given):
            intent = plain_meaning(catalogue.rulebook, "intent", word)
            subject = (
                catalogue.names.find(name)
                or resolver.resolve([name], Moment(today, held=True)).contract.contract
            )
            if self._by_id.setdefault(subject, intent) != intent:
                raise RollcalError("{name} is given two intents. Keep one.", name=subject)

    def of(self, expiry: Expiry) -> str | None:
        for subject in expiry.contract.contract, expiry.rules.id, expiry.rules.group, EVERYTHING:
            if subject in self._by_id:
                return self._by_id[subject]
        return None


def _names_and_words(given: Intents) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [(name or EVERYTHING, word) for name, word in given.items()]
    texts = [given] if isinstance(given, str) else given or ()
    halves = (normalise(text).rpartition("=") for text in texts)
    return [(name.strip() or EVERYTHING, word) for name, _, word in halves]


def intent_in_effect(stated: str | None, expiry: Expiry, must_leave: bool) -> Intent:
    """Returns an intent as far as it can apply: nobody holds what would be delivered unasked.

    `must_leave` says that the account may not keep the month to its end.
    """
    rules = expiry.rules
    if not rules.is_option and (stated == "roll" or not (stated or rules.is_hedge)):
        return "roll"
    if stated == "close" or must_leave:
        return "close"
    if not expiry.goes_to_delivery:
        return "hold"
    if stated in DELIVERING and expiry.is_delivered_by_broker is not False:
        return "deliver" if stated == "deliver" else "declared"
    return "close"
