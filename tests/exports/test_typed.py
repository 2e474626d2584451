"""Parquet and schemas, in the programs that read them."""

import json
import pickle
import re

import exchange_calendars
import pytest
from pyarrow import parquet

from rollcal.exports import publish, register_calendars
from rollcal.records import definitions
from support import ROOT, day, few_products, library, run, write

PRICES = "date,contract,price\n2026-12-18,gold-202710,24000\n2026-12-18,jgb10-202703,138.27\n"
ARGUMENTS = {
    "contracts": "gold --timed",
    "explain": "gold Z26",
    "orders": "book.csv --prices prices.csv",
    "positions": "book.csv --prices prices.csv",
    "rolls": "gold --prices prices.csv",
    "prices": "--prices prices.csv",
    "continuous": "gold --prices prices.csv",
    "limits": "gold --price 24000",
    "deposit": "gold --price 4000 --side buy --order filled",
    "symbols": "gold-202612",
    "when": "now gold",
    "diff": "gold.csv",
    "verify": "jpx.csv",
}


@pytest.mark.parametrize("query", definitions())
def test_every_query_fits_its_schema_as_csv_and_as_parquet(query):
    write("prices.csv", PRICES)
    write("book.csv", "contract,lots\ngold-202710,1")
    write("jpx.csv", "銘柄名称,限月,残日数\nFUT_GLD_271026,202710,312\n")
    run("export gold -o gold.csv")
    arguments = ARGUMENTS.get(query, "")
    for file in "out.csv", "out.parquet":
        assert "Wrote" in run(f"{query} {arguments} -o {file}").stderr
    options = " ".join(re.findall("--timed|--prices", arguments))
    frictionless = library("frictionless")
    schema = frictionless.Schema(json.loads(run(f"schema {query} {options}").stdout))
    assert frictionless.Resource("out.csv", schema=schema).validate().valid
    assert parquet.read_schema("out.parquet").names == schema.field_names


def test_the_manuals_recipe_for_duckdb_rounds_nothing():
    write("prices.csv", PRICES)
    for product in "gold", "jgb10":
        run(f"continuous {product} --prices prices.csv -o {product}.parquet")
    run("contracts gold -o contracts.parquet")
    manual = (ROOT / "docs/columns.md").read_text(encoding="utf-8")
    with library("duckdb").connect() as database:
        database.execute(re.search("```sql(.*?)```", manual, re.DOTALL)[1])
        assert database.execute("SELECT date, price FROM series").fetchall() == [
            (day("2026-12-18"), 24000),
            (day("2026-12-18"), 138.27),
        ]
        months = database.execute("SELECT contract_month FROM 'contracts.parquet'")
        assert months.fetchone() == ("202612",)


def test_frictionless_validates_a_published_site(calendar, tmp_path):
    with few_products():
        publish(calendar, "site")
    package = library("frictionless").Package("site/datapackage.json")
    assert len(package.resources) == len(list(tmp_path.glob("site/feeds/*.csv")))
    assert package.validate().valid


def test_an_input_is_not_written_over():
    write("prices.csv", PRICES)
    assert "being read" in run("prices --prices prices.csv -o prices.csv").stderr


def test_an_exchanges_calendar_can_be_pickled():
    register_calendars()
    osaka = exchange_calendars.get_calendar("XOSE", start="2026-01-01", end="2026-12-31")
    copy = pickle.loads(pickle.dumps(osaka))
    assert copy.name == "XOSE" and copy.sessions.equals(osaka.sessions)


def test_a_schema_has_a_column_for_each_vendor(calendar):
    assert calendar.schema("symbols")["fields"][-1]["name"] == "tradingview"
    assert calendar.schema("sq")["fields"][2]["type"] == "boolean"
