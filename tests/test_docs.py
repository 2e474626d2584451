"""The examples in the READMEs and the manual print what they show.

A fenced block with a name after its language is saved as that file for the examples after it.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import ROOT, closing, day, run, write

PAGES = [*ROOT.glob("README*.md"), *sorted(ROOT.glob("docs/*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", TEXTS[page])]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page):
    names = {}
    for language, file, body in re.findall(r"```(\w+) ?(\S*)\n(.*?)```", TEXTS[page], re.DOTALL):
        if file:
            write(file, body)
        elif language == "console":
            for command, shown in re.findall(
                r"^\$ rollcal (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE
            ):
                printed = run(command).output
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (
                    printed
                )
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
            names = examples.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_within_the_project(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = (page.parent / path).resolve() if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXTS[target], re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_daily_check_is_silent_until_something_changes(calendar):
    """Over a month's end, on a made-up file of JPX's that lists what the rules do."""
    (script,) = re.findall(r"```sh check.sh\n(.*?)```", TEXTS[ROOT / "docs/commands.md"], re.DOTALL)

    if not shutil.which("sh"):
        pytest.skip("needs a POSIX shell")

    def download(today):
        rows = ["Issue Name,Contract Month,Days until Maturity"]
        for product in calendar.products():
            code = "CAL_7203" if product.product == "securities-option" else product.code
            for c in calendar.contracts(on=today) if code else ():
                if c.product == product.product:
                    left = ((c.final_settlement_day or c.last_trading_day) - day(today)).days
                    name = f"{code if '_' in code else 'FUT_' + code}_{c.last_trading_day:%y%m%d}"
                    rows.append(f"{name},{c.contract_month},{left}")
        write("settlement.csv", "\n".join(rows))

    def check(today, options=""):
        program = (
            "from datetime import datetime; from rollcal import cli, clock;"
            f"clock.now = lambda: datetime.fromisoformat('{today}T19:00+09:00'); cli.main()"
        )
        rollcal = shlex.join([sys.executable, "-c", program])
        command = f'rollcal() {{ {rollcal} "$@" {options}; }}\n{script}'
        done = subprocess.run(["sh", "-c", command], capture_output=True, text=True)
        assert done.returncode == (1 if done.stdout + done.stderr else 0)
        return done.stdout + done.stderr

    download("2026-12-30")
    assert check("2026-12-30") == check("2027-01-04") == ""
    assert "out of date" in check("2027-01-06")
    download("2027-01-07")
    assert "gold-202702" in check("2027-01-07", f"--holidays {closing('2027-02-26')}")
