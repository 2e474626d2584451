"""The words and cells that the tables share."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from rollcal import Contract, clock
from rollcal.cli.grid import Row, grid, wrap
from rollcal.cli.options import Setting
from rollcal.exports import titles
from rollcal.language import show_day
from rollcal.messages import SENTENCES, Message, Text, join, tr
from rollcal.reference import Reference

PRODUCT = tr("Product")
MONTH = tr("Month")
DATE = tr("Date")
LEFT = tr("Left")
FIRST_DAY = tr("First day")
LAST_DAY = tr("Last day")
CONTRACT = tr("Contract")
NOTHING = tr("Nothing in that time.")
GAP = tr("Gap")

_LEFT_MEANS = tr("Left: business days after {day}.")
_STAR_MEANS = tr("* provisional; 'rollcal explain' says why.")


def number(value: float | None) -> str:
    return "" if value is None else f"{round(value, 4):,.12g}"


class Cells:
    """One table's cells. It remembers which of its marks need a line of explanation."""

    def __init__(self, setting: Setting, today: date | None = None) -> None:
        self.reference = Reference(setting.calendar)
        self.lang = setting.lang
        self.today = today or clock.today()
        self._legend: dict[Message, None] = {}

    def say(self, words: Text) -> str:
        return words.of(self.lang)

    def day(self, day: date | None, provisional: bool = False) -> str:
        if day and provisional:
            self._legend[_STAR_MEANS] = None
        return show_day(day, self.lang) + "*" * provisional if day else ""

    def moment(self, moment: datetime | None, provisional: bool = False) -> str:
        return f"{self.day(moment.date(), provisional)} {moment:%H:%M}" if moment else ""

    def date_of(self, contract: Contract, field: str) -> str:
        return self.day(getattr(contract, field), field in contract.provisional_dates)

    def left(self, day: date, product: str | None = None) -> str:
        if day < self.today:
            return ""
        self._legend[_LEFT_MEANS] = None
        return str(self.reference.days(product).count(self.today, day))

    def products(self, products: Iterable[str]) -> str:
        return self.say(titles.products_title(self.reference, products))

    def grid(self, header: Sequence[Text], rows: Sequence[Row], *right: int) -> list[str]:
        return grid([self.say(title) for title in header], rows, right)

    def legend(self, *more: Text) -> list[str]:
        today = self.day(self.today)
        notes = [
            note.fill(day=today) for note in (_LEFT_MEANS, _STAR_MEANS) if note in self._legend
        ]
        sentences = self.say(join((*notes, *more), SENTENCES))
        return ["", *wrap(sentences)] if sentences else []
