"""A program written against any release still works.

Each folder in stored/ has an interface.txt, that release's interface. Each of its lines must still
stand; whatever has been added since is free.
"""

import ast
import dataclasses
import inspect
import pickle
from datetime import date
from functools import reduce
from types import FunctionType

import pytest

import rollcal
from rollcal import exports
from rollcal.cli import main
from support import RELEASED, events_in, fetch, run, write

RELEASES = {
    path.parent.name: path.read_text(encoding="utf-8").splitlines()
    for path in sorted(RELEASED.parent.glob("*/interface.txt"))
}
LINES = list(dict.fromkeys(line for lines in RELEASES.values() for line in lines))
# Rolling every position with the benchmark was a wrong result. policy="active" still does it.
CORRECTED_DEFAULTS = {
    ("rollcal.Calendar.positions", "policy"): None,
    ("rollcal.exports.to_ical", "kinds"): (
        "listing",
        "cutoff",
        "last-trading",
        "delivery",
        "settlement",
        "roll",
    ),
}
QUERIES = {
    "products": "",
    "contracts": "gold --timed",
    "events": "gold",
    "explain": "gold Z26",
    "rolls": "gold",
    "spreads": "",
    "positions": "book.csv",
    "when": "now gold",
    "diff": "gold.csv",
    "diff+strict": "gold.csv --strict",
    "verify": "prices.csv",
    "export": "gold -o -",
    "symbols": "gold-202612",
    "holidays": "",
    "sq": "",
    "continuous": "gold --prices prices.csv",
    "limits": "gold",
    "deposit": "gold --price 4000 --side buy --order filled",
    "positions+prices": "book.csv --prices prices.csv",
    "rolls+prices": "gold --prices prices.csv",
    "orders": "book.csv",
    "orders+prices": "book.csv --prices prices.csv",
    "prices": "gold --prices prices.csv",
}


def released(kind, lines=LINES):
    return [line.split()[1:] for line in lines if line.startswith(f"{kind} ")]


def find(path):
    return reduce(getattr, path.split(".")[1:], rollcal)


@pytest.mark.parametrize("line", [line for line in LINES if "(" in line])
def test_arguments_keep_their_names_order_and_defaults(line):
    path, _, arguments = line.partition("(")
    then = ast.parse(f"def call({arguments}: pass").body[0].args
    now = {n: p for n, p in inspect.signature(find(path)).parameters.items() if n != "self"}

    positional = [name for name, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert positional == [argument.arg for argument in then.args]
    defaults = dict(zip(reversed(then.args), reversed(then.defaults), strict=False))
    defaults |= zip(then.kwonlyargs, then.kw_defaults, strict=True)
    for argument, default in defaults.items():
        if default is None:  # keyword-only, and required
            assert argument.arg in now
            continue
        corrected = CORRECTED_DEFAULTS.get((path, argument.arg), ast.literal_eval(default))
        assert now[argument.arg].default == corrected
    added = now.keys() - {argument.arg for argument in (*then.args, *then.kwonlyargs)}
    assert all(now[name].default is not inspect.Parameter.empty for name in added)


@pytest.mark.parametrize("line", [n for n in LINES if n.startswith("rollcal.") and "(" not in n])
def test_classes_keep_their_members(line):
    path, *fields = line.split()
    found = find(path)
    assert path.split(".")[1] in rollcal.__all__
    if fields:
        assert [field.name for field in dataclasses.fields(found)][: len(fields)] == fields


def test_every_public_name_says_what_it_is():
    for package in rollcal, exports:
        for name in package.__all__:
            public = getattr(package, name)
            assert public.__doc__ and not public.__doc__.startswith(f"{name}("), name
            for member, value in vars(public).items():
                if not member.startswith("_") and isinstance(value, (FunctionType, property)):
                    assert value.__doc__.startswith("Returns"), f"{name}.{member}"


def test_commands_keep_their_flags():
    for name, *flags in released("command"):
        assert {flag for p in main.get_command(None, name).params for flag in p.opts} >= set(flags)


def columns_of(query):
    write("book.csv", "product,month,quantity\ngold,Z26,1")
    write("prices.csv", "銘柄名称,限月,清算値段,残日数\nFUT_GLD_271026,202710,24000,312")
    run("export gold -o gold.csv")
    return run(f"{query.partition('+')[0]} {QUERIES[query]} --format csv").stdout.splitlines()[0]


@pytest.mark.parametrize(("query", "columns"), released("columns"))
def test_new_columns_come_after_the_released_ones(query, columns):
    assert f"{columns_of(query)},".startswith(f"{columns},")


@pytest.mark.parametrize("release", RELEASES)
def test_released_groups_keep_exactly_their_products(calendar, release):
    then = released("product", RELEASES[release])
    groups = {group for _, group in then}
    assert [[p.product, p.group] for p in calendar.products() if p.group in groups] == then


def uids_of(calendar):
    year = {"start": "2025-12-01", "end": "2026-12-31"}
    kinds = "listing,cutoff,last-trading,delivery,settlement,payment"
    events = [*calendar.events(["gold", "gold-mini"], kinds=kinds, **year)]
    for policy in "active", "front", "cutoff", "loss-limited", "index":
        events += calendar.events("gold", kinds="roll", policy=policy, **year)
    events += calendar.events(["gold-rolling-spot", "power-east-base-weekly"], end="2026-12-24")
    write(
        "book.csv",
        "product,month,quantity,intent\ngold,Z26,1,\nplatinum,J27,700,\ncorn,H27,1,deliver\n"
        "tsr20,H27,5,deliver\nsilver,J27,1,hold",
    )
    feeds = (
        "positions book.csv",
        "export rubber --digest --from 2026-12-20 --to 2026-12-31",
        "export gasoline --kinds delivery --from 2027-01-01 --to 2027-01-31",
        "holidays --to 2027-01-01",
        "sq --to 2027-01-31",
    )
    written = (uid for feed in feeds for uid in events_in(run(f"{feed} --format ics").stdout_bytes))
    return list(dict.fromkeys((*(event.uid for event in events), *written)))


def test_events_keep_their_uids(calendar):
    assert {uid for (uid,) in released("uid")} - set(uids_of(calendar)) == set()


def test_holidays_and_doubts_have_both_languages(calendar):
    name = calendar.business_days.holidays(2027)[date(2027, 1, 1)]
    english, japanese = doubt = calendar.business_days.doubt(2040)
    assert (name.en, name.ja, name.of("ja")) == ("New Year's Day", "元日", "元日")
    assert (english, japanese) == (doubt.en, doubt.ja) and "2040年" in doubt.of("ja")


@pytest.mark.parametrize(
    "route",
    [
        *("/", "/index.html", "/ja/", "/ja/index.html", "/health", "/custom?products=gold"),
        *(
            "/feeds/gold.ics",
            "/feeds/ja/gold.ics",
            "/feeds/rice.ics",
            "/feeds/all.csv",
            "/feeds/gold.json",
        ),
        "/custom.ics?products=gold&kinds=roll&policy=front&lang=ja&reminders=1&timed=1&v=1",
        "/custom.csv?products=gold&table=events&from=2026-01-01&to=2026-12-31&excel=1",
        "/custom.json?products=gold&table=rolls",
        *("/year.html", "/months/2026-12.html", "/products/gold.html", "/ja/products/gold.html"),
        *(
            "/feeds/metals-digest.ics",
            "/feeds/holidays.ics",
            "/feeds/ja/sq.ics",
            "/feeds/sq.csv",
            "/datapackage.json",
        ),
        "/feeds/rss3.ics?long_windows=1",
    ],
)
def test_routes(calendar, route):
    assert fetch(exports.create_app(calendar), route)[0] == 200


def test_a_position_has_its_fields_in_vars(calendar):
    (position,) = calendar.positions(write("book.csv", "contract,lots\ngold-202710,5"))
    assert vars(position)["quantity"] == 5 and pickle.loads(pickle.dumps(position)) == position
