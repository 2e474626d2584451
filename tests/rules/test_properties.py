"""What must hold for every product on every day to 2099."""

from collections import Counter
from fnmatch import fnmatch
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import rollcal
from support import day

PRODUCTS = rollcal.Calendar().products()
each_product = pytest.mark.parametrize("product", PRODUCTS, ids=lambda product: product.product)

# From the rules' wording: how many contracts are listed, and from which day a new count holds.
LISTED = {
    "*-rolling-spot": [1],
    "jpx400 jpx-prime150 growth250 taiex *-jpy": [5],
    "topix-core30 topix-banks* reit* sp-* ftse-jpx-* nikkei225-climate": [3],
    "djia ftse-china50 securities-option *-wednesday": [4],
    "nikkei225-vi nikkei225-dividend": [8],
    "*tona3m": [20],
    "tfx-tona3m-option": [5],
    "nikkei225-option": [19, ("2018-07-17", 25), ("2024-11-05", 27)],
    "topix-option jpx400-option": [19],
    "*-friday": [7],
    "jgb10-option": [4],
    "pocket-* kabu365-*": [1],
    "rss3 tsr20": [6, ("2021-09-21", 12)],
    "dubai-crude": [6, ("2021-09-21", 15)],
    "lng": [15],
    "shanghai-rubber topix-mini jgb*": [3],
    "*-weekly": [5],
    "*-fy": [2],
    "power-*": [15, ("2022-04-04", 24)],
    "nikkei225": [5, ("2013-07-16", 13), ("2018-07-17", 19)],
    "nikkei225-mini": [16],
    "nikkei225-micro": [4],
    "topix": [5, ("2025-05-26", 13)],
    "gold* platinum* silver palladium corn soybean azuki": [6],
    "cme-* *gasoline *kerosene gas-oil *-rice": [6],
}
# Business days after an expiry on which one contract fewer is listed.
GAPS = {"gold-mini platinum-mini jgb10-mini dojima-rice": 1, "gold-option": 2}
# The products to which a roll policy cannot apply.
NO_FIFTH_AND_SIXTH = "pocket-* shanghai-rubber *-weekly *-fy nikkei225 nikkei225-[cmo]* topix* jgb*"
NO_FIFTH_AND_SIXTH += (
    " jpx* growth250 reit* sp-* ftse-* djia taiex *-jpy securities-option kabu365-* tfx-*-option"
)
MISFITS = {
    "cutoff": f"{NO_FIFTH_AND_SIXTH} gold-option power-* *-rice nikkei225-* *tona3m",
    "loss-limited": NO_FIFTH_AND_SIXTH,
    "index": f"{NO_FIFTH_AND_SIXTH} nikkei225-vi",
}
# These opened with a short strip, which was full by this day.
FULL_FROM = {
    "taiex": "2016-07-20",
    "chukyo-*": "2010-12-27",
    "tokyo-rice": "2011-10-21",
    "dojima-rice": "2025-01-06",
}


def entry(table, product, default=None):
    for patterns, value in table.items():
        if any(fnmatch(product.product, pattern) for pattern in patterns.split()):
            return value
    return default


def is_open(calendar, product, on):
    if product.group == "kabu365":  # its dates never come near its closures
        return on.weekday() < 5
    return calendar.business_days.is_business_day(on)


def whole_life(calendar, product):
    return calendar.contracts(product.product, start=product.known_from, end=product.known_until)


@each_product
def test_dates_are_business_days_in_order(calendar, product):
    contracts = whole_life(calendar, product)
    assert contracts
    for c in contracts:
        single_days = c.delivery_day, c.final_settlement_day, c.payment_day, c.cutoff_day
        for one in filter(None, (c.first_trading_day, c.last_trading_day, *single_days)):
            assert is_open(calendar, product, one), c
        assert c.first_trading_day < c.last_trading_day, c
        later = c.delivery_day, c.delivery_end, c.final_settlement_day, c.payment_day
        assert all(c.last_trading_day <= one for one in filter(None, later)), c
        if product.physical_delivery and not product.product.endswith("-option"):
            assert c.last_trading_day < (c.delivery_day or c.delivery_start), c
    assert all(a.last_trading_day <= b.last_trading_day for a, b in pairwise(contracts))


@each_product
def test_each_day_lists_the_stated_number(calendar, product):
    contracts = whole_life(calendar, product)
    holidays = [d for year in range(1998, 2100) for d in calendar.business_days.holidays(year)]
    start = entry(FULL_FROM, product, product.known_from)
    days = pd.date_range(start, product.known_until).to_numpy("datetime64[D]")
    days = days[np.is_busday(days, holidays=holidays)]
    opened = np.sort(np.array([c.first_trading_day for c in contracts], dtype="datetime64[D]"))
    expired = np.array([c.last_trading_day for c in contracts], dtype="datetime64[D]")
    listed = np.searchsorted(opened, days, "right") - np.searchsorted(expired, days, "left")

    usual, *changes = entry(LISTED, product)
    stated = np.full(len(days), usual)
    for since, count in changes:
        stated[days >= np.datetime64(since)] = count
    if product.product in ("gold-mini", "platinum-mini"):
        expired = expired[expired > np.datetime64("2016-09-20")]
    for gap in range(1, entry(GAPS, product, 0) + 1):
        stated -= np.isin(days, np.busday_offset(expired, gap, holidays=holidays))

    stamps = pd.DatetimeIndex(days)
    free = np.zeros(len(days), dtype=bool)
    if product.product.startswith("pocket-"):  # two Decembers overlap from late October
        stated += stamps.month == 11
        free = stamps.month.isin([10, 12]) & (stamps.day > 14) & np.isin(listed, [1, 2])
        stated += (stamps.month == 12) & (stamps.day <= 14)
    if product.group == "kabu365":  # two Decembers overlap from mid-September
        stated += stamps.month.isin([10, 11])
        free = stamps.month.isin([9, 12]) & np.isin(listed, [1, 2])
        free |= stamps.year == product.known_from.year
    if product.product.endswith("-fy"):  # the next year waits for April
        free = (stamps.month == 3) & (stamps.day > 26) & (listed == 1)
    if product.product == "nikkei225-dividend":  # the ninth opens in January
        stated += stamps.month <= 3
    if product.product == "jgb10-option":  # one of the two nearest months may be a quarter
        stated -= stamps.month % 3 != 0
    assert days[(listed != stated) & ~free].tolist() == []


@pytest.mark.filterwarnings("ignore::rollcal.Note")
@pytest.mark.parametrize("policy", ["active", "front", "cutoff", "loss-limited", "index"])
@each_product
def test_rolls_form_one_tradable_chain(calendar, product, policy):
    name = product.product
    span = {"start": product.known_from, "end": product.known_until}
    if entry({MISFITS.get(policy, ""): True}, product):
        with pytest.raises(rollcal.PolicyError, match=f"cannot apply to {name}: .+"):
            calendar.rolls(name, policy=policy, **span)
        return

    rolls = calendar.rolls(name, policy=policy, **span)
    assert bool(rolls) != name.endswith("rolling-spot")
    contracts = {c.contract: c for c in whole_life(calendar, product)}
    shares = Counter()
    for roll in rolls:
        for leg in contracts[roll.from_contract], contracts[roll.to_contract]:
            assert leg.first_trading_day <= roll.roll_day <= leg.last_trading_day, roll
        assert is_open(calendar, product, roll.roll_day)
        shares[roll.from_contract, roll.to_contract] += roll.fraction
    assert all(a.roll_day < b.roll_day for a, b in pairwise(rolls))
    assert all(before[1] == after[0] for before, after in pairwise(shares))
    assert list(shares.values()) == pytest.approx([1] * len(shares))


def test_five_minis_and_options_are_listed_on_the_gap_days(calendar):
    def counts(product):
        return [len(calendar.contracts(product, on=day(f"2026-12-{d}"))) for d in range(22, 26)]

    assert counts("gold-mini") == [6, 5, 6, 6]
    assert counts("gold-option") == [6, 5, 5, 6]
