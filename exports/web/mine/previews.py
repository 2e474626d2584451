"""Show what a file holds before it joins a book, and ask about whatever was not read."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from rollcal import Position
from rollcal.exports import plans
from rollcal.exports.web.mine.advising import bad_lines
from rollcal.exports.web.mine.book_files import Answers, BookFile, ReadFiles, caught_notes
from rollcal.exports.web.pages.rendering import render
from rollcal.messages import Language, tr, tr_in
from rollcal.reference import HOLDERS, Reference

if TYPE_CHECKING:
    from rollcal.reference import Report

_ROLES = {
    "symbol": tr("the product"),
    "month": tr_in("what a column holds", "the contract month"),
    "quantity": tr("the lots"),
    "side": tr("buy or sell"),
    "long_lots": tr("the lots bought"),
    "short_lots": tr("the lots sold"),
    "remaining": tr("the lots still open"),
    "closed": tr("the lots already closed"),
    "closed_on": tr("the day on which it was closed"),
    "status": tr("open or closed"),
    "account": tr("the account"),
    "as_of": tr("the day of the report"),
    "intent": tr("the intent"),
    "expiry": tr("the last trading day"),
    "put_call": tr("put or call"),
    "strike": tr("the strike"),
}


class Preview(NamedTuple):
    file: BookFile
    header: str
    """What tomorrow's file of the same kind has in common with this one. Empty if nothing."""
    read: ReadFiles
    positions: Sequence[Position]
    questions: "Report"
    """The report without any answers, so that a question stays in view once it is answered."""

    @property
    def sheets_left_out(self) -> list[str]:
        chosen = (self.file.answers or Answers()).get("sheets")
        return [sheet for sheet in self.questions.sheets if chosen and sheet not in chosen]

    @property
    def is_clean(self) -> bool:
        """Like columns do not prove a like side or like sheets, so those answers are shown."""
        is_assumed = (self.file.answers or Answers()).get("side") or self.sheets_left_out
        has_doubts = is_assumed or any(report.doubts for report in self.read.reports)
        return bool(self.positions) and not (has_doubts or self.read.reader.problems)

    @property
    def is_usable(self) -> bool:
        """An empty file can stand for a closed account. One with only bad rows cannot."""
        return bool(self.positions) or not (self.read.refusals or self.read.reader.problems)

    @property
    def report(self) -> "Report":
        return self.read.reports[0] if self.read.reports else self.questions

    @property
    def columns_in_doubt(self) -> list[str]:
        """Returns the columns that are not read, and those that were not until they were named."""
        answers = self.file.answers or Answers()
        answered = [*answers.get("columns", {}), *answers.get("ignore", [])]
        unread = [name for name in self.questions.unread_columns if name in answered]
        in_doubt = {*unread, *self.report.unread_columns}
        return [name for name in self.questions.columns | self.report.columns if name in in_doubt]


def preview_of(
    reference: Reference,
    file: BookFile,
    remembered: Mapping[str, Answers],
    today: date,
    lang: Language,
) -> Preview:
    """A file without answers of its own gets those that were given for the same header."""
    with caught_notes():
        read = plain = ReadFiles(reference, [file._replace(answers=None)], today)
        questions = plain.reports[0] if plain.reports else reference.blank_report(file.name)
        header = (
            json.dumps(list(questions.columns), ensure_ascii=False) if questions.columns else ""
        )
        answers = remembered.get(header) if file.answers is None else file.answers
        if answers:
            read = ReadFiles(reference, [file._replace(answers=answers)], today)
            if file.answers is None and read.refusals:  # they were for a file that differs
                read, answers = plain, None
        found = reference.positions(read.reader, today, lang, None, 0, None, HOLDERS[0])
    in_order = sorted(found, key=lambda position: (position.sheet or "", position.line))
    return Preview(file._replace(answers=answers or {}), header, read, in_order, questions)


def preview_html(reference: Reference, preview: Preview, today: date, lang: Language) -> str:
    return render(
        "preview.html",
        reference,
        lang,
        "mine.html",
        today=today,
        preview=preview,
        lines=bad_lines([], preview.read.bad_rows, lang),
        roles=_ROLES,
        plans=plans,
    ).decode()
