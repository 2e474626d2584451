"""Every date in tests/published/, one file to a product, comes out of the rules."""

from collections import Counter

import pytest

from support import ROOT, rows_of

FILES = sorted((ROOT / "tests" / "published").glob("*.csv"))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_published_dates(calendar, file):
    rows = rows_of(file.read_bytes())
    assert rows
    for row in rows:
        assert row["source"] and row["basis"] in ("printed", "derived")
        contract = calendar.contract(file.stem, row["month"])
        assert str(getattr(contract, row["field"])) == row["date"], row


def test_the_readme_counts_them():
    counts = Counter(row["basis"] for file in FILES for row in rows_of(file.read_bytes()))
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"all {counts.total():,} dates in the tests: {counts['printed']:,} as printed" in readme
    assert f"{counts['derived']:,} derived" in readme
