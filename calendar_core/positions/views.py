"""A planned row as the records that users see: a Position, and its Orders."""

from collections.abc import Callable, Iterable
from dataclasses import MISSING
from dataclasses import fields as dataclass_fields
from datetime import date
from functools import cache
from typing import Any, ParamSpec

from rollcal.input_limits import MAX_QUANTITY
from rollcal.language import lots_in_words
from rollcal.messages import SENTENCES, Language, Name, Text, join
from rollcal.positions import advice, remarks
from rollcal.positions.facts import Cap, Facts
from rollcal.positions.files.holdings import Holding
from rollcal.positions.order import OrderAction
from rollcal.positions.position import LOTS, Position
from rollcal.positions.pricing import Pricer
from rollcal.positions.shapes import Row, Stake
from rollcal.positions.windows import Window, Windows
from rollcal.records import columns_of, record

Arguments = ParamSpec("Arguments")
_DEFAULTS = {
    each.name: None if each.default is MISSING else each.default
    for each in dataclass_fields(Position)
    if each.name not in columns_of("positions", prices=True).keys() - columns_of("positions").keys()
}


class Views:
    """A large book says the same few things many times, so each is worded once."""

    def __init__(
        self, windows: Windows, pricer: Pricer | None, today: date, lang: Language
    ) -> None:
        self._windows = windows
        self._pricer = pricer
        self._today = today
        self._lang = lang
        self._fields = cache(self._fields_of)
        self._order_words = cache(self._order_words_of)
        self._lots_words = cache(lambda lots: lots_in_words(lots).of(lang))
        self._staying = cache(lambda *facts: self._due(advice.without_an_order(*facts)))
        self._on_limits = self._worded(remarks.on_limits)
        self._on_a_report = self._worded(remarks.on_a_report)
        self._on_waiting = self._worded(remarks.on_waiting)
        self._offsets = cache(self._offsets_of)
        self._tightest = cache(_tightest)
        self._shared = cache(self._shared_by)

    def position(self, held: Holding, row: Row, heirs: list[Row], holder: str) -> Position:
        """Returns a row's record. `heirs` are the months that it has become."""
        stake, facts = row.stake, row.stake.facts
        shared, general_remarks = self._shared(facts, stake.side, row.intent, row.fate)
        fields = shared.copy()
        fields["account"], fields["quantity"], fields["holder"] = held.account, held.lots, holder
        fields["file"], fields["sheet"], fields["line"] = held.file, held.sheet, held.line
        _, fields["put_call"], fields["strike"], fields["underlying"] = held.terms

        sentences = self._lead(fields, held, row, heirs)
        if stake.offsets:
            fields["offsets"], remark = self._offsets(
                stake.side, *[each.facts for each in stake.offsets]
            )
            sentences.append(remark)
        if row.moves:
            first = row.moves[0]
            if stake.offsets or row.is_in_strip or len(row.moves) > 1 or not first.target:
                sentences += [each.of(self._lang) for each in remarks.on_its_moves(row)]
            if first.target and not (stake.offsets or row.is_in_strip):
                sentences += self._on_waiting(facts, first.window, self._windows)
        if facts.trades and (facts.rules.limits or facts.rules.report):
            sentences += self._limits(fields, stake, holder)
        sentences += general_remarks
        if self._pricer:
            amounts = list(self._pricer.amounts(row, held.terms))
            fields |= {amount.column: amount.yen for amount in amounts}
            fields["prices_as_of"] = min(
                (amount.day for amount in amounts if amount.day), default=None
            )
            fields["urgent"] |= any(amount.urgent for amount in amounts)
            sentences += [amount.sentence.of(self._lang) for amount in amounts]
        fields["act_by"] = fields["act_by"] or fields["action_day"]
        fields["advice"], fields["cautions"] = sentences[0], tuple(sentences[1:])
        return record(Position, fields)

    def _lead(self, fields: dict[str, Any], held: Holding, row: Row, heirs: list[Row]) -> list[str]:
        """Fills in the orders, or else what is due. Returns their sentences, the next one first."""
        stake, facts = row.stake, row.stake.facts
        if not (heirs[-1] if heirs else row).moves:
            if facts.trades or not facts.heirs:
                due = self._staying(
                    facts, stake.side, row.fate, not facts.trades and stake.lots % facts.unit > 0
                )
            elif facts.rules.is_option:
                due = self._due(advice.after_exercise(row, held.terms.put_call))
            else:
                due = self._due(advice.after_cascade(row))
            fields["action"], fields["action_day"], sentence, fields["urgent"] = due
            return [sentence]
        row.moves.sort(key=lambda move: (move.window.days[0], move.action == "declare"))
        orders: list[tuple[dict[str, Any], int, str, float | None]] = []
        sentences: list[str] = []
        for each in heirs or (row,):
            source = each.stake.facts
            for action, lots, window, target in each.moves:
                order, words, day = self._order_words(
                    source, stake.side, action, window, target, each is not row
                )
                if not orders:
                    fields["action"] = "reduce" if action == "close" and lots < row.lots else action
                    fields["action_day"] = day
                if target and not fields["roll_to"]:
                    fields["roll_to"], fields["roll_overdue"] = order["to_contract"], window.missed
                    fields["roll_day"], fields["roll_days"] = day, order["days"]
                fields["urgent"] |= order["urgent"]
                cost = self._pricer.cost(source, stake.side, target, lots) if self._pricer else None
                orders.append((order, lots, in_words := self._lots_words(lots), cost))
                sentences += words[0].replace(LOTS, in_words), *words[1:]
        fields["_orders"] = tuple(orders)
        return list(dict.fromkeys(sentences))

    def _due(self, due: advice.Advice) -> tuple[str, date, str, bool]:
        return due.action, due.day, due.sentence.of(self._lang), due.urgent

    def _limits(self, fields: dict[str, Any], stake: Stake, holder: str) -> list[str]:
        """Fills in the limits and the report threshold that are exceeded. Returns their remarks."""
        facts, sentences = stake.facts, []
        total = sum([each.lots for each in stake.siblings])
        breach = commercial = None
        if total > self._tightest(facts):
            breach = _breach(facts, holder, stake.lots, total)
            commercial = _breach(facts, "commercial", stake.lots, total)
        if commercial:
            fields["commercial_limit_day"], fields["commercial_limit"] = commercial
        if breach:
            fields["limit_day"], fields["limit"] = breach
            fields["act_by"] = min(breach.day, fields["act_by"])
            sentences += self._on_limits(facts, holder, breach, commercial, stake.lots)
        if (report := facts.rules.report) and stake.lots > report.over:
            fields["report_threshold"] = report.over
            sentences += self._on_a_report(facts)
        return sentences

    def _order_words_of(
        self,
        facts: Facts,
        side: str,
        action: OrderAction,
        window: Window,
        target: Facts | None,
        is_heir: bool,
    ) -> tuple[dict[str, Any], list[str], date]:
        """Returns what does not depend on the row: an order's fields, sentences and next day."""
        first_day, best = facts.first_day, window.best
        sentence = advice.order_in_words(action, Name(LOTS, LOTS), side, window, target)
        words = [
            advice.named(facts.name, sentence) if is_heir else sentence,
            *remarks.on_an_order(window, target),
        ]
        best = best if best and best[1] >= first_day else None
        statuses = facts.contract.status, (target or facts).contract.status
        days = window.days if len(window.days) > 1 else (max(*window.days, first_day),)
        fields = {
            "action": action,
            "contract": facts.contract.contract,
            "product": facts.contract.product,
            "to_contract": target.contract.contract if target else None,
            "side": side,
            "first_day": max(window.opens, first_day),
            "last_day": window.closes,
            "reason": window.reason,
            "best_first_day": best and max(best[0], first_day),
            "best_last_day": best and best[1],
            "overdue": window.missed,
            "urgent": window.is_hard and window.closes <= facts.chain.days.shift(first_day, 1),
            "status": "provisional" if "provisional" in statuses else "confirmed",
            "days": days,
            "advice": join(words, SENTENCES).of(self._lang),
        }
        return (
            fields,
            [each.of(self._lang) for each in words],
            min(day for day in days if day >= first_day),
        )

    def _shared_by(
        self, facts: Facts, side: str, intent: str | None, fate: str
    ) -> tuple[dict[str, Any], list[str]]:
        """Returns the fields and remarks that are the same for everyone on one side."""
        general = (
            remarks.on_delivery(facts, side, intent, fate)
            if facts.trades or not facts.heirs
            else ()
        )
        said = [
            each.of(self._lang) for each in (*general, *remarks.on_the_product(facts, intent, fate))
        ]
        return {**self._fields(facts), "side": side, "intent": intent}, said

    def _offsets_of(self, side: str, *others: Facts) -> tuple[str, str]:
        """Returns the contracts on the other side, as a field and as a remark."""
        names = [self._fields(each)["name"] for each in others]
        return " ".join([each.contract.contract for each in others]), remarks.on_offsets(
            side, names
        ).of(self._lang)

    def _fields_of(self, facts: Facts) -> dict[str, Any]:
        chain, contract, today = facts.chain, facts.contract, self._today
        days = (
            day
            for each in (facts, *facts.heirs)
            for day in (each.cutoff, each.contract.last_trading_day)
        )
        strip = chain.listed(today)
        return {
            **_DEFAULTS,
            "act_by": min((day for day in days if day and day >= today), default=None),
            "contract": contract.contract,
            "product": contract.product,
            "contract_month": contract.contract_month,
            "name": facts.name.of(self._lang),
            "rank": strip.index(contract) + 1 if contract in strip else None,
            "last_trading_day": contract.last_trading_day,
            "business_days_left": max(0, chain.days.count(today, contract.last_trading_day)),
            "cutoff_day": facts.cutoff,
            "final_day": chain.final_day(contract),
            "physical_delivery": facts.rules.physical,
            "limits_as_of": facts.rules.limits.as_of if facts.rules.limits else None,
            "status": contract.status,
            "becomes": " ".join(heir.contract.contract for heir in facts.heirs) or None,
        }

    def _worded(
        self, remarks_on: Callable[Arguments, Iterable[Text]]
    ) -> Callable[Arguments, list[str]]:
        def worded(*arguments: Arguments.args, **named: Arguments.kwargs) -> list[str]:
            return [each.of(self._lang) for each in remarks_on(*arguments, **named)]

        return cache(worded)  # type: ignore[return-value]


def _tightest(facts: Facts) -> int:
    """Returns a number of lots that breaks no holder's limit."""
    by_holder = facts.rules.limits.by_holder if facts.rules.limits else {}
    totals = [caps.total for caps in by_holder.values() if caps.total is not None]
    return min(
        [*totals, *(cap.lots for holder in by_holder for cap in facts.caps(holder))],
        default=MAX_QUANTITY,
    )


def _breach(facts: Facts, holder: str, lots: int, total: int) -> Cap | None:
    """Returns the first of a holder's limits that would be exceeded if nothing were done."""
    exceeded = [cap for cap in facts.caps(holder) if lots > cap.lots]
    most = facts.rules.limits.of(holder).total if facts.rules.limits else None
    if most is not None and total > most:
        exceeded.append(Cap(facts.board.today, most))
    return min(exceeded, default=None)
