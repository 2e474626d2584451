"""Read one upload and write its answer. The server runs this module as a process of its own."""

import io
import json
import pickle
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from rollcal import Calendar, Note, PositionsError, RollcalError
from rollcal.exports.ical.personal import PersonalCalendar
from rollcal.exports.web.pages.answers import advice_page, refusal_page
from rollcal.files import PathLike
from rollcal.input_limits import MAX_UPLOAD_POSITIONS
from rollcal.messages import Language
from rollcal.reference import DEFAULT_POLICY, Reference

_MEMORY_BYTES = 1_500_000_000


class Job(NamedTuple):
    corrections: Mapping[str, PathLike | None]
    files: list[tuple[str, bytes]]
    today: date
    lang: Language
    policy: str | None
    broker: str | None
    wants_calendar: bool


class _NamedFile(io.BytesIO):
    def __init__(self, name: str, content: bytes) -> None:
        super().__init__(content)
        self.name = name


def answer(job: Job) -> tuple[int, str, bytes]:
    """Returns the status, the kind of content, and the content."""
    reference = Reference(Calendar(**job.corrections))
    problems: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", Note)
            try:
                found = reference.calendar.positions(
                    [_NamedFile(*file) for file in job.files],
                    on=job.today,
                    policy=job.policy,
                    broker=job.broker,
                    lang=job.lang,
                )
            except PositionsError as error:
                found, problems = error.positions, error.of(job.lang).split("\n")
        if len(found) > MAX_UPLOAD_POSITIONS:
            raise RollcalError(
                "The file is over the limit of {limit:,} positions. Use the command line.",
                limit=MAX_UPLOAD_POSITIONS,
            )
    except RollcalError as error:
        return 400, "html", refusal_page(reference, job.lang, error)
    calendar = PersonalCalendar(reference, job.today, job.policy or DEFAULT_POLICY, job.lang).write(
        found
    )
    if job.wants_calendar and not problems:
        return 200, "ics", calendar
    notes = list(
        dict.fromkeys(
            each.message.of(job.lang) for each in caught if isinstance(each.message, Note)
        )
    )
    page = advice_page(reference, job.today, job.lang, found, problems, notes, calendar)
    return 400 if problems and (job.wants_calendar or not found) else 200, "html", page


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))
    status, ending, body = answer(pickle.load(sys.stdin.buffer))
    sys.stdout.buffer.write(json.dumps([status, ending]).encode() + b"\n" + body)
