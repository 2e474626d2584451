"""The commands that look for differences, and exit with status 1 if they find one."""

import sys
from datetime import date

import click

from rollcal import Check, Records, RollcalError
from rollcal.cli import options, terminal
from rollcal.cli.options import Setting
from rollcal.cli.tables import checks as tables
from rollcal.cli.tables.cells import Cells


@options.query
@click.argument("old", type=click.Path(), metavar="OLD.csv")
@click.argument("new", type=click.Path(), metavar="[NEW.csv]", required=False)
def diff(setting: Setting, old: str, new: str | None) -> None:
    """List the dates that differ between an earlier export and now, or a later one.

    \b
    Examples:
      rollcal diff yesterday.csv
      rollcal diff contracts.csv --holidays new-holiday.csv
    """
    found = setting.calendar.diff(old, new)
    setting.answer(found, lambda: tables.changes(Cells(setting), found))
    sys.exit(1 if found else 0)


@options.query
@click.argument("files", nargs=-1, required=True, type=click.Path(), metavar="FILE...")
@options.trade_date
def verify(setting: Setting, files: tuple[str, ...], on: date | None) -> None:
    """Check the rules against JPX's daily settlement-price file, as downloaded.

    \b
    Example:
      rollcal verify rb20261218.csv
    """
    checks: list[Check] = []
    failures = []
    for file in dict.fromkeys(files):
        try:
            found = setting.calendar.verify(file, on=on)
            checks += found
        except RollcalError as error:
            failures.append(error)
    if checks:
        setting.answer(
            Records(checks, found.columns), lambda: tables.checks(Cells(setting), checks)
        )
    for failure in failures:
        terminal.complain(failure)
    sys.exit(2 if failures else 1 if any(check.differs for check in checks) else 0)
