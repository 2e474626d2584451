"""A product's rules as sentences."""

from datetime import timedelta

from rollcal.contract_months import Tenor, cycle_name
from rollcal.messages import AND, SENTENCES, SLASHES, Text, join, tr
from rollcal.rulebook.folders import Rulebook
from rollcal.rulebook.model import Cycle, DateRule, Hours, Listing, SessionTimes
from rollcal.rulebook.steps import HOME, IfClosed, Step, nth_in_words


def rule_in_words(rule: DateRule, rulebook: Rulebook) -> Text:
    return join(
        (step_in_words(rule, step, rulebook) for step in (rule.start, *rule.moves)), SENTENCES
    )


def step_in_words(rule: DateRule, step: Step, rulebook: Rulebook, contract: str = "") -> Text:
    """Returns a sentence, and another if the step counts on a calendar other than Japan's.

    `contract` is the one whose date a start refers to.
    """
    words = step.words(lambda product: rulebook.product(product).name)
    if contract:
        words = tr("{name} ({id})", name=words, id=contract)
    if step is rule.start:
        is_counted_from = not all(isinstance(move, IfClosed) for move in rule.moves)
        words = (
            tr("Start from {day}.", day=words) if is_counted_from else tr("It is {day}.", day=words)
        )
    if step.calendar in ((), HOME):
        return words
    names = join((rulebook.calendars[name].name for name in step.calendar), AND)
    return join(
        (words, tr("The holidays that count are those of {names}.", names=names)), SENTENCES
    )


def listing_in_words(listing: Listing, tenor: Tenor) -> Text:
    if tenor is Tenor.WEEK:
        return join([_weeks(cycle) for cycle in listing.cycles], AND)
    if tenor is Tenor.FISCAL_YEAR:
        return tr("{n} fiscal years", n=listing.cycles[0].listed)
    each = tr("{n} {months}")
    further = tr("the next {n} {months}")
    parts = [
        tr("the nearest {n} months", n=nearest)
        for nearest in {cycle.nearest for cycle in listing.cycles} - {0}
    ]
    parts += [
        (further if c.nearest else each).fill(n=c.listed, months=cycle_name(c.months))
        for c in listing.cycles
        if c.listed
    ]
    return join(parts, AND)


def _weeks(cycle: Cycle) -> Text:
    count = tr("{n} weeks", n=cycle.listed)
    which = join(map(nth_in_words, cycle.weeks), SLASHES)
    words = tr("{count} that are a month's {which}")
    return words.fill(count=count, which=which) if cycle.weeks else count


def hours_in_words(hours: Hours) -> Text:
    def clock(offset: timedelta) -> str:
        return f"{offset.seconds // 3600:02}:{offset.seconds // 60 % 60:02}"

    def clock_times(*sessions: SessionTimes) -> str:
        return ", ".join(f"{clock(times.opens)}-{clock(times.closes)}" for times in sessions)

    parts = [tr("day {times}", times=clock_times(*hours.day))]
    if hours.night:
        parts.append(tr("night {times}", times=clock_times(hours.night)))
    if hours.summer:
        zone, sessions = hours.summer
        parts.append(
            tr("{times} in the summer time of {zone}", times=clock_times(*sessions), zone=zone)
        )
    if hours.last_day_closes:
        parts.append(tr("until {time} on the last trading day", time=clock(hours.last_day_closes)))
    return join(parts)
