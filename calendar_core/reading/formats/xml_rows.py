"""XML as tables: one for each kind of element, whose attributes are its columns."""

import re
from collections.abc import Callable
from xml.parsers import expat

from rollcal.errors import RollcalError
from rollcal.input_limits import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, MAX_XML_DEPTH
from rollcal.messages import Text, tr
from rollcal.reading.cell_text import Grid, Lines, check_size, too_many_rows

Attributes = dict[str, str]
_VAST_TAG = re.compile(f"<[^<]{{{MAX_CELL_LENGTH}}}")
_MOST_INHERITED = 1_000_000
_WEB_PAGE = re.compile(r"<(!doctype +html|html|head|body|meta|title|script|div)\b", re.IGNORECASE)


def safe_parser(
    name: str, start: Callable[[str, Attributes], None], end: Callable[[str], None]
) -> expat.XMLParserType:
    """Returns a parser that refuses a DOCTYPE, and with it every entity and outside file."""

    def refuse(*_: object) -> None:
        raise RollcalError(
            "{name} is XML with a DOCTYPE, which is not read. Download the report itself.",
            name=name,
        )

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = start, end
    return parser


def elements_of(text: str, name: str, with_parents: bool) -> list[Grid]:
    """Returns a table of each kind of childless element, which inherits its parents' attributes.

    `with_parents` adds a table of each kind of parent that has attributes.
    """
    if _WEB_PAGE.search(text[:1000]):
        raise RollcalError(
            "{name} is a web page, whatever its name ends in. If it links to a file, download "
            "that. If it shows a table, open it in a spreadsheet program and save it as CSV.",
            name=name,
        )
    tables: dict[str, list[tuple[int, Attributes, Attributes]]] = {}
    parents: list[Attributes] = [{}]
    leaf: tuple[str, int, Attributes] | None = None
    count = inherited = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal leaf, count, inherited
        if leaf:
            parents[-1] = parents[-2] | leaf[2]
            if with_parents and leaf[2]:
                tables.setdefault(f"{leaf[0]} (parent)", []).append((*leaf[1:], parents[-2]))
            inherited += len(parents[-1])
        leaf, count = (tag, parser.CurrentLineNumber, attributes), count + 1
        if count > MAX_ROWS:
            raise too_many_rows(name)
        if len(parents) > MAX_XML_DEPTH:
            raise _over(name, tr("{limit:,} levels", limit=MAX_XML_DEPTH))
        if len(attributes) > MAX_COLUMNS:
            raise _over(name, tr("{limit:,} attributes to an element", limit=MAX_COLUMNS))
        if inherited > _MOST_INHERITED:
            raise _over(name, tr("{limit:,} attributes handed down", limit=_MOST_INHERITED))
        parents.append({})

    def end(tag: str) -> None:
        nonlocal leaf
        parents.pop()
        if leaf:
            tables.setdefault(tag, []).append((*leaf[1:], parents[-1]))
        leaf = None

    if _VAST_TAG.search(text):
        raise _over(name, tr("{limit:,} characters in a tag", limit=MAX_CELL_LENGTH))
    parser = safe_parser(name, start, end)
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError:
        raise RollcalError(
            "{name} is XML that is cut off or damaged. Download it again.", name=name
        ) from None
    return [Grid(tag, _lines(rows, name)) for tag, rows in tables.items()]


def _over(name: str, limit: Text) -> RollcalError:
    return RollcalError(
        "{name} is XML that is over the limit of {limit}. Export less, or as CSV.",
        name=name,
        limit=limit,
    )


def _lines(rows: list[tuple[int, Attributes, Attributes]], name: str) -> Lines:
    """Yields no more than an empty header for an element without attributes."""
    header = list(
        dict.fromkeys(key for _, own, inherited in rows if own for key in inherited | own)
    )
    check_size(len(rows), len(header), name)
    yield 0, header
    for line, own, inherited in rows:
        if own:
            yield (line, [own.get(key, inherited.get(key, "")) for key in header])
