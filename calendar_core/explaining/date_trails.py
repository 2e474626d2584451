"""How each date of one contract came about, step by step."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from rollcal.clock import ONE_DAY
from rollcal.contract_months import FRIDAY, month_end
from rollcal.days.business_days import BusinessDays
from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract, contract_id
from rollcal.engine.derivation import DerivedDate, Engine
from rollcal.explaining.rule_phrases import RulePhrases, listing_in_words
from rollcal.language import Language, Text, join
from rollcal.records import Columns, Status, status_of
from rollcal.rulebook import steps
from rollcal.rulebook.model import FIELD_NAMES, Boundary, DateRule, Listing, Override

COLUMNS: Columns = {
    "contract": "text",
    "field": "text",
    "day": "date",
    "status": "text",
    "steps": "text",
    "doubts": "text",
    "source": "text",
}

_SKIPPED = Text("{step}, skipping {days}", "{step}（{days}を飛ばす）")
_WEEKEND = Text("the weekend", "週末")
_phrases = lru_cache(maxsize=1)(RulePhrases)


@dataclass(frozen=True, slots=True, kw_only=True)
class Explanation:
    """One date of one contract, with the steps that lead to it and their source."""

    contract: str
    field: str
    day: date
    status: Status
    trail: tuple[tuple[date, str], ...]
    """Each step: the day that it leads to, and the rule in words."""
    doubts: str | None
    source: str

    @property
    def steps(self) -> str:
        """Returns the trail as one line of text."""
        return "; ".join(f"{words} = {day}" for day, words in self.trail)


def explain(catalogue: Catalogue, contract: Contract, lang: Language) -> Iterator[Explanation]:
    chain = catalogue.chain(contract.product)
    month = chain.month_of(contract)
    for field in FIELD_NAMES:
        if derived := chain.engine.derive(field, month):
            trail = _trail(catalogue, chain.engine, derived, month)
            yield Explanation(
                contract=contract.contract,
                field=field,
                day=derived.day,
                status=status_of(derived.doubts),
                trail=tuple((day, words.of(lang)) for day, words in trail),
                doubts=join(list(dict.fromkeys(derived.doubts)), Text("; ", "。")).of(lang) or None,
                source=derived.basis.source,
            )


def _trail(
    catalogue: Catalogue, engine: Engine, derived: DerivedDate, month: date
) -> Iterator[tuple[date, Text]]:
    basis, rules = derived.basis, engine.rules
    if isinstance(basis, Override):
        yield derived.day, Text("an exception: {why}", "例外：{why}").fill(why=basis.reason)
    elif isinstance(basis, Listing):
        months = listing_in_words(basis, rules.tenor)
        yield derived.day, Text("listing grew to {months}", "{months}に拡大").fill(months=months)
    elif isinstance(basis, Boundary):
        launched = basis == rules.launch
        yield (
            derived.day,
            Text("the launch", "上場日") if launched else Text("the end", "取引終了日"),
        )
    else:
        yield from _rule_trail(catalogue, engine, derived, basis, month)


def _rule_trail(
    catalogue: Catalogue, engine: Engine, derived: DerivedDate, rule: DateRule, month: date
) -> Iterator[tuple[date, Text]]:
    before = month
    for step, day in engine.trail(rule, month, derived.cycle):
        words = _phrases(catalogue.rulebook).step(step)
        if isinstance(step, steps.OtherDate):
            other, other_month = engine.target(step, month, derived.cycle)
            if (other, other_month) != (engine, month):
                name = contract_id(other.rules.id, other.rules.tenor.code(other_month))
                words = Text("{words} ({name})", "{words}（{name}）").fill(words=words, name=name)
        elif isinstance(step, steps.BusinessDayOfMonth):
            edge = day.replace(day=1) if step.nth > 0 else month_end(day)
            words = _with_skipped(words, catalogue.calendars[step.calendar], edge, day)
        elif isinstance(step, steps.AddBusinessDays):
            first = before + (ONE_DAY if step.days > 0 else -ONE_DAY)
            words = _with_skipped(words, catalogue.calendars[step.calendar], first, day)
        elif isinstance(step, steps.IfClosed):
            words = _with_skipped(words, catalogue.calendars[step.calendar], before, day, step)
        yield day, words
        before = day


@lru_cache(maxsize=4096)
def _with_skipped(
    words: Text,
    days: BusinessDays,
    start: date,
    end: date,
    adjustment: steps.IfClosed | None = None,
) -> Text:
    skipped = []
    for ordinal in range(start.toordinal(), end.toordinal(), 1 if start < end else -1):
        day = date.fromordinal(ordinal)
        name = days.holidays(day.year).get(day)
        if day.weekday() > FRIDAY:
            skipped.append(_WEEKEND)
        elif name or adjustment:
            why = name or Text("the last business day", "最終営業日")
            skipped.append(Text("{day} ({why})", "{day} {why}").fill(day=day, why=why))
    if not skipped:
        return words
    return _SKIPPED.fill(step=words, days=join(list(dict.fromkeys(skipped))))
