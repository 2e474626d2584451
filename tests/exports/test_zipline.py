"""The real zipline, in the environment that `make client-test` makes for it."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from support import ROOT, write

pytestmark = pytest.mark.client

EVERY_PRODUCT = """
import sys, warnings
import exchange_calendars, pandas as pd, sqlalchemy
from zipline.assets import AssetDBWriter, AssetFinder
from zipline.assets.roll_finder import CalendarRollFinder
import rollcal
from rollcal.exports import zipline_tables

warnings.simplefilter("ignore", rollcal.Note)
calendar, (policy, start, end) = rollcal.Calendar(), sys.argv[1:]
tables = zipline_tables(calendar, start=start, end=end, policy=policy)
database = sqlalchemy.create_engine("sqlite://")
AssetDBWriter(database).write(**tables)
assets = AssetFinder(database)
osaka = exchange_calendars.get_calendar("XOSE", start="2010-01-01", end="2031-12-31")
rolls, sessions = CalendarRollFinder(osaka, assets), osaka.sessions_in_range(start, end)
for root, own in tables["futures"].groupby("root_symbol"):
    product = calendar.contract(own.symbol.iloc[-1]).product
    assert assets.create_continuous_future(root, 0, "calendar", None).root_symbol == root
    held = calendar.held_contract(product, sessions, policy=policy).dropna()
    for day, contract in held.items():
        theirs = assets.retrieve_asset(rolls.get_contract_center(root, day, 0))
        assert theirs.symbol == contract.upper(), (day, theirs, contract)
    assert theirs.is_exchange_open(pd.Timestamp("2026-06-01 10:00", tz="Asia/Tokyo"))
    print(product)
"""
AFTER_THE_RECIPE = """
held = rollcal.Calendar().held_contract("gold", result.index)
assert list(result.contract) == list(held.str.upper())
assert result.contract.nunique() == 4
# A lot is 1,000 g, the made-up price rises 10 yen a day, and an order fills the next session.
assert result.pnl["2026-01-07"].item() == 10_000
assert result.pnl["2026-06-29":].sum() == 10_000
"""


def in_zipline(script, *arguments):
    done = subprocess.run(
        [ROOT / ".venv/zipline/bin/python", write("script.py", script), *arguments],
        capture_output=True,
        text=True,
        env={**os.environ, "ZIPLINE_ROOT": str(Path.cwd())},
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def test_the_manuals_recipe():
    page = (ROOT / "docs/backtesting.md").read_text(encoding="utf-8")
    (recipe,) = re.findall(r"```python backtest.py\n(.*?)```", page, re.DOTALL)
    assert "GOLD-202706" in in_zipline(recipe + AFTER_THE_RECIPE)


def test_every_product_holds_what_rollcal_holds_from_the_start_of_history(calendar):
    checked = in_zipline(EVERY_PRODUCT, "active", "2010-01-04", "2028-12-29").split()
    assert sorted(checked) == sorted(each.product for each in calendar.products())


@pytest.mark.parametrize("policy", ["front", "cutoff", "loss-limited", "index"])
def test_the_other_policies(policy):
    assert "gold" in in_zipline(EVERY_PRODUCT, policy, "2010-01-04", "2028-12-29").split()
