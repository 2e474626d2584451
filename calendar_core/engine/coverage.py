"""Fit a question's range of days to what is known about each product."""

from typing import NamedTuple

from rollcal.date_ranges import FIRST_DAY, LAST_DAY, DateRange
from rollcal.engine.catalogue import Catalogue, Products
from rollcal.engine.chains import Chain, known_time
from rollcal.errors import OutOfRangeError, note
from rollcal.messages import SENTENCES, a_few, join, tr


class Coverage(NamedTuple):
    """The part of a range that one product's rules cover."""

    chain: Chain
    days: DateRange
    named: bool
    """Asked for by its own name, and so worth a note of its own."""


def coverages_of(catalogue: Catalogue, products: Products, asked: DateRange) -> list[Coverage]:
    """Returns each product's known part of a range. Notes the rest; raises if none is known."""
    start, end = asked
    chosen = catalogue.select(products)
    coverages, notes, late = [], [], []
    for product, named in chosen.items():
        chain = catalogue.chain(product)
        rules = chain.rules
        days = asked.overlap(rules.known)
        if not days.is_empty:
            coverages.append(Coverage(chain, days, named))
        if named and days != asked:
            notes.append(tr("{known} The rest of the range is left out.", known=known_time(chain)))
        elif named and rules.end_day and rules.end_day < start:
            notes.append(
                tr("{product} ended on {end_day}.", product=rules.label, end_day=rules.end_day)
            )
        elif max(start, FIRST_DAY) < rules.known_from and not (
            rules.launch and rules.launch.day == rules.known_from
        ):
            late.append(f"{product} ({rules.known_from})")

    overall = tr(
        "rollcal knows the days from {first_day} to {last_day}.",
        first_day=FIRST_DAY,
        last_day=LAST_DAY,
    )
    if not coverages:
        known = [known_time(catalogue.chain(product)) for product in chosen]
        is_outside = end < FIRST_DAY or start > LAST_DAY
        cause = overall if is_outside and len(known) > 1 else join(known[:3], SENTENCES)
        raise OutOfRangeError("{cause} Ask about a day in that time.", cause=cause)
    if (start < FIRST_DAY or end > LAST_DAY) and not all(chosen.values()):
        notes.append(tr("{known} The rest of the range is left out.", known=overall))
    if late:
        notes.append(tr("Known only from a later day: {late}.", late=a_few(late, 8)))
    for message in notes:
        note(message)
    return coverages
