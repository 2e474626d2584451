"""Rules in plain English and Japanese."""

from datetime import timedelta
from functools import lru_cache

from rollcal.contract_months import Tenor, cycle_name
from rollcal.language import WEEKDAY_NAMES, WEEKDAYS, Text, join, ordinal
from rollcal.rulebook import steps
from rollcal.rulebook.folders import Rulebook
from rollcal.rulebook.model import FIELD_NAMES, Cycle, DateRule, Hours, Listing, SessionTimes

_THEN = Text("; ", "、")
_OFFSETS = {
    -1: Text("the month before", "前月"),
    0: Text("the contract month", "当月"),
    1: Text("the month after", "翌月"),
}


def listing_in_words(listing: Listing, tenor: Tenor) -> Text:
    if tenor is Tenor.WEEK:
        return join([_weeks(cycle) for cycle in listing.cycles], Text(" and ", "と"))
    if tenor is Tenor.FISCAL_YEAR:
        return Text("{n} fiscal years", "{n}年度").fill(n=listing.cycles[0].listed)
    each = Text("{n} {months}", "{months}の{n}限月")
    further = Text("the next {n} {months}", "その先の{months}の{n}限月")
    parts = [
        Text("the nearest {n} months", "直近{n}限月").fill(n=nearest)
        for nearest in {cycle.nearest for cycle in listing.cycles} - {0}
    ]
    parts += [
        (further if c.nearest else each).fill(n=c.listed, months=cycle_name(c.months))
        for c in listing.cycles
        if c.listed
    ]
    return join(parts, Text(" and ", "と"))


def _weeks(cycle: Cycle) -> Text:
    count = Text("{n} weeks", "{n}週").fill(n=cycle.listed)
    which = join([_nth(week) for week in cycle.weeks], Text("/", "・"))
    words = Text("{count} that are a month's {which}", "各月{which}週の{count}")
    return words.fill(count=count, which=which) if cycle.weeks else count


def hours_in_words(hours: Hours) -> Text:
    def clock(offset: timedelta) -> str:
        return f"{offset.seconds // 3600:02}:{offset.seconds // 60 % 60:02}"

    def clock_times(*sessions: SessionTimes) -> str:
        return ", ".join(f"{clock(times.opens)}-{clock(times.closes)}" for times in sessions)

    parts = [Text("day {times}", "日中 {times}").fill(times=clock_times(*hours.day))]
    if hours.night:
        parts.append(Text("night {times}", "夜間 {times}").fill(times=clock_times(hours.night)))
    return join(parts)


class RulePhrases:
    """Rules in words. It needs the rulebook for the names of calendars and products."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self.step = lru_cache(maxsize=None, typed=True)(self._step)

    def rule(self, rule: DateRule) -> Text:
        return join([self.step(step) for step in (rule.start, *rule.moves)], _THEN)

    def _step(self, step: steps.Step) -> Text:
        match step:
            case steps.DayOfMonth(steps.LAST, offset):
                return _in_month(Text("the last day", "末日"), offset)
            case steps.DayOfMonth(day, offset):
                return _in_month(Text(f"the {ordinal(day)}", f"{day}日"), offset)
            case steps.BusinessDayOfMonth(nth, offset, calendar):
                what = Text("the {nth} business day", "{nth}営業日").fill(nth=_nth(nth))
                return self._on(_in_month(what, offset), calendar)
            case steps.WeekdayOfMonth(nth, weekday, offset):
                name = Text(WEEKDAY_NAMES[weekday], f"{WEEKDAYS[weekday].ja}曜日")
                what = Text("the {nth} {name}", "{nth}{name}").fill(nth=_nth(nth), name=name)
                return _in_month(what, offset)
            case steps.EndOfWeek():
                return Text("the day that names the week", "対象週の基準日")
            case steps.OtherDate():
                return self._other_date(step)
            case steps.AddDays(count):
                return _counted(count, Text("calendar day", "日"))
            case steps.AddBusinessDays(count, calendar):
                return self._on(_counted(count, Text("business day", "営業日")), calendar)
            case steps.IfClosed(direction, calendar, never_last):
                way = Text("earlier", "繰り上げ") if direction < 0 else Text("later", "繰り下げ")
                words = Text("{way} if closed", "休業日なら{way}")
                if never_last:
                    words = Text(
                        "{way} if closed or the month's last business day",
                        "休業日または月の最終営業日なら{way}",
                    )
                return self._on(words.fill(way=way), calendar)

    def _other_date(self, step: steps.OtherDate) -> Text:
        field = FIELD_NAMES[step.field]
        words = Text("the {field}", "{field}")
        if step.replaced:
            words = Text("the {field} of the contract that it replaces", "入れ替わる限月の{field}")
        elif step.month_offset:
            words = Text("the {field} in {month}", "{month}の{field}")
        found = words.fill(field=field, month=_month(step.month_offset))
        if step.product:
            return Text("{date}, for {name}", "{name}の{date}").fill(
                date=found, name=self._rulebook.product(step.product).name
            )
        return found

    def _on(self, words: Text, calendar: steps.CalendarNames) -> Text:
        if calendar == steps.HOME:
            return words
        names = join([self._rulebook.calendars[name].name for name in calendar])
        return Text("{words} (calendar: {names})", "{words}（暦：{names}）").fill(
            words=words, names=names
        )


def _nth(nth: int) -> Text:
    return Text("last", "最終") if nth == steps.LAST else Text(ordinal(nth), f"第{nth}")


def _month(offset: int) -> Text:
    way = Text("before", "前") if offset < 0 else Text("after", "後")
    far = Text("the {nth} month {way}", "{n}か月{way}").fill(
        n=abs(offset), nth=ordinal(abs(offset)), way=way
    )
    return _OFFSETS.get(offset, far)


def _in_month(what: Text, offset: int) -> Text:
    return Text("{what} of {month}", "{month}の{what}").fill(what=what, month=_month(offset))


def _counted(count: int, unit: Text) -> Text:
    way = Text("earlier", "前") if count < 0 else Text("later", "後")
    return Text("{n} {unit}{s} {way}", "その{n}{unit}{way}").fill(
        n=abs(count), unit=unit, s="s" * (abs(count) > 1), way=way
    )
