"""Put yen on the plan: a roll's cost, a delivery's sum, an option's worth, and one tick."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from rollcal.language import DayInWords, lots_in_words
from rollcal.messages import SENTENCES, Text, join, tr
from rollcal.positions.facts import Facts
from rollcal.positions.shapes import DELIVERING, Row
from rollcal.prices.quotes import PRICE, Quotes, underlying_measure
from rollcal.symbols.options import OptionTerms

_NEAR_THE_END = 5


class Amount(NamedTuple):
    column: str
    yen: float | None
    day: date | None
    """That of the prices behind it."""
    sentence: Text
    urgent: bool = False


class _Gap(NamedTuple):
    price: float
    day: date
    is_estimated: bool


class Pricer:
    def __init__(self, quotes: Quotes, today: date) -> None:
        self._quotes = quotes
        self._today = today
        self._gap = cache(self._gap_between)

    def amounts(self, row: Row, terms: OptionTerms) -> Iterator[Amount]:
        facts = row.stake.facts
        yield from self._rolls(row)
        if facts.is_delivered:
            yield from self._delivery(row)
        elif facts.rules.is_option:
            yield from self._exercise(row, terms)
        if facts.trades and facts.contract.multiplier:
            yen = round(facts.contract.tick * facts.contract.multiplier * row.lots, 2)
            yield Amount(
                "tick_value", yen, None, tr("One tick moves it by {yen:,.0f} yen.", yen=yen)
            )

    def cost(self, facts: Facts, side: str, target: Facts | None, lots: int) -> float | None:
        """Returns the yen that a roll would cost, negative for a gain."""
        if target and target.contract.multiplier and (gap := self._gap(facts, target)):
            yen = gap.price * target.contract.multiplier * lots
            return round(yen if side == "long" else -yen, 2) or 0.0
        return None

    def _rolls(self, row: Row) -> Iterator[Amount]:
        facts, side = row.stake.facts, row.stake.side
        gaps = [self._gap(facts, move.target) for move in row.moves if move.target]
        costs = [
            self.cost(facts, side, move.target, move.lots) for move in row.moves if move.target
        ]
        if None in costs:
            yield Amount(
                "roll_cost",
                None,
                None,
                tr("The roll's cost is not known: no day has the prices that it needs."),
            )
        elif costs:
            yen, day = sum(filter(None, costs)), min(gap.day for gap in gaps if gap)
            words = (
                tr("The roll would cost {yen:,.0f} yen at the prices of {day}.")
                if yen >= 0
                else tr("The roll would gain {yen:,.0f} yen at the prices of {day}.")
            )
            sentence: Text = words.fill(yen=abs(yen), day=DayInWords(day))
            if any(gap and gap.is_estimated for gap in gaps):
                estimate = tr(
                    "That is an estimate from the last two listed months, as the new one has no "
                    "price yet."
                )
                sentence = join((sentence, estimate), SENTENCES)
            yield Amount("roll_cost", yen, day, sentence)

    def _gap_between(self, old: Facts, new: Facts) -> _Gap | None:
        """Returns the new month's price less the old one's, on the latest day that tells it."""
        if shared := self._latest(old, new):
            day, (old_price, new_price) = shared
            return _Gap(new_price - old_price, day, False)
        if (own := self._latest(old)) and new.contract.first_trading_day > own[0]:
            *_, before, last = old, *old.board.listed(old.rules.id, own[0])
            if before is not last and (shared := self._latest(old, before, last)):
                day, (old_price, before_price, last_price) = shared
                distance = old.rules.tenor.distance
                slope = (last_price - before_price) / distance(before.month, last.month)
                return _Gap(
                    last_price + slope * distance(last.month, new.month) - old_price, day, True
                )
        return None

    def _delivery(self, row: Row) -> Iterator[Amount]:
        """Yields the sum for the lots that stay, or for all of a row that is not meant to."""
        facts = row.stake.facts
        lots = row.left if row.fate in DELIVERING else row.lots
        if lots and facts.contract.multiplier and (latest := self._latest(facts)):
            day, (price,) = latest
            yen = round(price * facts.contract.multiplier * lots, 2)
            words = tr(
                "On delivery of {lots} you would be paid about {yen:,.0f} yen before tax, at the "
                "price of {day}."
            )
            if row.stake.side == "long":
                words = tr(
                    "On delivery of {lots} you would pay about {yen:,.0f} yen before tax, at the "
                    "price of {day}."
                )
            yield Amount(
                "delivery_amount",
                yen,
                day,
                words.fill(lots=lots_in_words(lots), yen=yen, day=DayInWords(day)),
            )

    def _exercise(self, row: Row, terms: OptionTerms) -> Iterator[Amount]:
        facts, is_long = row.stake.facts, row.stake.side == "long"
        underlying = self._underlying(facts, terms.member)
        if not (underlying and terms.strike and terms.put_call):
            words = tr(
                "Its worth at exercise is not known: that needs its strike, put or call, and its "
                "underlying's price."
            )
            yield Amount("exercise_amount", None, None, words)
            return
        day, price = underlying
        distance = round((price - terms.strike) * (1 if terms.put_call == "call" else -1), 4)
        words = (
            tr("It is {distance} in the money, with its underlying at {price} on {day}.")
            if distance > 0
            else tr("It is {distance} out of the money, with its underlying at {price} on {day}.")
        )
        sentence: Text = words.fill(
            distance=f"{abs(distance):,.10g}", price=f"{price:,.10g}", day=DayInWords(day)
        )
        multiplier = facts.contract.multiplier
        yen = round(max(distance, 0) * multiplier * row.lots, 2) if multiplier else None
        if yen:
            words = (
                tr("At that price, exercise is worth {yen:,.0f} yen to you.")
                if is_long
                else tr("At that price, assignment costs you {yen:,.0f} yen.")
            )
            sentence = join((sentence, words.fill(yen=yen)), SENTENCES)
        # A buyer has nothing to fear, unless exercise opens a future or buys shares.
        days_left = facts.chain.days.count(self._today, facts.contract.last_trading_day)
        is_urgent = (
            distance > 0
            and -1 <= days_left <= _NEAR_THE_END
            and (not is_long or facts.rules.physical)
        )
        yield Amount(
            "exercise_amount", yen and (yen if is_long else -yen), day, sentence, is_urgent
        )

    def _underlying(self, option: Facts, member: str | None) -> tuple[date, float] | None:
        """Returns the latest price from the option's own rows, its future's, or that future."""
        contract, product = option.contract, option.rules.underlying
        future = option.board.listed(product, contract.last_trading_day)[:1] if product else []
        until = min(self._today, contract.final_settlement_day or contract.last_trading_day)
        series = [
            self._quotes.of(each.contract.contract, underlying_measure(member))
            for each in (option, *future)
        ]
        series += [self._quotes.of(each.contract.contract, PRICE) for each in future]
        day = max((day for prices in series for day in prices if day <= until), default=None)
        return (day, next(prices[day] for prices in series if day in prices)) if day else None

    def _latest(self, *contracts: Facts) -> tuple[date, list[float]] | None:
        """Returns the latest day up to today on which all have a price, and those prices."""
        series = [self._quotes.of(each.contract.contract) for each in contracts]
        days = (
            day for day in series[0] if day <= self._today and all(day in each for each in series)
        )
        day = max(days, default=None)
        return (day, [prices[day] for prices in series]) if day else None
