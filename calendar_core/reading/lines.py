"""One line of a file, with the place where its reader would look for it."""

from collections.abc import Sequence
from typing import NamedTuple

from rollcal.language import one_line
from rollcal.messages import Text, tr
from rollcal.reading.cell_text import Covered, cell_at


class Line(NamedTuple):
    sheet: str | None
    number: int
    cells: Sequence[str]

    @property
    def own_cells(self) -> list[str]:
        """Returns the cells that are filled, without those that a merge repeats from above."""
        return [cell.strip() for cell in self.cells if cell.strip() and type(cell) is not Covered]

    @property
    def text(self) -> str:
        return one_line(" ".join(self.own_cells))

    @property
    def place(self) -> Text:
        if self.sheet:
            return tr("Sheet {sheet}, line {line}", sheet=one_line(self.sheet), line=self.number)
        return tr("Line {line}", line=self.number)


def own_cell(line: Line, place: int) -> str:
    """Returns a cell, unless a merge repeats it from above: a merged quantity counts once."""
    cell = cell_at(line.cells, place)
    return "" if cell and type(line.cells[place]) is Covered else cell
