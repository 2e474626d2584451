"""A digest: for many products, one entry a day for each kind of event."""

from collections.abc import Iterable, Iterator
from datetime import date

from rollcal import Event
from rollcal.clock import ONE_DAY
from rollcal.exports.ical.entries import HEADINGS, MAY_MOVE, PROVISIONAL, EntryWriter, topic_of
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.exports.titles import by_title, date_name
from rollcal.language import Text, join

DIGEST_KINDS = ("cutoff", "last-trading", "delivery", "roll")

_MOST_IN_A_TITLE = 6
_AND_MORE = Text(" and {count} more", "ほか{count}件")
_LINE = Text("{contract}: {detail}", "{contract}：{detail}")
_ENDS_AT = Text("ends at {time} JST", "{time}まで")
_THEN_DELIVERY = Text(", then delivery", "、その後は受渡し")
_INTO = Text("into {month}", "{month}へ")


def digest_entries(writer: EntryWriter, name: str, events: Iterable[Event]) -> Iterator[Entry]:
    """A digest's UIDs hold their day, as its entries belong to a day and not to a contract."""
    lang = writer.style.lang
    for (day, kind), gathered in by_day_and_kind(events).items():
        titles = list(by_title(writer.reference, (event.product for event in gathered)))
        names = join(titles[:_MOST_IN_A_TITLE]).of(lang)
        if len(titles) > _MOST_IN_A_TITLE:
            names += _AND_MORE.of(lang).format(count=len(titles) - _MOST_IN_A_TITLE)
        is_provisional = all(event.status == "provisional" for event in gathered)
        lines = [_line(writer, event, day, not is_provisional) for event in gathered]
        lines += [MAY_MOVE.of(lang)] * is_provisional + writer.link("index.html")
        topic = topic_of(kind, gathered[0].policy)
        yield Entry(
            uid=f"rollcal-{name}-digest-{day:%Y%m%d}-{topic}",
            product=name,
            topic=topic,
            start=day,
            end=day + ONE_DAY,
            summary=HEADINGS[kind].of(lang) + names + PROVISIONAL.of(lang) * is_provisional,
            description="\n".join(lines),
            status="TENTATIVE" if is_provisional else "CONFIRMED",
        )


def by_day_and_kind(events: Iterable[Event]) -> dict[tuple[date, str], list[Event]]:
    """A window counts on the day that it opens and on the day that it closes."""
    gathered: dict[tuple[date, str], list[Event]] = {}
    for event in events:
        for day in dict.fromkeys((event.date, event.end_date or event.date)):
            gathered.setdefault((day, event.kind), []).append(event)
    return gathered


def _line(writer: EntryWriter, event: Event, day: date, marks_doubt: bool) -> str:
    lang, profile = writer.style.lang, writer.reference.profile(event.product)
    line, detail = writer.brief_name(event.product, event.contract, day), ""
    if event.to_contract:
        detail = _INTO.of(lang).format(
            month=writer.brief_month(event.product, event.to_contract, day)
        )
    elif event.end_date:
        detail = date_name(profile, "delivery_start" if day == event.date else "delivery_end").of(
            lang
        )
    elif event.kind == "last-trading" and event.moment:
        detail = _ENDS_AT.of(lang).format(time=event.moment.time().isoformat("minutes"))
        detail += _THEN_DELIVERY.of(lang) * (profile.physical and not profile.is_option)
    if detail:
        line = _LINE.of(lang).format(contract=line, detail=detail)
    return line + PROVISIONAL.of(lang) * (marks_doubt and event.status == "provisional")
