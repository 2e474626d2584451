"""Which language a run speaks, and help and usage errors in it."""

import locale
import os
from collections.abc import Iterable, Sequence
from functools import partial
from inspect import cleandoc
from itertools import pairwise, takewhile
from typing import Any

import click

from rollcal.cli import terminal
from rollcal.cli.grid import grid, wrap
from rollcal.errors import RollcalError, at, quoted, suggestion
from rollcal.messages import ENGLISH, LANGUAGES, SENTENCES, Language, Text, join, tr


def language_of(arguments: Sequence[str]) -> Language:
    """Returns the last --lang, wherever it stands, or else the locale's language.

    It is read ahead of click, which may have to show help or refuse an option before it gets there.
    """
    options = takewhile(lambda argument: argument != "--", arguments)
    words = [word for argument in options for word in argument.split("=", 1)]
    chosen = [
        value for name, value in pairwise(words) if name == "--lang" and value.lower() in LANGUAGES
    ]
    settings = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    name = chosen[-1] if chosen else next(filter(None, settings), None) or _system_locale()
    return next((lang for lang in LANGUAGES if name.lower().startswith(lang)), ENGLISH)


def _system_locale() -> str:
    """Returns Windows' locale, since it sets none of those variables."""
    return (locale.getlocale()[0] or "") if os.name == "nt" else ""


class Option(click.Option):
    """Its help, and its refusal of a value, are ours and so can be translated."""

    def __init__(self, *arguments: Any, help: Text, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.help = help.of(ENGLISH)  # for shell completion
        self.about = join((help, tr("Required.")), SENTENCES) if self.required else help

    def type_cast_value(self, ctx: click.Context, value: Any) -> Any:
        try:
            return super().type_cast_value(ctx, value)
        except click.BadParameter:
            typed = " ".join(value) if self.multiple else str(value)
            if isinstance(self.type, click.Choice):
                cure = suggestion(typed, self.type.choices)
            elif isinstance(self.type, click.IntRange):
                cure = tr(
                    "Give a whole number from {low} to {high}.",
                    low=self.type.min,
                    high=self.type.max,
                )
            else:
                cure = (
                    tr("Give a whole number.") if self.type is click.INT else tr("Check the path.")
                )
            problem = tr("{value} cannot be used. {cure}", value=quoted(typed), cure=cure)
            raise RollcalError(at(self.opts[-1], problem)) from None


option = partial(click.option, cls=Option)
language = option(
    "--lang",
    type=click.Choice(LANGUAGES, False),
    help=tr("The language. The locale chooses it for help, messages and tables."),
)


class Command(click.Command):
    """`about` holds the paragraphs of its help. Its function's docstring holds its examples."""

    allow_extra_args = True

    def __init__(self, *arguments: Any, about: Sequence[Text], **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.short_help = about[0].of(ENGLISH)
        self.about = about

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            rest = super().parse_args(ctx, args)
        except (click.NoSuchOption, click.BadOptionUsage, click.BadParameter) as error:
            problem = self._problem(ctx, error)
        else:
            if not rest or isinstance(self, click.Group) or ctx.resilient_parsing:
                return rest
            problem = tr("{value} is one argument too many.", value=quoted(rest[0]))
        raise RollcalError(
            "{problem} Try '{command} --help' for help.", problem=problem, command=ctx.command_path
        )

    def _problem(self, ctx: click.Context, error: click.UsageError) -> Text:
        if isinstance(error, click.NoSuchOption):
            known = (flag for each in self.get_params(ctx) for flag in each.opts if flag[0] == "-")
            cure = suggestion(error.option_name, known)
            return tr("Unknown option {name}. {cure}", name=quoted(error.option_name), cure=cure)
        if isinstance(error, click.BadOptionUsage):
            flags = [
                f
                for each in self.get_params(ctx)
                if getattr(each, "is_flag", False)
                for f in each.opts
            ]
            words = (
                tr("{name} takes no value.")
                if error.option_name in flags
                else tr("{name} needs a value.")
            )
            return words.fill(name=error.option_name)
        assert isinstance(error, click.BadParameter) and error.param
        is_missing = isinstance(error, click.MissingParameter)
        words = tr("{name} is missing.") if is_missing else tr("{name} cannot be read.")
        return words.fill(name=error.param.get_error_hint(ctx))

    def get_help(self, ctx: click.Context) -> str:
        """Returns help laid out by us, since click would wrap Japanese at twice the width."""
        say = terminal.voice.say

        def section(heading: Text, rows: Iterable[tuple[str, Text]]) -> list[str]:
            return [
                say(heading),
                *grid(["", ""], [[term, say(words)] for term, words in rows], indent="  "),
            ]

        usage = " ".join([ctx.command_path, *self.collect_usage_pieces(ctx)])
        options = (
            (record[0], getattr(each, "about", tr("Show this message and exit.")))
            for each in self.get_params(ctx)
            if isinstance(each, click.Option) and (record := each.get_help_record(ctx))
        )
        parts = [
            [say(tr("Usage: {usage}", usage=usage))],
            *(wrap(say(paragraph), indent="  ") for paragraph in self.about),
            [
                say(tr("Examples:")),
                *(f"  {line}" for line in cleandoc(self.help or "").splitlines()),
            ],
            section(tr("Options:"), options),
        ]
        if isinstance(self, click.Group):
            commands = ((name, self.get_command(ctx, name)) for name in self.list_commands(ctx))
            parts.append(
                section(
                    tr("Commands:"),
                    ((n, c.about[0]) for n, c in commands if isinstance(c, Command)),
                )
            )
        return "\n\n".join(map("\n".join, parts))
