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
from rollcal.exports.web.mine.bundle import OWN, PACKAGE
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
    if stored["rows"]:
        rows = [_TITLES, *([str(row[title]) for title in _TITLES] for row in stored["rows"])]
        files.append((tr("Added rows").of(lang), "\n".join(map(",".join, rows)).encode()))
    calendar = base64.b64decode(stored["calendar"])
    book = Book(
        files,
        broker=stored["broker"] or None,
        holder=stored["holder"],
        calendar=calendar,
        reminders=(1,),
        cutoffs_sooner=int(stored.get("early") or 0),
    )
    return advise(_reference(), book, today, lang, "plan.html").html.decode()


def _months(product: str, today: date, lang: Language) -> list[tuple[str, str]]:
    """Returns the contracts that can be held today, each with its month in words."""
    listed = _reference().unsettled(product, today)
    return [(c.contract, month_title(_reference(), product, c.contract).of(lang)) for c in listed]


def _example(_: None, today: date, lang: Language) -> list[dict[str, str]]:
    """Returns the example book's rows, with its ranks as today's contracts."""
    text = (PACKAGE / "rules" / "example-book.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    for row in rows:
        contract = _reference().calendar.contract(row["product"], row["month"], on=today)
        row["contract"] = contract.contract
        row["month"] = month_title(_reference(), contract.product, contract.contract).of(lang)
    return rows


@cache
def _reference() -> Reference:
    own = {name: PACKAGE.parent / path for name, path in OWN.items()}
    return Reference(Calendar(**{name: path for name, path in own.items() if path.exists()}))


_TOPICS: dict[str, Any] = {"plan": _plan, "months": _months, "example": _example}
