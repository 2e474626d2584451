"""Events as calendar entries: their titles and descriptions.

A month view shows about twelve columns of a title, so each begins with a short word for what
happens, and then the product.
"""

from collections.abc import Iterator
from datetime import UTC, date, timedelta
from functools import lru_cache
from typing import NamedTuple

from rollcal import Contract, Event
from rollcal.clock import ONE_DAY
from rollcal.contract_months import Tenor
from rollcal.exports.ical.rfc5545 import Entry
from rollcal.exports.links import in_language, product_page
from rollcal.exports.titles import contract_title, date_name, month_of
from rollcal.language import Language, Text, capitalised, show_day
from rollcal.reference import FIELD_NAMES, Profile, Reference

HEADINGS = {
    "listing": Text("Listed: ", "発会 "),
    "cutoff": Text("Cut-off: ", "指示日 "),
    "last-trading": Text("Last day: ", "納会 "),
    "delivery": Text("Delivery: ", "受渡 "),
    "settlement": Text("Settles: ", "最終決済 "),
    "payment": Text("Payment: ", "資金決済 "),
    "roll": Text("Roll: ", "ロール "),
}
PROVISIONAL = Text(" (provisional)", "（暫定）")
MAY_MOVE = Text("Provisional: this date may move.", "暫定：日付が変わることがあります。")

# By whether the goods are delivered, or the window is only the period that is priced.
_WINDOW_OPENS = {
    True: Text("Delivery: {contract} opens", "受渡開始 {contract}"),
    False: Text("Period: {contract} begins", "期間開始 {contract}"),
}
_WINDOW_CLOSES = {
    True: Text("Deliv end: {contract}", "受渡期限 {contract}"),
    False: Text("Ends: {contract}", "期間終了 {contract}"),
}
_OWN_HEADING = Text("{name}: ", "{name} ")
_LONGEST_OWN_HEADING = 9
_ROLL_TITLE = Text("{contract} → {target}{share}", "{contract}→{target}{share}")
_OPENS_AT = Text("Trading opens at {time} JST.", "{time}に取引開始。")
_CLOSES_AT = Text("Trading ends at {time} JST.", "{time}に取引終了。")
_DUE_BY = Text("Due by {time} JST.", "期限は{time}です。")
_NOTICE_BY = Text("Exercise notices are due by {time} JST.", "権利行使の申告は{time}までです。")
_DELIVERED = Text("Positions left open go to delivery.", "未決済の建玉は現物受渡しとなります。")
_CASH = Text("Positions left open are settled in cash.", "未決済の建玉は現金決済となります。")
_EXERCISED = Text(
    "Options left open are exercised, or lapse.", "未決済の建玉は権利行使されるか、消滅します。"
)
_CUTOFF = Text(
    "After this day a broker may close what is still open. Check your own broker's day.",
    "この日を過ぎると取引業者が建玉を処分することがあります。指示日は取引業者により異なります。",
)
_POLICY = Text("Roll policy: {name}.", "ロール方針：{name}")
_AFTER_CUTOFF = Text("This is after the brokers' cut-off.", "この日は指示日より後です。")
_DATE_LINE = Text("{name}: {day}", "{name}：{day}")
_OWN_DATE = {"cutoff": "cutoff_day", "last-trading": "last_trading_day"}
_TIMED_LENGTH = timedelta(minutes=15)
# Many products have the same month on the same day.
_in_brief = lru_cache(maxsize=16384)(Tenor.in_brief)


class Style(NamedTuple):
    lang: Language = "en"
    timed: bool = False
    long_windows: bool = False
    """A window is one event over all its days, rather than two of a day each."""
    base: str | None = None
    """The site's address, for links to it."""
    brief: bool = False
    """Without the other dates and the link, to keep the largest feed within Google's limit."""


class EntryWriter:
    def __init__(self, reference: Reference, style: Style) -> None:
        self.reference = reference
        self.style = style
        self._lang = style.lang
        self._names = lru_cache(maxsize=None)(self._date_names)
        self._about = lru_cache(maxsize=1024)(self._about_contract)

    def entries(self, event: Event, contract: Contract | None = None) -> list[Entry]:
        """One, or two for a window. `contract` may stand in for the one that the event names."""
        profile = self.reference.profile(event.product)
        contract = contract or self.reference.contract(event.product, event.contract)
        name = self.brief_name(event.product, event.contract, event.date)
        start, end = event.date, event.date + ONE_DAY
        if self.style.timed and event.moment:
            start = event.moment.astimezone(UTC)
            end = start + _TIMED_LENGTH
        is_provisional = event.status == "provisional"
        mark = PROVISIONAL.of(self._lang) if is_provisional else ""
        heading, dates, link = self._about(contract)
        lines = [heading, *self._what_happens(event, contract, profile)]
        if not self.style.brief:
            lines += [line for field, line in dates.items() if field != _OWN_DATE.get(event.kind)]
            lines += [MAY_MOVE.of(self._lang)] * is_provisional + link
        entry = Entry(
            uid=event.uid,
            product=event.product,
            topic=topic_of(event.kind, event.policy),
            start=start,
            end=end,
            summary=self._title(event, profile, name) + mark,
            description="\n".join(lines),
            status="TENTATIVE" if is_provisional else "CONFIRMED",
        )
        if event.end_date is None or event.end_date == event.date:
            return [entry]
        if self.style.long_windows:
            return [entry._replace(end=event.end_date + ONE_DAY)]
        opens, closes = (
            titles[profile.physical].of(self._lang).format(contract=name) + mark
            for titles in (_WINDOW_OPENS, _WINDOW_CLOSES)
        )
        closing = entry._replace(
            uid=f"{event.uid}-end",
            start=event.end_date,
            end=event.end_date + ONE_DAY,
            summary=closes,
        )
        return [entry._replace(summary=opens), closing]

    def brief_name(self, product: str, contract: str, day: date) -> str:
        name = self.reference.profile(product).name.of(self._lang)
        return f"{name} {self.brief_month(product, contract, day)}".rstrip()

    def brief_month(self, product: str, contract: str, day: date) -> str:
        tenor = self.reference.profile(product).tenor
        return _in_brief(tenor, month_of(product, contract), day).of(self._lang)

    def link(self, page: str) -> list[str]:
        """The page's address as a last line, if the site has one."""
        return [self.style.base + in_language(page, self._lang)] if self.style.base else []

    def _title(self, event: Event, profile: Profile, name: str) -> str:
        heading = HEADINGS[event.kind].of(self._lang)
        if event.to_contract:
            return heading + _ROLL_TITLE.of(self._lang).format(
                contract=name,
                target=self.brief_month(event.product, event.to_contract, event.date),
                share=f" {event.fraction:.0%}" if event.fraction and event.fraction < 1 else "",
            )
        if event.kind == "settlement":
            own = (
                profile.settlement.en.removesuffix(" day"),
                profile.settlement.ja.removesuffix("日"),
            )
            if len(own[0]) <= _LONGEST_OWN_HEADING:
                heading = _OWN_HEADING.of(self._lang).format(
                    name=capitalised(Text(*own).of(self._lang))
                )
        return heading + name

    def _what_happens(self, event: Event, contract: Contract, profile: Profile) -> Iterator[str]:
        lang, terms = self._lang, profile.at_expiry
        if event.moment:
            words = _OPENS_AT if event.kind == "listing" else _CLOSES_AT
            yield words.of(lang).format(time=event.moment.time().isoformat("minutes"))
        if event.kind == "last-trading":
            yield (
                _EXERCISED if profile.is_option else _DELIVERED if profile.physical else _CASH
            ).of(lang)
        elif event.kind == "cutoff":
            yield _CUTOFF.of(lang)
        elif event.policy:
            yield _POLICY.of(lang).format(name=self.reference.policies[event.policy].name.of(lang))
            if event.date > (contract.cutoff_day or event.date):
                yield _AFTER_CUTOFF.of(lang)
        elif event.kind == (
            "delivery" if profile.physical and not profile.is_option else "settlement"
        ):
            if terms.due_by:
                yield (
                    (_NOTICE_BY if profile.is_option else _DUE_BY)
                    .of(lang)
                    .format(time=terms.due_by)
                )
            yield from dict.fromkeys(words.of(lang) for words in (terms.long, terms.short) if words)

    def _about_contract(self, contract: Contract) -> tuple[str, dict[str, str], list[str]]:
        """What all of a contract's events say: its full name, its dates and its page."""
        title = contract_title(self.reference, contract.product, contract.contract).of(self._lang)
        line = _DATE_LINE.of(self._lang).format
        dates = {
            field: line(name=name, day=show_day(day, self._lang))
            for field, name in self._names(contract.product).items()
            if (day := getattr(contract, field))
        }
        return f"{title} ({contract.contract})", dates, self.link(product_page(contract.product))

    def _date_names(self, product: str) -> dict[str, str]:
        """Not the first trading day: it is long past, and would revise them all if it moved."""
        profile = self.reference.profile(product)
        fields = (field for field in FIELD_NAMES if field != "first_trading_day")
        return {field: date_name(profile, field).of(self._lang) for field in fields}


def topic_of(kind: str, policy: str | None) -> str:
    return f"roll-{policy}" if kind == "roll" else kind
