"""Allocate an account's lots: how many of each row roll, close, stay or go to delivery.

Deadlines and limits come first, and the policy's own rolls take the room that is left. Every order
must be lawful on any day of its window, whichever of the others have been done by then.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter

from rollcal.input_limits import MAX_QUANTITY
from rollcal.positions.facts import Facts
from rollcal.positions.shapes import OTHER_SIDE, Book, Move, Row, Stake, spreads_among
from rollcal.positions.windows import SHORTEST_WINDOW, WINDOW_DAYS, Window, Windows

# When a month is over its limit, the lots that were to leave anyway go first.
_ORDER_OF_LEAVING = {"roll": 0, "close": 1, "hold": 2, "deliver": 3, "declared": 4}


@dataclass(slots=True)
class _Need:
    """Lots that must have rolled when a window closes."""

    row: Row
    lots: int
    window: Window


def plan(book: Book, holder: str, windows: Windows) -> None:
    """Gives each row its moves."""
    needs: list[_Need] = []
    for stakes in book.values():
        if limits := stakes[0].facts.rules.limits:
            _close_over_total(stakes, limits.of(holder).total, windows)
        for stake in stakes:
            if limits or stake.rows[0].fate != "hold" or len(stake.rows) > 1:
                needs += _needs_of(stake, holder, windows)
    needs.sort(key=attrgetter("window.closes"))
    _Allocator(holder, windows).allocate(needs)


def _close_over_total(stakes: list[Stake], most: int | None, windows: Windows) -> None:
    """No roll mends a limit on all months together."""
    if most is not None and sum([stake.lots for stake in stakes]) > most:
        rows = [row for stake in stakes for row in stake.rows]
        for row, lots in _excess(rows, most):
            row.moves.append(Move("close", lots, windows.now(row.stake.facts, "total-limit")))


def _needs_of(stake: Stake, holder: str, windows: Windows) -> list[_Need]:
    """Returns the rolls that a stake's deadlines call for. Orders what closes or is declared."""
    facts, final, needs = stake.facts, windows.final(stake.facts), []
    deadlines: list[tuple[Window, int | None]] = [(final, None)]
    if caps := facts.caps(holder):
        deadlines += [
            (windows.before(facts, cap), cap.lots) for cap in caps if cap.lots < stake.lots
        ]
        deadlines.sort(key=lambda each: (each[0].closes, each[1] or 0))
    for window, most in deadlines:
        for row, lots in _leavers(stake.rows) if most is None else _excess(stake.rows, most):
            if row.fate == "roll":
                needs.append(_Need(row, lots, window))
            else:
                row.moves.append(Move("close", lots, window))
    if facts.is_delivered and (delivering := [row for row in stake.rows if row.left]):
        delivering.sort(key=lambda row: (_ORDER_OF_LEAVING[row.fate], not row.left % facts.unit))
        odd = sum(row.left for row in delivering) % facts.unit
        for row, lots in _taken(delivering, odd):
            row.moves.append(Move("close", lots, final._replace(reason="odd-lots")))
        for row in delivering:
            if row.left and row.fate == "deliver":
                window = final._replace(reason="delivery", is_hard=not final.missed)
                row.moves.append(Move("declare", row.left, window))
    return needs


def _leavers(rows: list[Row]) -> Iterator[tuple[Row, int]]:
    """Takes all that is left of the rows that are not to stay."""
    for row in rows:
        if row.left and row.fate in ("roll", "close"):
            lots, row.left = row.left, 0
            yield row, lots


def _excess(rows: list[Row], most: int) -> Iterator[tuple[Row, int]]:
    """Takes the lots above a limit. Yields each row that gives any, with how many."""
    return _taken(
        sorted(rows, key=lambda row: _ORDER_OF_LEAVING[row.fate]),
        sum(row.left for row in rows) - most,
    )


def _taken(rows: Iterable[Row], wanted: int) -> Iterator[tuple[Row, int]]:
    for row in rows:
        if (lots := min(row.left, wanted)) > 0:
            row.left -= lots
            wanted -= lots
            yield row, lots


class _Allocator:
    def __init__(self, holder: str, windows: Windows) -> None:

        self._holder = holder
        self._windows = windows
        self._arrivals: dict[tuple[Facts, str], list[tuple[Stake, int]]] = {}

    def allocate(self, needs: list[_Need]) -> None:
        legs = list(dict.fromkeys(need.row.stake for need in needs if need.row.stake.offsets))
        for spread in spreads_among(legs):
            self._roll_together(spread, [need for need in needs if need.row.stake in spread])
        optional = []
        for need in needs:
            if need.lots and (roll := self._optional(need)):
                optional.append((need, *roll))
            else:
                self._roll_or_close(need)
        for need, window, target in sorted(optional, key=lambda each: each[1].closes):
            self._roll(need, window, target, WINDOW_DAYS)
        for need, _, _ in optional:
            self._roll_or_close(need)

    def _optional(self, need: _Need) -> tuple[Window, Facts] | None:
        """Returns the policy's roll, if it comes before the deadline and spoils no hedge."""
        stake = need.row.stake
        is_a_leg = stake.offsets and any(other.facts is not stake.facts for other in stake.offsets)
        if need.row.is_in_strip or is_a_leg or need.window.missed:
            return None
        roll = self._windows.optional(stake.facts)
        return roll if roll and roll[0].closes < need.window.closes else None

    def _roll_together(self, legs: list[Stake], needs: list[_Need]) -> None:
        """Moves legs in one window and by one distance, if listed months allow that."""
        windows = [self._windows.final(leg.facts) for leg in legs]
        if self._windows.is_chosen:
            rolls = filter(None, (self._windows.optional(leg.facts) for leg in legs))
            windows += [window for window, _ in rolls if not window.missed]
        window = min(windows, key=lambda each: (each.closes, not each.missed))
        window = window._replace(reason="spread", days=window.days[:1], best=None)
        # Lots above a limit that binds sooner go alone, and first.
        for need in needs:
            if need.window.closes < window.closes:
                self._roll_or_close(need)
        choices = [self._windows.targets(leg.facts, window, False) for leg in legs]
        by_distance = [
            {_distance(leg.facts, t): t for t in own}
            for leg, own in zip(legs, choices, strict=True)
        ]
        shared = [d for d in by_distance[0] if all(d in own for own in by_distance)]
        shared.sort(
            key=lambda d: min(
                own.index(at[d]) for own, at in zip(choices, by_distance, strict=True)
            )
        )
        for distance in shared:
            targets = {leg: own[distance] for leg, own in zip(legs, by_distance, strict=True)}
            opens = max(
                window.opens, *(target.contract.first_trading_day for target in targets.values())
            )
            if all(
                _opens_in_time(target, window)
                and self._room(leg, target, window, 0)
                >= sum(n.lots for n in needs if n.row.stake is leg)
                for leg, target in targets.items()
            ):
                for need in needs:
                    self._roll(need, window._replace(opens=opens), targets[need.row.stake], 0)
                return

    def _roll_or_close(self, need: _Need) -> None:
        """Prefers a month that can keep the lots a while, and closes only what none can take."""
        if need.lots:
            targets = self._targets(need)
            for days_kept, must_open_in_time in (WINDOW_DAYS, True), (0, True), (0, False):
                for target in targets:
                    if not must_open_in_time or _opens_in_time(target, need.window):
                        self._roll(need, need.window, target, days_kept)
                        if not need.lots:
                            return
            need.row.moves.append(Move("close", need.lots, need.window))
            need.lots = 0

    def _targets(self, need: _Need) -> list[Facts]:
        """Returns the months to try: the most liquid first, unless a hedge wants another."""
        stake, facts = need.row.stake, need.row.stake.facts
        targets = self._windows.targets(facts, need.window, need.window.reason == "limit")
        if need.row.is_in_strip:
            months = [each.facts.month for each in stake.siblings]
            gap = min(later - earlier for earlier, later in pairwise(months))
            others = (other for other in stake.siblings if other is not stake)
            months += [
                m.target.month
                for other in others
                for row in other.rows
                for m in row.moves
                if m.target
            ]
            next_month = max(months) + gap
            targets = sorted(
                targets,
                key=lambda t: (t.month < facts.month, t.month in months, abs(t.month - next_month)),
            )
        if stake.offsets and targets and reverses(stake, targets[0]):
            targets = sorted(
                targets, key=lambda target: (target.month < facts.month, reverses(stake, target))
            )
        return targets

    def _roll(self, need: _Need, window: Window, target: Facts, days_kept: int) -> None:
        stake = need.row.stake
        if (lots := min(need.lots, self._room(stake, target, window, days_kept))) <= 0:
            return
        need.lots -= lots
        self._arrivals.setdefault((target, stake.side), []).append((stake, lots))
        window = window._replace(opens=max(window.opens, target.contract.first_trading_day))
        moves = need.row.moves
        if moves and moves[-1].target is target and moves[-1].window == window:
            lots += moves.pop().lots
        moves.append(Move("roll", lots, window, target))

    def _room(self, stake: Stake, target: Facts, window: Window, days_kept: int) -> int:
        """Returns how many lots a month can take, and keep for some days after the window."""
        if stake.offsets:
            # A roll into a month of the other side's would close both.
            arriving = self._arrivals.get((target, OTHER_SIDE[stake.side]), ())
            if any(o.facts is target for o in stake.offsets) or any(
                s.facts is not stake.facts for s, _ in arriving
            ):
                return 0
        if (most := target.most_after(self._holder, window.closes, 1 + days_kept)) is None:
            return MAX_QUANTITY
        taken = sum(lots for _, lots in self._arrivals.get((target, stake.side), ()))
        for there in stake.siblings:
            if there.facts is target:
                moves = (
                    move for row in there.rows for move in row.moves if move.action != "declare"
                )
                taken += there.lots - sum(m.lots for m in moves if m.window.closes < window.opens)
        return most - taken


def reverses(stake: Stake, target: Facts) -> bool:
    """Returns whether a roll would pass a month that the account holds on the other side."""
    start, end = stake.facts.month, target.month
    return any(start < other.facts.month < end for other in stake.offsets)


def _opens_in_time(target: Facts, window: Window) -> bool:
    listing = target.contract.first_trading_day
    return (
        listing <= window.opens
        or target.chain.days.count(listing, window.closes) >= SHORTEST_WINDOW
    )


def _distance(old: Facts, new: Facts) -> int:
    return old.rules.tenor.distance(old.month, new.month)
