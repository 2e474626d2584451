"""Random books on random days, under every policy: obeying the advice does no harm."""

import random
from datetime import timedelta
from itertools import combinations

import pandas as pd
import pytest

from support import day

pytestmark = pytest.mark.filterwarnings("ignore::rollcal.Note")

POLICIES = [None, "active", "front", "cutoff", "loss-limited", "index"]
PAIRS = [{"rss3", "tsr20"}, {"gold-mini", "platinum-mini"}]


def random_book(calendar, dice, today):
    listed = calendar.contracts(on=today)
    products = dice.sample(sorted({c.product for c in listed}), 6) + sorted(dice.choice(PAIRS))
    return [
        {
            "contract": contract.contract,
            "quantity": dice.choice([-1, 1]) * dice.choice([1, 3, 30, 120, 260, 700]),
            "account": dice.choice("AB"),
        }
        for contract in dice.choices([c for c in listed if c.product in products], k=16)
    ]


@pytest.mark.parametrize("seed", range(120))
def test_one_days_advice(calendar, seed):
    dice = random.Random(seed)
    today = day("2022-01-01") + timedelta(dice.randrange(3000))
    first_day = calendar.business_days.next_or_same(today)
    found = calendar.positions(
        pd.DataFrame(random_book(calendar, dice, today)),
        on=today,
        policy=POLICIES[seed % len(POLICIES)],
        broker=dice.choice([None, "ib"]),
    )
    assert len(found) == 16
    for p in found:
        old = calendar.contract(p.contract)
        deadline = min(filter(None, (p.cutoff_day, p.limit_day, p.last_trading_day)))
        if p.physical_delivery and "-option" not in p.product and first_day <= p.last_trading_day:
            assert p.action in ("roll", "close", "reduce")
        if p.action in ("roll", "close", "reduce"):
            assert first_day <= p.action_day <= max(deadline, first_day)
        if p.urgent and not p.offsets:
            assert deadline <= today
        for roll_day in p.roll_days:
            new = calendar.contract(p.roll_to)
            assert calendar.business_days.is_business_day(roll_day)
            assert roll_day <= max(deadline, first_day)
            assert new.first_trading_day <= roll_day <= old.last_trading_day < new.last_trading_day
            assert roll_day < (new.cutoff_day or new.last_trading_day)

    for one, other in combinations(found, 2):
        if one.account == other.account and one.side != other.side:
            if one.contract != other.contract:
                ends = {one.contract, one.roll_to}, {other.contract, other.roll_to}
                assert not (ends[0] & ends[1]) - {None}
            if other.contract in (one.offsets or "") and "reduce" not in (one.action, other.action):
                assert one.roll_day == other.roll_day


@pytest.mark.parametrize("seed", range(12))
def test_a_trader_who_obeys_for_two_years_is_never_late(calendar, seed):
    dice = random.Random(seed)
    today = day("2024-01-04") + timedelta(dice.randrange(700))
    product = dice.choice(["gold", "platinum", "rss3", "corn", "azuki", "gasoline", "jgb10"])
    strip = calendar.contracts(product, on=today)[1:]
    book = dict(
        zip((c.contract for c in dice.sample(strip, 2)), (2, dice.choice([-3, 3])), strict=True)
    )
    end = today + timedelta(730)
    while book and today < end:
        frame = pd.DataFrame(book.items(), columns=["contract", "quantity"])
        found = calendar.positions(frame, on=today, policy=POLICIES[seed % len(POLICIES)])
        assert not any(p.urgent for p in found)
        today = min(p.action_day for p in found)
        for p in found:
            if p.action_day == today:
                lots = book.pop(p.contract)
                if p.roll_to:
                    assert book.get(p.roll_to, 0) * lots >= 0
                    book[p.roll_to] = book.get(p.roll_to, 0) + lots
        today += timedelta(1)
