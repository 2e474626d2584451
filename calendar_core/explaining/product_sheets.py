"""A product's specification and rules in words."""

from collections.abc import Iterator
from datetime import date

from rollcal.contract_months import cycle_name
from rollcal.engine.products import spec_of
from rollcal.explaining.rule_phrases import RulePhrases, hours_in_words, listing_in_words
from rollcal.language import MONTHS, Text, join, ordinal
from rollcal.rulebook.model import FIELD_NAMES, ProductRules, SpecChange

_SINCE = Text("from {since}: {words}", "{since}から：{words}")
_MONTHS = {
    (True, True): Text("{first} to {last}", "{first}～{last}"),
    (True, False): Text("from {first}", "{first}以降"),
    (False, True): Text("to {last}", "{last}まで"),
}
_BRACKETS = Text("{words} ({why})", "{words}（{why}）")


def describe(rules: ProductRules, phrases: RulePhrases) -> Iterator[tuple[Text, Text]]:
    """Headings with their words. A heading repeats for each dated version."""
    for change in rules.specs:
        yield Text("specification", "取引要綱"), _spec(rules, change)
    yield (
        Text("settlement", "決済"),
        Text("physical delivery", "現物受渡し") if rules.physical else Text("cash", "現金決済"),
    )
    for heading, boundary in (
        (Text("launch", "上場"), rules.launch),
        (Text("end", "終了"), rules.end),
    ):
        if boundary:
            yield heading, _same(boundary.day or f"{boundary.month:%Y-%m}")
    yield Text("known", "収録期間"), _same(f"{rules.known_from} - {rules.known_until}")
    for listing in rules.listings:
        yield Text("listed", "限月"), _since(listing.since, listing_in_words(listing, rules.tenor))
    if skip := rules.skip:
        words = Text(
            "one with the same {field} as a contract of {other}", "{other}と{field}が重なる限月"
        )
        yield (
            Text("not listed", "上場しない"),
            words.fill(field=FIELD_NAMES[skip.field], other=skip.product),
        )
    yield from _date_rules(rules, phrases)
    if rules.hours:
        yield (
            Text("hours", "取引時間"),
            _since(rules.hours[-1].since, hours_in_words(rules.hours[-1])),
        )
    if benchmark := rules.benchmark:
        words = Text(f"the {ordinal(benchmark.rank)} contract", f"{benchmark.rank}番限")
        if benchmark.months:
            words = Text("{rank} of {months}", "{months}のうち{rank}").fill(
                rank=words, months=cycle_name(benchmark.months)
            )
        if benchmark.inferred:
            words = _BRACKETS.fill(words=words, why=benchmark.inferred)
        yield Text("benchmark", "中心限月"), words
    if rules.liquidity:
        yield Text("liquidity", "流動性"), rules.liquidity
    for doubt in rules.doubts:
        first, last = (
            "" if month in (date.min, date.max) else rules.tenor.code(month)
            for month in (doubt.first, doubt.last)
        )
        months = Text("{first}", "{first}") if first == last else _MONTHS[bool(first), bool(last)]
        words = join([months.fill(first=first, last=last), doubt.reason], Text(": ", "："))
        yield Text("provisional", "暫定"), words if first or last else doubt.reason
    sources = [rule.source for v in rules.dates for rule in v.rules.values() if rule]
    for source in dict.fromkeys(part for whole in sources for part in whole.split("; ")):
        yield Text("source", "出典"), _same(source)


def _spec(rules: ProductRules, change: SpecChange) -> Text:
    values, spec = change.values, spec_of(rules._replace(specs=(change,)))
    phrases = {
        "exchange": _same(spec.exchange),
        "unit": Text("unit {unit}", "取引単位 {unit}").fill(unit=spec.unit),
        "quote": Text("quoted in {quote}", "価格表示 {quote}").fill(quote=spec.quote),
        "tick": Text("tick {n:g}", "呼値の単位 {n:g}").fill(n=spec.tick),
        "multiplier": Text("multiplier {n:,}", "倍率 {n:,}").fill(n=spec.multiplier or 0),
    }
    words = join([phrase for key, phrase in phrases.items() if key in values])
    return _since(change.since, words, change.by_month)


def _date_rules(rules: ProductRules, phrases: RulePhrases) -> Iterator[tuple[Text, Text]]:
    for field, heading in FIELD_NAMES.items():
        for version in rules.dates:
            for (stated, month), rule in version.rules.items():
                if stated == field:
                    words = phrases.rule(rule) if rule else Text("none", "なし")
                    if month:
                        words = Text("in {month}, {words}", "{month}は{words}").fill(
                            month=MONTHS[month], words=words
                        )
                    yield heading, _since(version.since, words, by_month=True)


def _since(since: date, words: Text, by_month: bool = False) -> Text:
    if since == date.min:
        return words
    contract = Text("the {month} contract", "{month}限").fill(month=f"{since:%Y-%m}")
    return _SINCE.fill(since=contract if by_month else since, words=words)


def _same(words: object) -> Text:
    return Text(str(words), str(words))
