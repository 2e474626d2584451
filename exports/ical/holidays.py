"""The closed weekdays as calendar entries."""

from rollcal import Holiday
from rollcal.clock import ONE_DAY
from rollcal.exports.ical.entries import PROVISIONAL
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.language import Language, Text, capitalised

HOLIDAYS = "holidays"

_TITLES = {
    "yes": Text("Open: {name}, holiday trading", "祝日取引 {name}"),
    "no": Text("Closed: {name}", "休場 {name}"),
    "unknown": Text("Holiday: {name}", "休業日 {name}"),
}
_TRADING = {
    "yes": Text(
        "There is holiday trading, which belongs to the next business day's trade date. Not every "
        "product takes part, and not every broker.",
        "祝日取引があります（取引日は翌営業日）。対象外の商品や、取り扱わない取引業者があります。",
    ),
    "no": Text("There is no holiday trading.", "祝日取引はありません。"),
    "unknown": Text(
        "Whether there is holiday trading is not announced yet.", "祝日取引の有無は未公表です。"
    ),
}
_NO_BUSINESS_DAY = Text(
    "It is no business day: nothing lists, expires or settles.",
    "営業日ではないため、発会・納会・決済はありません。",
)


def holiday_entry(holiday: Holiday, lang: Language) -> Entry:
    is_provisional = holiday.status == "provisional"
    title = _TITLES[holiday.holiday_trading].of(lang).format(name=capitalised(holiday.name))
    return Entry(
        uid=f"rollcal-holiday-{holiday.date:%Y%m%d}",
        product=HOLIDAYS,
        topic="holiday",
        start=holiday.date,
        end=holiday.date + ONE_DAY,
        summary=title + PROVISIONAL.of(lang) * is_provisional,
        description=f"{_TRADING[holiday.holiday_trading].of(lang)}\n{_NO_BUSINESS_DAY.of(lang)}",
        status="TENTATIVE" if is_provisional else "CONFIRMED",
    )
