import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from rollcal.cli import main
from support import rows_of, run, width, write

QUERIES = [
    "products",
    "products power-east-peak-weekly",
    "contracts",
    "contracts all",
    "contracts all --timed",
    "events",
    "events all --kinds listing,cutoff,last-trading,delivery,settlement,payment,roll",
    "explain shanghai-rubber 2028-01",
    "rolls",
    "rolls metals --policy index",
    "spreads",
    "holidays",
    "symbols 162030019 金先限",
    "positions book.csv",
    "when 2028-01-10 10:00",
]


@pytest.fixture(autouse=True)
def book():
    rows = f"EEPW,20270101,1200,{'長い口座名' * 30}\nplatinum,202702,-700,\n白金限日,,1,"
    write("book.csv", f"product,month,quantity,account\n{rows}")


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("query", QUERIES)
def test_tables_fit_and_print_on_a_japanese_console(query, lang):
    result = run(f"{query} --lang {lang}")
    assert result.exit_code == 0
    assert 0 < max(map(width, result.stdout.splitlines())) <= 100
    assert result.stdout.encode("cp932")


@pytest.mark.parametrize("query", QUERIES)
def test_every_query_gives_csv_and_json_with_the_same_columns(query):
    rows, objects = (
        rows_of(run(f"{query} --format csv").stdout),
        json.loads(run(f"{query} --format json").stdout),
    )
    assert len(rows) == len(objects) > 0 and list(rows[0]) == list(objects[0])


def test_japanese_columns_line_up():
    lines = run("products metals --lang ja").stdout.splitlines()
    starts = [width(line[: line.index(" OSE ")]) for line in lines if " OSE " in line]
    assert len(starts) == 11 and len(set(starts)) == 1


def test_ids_are_never_split(calendar):
    assert {product.product for product in calendar.products()} <= set(
        run("products").stdout.split()
    )
    assert "power-east-peak-weekly-20270101" in run("positions book.csv").stdout


@pytest.mark.parametrize("query", ["contracts", "events", "rolls", "when now"])
def test_no_default_view_is_a_wall(query):
    assert len(run(query).stdout.splitlines()) < 60


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("contracts --on yesterdayish", "--on: 'yesterdayish' is not a date"),
        ("contracts gold --holidays nowhere.csv", "Cannot read nowhere.csv"),
        ("explain gold", "Give a month"),
        ("explain metals 2026-12", "is a group"),
        ("events --kinds expiry", "Unknown event kind"),
        ("rolls --policy frnot", "Did you mean front"),
        ("when teatime", "not a date and time"),
        ("export -o gold.txt", "End it in .ics"),
        ("export gold -o book.csv/gold.csv", "Cannot write"),
        ("export metals --format pysystemtrade", "is a group"),
        ("positions book.csv -o book.csv", "a file that is being read"),
        ("publish book.csv", "is a file"),
        ("diff book.csv", "rollcal export"),
    ],
)
def test_bad_input_gets_one_line(command, words):
    result = run(command)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.count("\n") == 1 and words in result.stderr


def test_bad_rows_show_the_good_ones_but_write_no_file():
    write("book.csv", "product,month,quantity\ngold,202610,1\ngold,202702,1\nglod,202702,1")
    result = run("positions book.csv --format csv")
    assert result.exit_code == 2 and [row["line"] for row in rows_of(result.stdout)] == ["3"]
    assert "line 2" in result.stderr and "line 4" in result.stderr
    assert run("positions book.csv -o mine.ics").exit_code == 2 and not Path("mine.ics").exists()


def test_notes_go_to_standard_error():
    result = run("export lng --from 2010-01-01 --to 2022-04-10")
    assert len(rows_of(result.stdout)) == 15 and result.stderr.startswith("Note: lng is known from")
    assert "--policy: no effect" in run("export gold --policy front").stderr
    assert "assumption for corn (6)" in run("rolls corn").stderr


@pytest.mark.parametrize("name", main.list_commands(None))
def test_help_has_an_example(name):
    assert f"  rollcal {name} " in run(f"{name} --help").stdout


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("contracts ru", ["rubber"]),
        ("explain gold-m", ["gold-mini"]),
        ("rolls --policy fr", ["front"]),
        ("ver", ["verify"]),
    ],
)
def test_completion(typed, expected):
    words = {"COMP_WORDS": f"rollcal {typed}", "COMP_CWORD": str(len(typed.split()))}
    result = CliRunner().invoke(
        main, prog_name="rollcal", env={"_ROLLCAL_COMPLETE": "bash_complete", **words}
    )
    assert [line.removeprefix("plain,") for line in result.stdout.splitlines()] == expected


def test_within_is_silent_until_something_is_due():
    write("book.csv", "product,month,quantity\ngold,202710,1\ngold,202702,1\ngold,202704,0")
    quiet, due = (run(f"positions book.csv --within {days}") for days in (3, 4))
    assert (quiet.exit_code, quiet.output) == (0, "")
    assert due.exit_code == 1 and "gold-202710" in due.stdout and "gold-202702" not in due.stdout
    assert run("positions book.csv --within 4 -o mine.ics").exit_code == 2


def test_events_go_by_their_products_own_words():
    table = run("events topix --from 2027-03-11 --to 2027-03-12").stdout
    assert "SQ day" in table and "ast trading day" in table


def test_a_long_address_does_not_break_a_day_across_lines():
    printed = run("explain nikkei225-mini-option-friday 20270101").stdout
    assert "  2027-01-01 Fri  It is the day that names the week." in printed
