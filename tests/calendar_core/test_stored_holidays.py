import pytest

from rollcal.date_ranges import HOLIDAY_YEARS
from rollcal.days import libraries, stored
from rollcal.days.stored import StoredHolidays
from rollcal.reference import Reference
from rollcal.rulebook.folders import BUILT_IN
from support import day, write

SHIPPED = BUILT_IN / "holidays"
NEW_YEAR = {day("2026-01-01"): "元日"}


@pytest.mark.parametrize("source", ["jpholiday", "XNYS", "XSHG"])
def test_every_stored_year_is_what_the_library_says(source):
    table, asked = StoredHolidays(source, SHIPPED), {}
    for year in HOLIDAY_YEARS:
        if str(year) not in asked:
            asked |= libraries.ask(source, year)
        days = table.year(year)
        assert (days and {str(d)[5:]: name for d, name in days.items()}) == asked[str(year)]


@pytest.fixture
def upgraded(monkeypatch, tmp_path):
    """A new jpholiday, which knows one holiday. Gives the years that it is asked about."""
    asked = []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(stored, "fingerprint", lambda package: "new")
    monkeypatch.setattr(
        libraries, "ask", lambda _, year: asked.append(year) or {str(year): {"01-01": "元日"}}
    )
    return asked


def test_an_upgraded_library_is_asked_once(upgraded):
    for _ in range(2):
        assert StoredHolidays("jpholiday", SHIPPED).year(2026) == NEW_YEAR
    assert upgraded == [2026]


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:40], lambda b: b.replace(b"01-01", b"01-02"), lambda b: b"[]", lambda b: b"\xff"],
)
def test_a_damaged_cache_changes_no_answer(upgraded, tmp_path, damage):
    StoredHolidays("jpholiday", SHIPPED).year(2026)
    (cache,) = tmp_path.glob("cache/rollcal/*")
    write(cache, damage(cache.read_bytes()))
    assert StoredHolidays("jpholiday", SHIPPED).year(2026) == NEW_YEAR


def test_a_cache_that_cannot_be_written_changes_no_answer(upgraded):
    write("cache", "a file where the folder should be")
    assert StoredHolidays("jpholiday", SHIPPED).year(2026) == NEW_YEAR


def test_the_fingerprint_follows_a_librarys_code(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    prints = set()
    for code in "A = 1", "A = 2":
        write("some_library/__init__.py", code)
        prints.add(stored.fingerprint.__wrapped__("some_library"))
    assert len(prints) == 2


def test_each_library_gives_weekdays_alone_and_says_which_years_it_lacks():
    """In 2027, 1 January is a Friday, and 21 March a Sunday."""
    national = libraries.ask("jpholiday", 2027)["2027"]
    assert "01-01" in national and "03-22" in national and "03-21" not in national
    assert "01-01" in libraries.ask("holidays-XNYS", 2027)["2027"]
    assert libraries.ask("holidays-XXXX", 2027) == {"2027": None}
    assert libraries.ask("holidays-XNYS", 1700) == {"1700": None}


def test_an_exchanges_years_are_those_that_it_knows_whole(monkeypatch):
    """XTKS begins on 1997-01-01."""
    monkeypatch.setattr(libraries, "HOLIDAY_YEARS", range(1996, 1999))
    years = libraries.ask("XTKS", 1997)
    assert years["1996"] is None and "01-15" in years["1997"] and "12-31" in years["1998"]
    assert "05-04" not in years["1997"] and "05-04" in years["1998"]


def test_a_library_without_source_has_no_fingerprint_and_no_cache(upgraded, monkeypatch, tmp_path):
    monkeypatch.setattr(stored, "fingerprint", lambda package: "")
    assert StoredHolidays("jpholiday", SHIPPED).year(2026) == NEW_YEAR
    assert not list(tmp_path.glob("cache/*"))


def test_a_library_that_is_not_installed_has_no_fingerprint():
    assert stored.fingerprint("no_such_library") == ""


def test_a_browser_is_given_the_foreseen_years_too(calendar):
    assert {"XSHG.json", "holidays-XSHG.json"} <= Reference(calendar).holiday_tables().keys()
