"""The examples in the READMEs and the manual print what they show.

A fenced block with a name after its language is saved as that file for the examples after it.
"""

import doctest
import io
import os
import re
import runpy
from contextlib import redirect_stdout

import pytest

from support import ROOT, run, write

PAGES = [*ROOT.glob("README*.md"), *sorted(ROOT.glob("docs/*.md"))]
TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
WITH_EXAMPLES = [page for page in PAGES if re.search("```(console|pycon)", TEXTS[page])]


def output_of(program, command):
    if program == "rollcal":
        return run(command).output
    with redirect_stdout(io.StringIO()) as printed:
        runpy.run_path(command)
    return printed.getvalue()


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page):
    names = {}
    for language, file, body in re.findall(r"```(\w+) ?(\S*)\n(.*?)```", TEXTS[page], re.DOTALL):
        if file:
            write(file, body)
        elif language == "console":
            for program, command, shown in re.findall(
                r"^\$ (rollcal|python) (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE
            ):
                printed = output_of(program, command).replace(os.sep, "/")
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


def test_the_columns_page_is_made_from_the_definitions():
    made = runpy.run_path(str(ROOT / "tools/columns_page.py"))["page"]()
    assert made == TEXTS[ROOT / "docs/columns.md"], "Run: make columns"
