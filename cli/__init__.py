"""The rollcal command: parse, call, print."""

import atexit
import gc
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from rollcal import Note, RollcalError, __version__
from rollcal.cli import helping, terminal
from rollcal.errors import quoted, suggestion
from rollcal.messages import tr

# Each command's module, imported only when the command runs.
_MODULES = {
    **dict.fromkeys(("products", "contracts", "events", "explain", "holidays", "sq"), "schedules"),
    **dict.fromkeys(("rolls", "spreads", "when"), "trading"),
    **dict.fromkeys(("positions", "orders", "symbols"), "positions"),
    **dict.fromkeys(("fetch", "prices", "continuous", "limits", "deposit"), "prices"),
    **dict.fromkeys(("export", "schema", "publish", "serve"), "feeds"),
    **dict.fromkeys(("diff", "verify"), "checks"),
}
_INTERRUPTED = 130
_FAILED = 2


def _report_a_bug(kind: type[BaseException], error: BaseException, trace: Any) -> None:
    """Python's own status would be 1, which to a nightly job means that something is due."""
    sys.__excepthook__(kind, error, trace)
    sys.exit(_FAILED)


class _Rollcal(helping.Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MODULES:
            command: click.Command = getattr(
                import_module(f"{__name__}.commands.{_MODULES[cmd_name]}"), cmd_name
            )
            return command
        if not ctx.resilient_parsing:
            raise RollcalError(
                "Unknown command {name}. {cure}",
                name=quoted(cmd_name),
                cure=suggestion(cmd_name, _MODULES),
            )
        return None

    def main(self, args: Sequence[str] | None = None, *more: Any, **kwargs: Any) -> Any:
        terminal.prepare()
        terminal.voice.lang = helping.language_of(sys.argv[1:] if args is None else args)
        # A run builds many small values and frees few, so looking for garbage is mostly waste.
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)
        sys.excepthook = _report_a_bug
        # On Windows click would take out[1].csv for a pattern, and write over out1.csv.
        kwargs["windows_expand_args"] = False
        try:
            return super().main(args, *more, **kwargs)
        except (RollcalError, OSError) as error:
            terminal.complain(error)
        except MemoryError as error:
            error.with_traceback(None)  # which frees what its frames hold
            terminal.complain(
                RollcalError("Out of memory. Give fewer or smaller files, or a shorter range.")
            )
        sys.exit(_FAILED)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings(), terminal.progress:
            warnings.simplefilter("always", Note)
            warnings.showwarning = terminal.notes.add_warning
            try:
                return super().invoke(ctx)
            except KeyboardInterrupt:
                sys.exit(_INTERRUPTED)  # click's own status, 1, means "a difference" here
            finally:
                terminal.notes.flush()


@click.group(
    cls=_Rollcal,
    about=(
        tr("Contract calendar and rollover scheduler for Japanese futures."),
        tr("A product is an id, a Japanese name, a JPX code or a group. No product means all."),
    ),
    context_settings={"help_option_names": ["-h", "--help"]},
    invoke_without_command=True,
    no_args_is_help=True,
)
@click.version_option(
    __version__, prog_name="rollcal", cls=helping.Option, help=tr("Show the version and exit.")
)
@helping.language
def main(lang: str | None) -> None:
    """
    rollcal contracts gold
    rollcal explain 金ミニ 2026年12月限
    rollcal export metals -o metals.ics
    """
    if not click.get_current_context().invoked_subcommand:
        raise RollcalError("No command is given. {cure}", cure=suggestion("", _MODULES))
