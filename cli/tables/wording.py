"""The words and cells that the tables share."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime

from rollcal import Contract, clock
from rollcal.cli.grid import Row, grid, wrap
from rollcal.cli.options import Setting
from rollcal.exports import titles
from rollcal.language import Text, show_day
from rollcal.reference import Reference

PRODUCT = Text("Product", "商品")
MONTH = Text("Month", "限月")
DATE = Text("Date", "日付")
LEFT = Text("Left", "残")
FIRST_DAY = Text("First day", "取引開始日")
LAST_DAY = Text("Last day", "取引最終日")
CONTRACT = Text("Contract", "銘柄")
NOTHING = Text("Nothing in that time.", "該当するものはありません。")
GAP = Text("Gap", "価格差")

_LEFT_MEANS = Text("Left: business days after {day}.", "残：{day}より後の営業日数。")
_STAR_MEANS = Text(
    "* provisional; 'rollcal explain' says why.",
    "* は暫定。理由は rollcal explain で確認できます。",
)


def number(value: float | None) -> str:
    return "" if value is None else f"{round(value, 4):,.12g}"


class Cells:
    """One table's cells. It remembers which of its marks need a line of explanation."""

    def __init__(self, setting: Setting, today: date | None = None) -> None:
        self.reference = Reference(setting.calendar)
        self.lang = setting.lang
        self.today = today or clock.today()
        self._legend: dict[Text, None] = {}

    def say(self, text: Text, **values: object) -> str:
        return text.fill(**values).of(self.lang) if values else text.of(self.lang)

    def day(self, day: date | None, provisional: bool = False) -> str:
        if day and provisional:
            self._legend[_STAR_MEANS] = None
        return show_day(day, self.lang) + "*" * provisional if day else ""

    def moment(self, moment: datetime | None, provisional: bool = False) -> str:
        return f"{self.day(moment.date(), provisional)} {moment:%H:%M}" if moment else ""

    def date_of(self, contract: Contract, field: str) -> str:
        return self.day(getattr(contract, field), field in contract.provisional_dates)

    def left(self, day: date) -> str:
        if day < self.today:
            return ""
        self._legend[_LEFT_MEANS] = None
        return str(self.reference.calendar.business_days.count(self.today, day))

    def products(self, products: Iterable[str]) -> str:
        return self.say(titles.products_title(self.reference, products))

    def grid(self, header: Sequence[Text], rows: Sequence[Row], *right: int) -> list[str]:
        return grid([self.say(title) for title in header], rows, right)

    def legend(self, *more: Text) -> list[str]:
        today = self.day(self.today)
        notes = [
            self.say(note, day=today) for note in (_LEFT_MEANS, _STAR_MEANS) if note in self._legend
        ]
        sentences = " ".join([*notes, *map(self.say, more)])
        return ["", *wrap(sentences)] if sentences else []
