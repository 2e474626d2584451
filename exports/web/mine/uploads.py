"""Take a trader's file from the page, and answer with advice. Nothing is stored or logged."""

import asyncio
import json
import pickle
import subprocess
import sys
from collections.abc import AsyncGenerator
from concurrent.futures import ThreadPoolExecutor
from datetime import date

from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from rollcal.errors import RollcalError
from rollcal.exports.web.mine import job as own_process
from rollcal.exports.web.mine.advising import Book
from rollcal.exports.web.mine.book_files import BookFile
from rollcal.exports.web.mine.job import Job
from rollcal.exports.web.pages.answers import refusal_page
from rollcal.exports.web.responses import uncached
from rollcal.input_limits import MAX_UPLOAD_BYTES, MEGABYTE
from rollcal.language import one_line
from rollcal.messages import Language, Text, tr
from rollcal.reference import Reference

_MOST_FILES = 10
_AT_WORK = 2
_MOST_WAITING = 16
_SECONDS_TO_SEND = 60
_SECONDS_TO_READ = 30


class _Refused(RollcalError):
    def __init__(self, status: int, message: Text) -> None:
        super().__init__(message)
        self.status = status


class _InMemory(MultiPartParser):
    """Starlette's own would put a large file on disk, and would take one that is cut short."""

    spool_max_size = MAX_UPLOAD_BYTES + 1
    is_whole = False

    def on_end(self) -> None:
        self.is_whole = True


class Uploads:
    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._threads = ThreadPoolExecutor(_AT_WORK)
        self._waiting = 0

    async def answer(self, request: Request, today: date, lang: Language) -> Response:
        try:
            status, ending, body = await self._worked_out(request, today, lang)
        except _Refused as refusal:
            page = refusal_page(self._reference, lang, refusal, with_upload=True)
            return uncached(refusal.status, page, "html")
        download = {"Content-Disposition": 'attachment; filename="mine.ics"'}
        return uncached(status, body, ending, download if ending == "ics" else None)

    async def _job(self, request: Request, today: date, lang: Language) -> Job:
        no_file = _Refused(400, tr("No file arrived. Choose one in the form, and send it again."))
        damaged = _Refused(
            400,
            tr(
                "The upload is damaged, or has over {limit} files. Send it again.",
                limit=_MOST_FILES,
            ),
        )
        if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
            raise no_file
        parser = _InMemory(request.headers, _limited(request), max_files=_MOST_FILES, max_fields=10)
        try:
            form = await asyncio.wait_for(parser.parse(), _SECONDS_TO_SEND)
        except TimeoutError:
            raise _Refused(408, tr("The file took too long to arrive. Send it again.")) from None
        except _Refused:
            raise
        except (MultiPartException, ClientDisconnect, ValueError):
            raise damaged from None
        if not parser.is_whole:
            raise damaged
        files = [
            BookFile(one_line(value.filename or "")[:100], await value.read())
            for _, value in form.multi_items()
            if isinstance(value, UploadFile) and value.filename
        ]
        await form.close()
        if not files:
            raise no_file
        fields = {key: value for key, value in form.items() if isinstance(value, str) and value}
        # Only a name: the command line would also take a path, which here is the server's.
        if fields.get("broker") not in (None, *self._reference.brokers):
            raise _Refused(400, tr("That broker is not known. Choose one from the form's list."))
        book = Book(files, fields.get("policy"), fields.get("broker"), fields.get("holder"))
        wants_calendar = fields.get("format") == "ics"
        return Job(dict(self._reference.corrections), book, today, lang, wants_calendar)

    async def _worked_out(
        self, request: Request, today: date, lang: Language
    ) -> tuple[int, str, bytes]:
        """An upload counts from its first byte, since those still arriving take memory too."""
        if self._waiting >= _MOST_WAITING:
            raise _Refused(503, tr("Too many files are waiting to be read. Try again in a minute."))
        self._waiting += 1
        try:
            job = await self._job(request, today, lang)
            return await asyncio.wrap_future(self._threads.submit(_in_its_own_process, job))
        finally:
            self._waiting -= 1


async def _limited(request: Request) -> AsyncGenerator[bytes, None]:
    too_large = _Refused(
        413,
        tr(
            "The file is over the limit of {limit} MB. "
            "Send only its positions, or use the command line.",
            limit=MAX_UPLOAD_BYTES // MEGABYTE,
        ),
    )
    size, announced = 0, request.headers.get("content-length", "")
    if announced.isdecimal() and int(announced[:20]) > MAX_UPLOAD_BYTES:
        raise too_large
    async for chunk in request.stream():
        size += len(chunk)
        if size > MAX_UPLOAD_BYTES:
            raise too_large
        yield chunk


def _in_its_own_process(job: Job) -> tuple[int, str, bytes]:
    """Returns the answer from another process, so that a heavy file costs the server nothing."""
    try:
        output = subprocess.run(
            [sys.executable, "-P", "-m", own_process.__name__],
            input=pickle.dumps(job),
            capture_output=True,
            timeout=_SECONDS_TO_READ,
            check=True,
        ).stdout
    except subprocess.SubprocessError:
        raise _Refused(
            422,
            tr(
                "The file is too heavy to read here. "
                "Send only its positions, or use the command line."
            ),
        ) from None
    head, _, body = output.partition(b"\n")
    status, ending = json.loads(head)
    return status, ending, body
