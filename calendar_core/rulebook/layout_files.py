"""Read the layouts of positions files. Each broker's layout is laid over the plain one."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rollcal.errors import RollcalError, quoted, suggestion
from rollcal.language import name_key, normalise
from rollcal.rulebook.checked_toml import Table
from rollcal.rulebook.folders import Rulebook
from rollcal.rulebook.model import HOLDERS

PLAIN = "plain"
ROLES = (
    *("symbol", "month", "expiry", "put_call", "strike"),
    *("quantity", "remaining", "closed", "long_lots", "short_lots", "side"),
    *("account", "intent", "asset", "detail", "exchange", "currency", "status", "as_of"),
    *("closed_on", "lot_opened", "holder"),
)
MEANINGS = {
    "side": ("long", "short"),
    "intent": ("roll", "hold", "deliver", "close", "declared"),
    "holder": HOLDERS,
    "put_call": ("put", "call", "none"),
    "asset": ("future", "option", "other"),
    "detail": ("summary", "lot"),
    "exchange": ("any", "other"),
    "currency": ("yen",),
    "status": ("open", "closed", "closing"),
    "month": ("none", "other_exchange"),
    "symbol": ("total",),
    "size": ("mini", "micro"),
}
_PATTERNS = (
    *("share", "exchange_in_symbol", "unclear_title", "other_sheet", "no_position", "prose"),
    *("long_word", "short_word", "not_a_side", "other_title", "closing_word"),
    *("trade_list", "trade_title", "dated_title", "position_title", "as_of", "period_mark"),
    *("other_heading", "closed_title", "closed_word", "opened_title", "order_title"),
    *("account_title", "lots_title", "unit_title", "measure"),
    *("book_heading", "account_word", "left_title"),
)


class Statement(NamedTuple):
    """Many tables in one file. A row's first cell names its section, and the second its kind."""

    header: str
    data: str
    positions: tuple[str, ...]
    instruments: tuple[str, ...]
    """Sections that say more of each symbol."""
    account: tuple[str, ...]
    """Sections of names and values, among them the account."""
    period: tuple[str, ...]
    """The names whose value is the day or the days that it covers."""


class Layout(NamedTuple):
    """Titles and words are held as their `name_key`."""

    name: str
    broker: str | None
    recognised_by: tuple[frozenset[str], ...]
    """It applies where a header has every title of one of these sets."""
    roles: Mapping[str, str]
    """By title, in order of preference."""
    words: Mapping[str, Mapping[str, str]]
    """By role and word, the meaning."""
    patterns: Mapping[str, re.Pattern[str]]
    sheet: str | None
    xml_rows: frozenset[str]
    """In an XML file, the elements that are positions, and the one that is empty without any."""
    section_titles: frozenset[str]
    """A row with one of these is the header of a new section, of positions or not."""
    trade_titles: frozenset[str]
    """A section with one of these holds no positions."""
    statement: Statement | None

    def first_like(self, pattern: str, texts: Iterable[str]) -> str | None:
        """Returns the first of some titles or cells in which one of the patterns is found."""
        is_in = self.patterns[pattern].search
        return next((t for t in texts if is_in(normalise(t[:100]).replace("_", " "))), None)


def read_layouts(rulebook: Rulebook) -> list[Layout]:
    """Returns the layouts in the order to try them: the user's first, the plain one last."""
    files = [(path.stem, Table.read(path)) for path in rulebook.files_in("layouts")]
    exchanges = {
        str(change.values["exchange"])
        for product in rulebook.product_ids
        for change in rulebook.product(product).specs
        if "exchange" in change.values
    }
    own_names = {name_key(exchange): exchange for exchange in exchanges}
    plain = Layout(
        PLAIN,
        None,
        (),
        {},
        {"exchange": own_names},
        {},
        None,
        frozenset(),
        frozenset(),
        frozenset(),
        None,
    )
    for name, file in files:
        if name == PLAIN:
            plain = _laid_over(plain, name, file, exchanges)
    brokers = {
        name: _laid_over(plain, name, file, exchanges) for name, file in files if name != PLAIN
    }
    return [*reversed(brokers.values()), plain]


def plain_meaning(rulebook: Rulebook, role: str, word: str) -> str:
    """Returns what a word would mean in a column, so that an option takes the same words."""
    if found := read_layouts(rulebook)[-1].words[role].get(name_key(str(word))):
        return found
    raise RollcalError(
        "{word} is not known. {cure}", word=quoted(word), cure=suggestion(str(word), MEANINGS[role])
    )


def _laid_over(base: Layout, name: str, file: Table, exchanges: set[str]) -> Layout:
    file.allow(
        *("name", "source", "broker", "recognised_by", "columns", "words", "patterns", "sheet"),
        *("section_titles", "trade_titles", "statement", "xml_rows"),
    )
    if name != PLAIN and not ("recognised_by" in file or "statement" in file):
        raise file.fault("recognised_by", 'missing. List titles that only this layout has: ["..."]')
    signs = file.values.get("recognised_by", [])
    is_nested = isinstance(signs, list) and all(isinstance(each, list) for each in signs)
    sets = [Table({"recognised_by": each}, file.file) for each in (signs if is_nested else [signs])]
    return Layout(
        name=file.get("name", str) or name,
        broker=file.get("broker", str),
        recognised_by=tuple(frozenset(_keys(each, "recognised_by")) for each in sets),
        roles=_roles(_part(file, "columns").allow(*ROLES), base),
        words=_words(_part(file, "words").allow(*MEANINGS), base, exchanges),
        patterns={**base.patterns, **_patterns(_part(file, "patterns").allow(*_PATTERNS))},
        sheet=file.get("sheet", str),
        xml_rows=frozenset(_keys(file, "xml_rows")),
        section_titles=frozenset(_keys(file, "section_titles")),
        trade_titles=frozenset(_keys(file, "trade_titles")),
        statement=_statement(file.table("statement")) if "statement" in file else None,
    )


def _roles(table: Table, base: Layout) -> dict[str, str]:
    own = {title: role for role in table.values for title in _keys(table, role)}
    return own | {title: role for title, role in base.roles.items() if title not in own}


def _words(table: Table, base: Layout, exchanges: set[str]) -> dict[str, dict[str, str]]:
    words = {role: dict(base.words.get(role, {})) for role in MEANINGS}
    for role in table.values:
        meanings = table.table(role).allow(
            *MEANINGS[role], *(exchanges if role == "exchange" else ())
        )
        words[role] |= {word: m for m in meanings.values for word in _keys(meanings, m)}
    return words


def _patterns(table: Table) -> dict[str, re.Pattern[str]]:
    patterns = {}
    for key in table.values:
        try:
            patterns[key] = re.compile(table.need(key, str), re.IGNORECASE)
        except (re.error, OverflowError, RecursionError):
            raise table.fault(key, "not a valid regular expression. Correct it.") from None
    return patterns


def _statement(table: Table) -> Statement:
    table.allow(*Statement._fields)
    return Statement(
        name_key(table.need("header", str)),
        name_key(table.need("data", str)),
        *(_keys(table, key) for key in ("positions", "instruments", "account", "period")),
    )


def _part(file: Table, key: str) -> Table:
    return file.table(key) if key in file else Table({}, file.file)


def _keys(table: Table, key: str) -> tuple[str, ...]:
    return tuple(map(name_key, table.each(key, str)))
