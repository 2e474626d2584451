"""From a book's files to its plan as HTML, with the downloads inside it."""

import base64
import io
import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from rollcal import Note, Position
from rollcal.errors import PressingNote
from rollcal.exports import plans, titles
from rollcal.exports.csv_json import to_csv
from rollcal.exports.ical.personal import PersonalCalendar
from rollcal.exports.web.mine.tasks import AddedRows, tasks_of
from rollcal.exports.web.pages.rendering import render
from rollcal.input_limits import MAX_UPLOAD_POSITIONS
from rollcal.messages import Language, Text, join, said, tr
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
    intents: Mapping[str, str] | None = None
    """By product. None where the page cannot set any."""
    added: AddedRows = AddedRows()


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


def advise(reference: Reference, book: Book, today: date, lang: Language, page: str = "") -> Advice:
    """Returns the plan as a part of `page`; without one, as the server's answer to its form."""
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
            book.intents,
        )
    notes = {w.message.of(lang): w.message for w in caught if isinstance(w.message, Note)}
    pressing = [words for words, note in notes.items() if isinstance(note, PressingNote)]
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
        "plan.html" if page else "advice.html",
        reference,
        lang,
        page,
        today=today,
        is_served=not page,
        tasks=tasks_of(reference, found, today, book.added, lang),
        intents=book.intents,
        filed_products=list(dict.fromkeys(p.product for p in found if p.file != book.added.name)),
        warnings=[*pressing, *(each.of(lang) for each in _entered_twice(found, book.added))],
        paragraphs=plans.paragraphs(reference, found),
        said_once=plans.said_once(reference, found),
        problem_count=len(problems) + len(bad_rows),
        problems=[said(each, lang) for each in problems],
        lines=_lines(found, bad_rows[:_MOST_SHOWN], lang) if bad_rows else [],
        notes=[words for words in notes if words not in pressing][:_MOST_SHOWN],
        carries_on=bool(book.calendar),
        downloads={name: base64.b64encode(file).decode() for name, file in downloads.items()},
        plans=plans,
        titles=titles,
    )
    return Advice(html, calendar, found, is_whole)


def _entered_twice(found: Sequence[Position], added: AddedRows) -> Iterator[Text]:
    """Two brokers may hold one contract, so files are doubted only if their lots are equal too."""
    for same in titles.alike(found, lambda p: (p.contract, p.side, p.strike, p.put_call)):
        sources = {p.file for p in same}
        by_lots = titles.alike(same, lambda p: (p.quantity, p.account))
        has_twins = any(len({p.file for p in twins}) > 1 for twins in by_lots)
        if has_twins or (added.name in sources and len(sources) > 1):
            yield tr(
                "{name} is in more than one of these, and all count: {sources}. If it is one "
                "position, remove the others.",
                name=same[0].name,
                sources=join(sorted(sources)),
            )


def _lines(found: Sequence[Position], bad_rows: list[BadRow], lang: Language) -> list[Line]:
    """Returns each bad row between its neighbours."""
    near = {(row.file, row.sheet, row.line + step) for row in bad_rows for step in (-1, 1)}
    lines = [
        Line(p.file, p.sheet or "", p.line, plans.position_name(p).of(lang))
        for p in found
        if (p.file, p.sheet, p.line) in near
    ]
    for file, sheet, number, cells, error in bad_rows:
        written = " | ".join(filter(None, cells))[:_LONGEST_ROW]
        lines.append(Line(file, sheet or "", number, written, error.of(lang)))
    return sorted(lines, key=lambda line: line[:3])
