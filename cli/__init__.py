"""The rollcal command: parse, call, print."""

import atexit
import gc
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from rollcal import Note, RollcalError, __version__
from rollcal.cli import helping, terminal
from rollcal.errors import quoted, suggestion
from rollcal.language import LANGUAGES

# Each command's module, imported only when the command runs.
_MODULES = {
    **dict.fromkeys(("products", "contracts", "events", "explain", "holidays", "sq"), "schedules"),
    **dict.fromkeys(("rolls", "spreads", "when"), "trading"),
    **dict.fromkeys(("positions", "symbols"), "positions"),
    **dict.fromkeys(("continuous", "limits", "deposit"), "prices"),
    **dict.fromkeys(("export", "publish", "serve"), "feeds"),
    **dict.fromkeys(("diff", "verify"), "checks"),
}
_INTERRUPTED = 130
_BAD_INPUT = 2


class _Rollcal(click.Group):
    context_class = helping.Context

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MODULES:
            command: click.Command = getattr(
                import_module(f"{__name__}.commands.{_MODULES[cmd_name]}"), cmd_name
            )
            return command
        if not ctx.resilient_parsing:
            ctx.fail(f"Unknown command {quoted(cmd_name)}. {suggestion(cmd_name, _MODULES)}")
        return None

    def main(self, args: Sequence[str] | None = None, *more: Any, **kwargs: Any) -> Any:
        terminal.prepare()
        terminal.voice.lang = helping.language_of(sys.argv[1:] if args is None else args)
        # A run builds many small values and frees few, so looking for garbage is mostly waste.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        try:
            return super().main(args, *more, **kwargs)
        except (RollcalError, OSError) as error:
            terminal.complain(error)
            sys.exit(_BAD_INPUT)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _usage_errors_translated():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(), terminal.progress, _usage_errors_translated():
            warnings.simplefilter("always", Note)
            warnings.showwarning = terminal.notes.add
            try:
                return super().invoke(ctx)
            except KeyboardInterrupt:
                sys.exit(_INTERRUPTED)  # click's own status, 1, means "a difference" here
            finally:
                terminal.notes.flush()


@contextmanager
def _usage_errors_translated() -> Iterator[None]:
    try:
        yield
    except click.UsageError as error:
        if terminal.voice.lang == "en" or isinstance(error, click.exceptions.NoArgsIsHelpError):
            raise
        helping.show_usage_error(error)
        sys.exit(_BAD_INPUT)


@click.group(
    cls=_Rollcal,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="rollcal")
@click.option("--lang", type=click.Choice(LANGUAGES, False), help=helping.LANGUAGE_HELP)
def main(lang: str | None) -> None:
    """Contract calendar and rollover scheduler for Japanese futures.

    A product is an id, a Japanese name, a JPX code or a group. No product means all.

    \b
    Examples:
      rollcal contracts gold
      rollcal explain 金ミニ 2026年12月限
      rollcal export metals -o metals.ics
    """
