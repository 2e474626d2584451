"""Read the files that belong to no one product. Each maps names to tables."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date

from rollcal.messages import Name, tr
from rollcal.rulebook import model
from rollcal.rulebook.amendments import merged
from rollcal.rulebook.checked_toml import Table

ANCHORS = ("last-trading-day", "cutoff", "rank-change", "month-start")
MEASURES = ("volume", "open_interest")
MAX_ROLL_DAYS = 250

_HOLIDAY_STATES = ("open", "closed", "planned_open", "planned_closed")


def source(table: Table) -> str:
    table.allow("title", "url")
    title, url = table.need("title", str), table.get("url", str)
    return f"{title} <{url}>" if url else title


def group(table: Table) -> model.GroupRules:
    table.allow(*model.GroupRules._fields)
    return model.GroupRules(
        table.text("name"),
        table.each("aliases", str),
        bool(table.get("expiries_only", bool)),
        bool(table.get("gives_way", bool)),
        table.get("in_overview", bool) is not False,
    )


def calendar(
    layers: Sequence[Table], bases: Sequence[str], sources: Mapping[str, str]
) -> model.CalendarRules:
    """Returns a calendar from its table and any amendment. Each names its own closures."""
    table = merged(layers)
    table.allow(*model.CalendarRules._fields[:-1], "closure_name", "source", "amends")
    table.source(sources)
    if ("holidays" in table) == ("based_on" in table):
        raise table.fault("holidays", "write either holidays or based_on.")
    holidays = table.get("holidays", str) or ""
    if holidays and not re.fullmatch(r"[A-Za-z0-9_]{1,30}", holidays):
        raise table.fault("holidays", 'write "jpholiday", a calendar code like "XNYS", or "none".')
    table.yearly_days("closed_every_year", but=model.GOOD_FRIDAY)
    # Ours come last, so that a day which both close keeps its built-in name.
    named = [(layer, layer.optional_text("closure_name") or tr("closed")) for layer in layers[::-1]]
    names = table.table("english_names") if "english_names" in table else Table({}, table.file)
    return model.CalendarRules(
        name=table.text("name"),
        holidays="" if holidays == "none" else holidays,
        based_on=table.choice("based_on", bases) if "based_on" in table else None,
        closed={day: name for layer, name in named for day in layer.each("closed", date)},
        closed_every_year={
            day: name for layer, name in named for day in layer.each("closed_every_year", str)
        },
        sunday_moves_to_monday=bool(table.get("sunday_moves_to_monday", bool)),
        inferred=table.optional_text("inferred"),
        announced_through=table.get("announced_through", int),
        known_through=table.get("known_through", int),
        english_names={name: names.need(name, str) for name in names.values},
        place=table.place("holidays"),
    )


def policy(name: str, table: Table) -> model.Policy:
    title = table.optional_text("name") or Name(name, name)
    if "follows" in table:
        measure = table.allow("name", "aliases", "follows", "source").choice("follows", MEASURES)
        return model.Policy(name, title, None, (), "", 0, 1, measure, table.each("aliases", str))
    before, after = "business_days_before", "business_days_after"
    table.allow(
        *("name", "aliases", "rank", "months", "anchor", before, after, "spread_days"),
        *("compulsory", "source"),
    )
    if before in table and after in table:
        raise table.fault(after, "write either {before} or {after}.", before=before, after=after)
    if isinstance(table.values.get("rank"), str):
        table.choice("rank", ["benchmark"])
        rank = None
    else:
        rank = table.number("rank", 1, 60)
    return model.Policy(
        id=name,
        name=title,
        rank=rank,
        months=table.months("months"),
        anchor=table.choice("anchor", ANCHORS),
        business_days=table.number(after, 0, MAX_ROLL_DAYS, default=0)
        - table.number(before, 0, MAX_ROLL_DAYS, default=0),
        aliases=table.each("aliases", str),
        spread_days=table.number("spread_days", 1, 20, default=1),
        is_compulsory=bool(table.get("compulsory", bool)),
    )


def spread(
    table: Table, products: Collection[str], sources: Mapping[str, str]
) -> model.SpreadRules:
    table.allow("first", "second", "month_offset", "source").source(sources)
    return model.SpreadRules(
        table.choice("first", products),
        table.choice("second", products),
        table.number("month_offset", -12, 12, default=0),
    )


def ignored(name: str, table: Table, sources: Mapping[str, str]) -> model.Ignored:
    table.allow("issue_names", "issue_codes", "source").source(sources)
    return model.Ignored(name, table.each("issue_names", str), table.each("issue_codes", str))


def holiday_trading(files: Iterable[Table], sources: Mapping[str, str]) -> model.HolidayTrading:
    since = date.max
    never: tuple[tuple[int, int], ...] = ()
    days: dict[date, str] = {}
    for file in files:
        file.allow("from_day", "never", "announcements")
        since = file.get("from_day", date) or since
        never = file.yearly_days("never") if "never" in file else never
        for table in file.tables("announcements"):
            table.allow(*_HOLIDAY_STATES, "source").source(sources)
            days |= {day: state for state in _HOLIDAY_STATES for day in table.each(state, date)}
    return model.HolidayTrading(since, never, days)


def search_words(files: Iterable[Table]) -> model.SearchWords:
    readings: dict[str, str] = {}
    words: dict[str, tuple[str, ...]] = {}
    for file in files:
        for table in file.allow("readings", "words").tables("readings"):
            readings |= {word: table.need(word, str) for word in table.values}
        for table in file.tables("words"):
            words |= {id: (*words.get(id, ()), *table.each(id, str)) for id in table.values}
    return model.SearchWords(readings, words)
