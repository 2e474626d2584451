"""Continuous series, limits and deposits as tables."""

from collections.abc import Sequence
from operator import attrgetter

from rollcal import ContinuousPrice, Deposit, Limit, Price
from rollcal.cli.grid import grid
from rollcal.cli.tables import wording as words
from rollcal.cli.tables.wording import Cells, number
from rollcal.language import month_in_words
from rollcal.messages import tr

_KINDS = {
    "ordinary-limit": tr("Ordinary limit"),
    "commercial-limit": tr("Commercial limit"),
    "special-limit": tr("Special customer's limit"),
    "member-limit": tr("Member's limit"),
    "report-threshold": tr("Reported above"),
    "static-band": tr("Daily price limit"),
    "dynamic-band": tr("From the last trade"),
    "strikes": tr("Strikes"),
    "broker-limit": tr("Broker's limit, the larger"),
    "no-band": tr("No price limit"),
    "basic-margin": tr("Basic margin"),
    "temporary-margin": tr("Temporary margin"),
    "member-surcharge": tr("Member's surcharge"),
    "commercial-surcharge": tr("Commercial surcharge"),
}
_SCOPES = {
    "expiry-month": tr("expiry month"),
    "month-before-expiry": tr("month before expiry"),
    "rank": tr("rank {number}"),
    "each-month": tr("each month"),
    "total": tr("all months"),
    "each-lot": tr("each lot"),
    "none": tr("none"),
    "normal": tr("normal"),
    "step": tr("after breaker {number}"),
    "opening": tr("opening"),
    "continuous": tr("continuous"),
    "closing": tr("closing"),
}
_ESTIMATED = tr("* estimated: a price was missing.")
_INFERRED = tr("* inferred.")
_MAY_HAVE_CHANGED = tr("The exchange may have changed these figures since their dates.")
_OLD_TERMS = tr("The width and the rate date from {as_of}. Give today's with --width and --rate.")


def prices(cells: Cells, found: Sequence[Price]) -> list[str]:
    header = [words.DATE, words.CONTRACT, tr("Rank"), tr("Days left"), tr("Price")]
    header += [tr("Volume"), tr("Open interest")]
    figures = attrgetter("rank", "business_days_left", "price", "volume", "open_interest")
    rows = [[cells.day(row.date), row.contract, *map(number, figures(row))] for row in found]
    return cells.grid(header, rows, 2, 3, 4, 5, 6)


def continuous(cells: Cells, found: Sequence[ContinuousPrice]) -> list[str]:
    header = [words.DATE, words.CONTRACT, tr("Price"), tr("Adjusted"), words.GAP]
    rows = [
        [
            cells.day(row.date) + "*" * row.estimated,
            row.contract,
            *map(number, (row.price, row.adjusted, row.gap)),
        ]
        for row in found
    ]
    marks = [_ESTIMATED] if any(row.estimated for row in found) else []
    return [*cells.grid(header, rows, 2, 3, 4), *cells.legend(*marks)]


def limits(cells: Cells, found: Sequence[Limit]) -> list[str]:
    header = [tr("Rule"), tr("For"), tr("Lots"), tr("Band")]
    header += [tr("Lower"), tr("Upper"), tr("Yen"), tr("As of")]
    rows = []
    for before, limit in zip([None, *found], found, strict=False):
        stem, _, count = limit.applies_to.partition("-")
        scope = _SCOPES[stem if count.isdigit() else limit.applies_to]
        if before and before.kind == limit.kind and limit.applies_to == "each-month":
            ranked = before.applies_to.removeprefix("rank-")
            if ranked.isdigit():
                scope, count = tr("rank {number} and later"), str(int(ranked) + 1)
        rows.append(
            [
                "" if before and before.kind == limit.kind else cells.say(_KINDS[limit.kind]),
                cells.say(scope.fill(number=count)),
                cells.say(tr("any"))
                if limit.lots == 0 and limit.kind == "report-threshold"
                else number(limit.lots),
                f"{limit.percent:g}%" if limit.percent else number(limit.width),
                number(limit.lower),
                number(limit.upper),
                number(limit.yen),
                cells.say(month_in_words(limit.as_of)) + "*" * (limit.status == "provisional"),
            ]
        )
    marks = [_INFERRED] if any(limit.status == "provisional" for limit in found) else []
    return [*cells.grid(header, rows, 2, 3, 4, 5, 6), *cells.legend(_MAY_HAVE_CHANGED, *marks)]


def deposit(cells: Cells, found: Deposit) -> list[str]:
    rows = [
        (tr("Deposit, yen"), number(found.deposit)),
        (tr("Of which margin"), number(found.margin)),
        (tr("Of which surcharge"), number(found.surcharge)),
        (tr("Worst price"), number(found.worst_price)),
        (tr("Width"), number(found.width)),
        (tr("Rate"), f"{found.percent:g}%"),
    ]
    remarks = [_OLD_TERMS.fill(as_of=month_in_words(found.as_of))] if found.as_of else []
    return [
        *grid(["", ""], [[cells.say(name), value] for name, value in rows], [1]),
        *cells.legend(*remarks),
    ]
