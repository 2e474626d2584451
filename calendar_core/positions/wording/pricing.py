"""Put yen on the plan: a roll's cost, a delivery's sum, an option's worth, and one tick."""

from datetime import date
from functools import cache
from typing import NamedTuple

from rollcal.language import DayInWords, lots_in_words
from rollcal.messages import SENTENCES, Text, join, tr
from rollcal.positions.planning.accounts import OpenPosition
from rollcal.positions.planning.expiries import Expiry, Market
from rollcal.positions.planning.intents import DELIVERING
from rollcal.positions.planning.planner import Plan
from rollcal.positions.planning.steps import Step
from rollcal.prices.quotes import PRICE, Quotes, underlying_measure
from rollcal.symbols.options import OptionTerms

_NEAR_THE_END = 5


class Amount(NamedTuple):
    yen: float | None = None
    day: date | None = None
    """That of the prices behind it."""
    sentence: Text | None = None
    is_urgent: bool = False


class Amounts(NamedTuple):
    """The yen of one position. An amount that does not apply to it is empty."""

    roll: Amount = Amount()
    delivery: Amount = Amount()
    exercise: Amount = Amount()
    tick: Amount = Amount()


class _Gap(NamedTuple):
    price: float
    day: date
    is_estimated: bool


class Pricer:
    """Values a plan at the latest prices, up to today, that the user's files have."""

    def __init__(self, quotes: Quotes, market: Market) -> None:
        self._quotes = quotes
        self._market = market
        self._today = market.today
        self._gap = cache(self._gap_between)

    def amounts(self, position: OpenPosition, terms: OptionTerms, plan: Plan) -> Amounts:
        expiry = position.expiry
        return Amounts(
            roll=self._rolls([step for step in plan.steps_of(position) if step.target]),
            delivery=self._delivery(position, plan) if expiry.goes_to_delivery else Amount(),
            exercise=self._exercise(position, terms) if expiry.rules.is_option else Amount(),
            tick=_tick(position),
        )

    def cost(self, step: Step) -> float | None:
        """Returns the yen that a roll would cost, negative for a gain."""
        position, target = step.position, step.target
        if target and target.contract.multiplier and (gap := self._gap(position.expiry, target)):
            yen = gap.price * target.contract.multiplier * step.lots
            return round(yen if position.side == "long" else -yen, 2) or 0.0
        return None

    def _rolls(self, rolls: list[Step]) -> Amount:
        costs = list(map(self.cost, rolls))
        if not costs:
            return Amount()
        if None in costs:
            words = tr("The roll's cost is not known: no day has the prices that it needs.")
            return Amount(sentence=words)
        gaps = [gap for roll in rolls if (gap := self._gap(roll.position.expiry, roll.target))]
        yen, day = sum(filter(None, costs)), min(gap.day for gap in gaps)
        words = (
            tr("The roll would cost {yen:,.0f} yen at the prices of {day}.")
            if yen >= 0
            else tr("The roll would gain {yen:,.0f} yen at the prices of {day}.")
        )
        sentences = [words.fill(yen=abs(yen), day=DayInWords(day))]
        if any(gap.is_estimated for gap in gaps):
            sentences.append(
                tr(
                    "That cost is an estimate from the last two listed months, as "
                    "the new month has no "
                    "price yet."
                )
            )
        return Amount(yen, day, join(sentences, SENTENCES))

    def _gap_between(self, old: Expiry, new: Expiry) -> _Gap | None:
        """Returns the new month's price less the old one's, on the latest day that tells it."""
        if shared := self._latest(old, new):
            day, (old_price, new_price) = shared
            return _Gap(new_price - old_price, day, False)
        if (own := self._latest(old)) and new.contract.first_trading_day > own[0]:
            *_, before, last = old, *self._market.listed(old.rules.id, own[0])
            if before is not last and (shared := self._latest(old, before, last)):
                day, (old_price, before_price, last_price) = shared
                distance = old.rules.tenor.distance
                slope = (last_price - before_price) / distance(before.month, last.month)
                return _Gap(
                    last_price + slope * distance(last.month, new.month) - old_price, day, True
                )
        return None

    def _delivery(self, position: OpenPosition, plan: Plan) -> Amount:
        """Returns the sum for the lots that stay, or for all of a row that is not meant to."""
        multiplier = position.expiry.contract.multiplier
        lots = plan.lots_staying(position) if position.intent in DELIVERING else position.lots
        if not (lots and multiplier and (latest := self._latest(position.expiry))):
            return Amount()
        day, (price,) = latest
        yen = round(price * multiplier * lots, 2)
        words = tr(
            "On delivery of {lots} you would be paid about {yen:,.0f} yen before tax, at the "
            "price of {day}."
        )
        if position.side == "long":
            words = tr(
                "On delivery of {lots} you would pay about {yen:,.0f} yen before tax, at the "
                "price of {day}."
            )
        return Amount(yen, day, words.fill(lots=lots_in_words(lots), yen=yen, day=DayInWords(day)))

    def _exercise(self, position: OpenPosition, terms: OptionTerms) -> Amount:
        expiry, is_long = position.expiry, position.side == "long"
        underlying = self._underlying(expiry, terms.member)
        if not (underlying and terms.strike and terms.put_call):
            words = tr(
                "The option's worth at exercise is not known: rollcal needs its "
                "strike, put or call, and its "
                "underlying's price."
            )
            return Amount(sentence=words)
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
        multiplier = expiry.contract.multiplier
        yen = round(max(distance, 0) * multiplier * position.lots, 2) if multiplier else None
        if yen:
            words = (
                tr("At that price, exercise is worth {yen:,.0f} yen to you.")
                if is_long
                else tr("At that price, assignment costs you {yen:,.0f} yen.")
            )
            sentence = join((sentence, words.fill(yen=yen)), SENTENCES)
        # A buyer has nothing to fear, unless exercise opens a future or buys shares.
        days_left = expiry.days.count(self._today, expiry.contract.last_trading_day)
        is_urgent = (
            distance > 0
            and -1 <= days_left <= _NEAR_THE_END
            and (not is_long or expiry.rules.physical)
        )
        return Amount(yen and (yen if is_long else -yen), day, sentence, is_urgent)

    def _underlying(self, option: Expiry, member: str | None) -> tuple[date, float] | None:
        """Returns the latest price from the option's own rows, its future's, or that future."""
        contract, product = option.contract, option.rules.underlying
        future = self._market.listed(product, contract.last_trading_day)[:1] if product else []
        until = min(self._today, contract.final_settlement_day or contract.last_trading_day)
        series = [
            self._quotes.of(each.contract.contract, underlying_measure(member))
            for each in (option, *future)
        ]
        series += [self._quotes.of(each.contract.contract, PRICE) for each in future]
        day = max((day for prices in series for day in prices if day <= until), default=None)
        return (day, next(prices[day] for prices in series if day in prices)) if day else None

    def _latest(self, *contracts: Expiry) -> tuple[date, list[float]] | None:
        """Returns the latest day up to today on which all have a price, and those prices."""
        series = [self._quotes.of(each.contract.contract) for each in contracts]
        days = (
            day for day in series[0] if day <= self._today and all(day in each for each in series)
        )
        day = max(days, default=None)
        return (day, [prices[day] for prices in series]) if day else None


def _tick(position: OpenPosition) -> Amount:
    contract = position.expiry.contract
    if not (position.expiry.still_trades and contract.multiplier):
        return Amount()
    yen = round(contract.tick * contract.multiplier * position.lots, 2)
    return Amount(yen, None, tr("One tick moves this position by {yen:,.0f} yen.", yen=yen))
