"""verify and diff."""

import pytest

from rollcal import Calendar, RollcalError
from rollcal.exports import to_csv
from support import RELEASED, WIDGET, closing, day, rows_of, run, with_rules, write

HEADERS = {
    "ja": "銘柄コード,銘柄名称,PUT/CAL,限月,清算価格,残日数,原資産名称",
    "en": "Issue Code,Issue Name,Put／Call,Contract Month,Settlement Price,"
    "Days until Maturity,Underlying Name",
}
# As of 2026-12-18. Days count to delivery for bonds, and to SQ for the index.
ISSUES = [
    ("FUT_JBL_270315", "202703", 94),
    ("FUT_JBL_270614", "202706", 185),
    ("FUT_JBL_270913", "202709", 277),
    ("FUT_TPXM_270311", "202703", 84),
    ("FUT_TPXM_270610", "202706", 175),
    ("FUT_TPXM_270909", "202709", 266),
    ("FUT_GLDD", "-", "-"),
    ("CAL_NEW_270107_1000", "202701", 21),
]


def settlement_file(issues=ISSUES, lang="ja"):
    rows = [f"1,{name},,{month},100,{days},原資産" for name, month, days in issues]
    return write(
        "prices.csv", "\r\n".join(["＊ 注記,,", "＊ 注記,,", HEADERS[lang], *rows]), "cp932"
    )


def differences(calendar, issues):
    return [(c.result, c.contract) for c in calendar.verify(settlement_file(issues)) if c.differs]


@pytest.mark.parametrize("lang", HEADERS)
def test_a_file_that_agrees(calendar, lang):
    checks = calendar.verify(settlement_file(lang=lang))
    assert {check.trade_date for check in checks} == {day("2026-12-18")}
    assert sum(check.result == "agrees" for check in checks) == 7
    assert [check.product for check in checks if check.result == "unknown"] == ["CAL_NEW"]
    assert run("verify prices.csv").exit_code == 0


def test_a_moved_a_missing_and_an_extra_month(calendar):
    assert differences(calendar, [("FUT_JBL_270312", "202703", 91), *ISSUES[1:]]) == [
        ("moved", "jgb10-202703")
    ]
    assert run("verify prices.csv").exit_code == 1
    assert differences(calendar, ISSUES[1:]) == [("missing", "jgb10-202703")]
    extra = ("FUT_TPXM_270408", "202704", 112)
    assert differences(calendar, [*ISSUES, extra]) == [("unexpected", "topix-mini-202704")]


def test_options_count_once_for_all_their_strikes(calendar):
    options = [
        (f"{kind}_GLD_261222_{strike}", "202612", 5) for kind in ("CAL", "PUT") for strike in (1, 2)
    ]
    checks = calendar.verify(settlement_file(options))
    assert [c.contract for c in checks if c.result == "agrees"] == ["gold-option-202612"]


@pytest.mark.parametrize(
    ("issues", "message"),
    [
        (ISSUES[-1:], "no product that rollcal knows"),
        (ISSUES[-2:], "Cannot tell the trade date"),
        ([("FUT_JBL_2703", "202703", 94)], "line 4: .*YYMMDD"),
    ],
)
def test_a_file_that_cannot_be_checked(calendar, issues, message):
    with pytest.raises(RollcalError, match=message):
        calendar.verify(settlement_file(issues))
    assert run("verify prices.csv").exit_code == 2


@pytest.mark.parametrize("on", ["2016-06-01", "2026-03-30", "2026-12-23"])
@pytest.mark.filterwarnings("ignore:Known only from")
def test_time_alone_makes_no_difference(calendar, on):
    assert calendar.diff(write("old.csv", to_csv(calendar.contracts(on=on), excel=True))) == ()


def test_moved_dates(calendar):
    old = write("old.csv", to_csv(calendar.contracts("gold")))
    found = Calendar(holidays=closing("2026-12-28")).diff(old)
    assert [(c.change, c.field, c.old.day, c.new.day) for c in found] == [
        ("moved", "last_trading_day", 23, 22),
        ("moved", "delivery_day", 28, 25),
    ]
    assert run("diff old.csv").exit_code == 0
    assert run("diff old.csv --holidays closed.csv").exit_code == 1


def test_added_and_removed_contracts(calendar):
    write("rules/widget.toml", WIDGET)
    lines = to_csv(Calendar(rules="rules").contracts(["gold", "widget"])).splitlines(keepends=True)
    whole, cut = (
        write("whole.csv", b"".join(lines)),
        write("cut.csv", b"".join(lines[:2] + lines[3:])),
    )
    assert {(c.change, c.contract) for c in calendar.diff(cut, whole)} == {("added", "gold-202702")}
    assert {(c.change, c.contract[:6]) for c in calendar.diff(cut)} == {
        ("added", "gold-2"),
        ("removed", "widget"),
    }


def test_an_empty_export_is_not_taken_for_agreement(calendar):
    with pytest.raises(RollcalError, match="nothing to compare"):
        calendar.diff(write("old.csv", to_csv(calendar.contracts("gold")).splitlines()[0]))


def results(calendar, issues):
    return [
        (c.result, c.contract or c.product)
        for c in calendar.verify(settlement_file([*ISSUES, *issues]))
    ]


def test_flexible_options_and_a_ceased_product_are_ignored(calendar):
    rows = [("CAL_TPX_270301XC_4301.00", "20270301", 73), ("FUT_RNP_270311", "202703", 84)]
    ignored = [name for result, name in results(calendar, rows) if result == "ignored"]
    assert ignored == ["flexible-options", "rn-prime"]
    assert run("verify prices.csv").exit_code == 0


def test_two_weekly_series_share_a_code(calendar):
    rows = [("CAL_225M_261222_1", "20261223", 5), ("CAL_225M_261224_1", "20261225", 7)]
    assert {
        ("agrees", "nikkei225-mini-option-wednesday-20261223"),
        ("agrees", "nikkei225-mini-option-friday-20261225"),
    } < set(results(calendar, rows))


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (("270107", "270107", "261224"), {"agrees", "ignored"}),
        (("270106", "270106", "270107"), {"agrees", "moved"}),
    ],
)
def test_one_securitys_early_end_is_no_difference_for_the_class(calendar, days, expected):
    rows = [
        (f"CAL_{code}_{d}_1", "202701", 20)
        for code, d in zip((7203, "285A", 9613), days, strict=True)
    ]
    found = results(calendar, rows)
    assert {result for result, name in found if name == "securities-option-202701"} == expected


def test_strict_fails_for_a_file_that_is_cut_off_or_has_a_new_product():
    settlement_file()
    assert (run("verify prices.csv --quiet").output, run("verify prices.csv").exit_code) == ("", 0)
    strict = run("verify prices.csv --strict --quiet")
    assert strict.exit_code == 1
    assert "Not in the file at all" in strict.output and "Differences: 0" not in strict.output
    assert "CAL_NEW" in strict.output


EXPORTS = [
    "contracts --timed",
    "events --kinds listing,cutoff,last-trading,delivery,settlement,roll",
    "events gold --policy front --days-before 2",
    "events rice bonds gold --from 2013-01-01 --to 2016-06-30",
    "rolls --policy index --to 2027-05-12",
    "rolls gold --policy front --days-before 9",
]


@pytest.mark.parametrize("export", EXPORTS)
@pytest.mark.parametrize("today", ["2026-10-31", "2026-12-20", "2027-01-13"])
@pytest.mark.parametrize("format", ["csv", "json"])
def test_any_export_agrees_with_the_rules_that_made_it(export, today, format):
    write("old", run(f"{export} --on {today} --format {format}").stdout)
    answer = run("diff old --quiet")
    assert (answer.exit_code, answer.output) == (0, "")


@pytest.mark.parametrize(
    ("export", "closed", "field", "old", "new"),
    [
        ("contracts gold", "2026-12-15", "cutoff_day", "2026-12-15", "2026-12-14"),
        ("contracts gold --timed", "2026-12-23", "closes_at", "2026-12-23", "2026-12-22"),
        ("events gold", "2026-12-28", "delivery_day", "2026-12-28", "2026-12-25"),
        (
            "events gold --policy front --from 2026-12-01",
            "2026-12-16",
            "roll_day",
            "2026-12-16",
            "2026-12-15",
        ),
        ("rolls gold", "2027-02-24", "roll_day", "2027-02-24", "2027-02-22"),
    ],
)
@pytest.mark.parametrize("format", ["csv", "json"])
def test_every_kind_of_date_that_moves_is_reported(export, closed, field, old, new, format):
    later = f"--holidays {closing(closed)}"
    write("old", run(f"{export} --format {format}").stdout)
    write("new", run(f"{export} --format {format} {later}").stdout)
    for command in f"diff old {later}", "diff old new":
        found = rows_of(run(f"{command} --format csv").stdout)
        assert ("moved", field, old, new) in [
            (r["change"], r["field"], r["old"], r["new"]) for r in found
        ]
        assert run(command).exit_code == 1


def test_a_close_that_moves_within_its_day(calendar):
    write(
        "old.csv", to_csv(calendar.contracts("gold", timed=True)).replace(b"23T15:45", b"23T15:15")
    )
    (change,) = calendar.diff("old.csv")
    assert (change.field, f"{change.old_at:%H:%M}", f"{change.new_at:%H:%M}") == (
        "closes_at",
        "15:15",
        "15:45",
    )


def test_rolls_from_before_they_stated_their_days(calendar):
    frame = calendar.rolls("gold", policy="front", days_before=2).to_frame()
    frame.drop(columns="days_before").to_csv("old.csv", index=False)
    assert "give both files" in run("diff old.csv").stderr


@pytest.mark.parametrize(("policy", "end"), [("front", "2027-06-30"), ("index", "2027-01-12")])
def test_events_from_before_they_named_their_policy(calendar, policy, end):
    frame = calendar.events("gold", policy=policy, end=end).to_frame()
    frame.drop(columns=["policy", "days_before"]).to_csv("old.csv", index=False)
    assert not calendar.diff("old.csv")


@pytest.mark.parametrize("name", ["contracts.json", "rolls.csv"])
def test_exports_of_the_first_release(name):
    """They were made with the holiday file that is kept beside them."""
    assert not Calendar(holidays=RELEASED / "closed.csv", rules=RELEASED / "rules").diff(
        RELEASED / name
    )


@pytest.mark.parametrize(("max_age", "is_stale"), [(1, False), (0, True)])
def test_a_folder_is_as_fresh_as_its_newest_file(calendar, max_age, is_stale):
    for name, earlier in ("a", 1), ("b", 2):
        issues = [(issue, month, days + earlier) for issue, month, days in ISSUES[:6]]
        write(f"daily/{name}.csv", settlement_file(issues).read_bytes())
    assert (calendar.verify("daily", max_age=max_age)[-1].result == "stale") == is_stale


def checked(calendar, *rows):
    file = write("a.csv", "\n".join([HEADERS["ja"], *rows, ""]))
    return calendar.verify(file, on="2026-12-18")


def test_a_product_is_checked_from_its_first_known_day(calendar):
    file = settlement_file([("FUT_TPXM_160310", "201603", 1)])
    assert "agrees" in {c.result for c in calendar.verify(file, on="2016-01-01")}


def test_one_of_two_securities_may_end_early(calendar):
    found = checked(calendar, "3,CAL_7203_270107_1,,202701", "3,CAL_9984_270105_1,,202701")
    assert [c.result for c in found if c.theirs] == ["agrees", "ignored"]


@pytest.mark.parametrize(("code", "result"), [("142010099", "unknown"), ("325010099", "agrees")])
def test_an_index_is_no_security_whatever_its_letters(calendar, code, result):
    found = checked(calendar, "1,FUT_TPXM_270311,,202703", f"{code},CAL_400A_270107_1,,202701")
    assert result in {c.result for c in found if c.product != "topix-mini"}


def test_a_flexible_contract_is_known_by_its_code_too(calendar):
    found = checked(calendar, "1,FUT_TPXM_270311,,202703", "700000001,FUT_TPXM_270120,,202701")
    assert found[-1].result == "ignored"


def changes(calendar, old, new=None):
    found = calendar.diff(write("old.csv", old), new and write("new.csv", new))
    return [(c.change, c.contract, c.field) for c in found]


def test_two_files_of_contracts_are_compared_in_the_columns_that_both_have(calendar):
    timed, plain = (to_csv(calendar.contracts("gold", timed=each)) for each in (True, False))
    assert changes(calendar, timed, plain) == []


def test_an_empty_export_of_events_agrees_and_one_of_contracts_is_a_fault(calendar):
    assert changes(calendar, "product,contract,date,kind\n") == []
    with pytest.raises(RollcalError, match="has no contracts"):
        changes(calendar, "product,contract,first_trading_day,last_trading_day\n")


def test_a_roll_that_loses_its_first_day_has_not_moved(calendar):
    def rolls(*days):
        rows = (f"gold,gold-202710,gold-202712,2027-01-{each}\n" for each in days)
        return "product,from_contract,to_contract,roll_day\n" + "".join(rows)

    assert changes(calendar, rolls(12, 13, 14), rolls(13, 14)) == [
        ("removed", "gold-202710", "roll_day")
    ]
    assert len(changes(calendar, rolls(12, 13), rolls(13, 14))) == 2


def test_a_contract_that_the_old_file_should_have_had_is_added():
    """It ends with the file's nearest, or opens with its farthest."""
    life = '[launch]\nday = 2026-12-01\nsource = "x"\n[end]\nday = 2026-12-10\nsource = "x"'
    calendar = with_rules(widget=WIDGET + life)
    header, *rows = to_csv(calendar.contracts("widget", on="2026-12-01")).splitlines()
    found = changes(calendar, b"\n".join([header, rows[1]]))
    assert {(change, name[-6:]) for change, name, _ in found} == {
        ("added", "202612"),
        ("added", "202702"),
    }


@pytest.mark.parametrize("days", ["x", "1000"])
def test_days_before_must_be_a_few(calendar, days):
    header = "product,from_contract,to_contract,roll_day,days_before"
    with pytest.raises(RollcalError, match="not a number of days"):
        changes(calendar, f"{header}\ngold,gold-202710,gold-202712,2026-12-24,{days}")


def test_a_file_that_names_its_policy_is_held_to_it(calendar):
    rolls = to_csv(calendar.rolls("gold", policy="front")).replace(b",front,", b",cutoff,")
    assert {change for change, _, _ in changes(calendar, rolls)} >= {"moved"}
