"""Write feeds as RFC 5545 text with icalendar, and read our own back."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

import icalendar

from rollcal.clock import TOKYO
from rollcal.errors import RollcalError
from rollcal.files import PathLike, decode

PRODUCT_ID = "-//rollcal//rollcal//EN"
# The stamp of an event that has never changed. The time of export would make equal feeds differ.
FIRST_STAMP = datetime(2026, 1, 1, tzinfo=UTC)
CANCELLED = "CANCELLED"

_END = b"END:VCALENDAR\r\n"
_EVENT = re.compile(
    r"^BEGIN:VEVENT\r?\n(?:(?!BEGIN:VEVENT|END:VEVENT).*\n)*+END:VEVENT\r?\n", re.MULTILINE
)
_MAX_SEQUENCE = 2**31 - 2


class Entry(NamedTuple):
    """One VEVENT."""

    uid: str
    product: str
    topic: str
    """The event's kind; for a roll, with its policy."""
    start: date
    end: date | None
    """The day after an all-day event. A timed one is an instant, and has none."""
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


def write_feed(entries: Iterable[Entry], title: str, site_path: str | None = None) -> bytes:
    """`site_path` marks a file as belonging at that place in a published site."""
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
    body = b"".join(map(_write_entry, sorted(entries, key=lambda e: (e.day, e.uid)))) or _tokyo()
    head: bytes = calendar.to_ical()
    return head.removesuffix(_END) + body + _END


def is_calendar(content: bytes) -> bool:
    return b"BEGIN:VCALENDAR" in content[:400].replace(b"\0", b"").upper()


def read_feed(content: bytes, path: PathLike) -> list[Entry]:
    text = decode(content, path)
    if PRODUCT_ID not in text[:2000]:
        raise RollcalError(
            f"{path} is not a feed that rollcal wrote, so it is left alone. Choose another name."
        )
    try:
        # One event at a time: parsed whole, a long feed takes many times its size in memory.
        events = _EVENT.findall(text)
        begun, ended = (
            len(re.findall(rf"\n{word}:VEVENT\s*\n", text)) for word in ("BEGIN", "END")
        )
        if not (len(events) == begun == ended and text.rstrip().endswith("END:VCALENDAR")):
            raise ValueError("cut short")
        return [_read_entry(icalendar.Event.from_ical(event.encode())) for event in events]
    except Exception:  # icalendar raises what it likes on a damaged file
        raise RollcalError(
            f"{path} is damaged, so its events cannot be carried forward. "
            "Restore it, or delete it to start afresh."
        ) from None


@lru_cache(maxsize=20_000)  # an event is in its product's feed, its group's, and custom ones
def _write_entry(entry: Entry) -> bytes:
    event = icalendar.Event()
    event.add("uid", entry.uid)
    event.add("dtstamp", entry.stamp)
    event.add("sequence", entry.sequence)
    event.add("dtstart", entry.start)
    if entry.end:
        event.add("dtend", entry.end)
    event.add("summary", entry.summary)
    event.add("description", entry.description)
    event.add("status", entry.status)
    event.add("transp", "TRANSPARENT")
    event.add("x-rollcal-topic", f"{entry.product}/{entry.topic}")
    for trigger in entry.alarms:
        alarm = icalendar.Alarm()
        alarm.add("action", "DISPLAY")
        alarm.add("description", entry.summary)
        alarm.add("trigger", trigger)
        event.add_component(alarm)
    written: bytes = event.to_ical()
    return written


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
    years = entry.day.year, entry.stamp.year
    if not (0 <= entry.sequence < _MAX_SEQUENCE and max(years) < 9999):
        raise ValueError("no room to revise")
    _write_entry(entry)
    return entry


def _one(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("a property is repeated")
    return str(value)


def _tokyo() -> bytes:
    standard = icalendar.TimezoneStandard()
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta(hours=9))
    standard.add("tzoffsetto", timedelta(hours=9))
    zone = icalendar.Timezone()
    zone.add("tzid", "Asia/Tokyo")
    zone.add_component(standard)
    written: bytes = zone.to_ical()
    return written
