"""Every error, note and help text has its Japanese, with the same fields."""

import ast
import re
from pathlib import Path
from string import Formatter

import click
import pytest

from rollcal import RollcalError
from rollcal.cli import main
from rollcal.translation import catalogue, translated
from support import ROOT, run, width, write

SOURCES = [p for top in ("calendar_core", "cli", "exports") for p in (ROOT / top).rglob("*.py")]
CATALOGUE = catalogue()
COMMANDS = main.list_commands(click.Context(main))
# Lines of the server's log, and what only a programmer sees.
ENGLISH_ONLY = ("%s ", "module ", "default-src", "no room", "a property is")
ENGLISH_PROSE = re.compile(r"\b(the|is|of|it|has|not|with)\b ")


def shape(template):
    return re.sub(r"\{\w*\}", "{}", template.replace("{{", "{").replace("}}", "}"))


def fields(template):
    return {field for _, field, _, _ in Formatter().parse(template) if field is not None}


def strings_in(node):
    """Each string but docstrings, patterns, and those that have their Japanese beside them."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.Call) and re.match(r"Text$|re\.", ast.unparse(node.func)):
        return
    if isinstance(node, ast.JoinedStr):
        yield "".join(v.value if isinstance(v, ast.Constant) else "{}" for v in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings_in(child)


TREES = [ast.parse(path.read_text(encoding="utf-8")) for path in SOURCES]
STRINGS = {shape(string) for tree in TREES for string in strings_in(tree)}


def test_every_sentence_in_the_code_is_translated():
    sentences = {
        s
        for s in STRINGS
        if re.search(r"([a-z]+,? ){3}[a-z]|[A-Za-z] .*[a-z}][.?]( \{\})?$", s)
        and not s.startswith(ENGLISH_ONLY)
    }
    assert len(sentences) > 300
    assert sentences - set(map(shape, CATALOGUE)) == set()


def test_no_translation_is_left_over():
    helps = [main.help, *(main.get_command(click.Context(main), name).help for name in COMMANDS)]
    paragraphs = {" ".join(part.split()) for text in helps for part in text.split("\n\n")}
    others = (ROOT / "calendar_core/translation/ja/other.toml").read_text(encoding="utf-8")
    unused = [en for en in CATALOGUE if shape(en) not in STRINGS | paragraphs and en not in others]
    assert unused == []


@pytest.mark.parametrize("place", ["", "Error: book.csv, sheet A, line 3: "])
def test_each_message_finds_its_own_translation(place):
    for english, japanese in CATALOGUE.items():
        assert fields(english) == fields(japanese), english
        values = {field: f"<{n}>" for n, field in enumerate(sorted(fields(english)))}
        if not place or (english.endswith(".") and not english.startswith("{error}")):
            assert translated(place + english.format(**values), "ja").endswith(
                japanese.format(**values)
            ), english


def test_words_with_their_japanese_beside_them_have_the_same_fields():
    pairs = [
        [argument.value for argument in node.args]
        for tree in TREES
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) == "Text"
        and all(isinstance(argument, ast.Constant) for argument in node.args)
    ]
    assert len(pairs) > 200
    # English alone has plurals and ordinals.
    english_only = {"s", "nth", "n"}
    assert [en for en, ja in pairs if (fields(en) ^ fields(ja)) - english_only] == []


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
    ],
)
def test_messages_made_of_parts(command, words):
    write("book.csv", "銘柄,限月,枚数\n日経225mini,27/03,1")
    write("headless.csv", "金,202710,1")
    assert words in run(f"--lang ja {command}").stderr


def test_a_users_words_are_not_translated():
    message = "Cannot read price: No such file or directory. Check the path."
    assert translated(message, "ja").startswith("priceを読めません（ファイルがありません）")
    assert translated("Unknown product 'a. b'. Did you mean gold?", "ja").startswith("'a. b'という")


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
