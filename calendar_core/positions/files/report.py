"""What became of each line and column of a file, and the one note that tells its owner."""

from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from rollcal.errors import at, note, quoted
from rollcal.language import one_line
from rollcal.messages import SEMICOLONS, SENTENCES, Text, a_few, join, tr, tr_plural
from rollcal.reading.declarations import ENOUGH_OF_A_LINE, Flag
from rollcal.reading.lines import Line

_MOST_DOUBTS = 20


class LineOutcome(Enum):
    """Why a line gives no position."""

    SHARE = auto()
    ABROAD = auto()
    CLOSED = auto()
    LOT = auto()
    EARLIER_DAY = auto()
    TOTAL = auto()
    UNHELD = auto()
    HEADING = auto()
    FOOTNOTE = auto()
    IGNORED = auto()
    UNREAD = auto()


_PASSED_OVER = {
    LineOutcome.SHARE: tr("shares and other assets: {count}"),
    LineOutcome.ABROAD: tr("other exchanges' contracts: {count}"),
    LineOutcome.CLOSED: tr("closed rows: {count}"),
    LineOutcome.LOT: tr("lots that a summary row already counts: {count}"),
    LineOutcome.EARLIER_DAY: tr("rows of an earlier day: {count}"),
    LineOutcome.TOTAL: tr("totals: {count}"),
    LineOutcome.UNHELD: tr("rows under a heading for orders or closed positions: {count}"),
}


class ColumnOutcome(Enum):
    USED = auto()
    HARMLESS = auto()
    IGNORED = auto()
    UNREAD = auto()


class Doubt(NamedTuple):
    """Something that may have been misread, and the flags which say that it was read rightly."""

    words: Text
    flags: tuple[Flag, ...] = ()
    column: str | None = None
    """The column that a role might be given to."""


class ReportedColumn(NamedTuple):
    outcome: ColumnOutcome
    role: str | None
    example: str
    """Its first cell that is not empty."""


class Report:
    """The outcomes of one file's lines and columns, and the doubts that they raise.

    For a book with a column `category`, the note says that the column was not read, and ends with
    `--ignore category`. A file with no doubt has no note.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: Counter[LineOutcome] = Counter()
        self.sheets: list[str] = []
        self.columns: dict[str, ReportedColumn] = {}
        self.sides: Counter[str] = Counter()
        self.has_rows_without_a_side = False
        self.doubts: dict[Doubt, None] = {}

    def line(self, line: Line, outcome: LineOutcome, is_a_row: bool = False) -> None:
        self.lines[outcome] += 1
        if outcome is LineOutcome.UNREAD:
            words = tr("{line}: {text} was not read.", line=line.place, text=quoted(line.text, 80))
            text = line.text if is_a_row else line.text[: 2 * ENOUGH_OF_A_LINE]
            self.doubt(words, Flag("ignore", text))

    def column(self, name: str, column: ReportedColumn, cells: Iterable[str] = ()) -> None:
        """`cells` are those that were not read."""
        is_named_already = name in self.columns and self.columns[name].outcome is column.outcome
        if name not in self.columns or column.outcome is ColumnOutcome.USED:
            self.columns[name] = column
        if column.outcome is ColumnOutcome.UNREAD and not is_named_already:
            words = tr(
                "The column {name} was not read ({cells}).",
                name=quoted(name),
                cells=a_few(map(quoted, cells), 2),
            )
            self.doubts[Doubt(words, (Flag("ignore", name),), name)] = None

    @property
    def unread_columns(self) -> list[str]:
        return [name for name, each in self.columns.items() if each.outcome is ColumnOutcome.UNREAD]

    def doubt(self, words: Text, *flags: Flag) -> None:
        self.doubts[Doubt(words, flags)] = None

    def words(self) -> Text:
        shown = list(self.doubts)[:_MOST_DOUBTS]
        sentences = [at(self.file, self.what_was_read()), *(doubt.words for doubt in shown)]
        if unshown := len(self.doubts) - len(shown):
            sentences.append(tr("There are {count:,} more such doubts.", count=unshown))
        if any(doubt.column for doubt in shown):
            sentences.append(tr("If a column matters, give it a role with --column NAME=ROLE."))
        flags = dict.fromkeys(str(flag) for doubt in shown for flag in doubt.flags)
        lacks_a_column = not self.sides and any(doubt.column for doubt in shown)
        if flags and not lacks_a_column:
            sentences.append(tr("If this reading is right, add: {flags}", flags=" ".join(flags)))
        return join(sentences, SENTENCES)

    def what_was_read(self) -> Text:
        read = tr_plural(
            "{count:,} position was read ({long:,} long, {short:,} short)",
            "{count:,} positions were read ({long:,} long, {short:,} short)",
            self.sides.total(),
            long=self.sides["long"],
            short=self.sides["short"],
        )
        used = [one_line(n) for n, c in self.columns.items() if c.outcome is ColumnOutcome.USED]
        if not used:
            return tr("{positions_read}.", positions_read=read)
        return tr("{positions_read}, from {columns}.", positions_read=read, columns=a_few(used, 8))


def note_passed_over(lines: Counter[LineOutcome]) -> None:
    """Counts the rows that a known word says are no positions. A morning mail leaves this out."""
    if counts := [words.fill(count=lines[k]) for k, words in _PASSED_OVER.items() if lines[k]]:
        note("Passed over: {kinds}.", kinds=join(counts, SEMICOLONS))
