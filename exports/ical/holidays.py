"""The closed weekdays as calendar entries."""

from rollcal import Holiday
from rollcal.clock import ONE_DAY
from rollcal.exports.ical.entries import marked
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.language import capitalised
from rollcal.messages import Language, tr

HOLIDAYS = "holidays"

_TITLES = {
    "yes": tr("Open: {name}, holiday trading"),
    "no": tr("Closed: {name}"),
    "unknown": tr("Holiday: {name}"),
}
_TRADING = {
    "yes": tr(
        "There is holiday trading, which belongs to the next business day's trade date. "
        "Not every product takes part, and not every broker."
    ),
    "no": tr("There is no holiday trading."),
    "unknown": tr("Whether there is holiday trading is not announced yet."),
}
_NO_BUSINESS_DAY = tr("It is no business day: nothing lists, expires or settles.")


def holiday_entry(holiday: Holiday, lang: Language) -> Entry:
    is_provisional = holiday.status == "provisional"
    title = _TITLES[holiday.holiday_trading].fill(name=capitalised(holiday.name)).of(lang)
    return Entry(
        uid=f"rollcal-holiday-{holiday.date:%Y%m%d}",
        product=HOLIDAYS,
        topic="holiday",
        start=holiday.date,
        end=holiday.date + ONE_DAY,
        summary=marked(title, is_provisional, lang),
        description=f"{_TRADING[holiday.holiday_trading].of(lang)}\n{_NO_BUSINESS_DAY.of(lang)}",
        status="TENTATIVE" if is_provisional else "CONFIRMED",
    )
