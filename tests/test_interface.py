"""A program written against release 1.0 still works.

stored/1.0/interface.txt is that release's interface. Each of its lines must still stand; whatever
has been added since is free.
"""

import ast
import dataclasses
import inspect
from functools import reduce
from types import FunctionType

import pytest

import rollcal
from rollcal import exports
from rollcal.cli import main
from support import RELEASED, events_in, fetch, run, write

LINES = (RELEASED / "interface.txt").read_text(encoding="utf-8").splitlines()
# Rolling every position with the benchmark was a wrong result. policy="active" still does it.
CORRECTED_DEFAULTS = {("rollcal.Calendar.positions", "policy"): None}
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
    "verify": "prices.csv",
    "export": "gold -o -",
}


def released(kind):
    return [line.split()[1:] for line in LINES if line.startswith(f"{kind} ")]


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


@pytest.mark.parametrize(("name", "columns"), released("columns"))
def test_new_columns_come_after_the_released_ones(name, columns):
    write("book.csv", "product,month,quantity\ngold,Z26,1")
    write("prices.csv", "銘柄名称,限月,残日数\nFUT_GLD_261223,202612,5")
    run("export gold -o gold.csv")
    header = run(f"{name} {QUERIES[name]} --format csv").stdout.splitlines()[0]
    assert f"{header},".startswith(f"{columns},")


def test_released_groups_keep_exactly_their_products(calendar):
    groups = {group for _, group in released("product")}
    now = [[p.product, p.group] for p in calendar.products() if p.group in groups]
    assert now == released("product")


def test_events_keep_their_uids(calendar):
    year = {"start": "2025-12-01", "end": "2026-12-31"}
    kinds = "listing,cutoff,last-trading,delivery,settlement,payment"
    events = [*calendar.events(["gold", "gold-mini"], kinds=kinds, **year)]
    for policy in "active", "front", "cutoff", "loss-limited", "index":
        events += calendar.events("gold", kinds="roll", policy=policy, **year)
    events += calendar.events(["gold-rolling-spot", "power-east-base-weekly"], end="2026-12-24")
    write("book.csv", "product,month,quantity\ngold,Z26,1")
    personal = events_in(run("positions book.csv --format ics").stdout_bytes)
    assert {event.uid for event in events} | set(personal) >= {uid for (uid,) in released("uid")}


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
    ],
)
def test_routes(calendar, route):
    assert fetch(exports.create_app(calendar), route)[0] == 200
