"""A row that cannot be used, with where it is."""

from collections.abc import Sequence
from typing import NamedTuple

from rollcal.errors import RollcalError, at, on_line
from rollcal.language import one_line
from rollcal.messages import Language, Text, tr


class BadRow(NamedTuple):
    file: str
    sheet: str | None
    line: int
    cells: Sequence[str]
    error: RollcalError

    def of(self, lang: Language) -> str:
        return at(on_line(place(self.file, self.sheet), self.line), self.error).of(lang)


def place(file: str, sheet: str | None) -> Text | str:
    return tr("{file}, sheet {sheet}", file=file, sheet=one_line(sheet)) if sheet else file
