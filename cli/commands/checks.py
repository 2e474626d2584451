"""The commands that look for differences, and exit with status 1 if they find one."""

import sys
from datetime import date

import click

from rollcal import Check, Records, RollcalError
from rollcal.cli import options, paths, terminal
from rollcal.cli.helping import option
from rollcal.cli.options import Setting
from rollcal.cli.tables import checks as tables
from rollcal.cli.tables.wording import Cells
from rollcal.messages import tr

_FAULTS = {
    "stale": tr("{file} is out of date: its trade date is {day}. Check the download."),
    "cut-off": tr("{file} is cut off, and its last row is not used. Download it again."),
    "gap": tr("There is no file of {day}. Check that the job ran; JPX keeps only its latest day."),
}
_quiet = option("--quiet", is_flag=True, help=tr("Print nothing if nothing differs."))


@options.query(
    tr("List the dates that differ between an earlier export and now, or a later one."),
    tr("An export is of contracts, events or rolls, as CSV or JSON."),
)
@click.argument("old", type=paths.Named(), metavar="OLD")
@click.argument("new", type=paths.Named(), metavar="[NEW]", required=False)
@option(
    "--strict",
    is_flag=True,
    help=tr("Also report a new product, status, unit or tick. Time alone reports nothing."),
)
@_quiet
def diff(setting: Setting, old: str, new: str | None, strict: bool, quiet: bool) -> None:
    """
    rollcal diff yesterday.csv --strict
    rollcal diff contracts.csv --holidays new-holiday.csv
    """
    found = setting.calendar.diff(old, new, strict=strict)
    if found or not quiet:
        setting.answer(found, lambda: tables.changes(Cells(setting), found))
    sys.exit(1 if found else 0)


@options.query(
    tr("Check the rules against JPX's daily settlement-price files, or folders of them.")
)
@click.argument(
    "files", nargs=-1, required=True, type=paths.Named(), callback=paths.matching, metavar="FILE..."
)
@options.trade_date
@option("--strict", is_flag=True, help=tr("An absent or unknown product is a difference too."))
@option(
    "--max-age",
    type=click.IntRange(0, 100_000),
    metavar="N",
    help=tr("A file, or a folder's newest, more than N business days old is a difference too."),
)
@option(
    "--latest", is_flag=True, help=tr("Of a folder, only the file with the last date in its name.")
)
@_quiet
def verify(
    setting: Setting,
    files: tuple[str, ...],
    on: date | None,
    strict: bool,
    max_age: int | None,
    latest: bool,
    quiet: bool,
) -> None:
    """
    rollcal verify rb20261218.csv
    rollcal verify daily/ --latest --strict --max-age 0 --quiet
    """
    checks: list[Check] = []
    failures = []
    for file in dict.fromkeys(files):
        try:
            found = setting.calendar.verify(file, on=on, max_age=max_age, latest=latest)
            checks += found
        except RollcalError as error:
            failures.append(error)
    faults = [check for check in checks if check.result in _FAULTS]
    differs = bool(faults) or any(c.differs or (strict and c.is_unchecked) for c in checks)
    if differs or (checks and not quiet):
        setting.answer(
            Records(checks, found.columns), lambda: tables.checks(Cells(setting), checks, strict)
        )
    for fault in faults:
        terminal.say(_FAULTS[fault.result].fill(file=fault.file, day=fault.trade_date))
    for failure in failures:
        terminal.complain(failure)
    sys.exit(2 if failures else 1 if differs else 0)
