"""The SQ days as calendar entries."""

from rollcal import SQDay
from rollcal.clock import ONE_DAY
from rollcal.contract_months import Tenor
from rollcal.exports.ical.entries import PROVISIONAL
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.language import Language, Text, day_in_words

SQ = "sq"

_TITLES = {
    True: Text("Major SQ: {month}", "メジャーSQ {month}"),
    False: Text("SQ: {month}", "SQ {month}"),
}
_SETTLES = {
    True: Text(
        "The quarterly index futures and the options settle at this morning's opening prices.",
        "四半期限月の指数先物と、各月の先物・オプションが、この日の始値に基づき最終決済されます。",
    ),
    False: Text(
        "The monthly index futures and options settle at this morning's opening prices.",
        "各月の指数先物・オプションが、この日の始値に基づき最終決済されます。",
    ),
}
_LAST_DAY = Text("Their last trading day is {day}.", "取引最終日は{day}です。")


def sq_entry(sq: SQDay, lang: Language) -> Entry:
    is_provisional = sq.status == "provisional"
    title = _TITLES[sq.major].fill(month=Tenor.MONTH.in_brief(sq.contract_month, sq.date))
    last_day = _LAST_DAY.fill(day=day_in_words(sq.last_trading_day))
    return Entry(
        uid=f"rollcal-sq-{sq.contract_month}",
        product=SQ,
        topic="sq",
        start=sq.date,
        end=sq.date + ONE_DAY,
        summary=title.of(lang) + PROVISIONAL.of(lang) * is_provisional,
        description=f"{_SETTLES[sq.major].of(lang)}\n{last_day.of(lang)}",
        status="TENTATIVE" if is_provisional else "CONFIRMED",
    )
