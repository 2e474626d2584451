"""From a book's files to its plan as HTML, with the downloads inside it."""

import base64
import io
import warnings
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from rollcal import Note, Position
from rollcal.exports import plans, titles
from rollcal.exports.csv_json import to_csv
from rollcal.exports.ical.personal import PersonalCalendar
from rollcal.exports.web.pages.rendering import render
from rollcal.exports.web.pages.timeline import Axis
from rollcal.input_limits import MAX_UPLOAD_POSITIONS
from rollcal.messages import Language, said
from rollcal.reference import HOLDERS, BadRow, Reference

_MOST_SHOWN = 50
_LONGEST_ROW = 300


class Book(NamedTuple):
    files: list[tuple[str, bytes]]
    policy: str | None = None
    broker: str | None = None
    holder: str | None = None
    calendar: bytes = b""
    """The last one that was downloaded."""
    reminders: tuple[int, ...] = ()
    cutoffs_sooner: int = 0
    """By how many business days the broker's cut-offs come before the usual ones."""


class Advice(NamedTuple):
    html: bytes
    calendar: bytes
    positions: Sequence[Position]
    is_whole: bool


class Line(NamedTuple):
    """A row of the book, as it was read or as it was written."""

    file: str
    sheet: str
    number: int
    words: str
    cure: str | None = None


class _NamedFile(io.BytesIO):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name


def advise(reference: Reference, book: Book, today: date, lang: Language, template: str) -> Advice:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Note)
        found, bad_rows, problems = reference.positions(
            [_NamedFile(*file) for file in book.files],
            today,
            lang,
            book.policy,
            book.cutoffs_sooner,
            book.broker,
            book.holder or HOLDERS[0],
            MAX_UPLOAD_POSITIONS,
        )
    notes = dict.fromkeys(w.message.of(lang) for w in caught if isinstance(w.message, Note))
    personal = PersonalCalendar(reference, today, book.policy, lang, reminders=book.reminders)
    is_whole = not (bad_rows or problems)
    calendar = personal.write(found, book.calendar, "mine.ics", is_whole)
    orders = reference.orders(found, today)
    downloads = {
        "calendar": calendar,
        "orders": to_csv(orders),
        "excel": to_csv(orders, excel=True),
        "positions": to_csv(found),
    }
    html = render(
        template,
        reference,
        lang,
        day=today,
        paragraphs=plans.paragraphs(reference, found),
        said_once=plans.said_once(reference, found),
        orders=orders,
        axis=Axis(today, max((order.last_day for order in orders), default=today)),
        problem_count=len(problems) + len(bad_rows),
        problems=[said(each, lang) for each in problems],
        lines=_lines(found, bad_rows[:_MOST_SHOWN], lang) if bad_rows else [],
        notes=list(notes)[:_MOST_SHOWN],
        carries_on=bool(book.calendar),
        downloads={name: base64.b64encode(file).decode() for name, file in downloads.items()},
        plans=plans,
        titles=titles,
    )
    return Advice(html, calendar, found, is_whole)


def _lines(found: Sequence[Position], bad_rows: list[BadRow], lang: Language) -> list[Line]:
    """Returns each bad row between its neighbours."""
    near = {(row.file, row.sheet, row.line + step) for row in bad_rows for step in (-1, 1)}
    lines = [
        Line(p.file, p.sheet or "", p.line, plans.position_title(p).of(lang))
        for p in found
        if (p.file, p.sheet, p.line) in near
    ]
    for file, sheet, number, cells, error in bad_rows:
        written = " | ".join(filter(None, cells))[:_LONGEST_ROW]
        lines.append(Line(file, sheet or "", number, written, error.of(lang)))
    return sorted(lines, key=lambda line: line[:3])
