"""Every message is in every catalogue, with the same fields, and is worded only at output."""

import ast
import pickle
import re
import subprocess
import sys
from pathlib import Path
from string import Formatter

import click
import openpyxl
import pytest
from babel.messages.pofile import read_po

from rollcal import PolicyError, PositionsError, RollcalError
from rollcal.cli import main
from support import ROOT, run, width, write

FOLDERS = ("calendar_core", "cli", "exports")
CATALOGUES = sorted(ROOT.glob("calendar_core/messages/*.po"))
COMMANDS = main.list_commands(click.Context(main))
# Lines of the server's log, and what only a programmer sees.
ENGLISH_ONLY = ("%s ", "module ", "default-src", "no room", "a property is")
ENGLISH_PROSE = re.compile(r"\b(the|is|of|it|has|not|with)\b ")


def messages_in(path):
    with path.open("rb") as file:
        return {(message.context, message.id): message for message in read_po(file) if message.id}


def forms(strings):
    return [strings] if isinstance(strings, str) else strings


def fields(template):
    return {(field, spec) for _, field, spec, _ in Formatter().parse(template) if field is not None}


@pytest.fixture(scope="module")
def extracted(tmp_path_factory):
    template = tmp_path_factory.mktemp("messages") / "messages.pot"
    babel = [sys.executable, "-m", "babel.messages.frontend", "-q", "extract"]
    subprocess.run([*babel, "-F", "pyproject.toml", "-o", template, *FOLDERS], cwd=ROOT, check=True)
    return messages_in(template)


@pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.stem)
def test_a_catalogue_is_complete_and_keeps_every_field(path, extracted):
    """If this fails, run `make messages` and translate what it adds."""
    messages = messages_in(path)
    assert messages.keys() == extracted.keys()
    for message in messages.values():
        assert all(forms(message.string)) and not message.fuzzy, message.id
        for translation in forms(message.string):
            assert fields(translation) == fields(forms(message.id)[-1]), message.id


def strings_in(node):
    """Each string but docstrings and patterns."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."):
        return
    if isinstance(node, ast.JoinedStr):
        yield "".join(v.value if isinstance(v, ast.Constant) else "{}" for v in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings_in(child)


def test_no_sentence_in_the_code_escapes_the_catalogue(extracted):
    """Babel overlooks a message that is nested deep in another, which then needs a name."""
    paths = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in paths]
    marked = {
        argument.value
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "tr_in", "tr_plural")
        for argument in node.args
        if isinstance(argument, ast.Constant)
    }
    sentences = {
        string
        for tree in trees
        for string in strings_in(tree)
        if re.search(r"([a-z]+,? ){3}[a-z]|[A-Za-z] .*[a-z}][.?]( \{\w*\})?$", string)
        and not string.startswith(ENGLISH_ONLY)
    }
    known = {each for context, id in extracted for each in (context, *forms(id))}
    assert len(sentences) > 300
    assert (sentences | marked) - known == set()


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help(command):
    lines = run(f"{command} --help --lang ja").output.splitlines()
    assert lines[0].startswith("使い方")
    assert [line for line in lines if ENGLISH_PROSE.search(line) or width(line) > 100] == []


@pytest.mark.parametrize(
    "command",
    [
        "contracts platnum",
        "explain 金 2026-11",
        "explain 金 2005-12",
        "contracts 金 銀 --on 2005-01-04",
        "contracts --on 1/2/2027",
        "contracts --frmat csv",
        "contracts --format xml",
        "contracts --on",
        "explain",
        "deposit 金 --price 1",
        "deposit 金 --price 高い --side buy --order limit",
        "rolls topix-mini --policy 損失限定",
        "rolls --days-before x",
        "positions none.csv",
        "positions book.csv",
        "positions empty.csv",
        "contracts --rules mine",
        "contarcts",
        "",
        "sq 2027 2028",
        "contracts --timed=1",
        "serve --port 70000",
    ],
)
def test_errors_as_a_user_meets_them(command):
    write("book.csv", "銘柄,限月,枚数\n金,2026-11,1\nプラチナム,先限,1\n金,先限,半分")
    write("empty.csv", "a,b")
    write("mine/widget.toml", "format = 1\nnmae = 1")
    answer = run(f"--lang ja {command}")
    assert (answer.exit_code, answer.stderr[:4]) == (2, "エラー：")
    assert not re.search(r"[a-z]{2} [a-z]{2,} [a-z]{2}|\bline\b| or ", answer.stderr), answer.stderr


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("positions book.csv --policy 指示日", "日経225mini（nikkei225-mini）には使えません"),
        ("contracts platnum", "白金（platinum）のことですか"),
        ("contract 金", "contractsのことですか"),
        ("positions headless.csv", "次の列がありません：銘柄、枚数。"),
        ("explain 金限日 12月限", "に限月はありません"),
        ("positions closed.csv", "列'備考'の'決済済'は読んでいません"),
    ],
)
def test_messages_made_of_parts(command, words):
    write("book.csv", "銘柄,限月,枚数\n日経225mini,27/03,1")
    write("closed.csv", "銘柄,限月,枚数,備考\n金,27/10,1,決済済")
    write("headless.csv", "金,あれ,これ\n1")
    assert words in run(f"--lang ja {command}").stderr


@pytest.mark.parametrize("name", ["Mr. Sato.csv", "price", "{path}.csv", "a, line 3: b.csv"])
def test_a_users_words_stay_as_they_are(name):
    assert (
        f"エラー：{name}を読めません（ファイルがありません）"
        in run(f"--lang ja positions '{name}'").stderr
    )


def test_a_brokers_name_and_a_sheets():
    write("broker.toml", 'format = 1\nname = "St. Clair"\n[cutoffs]')
    book = openpyxl.Workbook()
    book.active.title = "建玉管理"
    for row in ["銘柄", "限月", "枚数"], ["金", "27/10", 1], ["金", "27/10", "半分"]:
        book.active.append(row)
    book.save("book.xlsx")
    said = run("--lang ja positions book.xlsx --broker broker.toml").stderr
    assert "St. Clairの金（gold）の指示日は不明" in said and "シート「建玉管理」 3行目" in said


def test_an_error_is_english_to_a_program_and_survives_pickling(calendar):
    write("book.csv", "product,month,quantity\ngold,2027-01,1")
    for kind, ask, english, japanese in (
        (RollcalError, lambda: calendar.contract("foo"), "Unknown product 'foo'", "という商品"),
        (PolicyError, lambda: calendar.rolls("topix", policy="cutoff"), "The cutoff", "TOPIX"),
        (PositionsError, lambda: calendar.positions("book.csv"), "book.csv, line 2: ", "2行目"),
    ):
        with pytest.raises(kind) as caught:
            ask()
        for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
            assert str(error).startswith(english) and japanese in error.of("ja")
    assert RollcalError("{as typed}").args == ("{as typed}",)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("limits kerosene --lang ja", "3番限以降"),
        ("limits platinum --lang ja", "2019年5月"),
        ("spreads rubber --lang ja", "ゴムRSS3 2027年"),
        ("events --lang ja", "金ミニ・白金ミニ"),
        ("products gold", "Start from the delivery day. Go back 3 business days."),
        ("products gold --lang ja", "受渡日を基準とします。その3営業日前とします。"),
    ],
)
def test_words_for_a_reader(command, words):
    assert words in run(command).output


def test_the_locale_chooses_for_the_terminal_and_never_for_data(monkeypatch, calendar):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "取引最終日" in run("contracts gold").output
    assert "Last day" in run("--lang en contracts gold").output
    assert "the delivery day" in run("explain gold 2026-12 --format csv").output
    assert "書き出しました" in run("export gold -o gold.ics").stderr
    assert "SUMMARY:Last day" in Path("gold.ics").read_text(encoding="utf-8")
    assert "納会" in run("--lang ja export gold --format ics").output
    with pytest.raises(RollcalError, match="Unknown product"):
        calendar.contracts("nothing")


@pytest.mark.parametrize(
    ("japanese", "english"),
    [
        ("rolls 貴金属 --policy 指示日", "rolls metals --policy cutoff"),
        ("events 金 --kinds 納会、受渡", "events gold --kinds last-trading,delivery"),
        ("sq ２０２７年", "sq 2027"),
        ("contracts 金先", "contracts gold"),
        ("when 2026年12月23日 金", "when 2026-12-23T10:00 gold"),
    ],
)
def test_japanese_names(japanese, english):
    assert run(f"{japanese} --format csv").stdout == run(f"{english} --format csv").stdout != ""
