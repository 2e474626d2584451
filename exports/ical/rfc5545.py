"""Write feeds as RFC 5545 text with icalendar, and read our own back."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import icalendar
from icalendar.parser import Contentline

from rollcal.clock import ONE_DAY, TOKYO
from rollcal.errors import RollcalError
from rollcal.files import PathLike, decode

PRODUCT_ID = "-//rollcal//rollcal//EN"
# The stamp of an event that has never changed. The time of export would make equal feeds differ.
FIRST_STAMP = datetime(2026, 1, 1, tzinfo=UTC)
CANCELLED = "CANCELLED"

_END = "END:VCALENDAR\r\n"
_BEGIN = re.compile(r"BEGIN:VEVENT(?<=\nBEGIN:VEVENT)\r?\n")
_END_EVENT = re.compile(r"END:VEVENT(?<=\nEND:VEVENT)\r?\n")
_REVISION = re.compile(r"DTSTAMP:(2\d{7}T\d{6}Z)\r\nSEQUENCE:(\d{1,9})\r\n", re.ASCII)
# Not icalendar's, which takes a user's \N for a line break.
_ESCAPES = str.maketrans({"\\": r"\\", ";": r"\;", ",": r"\,", "\n": r"\n", "\r": r"\n"})
_LONGEST_LINE = 75
_CACHED_LINES = 50_000
_CACHED_EVENTS = 4096
_MAX_SEQUENCE = 2**31 - 2


class Entry(NamedTuple):
    """One VEVENT."""

    uid: str
    product: str
    topic: str
    """The event's kind; for a roll, with its policy."""
    start: date
    end: date | None
    """For an all-day event, the day after. Release 1.0 gave a timed one none."""
    summary: str
    description: str
    status: str
    alarms: tuple[timedelta, ...] = ()
    sequence: int = 0
    stamp: datetime = FIRST_STAMP

    @property
    def day(self) -> date:
        return (
            self.start.astimezone(TOKYO).date() if isinstance(self.start, datetime) else self.start
        )

    @property
    def last_day(self) -> date:
        is_all_day = self.end and not isinstance(self.end, datetime)
        return self.end - ONE_DAY if self.end and is_all_day else self.day

    def says_the_same_as(self, other: "Entry") -> bool:
        """Returns whether the two differ only in their last two fields, which count revisions."""
        return self[:-2] == other[:-2]


def write_feed(entries: Iterable[Entry], title: str, site_path: str | None = None) -> bytes:
    """Returns a feed. `site_path` marks it as belonging at that place in a published site."""
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", PRODUCT_ID)
    calendar.add("calscale", "GREGORIAN")
    for name in "name", "x-wr-calname":
        calendar.add(name, icalendar.vText(title))
    calendar.add(
        "refresh-interval", icalendar.vDuration(timedelta(hours=12)), {"VALUE": "DURATION"}
    )
    calendar.add("x-published-ttl", "PT12H")
    if site_path:
        calendar.add("x-rollcal-path", site_path)
    # A calendar must hold a component, and a time zone is one that shows nothing.
    body = "".join(map(_write_entry, sorted(entries, key=lambda e: (e.day, e.uid)))) or _tokyo()
    head: str = calendar.to_ical().decode()
    return (head.removesuffix(_END) + body + _END).encode()


def is_calendar(content: bytes) -> bool:
    return b"BEGIN:VCALENDAR" in content[:400].replace(b"\0", b"").upper()


def read_feed(content: bytes, path: PathLike, expected: Iterable[Entry] = ()) -> list[Entry]:
    """Returns a feed's entries. Parsing is slow, so those among the `expected` are not parsed."""
    text = decode(content, path)
    if PRODUCT_ID not in text[:2000]:
        raise RollcalError(
            "{path} is not a feed that rollcal wrote, so it is left alone. Choose another name.",
            path=path,
        )
    by_content = {_content_lines(entry): entry for entry in expected}
    try:
        # One event at a time: parsed whole, a long feed takes many times its size in memory.
        _, *events = _BEGIN.split(text)
        if len(events) != len(_END_EVENT.findall(text)) or not text.rstrip().endswith(
            "END:VCALENDAR"
        ):
            raise ValueError("cut short")
        return [_recognised(event, by_content) or _read_entry(_parsed(event)) for event in events]
    except Exception:  # icalendar raises what it likes on a damaged file
        raise RollcalError(
            "{path} is damaged, so its events cannot be carried forward. "
            "Restore it, or delete it to start afresh.",
            path=path,
        ) from None


def _write_entry(entry: Entry) -> str:
    return f"BEGIN:VEVENT\r\n{_revision_lines(entry.stamp, entry.sequence)}{_content_lines(entry)}"


@lru_cache(maxsize=256)
def _revision_lines(stamp: datetime, sequence: int) -> str:
    return _time_line("DTSTAMP", stamp) + f"SEQUENCE:{sequence}\r\n"


@lru_cache(maxsize=_CACHED_EVENTS)
def _content_lines(entry: Entry) -> str:
    """Returns an event's lines. icalendar's Event is not used, as it cannot reuse any."""
    alarms = (
        "BEGIN:VALARM\r\nACTION:DISPLAY\r\n"
        + _text_line("DESCRIPTION:", entry.summary)
        + f"TRIGGER:{icalendar.vDuration(trigger).to_ical().decode()}\r\nEND:VALARM\r\n"
        for trigger in entry.alarms
    )
    return "".join(
        (
            _text_line("UID:", entry.uid),
            _time_line("DTSTART", entry.start),
            _time_line("DTEND", entry.end) if entry.end else "",
            _text_line("SUMMARY:", entry.summary),
            _description_lines(entry.description),
            _text_line("STATUS:", entry.status),
            "TRANSP:TRANSPARENT\r\n",
            _text_line("X-ROLLCAL-TOPIC:", f"{entry.product}/{entry.topic}"),
            *alarms,
            "END:VEVENT\r\n",
        )
    )


@lru_cache(maxsize=_CACHED_LINES)
def _description_lines(description: str) -> str:
    """Returns a description, folded after each of its lines so that those can be reused."""
    first, *others = description.splitlines(keepends=True) or [""]
    return _text_line("DESCRIPTION:", first) + "".join([_text_line(" ", line) for line in others])


@lru_cache(maxsize=_CACHED_LINES)
def _text_line(start: str, text: str) -> str:
    line = start + text.replace("\r\n", "\n").translate(_ESCAPES)
    if len(line.encode()) > _LONGEST_LINE:
        line = Contentline(line).to_ical().decode()
    return line + "\r\n"


@lru_cache(maxsize=_CACHED_LINES)
def _time_line(name: str, when: date) -> str:
    if isinstance(when, datetime):
        return f"{name}:{icalendar.vDatetime(when.astimezone(UTC)).to_ical().decode()}\r\n"
    return f"{name};VALUE=DATE:{icalendar.vDate(when).to_ical().decode()}\r\n"


def _recognised(event: str, by_content: Mapping[str, Entry]) -> Entry | None:
    if found := _REVISION.match(event):
        entry = by_content.get(event[found.end() :].removesuffix(_END))
        if entry and found[0] == _revision_lines(entry.stamp, entry.sequence):
            return entry
        stamp = datetime.fromisoformat(found[1])
        return entry and entry._replace(stamp=stamp, sequence=int(found[2]))
    return None


def _parsed(event: str) -> Any:
    inside, _ = _END_EVENT.split(event)
    return icalendar.Event.from_ical(f"BEGIN:VEVENT\r\n{inside}END:VEVENT\r\n".encode())


def _read_entry(event: Any) -> Entry:
    product, topic = str(event["x-rollcal-topic"]).split("/")
    entry = Entry(
        uid=_one(event["uid"]),
        product=product,
        topic=topic,
        start=event["dtstart"].dt,
        end=event["dtend"].dt if "dtend" in event else None,
        summary=_one(event["summary"]),
        description=_one(event["description"]),
        status=_one(event["status"]),
        alarms=tuple(alarm["trigger"].dt for alarm in event.walk("VALARM")),
        sequence=int(event["sequence"]),
        stamp=event["dtstamp"].dt.replace(tzinfo=UTC),
    )
    years = entry.day.year, entry.last_day.year, entry.stamp.year
    if not (0 <= entry.sequence < _MAX_SEQUENCE and min(years) > 1 and max(years) < 9999):
        raise ValueError("no room to revise")
    _write_entry(entry)
    return entry


def _one(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("a property is repeated")
    return str(value)


def _tokyo() -> str:
    standard = icalendar.TimezoneStandard()
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta(hours=9))
    standard.add("tzoffsetto", timedelta(hours=9))
    zone = icalendar.Timezone()
    zone.add("tzid", "Asia/Tokyo")
    zone.add_component(standard)
    written: str = zone.to_ical().decode()
    return written
