"""Whose name is whose, and what a slip may have meant."""

import pytest

from rollcal import Calendar, RollcalError, RuleError
from rollcal.reference import Reference
from support import WIDGET, with_rules


def named(keys, name="Widget"):
    return WIDGET.replace('name = "Widget"', f'name = "{name}"\n{keys}')


def meaning(calendar, name):
    return Reference(calendar).meaning(name)


@pytest.mark.parametrize(
    ("typed", "likely"),
    [
        ("plati", "platinum"),
        ("pallad", "palladium"),
        ("silvr", "silver"),
        ("sillver", "silver"),
        ("shang", "shanghai-rubber"),
        ("軽", None),
        ("pocket", None),
        ("silverr", None),
        ("kerosxxene", None),
    ],
)
def test_a_slip(calendar, typed, likely):
    cure = f"Did you mean {likely}\\?" if likely else "for a list"
    with pytest.raises(RollcalError, match=cure):
        calendar.products(typed)


def test_a_products_spellings_are_its_own_and_each_is_there_once(calendar):
    spellings = Reference(calendar).spellings("nikkei225-mini")
    assert {"nikkei225mini", "225m", "n225m", "jnm"} <= set(spellings)
    assert {meaning(calendar, name) for name in spellings} == {"nikkei225-mini"}
    assert len(spellings) == len(set(spellings))


def test_a_users_product_takes_a_built_in_alias_and_a_newer_products_name():
    calendar = with_rules(widget=named('aliases = ["ゴールド", "DJIA futures", "FX"]', "USD/JPY"))
    assert {meaning(calendar, name) for name in ("ゴールド", "FX", "USD/JPY")} == {"widget"}


def test_a_users_group_takes_a_built_in_alias():
    calendar = with_rules(
        widget=named('group = "mine"'), groups='format = 1\n[mine]\nname = "ゴールド"'
    )
    assert meaning(calendar, "ゴールド") == "mine"


@pytest.mark.parametrize(
    "files",
    [
        {"widget": named('jpx_codes = ["FUT_GLD"]')},
        {"widget": named('jpx_codes = ["FUT_METALS"]')},
        {"widget": named('aliases = ["x1"]'), "gadget": named('aliases = ["x1"]', "Gadget")},
        {"widget": named('group = "currencies"'), "gadget": named('group = "currencies"')},
        {"widget": named('week_ends = "monday"', "Gold")},
    ],
    ids=["a code", "a group", "two aliases", "two names", "another weekday"],
)
def test_other_clashes_are_faults(files):
    with pytest.raises(RuleError, match="already means"):
        with_rules(**files)


def test_japanese_gives_a_groups_and_a_policys_name_with_its_id():
    with pytest.raises(RollcalError) as raised:
        Calendar().rolls("gold", policy="frnt")
    assert "期近（front）" in raised.value.of("ja")


def test_one_product_may_be_named_by_a_contracts_symbol(calendar):
    assert calendar.describe("gold-202710") == calendar.describe("gold")


@pytest.mark.parametrize(("length", "is_whole"), [(40, True), (41, False)])
def test_a_long_name_is_cut_short_in_a_message(calendar, length, is_whole):
    with pytest.raises(RollcalError) as raised:
        calendar.contracts("z" * length)
    assert ("z" * length in str(raised.value)) == is_whole
