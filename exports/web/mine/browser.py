"""What the page asks of rollcal, which runs in its worker. Questions and answers are JSON."""

import base64
import csv
import json
from datetime import date
from functools import cache
from typing import Any

from rollcal import Calendar, RollcalError
from rollcal.exports.titles import month_title
from rollcal.exports.web.mine.advising import Book, advise
from rollcal.exports.web.mine.bundle import OWN, folder_of
from rollcal.exports.web.mine.tasks import AddedRows
from rollcal.messages import Language, tr
from rollcal.reference import Reference

_TITLES = "contract", "side", "lots", "intent"


def answer(question: str) -> str:
    asked = json.loads(question)
    today, lang = date.fromisoformat(asked["today"]), asked["lang"]
    try:
        return json.dumps({"value": _TOPICS[asked["topic"]](asked["about"], today, lang)})
    except RollcalError as error:
        return json.dumps({"error": error.of(lang)})


def _plan(stored: dict[str, Any], today: date, lang: Language) -> str:
    """Returns the plan of a book, which is in the form that the browser keeps."""
    files = [(file["name"], base64.b64decode(file["content"])) for file in stored["files"]]
    if stored["cells"].strip():
        files.append((tr("Pasted cells").of(lang), stored["cells"].encode(errors="replace")))
    added = AddedRows(tr("Added rows").of(lang), stored["rows"] or ())
    if added.rows:
        rows = [_TITLES, *([str(row[title]) for title in _TITLES] for row in stored["rows"])]
        files.append((added.name, "\n".join(map(",".join, rows)).encode()))
    intents = stored.get("intents", {})
    calendar = base64.b64decode(stored["calendar"])
    book = Book(
        files,
        broker=stored["broker"] or None,
        holder=stored["holder"],
        calendar=calendar,
        reminders=(1,),
        cutoffs_sooner=int(stored.get("early") or 0),
        intents={p: intent for p, intent in intents.items() if intent and _reference().knows(p)},
        added=added,
    )
    return advise(_reference(), book, today, lang, "mine.html").html.decode()


def _example(_: None, today: date, lang: Language) -> list[dict[str, str]]:
    """Returns the example book's rows, with its ranks as today's contracts."""
    text = (folder_of("rollcal.rules") / "example-book.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    for row in rows:
        contract = _reference().calendar.contract(row["product"], row["month"], on=today)
        row["contract"] = contract.contract
        row["month"] = month_title(_reference(), contract.product, contract.contract).of(lang)
    return rows


@cache
def _reference() -> Reference:
    own = {name: folder_of("rollcal").parent / path for name, path in OWN.items()}
    return Reference(Calendar(**{name: path for name, path in own.items() if path.exists()}))


_TOPICS: dict[str, Any] = {"plan": _plan, "example": _example}
