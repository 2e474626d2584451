"""The commands that look for differences, and exit with status 1 if they find one."""

import sys
from datetime import date

import click

from rollcal import Check, Records, RollcalError
from rollcal.cli import options, terminal
from rollcal.cli.helping import option
from rollcal.cli.options import Setting
from rollcal.cli.tables import checks as tables
from rollcal.cli.tables.wording import Cells
from rollcal.messages import tr
from rollcal.reference import read_today

_quiet = option("--quiet", is_flag=True, help=tr("Print nothing if nothing differs."))


@options.query(
    tr("List the dates that differ between an earlier export and now, or a later one."),
    tr("An export is of contracts, events or rolls, as CSV or JSON."),
)
@click.argument("old", type=click.Path(), metavar="OLD")
@click.argument("new", type=click.Path(), metavar="[NEW]", required=False)
@_quiet
def diff(setting: Setting, old: str, new: str | None, quiet: bool) -> None:
    """
    rollcal diff yesterday.csv
    rollcal diff contracts.csv --holidays new-holiday.csv
    """
    found = setting.calendar.diff(old, new)
    if found or not quiet:
        setting.answer(found, lambda: tables.changes(Cells(setting), found))
    sys.exit(1 if found else 0)


@options.query(tr("Check the rules against JPX's daily settlement-price file, as downloaded."))
@click.argument("files", nargs=-1, required=True, type=click.Path(), metavar="FILE...")
@options.trade_date
@option("--strict", is_flag=True, help=tr("An absent or unknown product is a difference too."))
@option(
    "--max-age",
    type=click.IntRange(0, 100_000),
    metavar="N",
    help=tr("A file more than N business days old is a difference too."),
)
@_quiet
def verify(
    setting: Setting,
    files: tuple[str, ...],
    on: date | None,
    strict: bool,
    max_age: int | None,
    quiet: bool,
) -> None:
    """rollcal verify rb20261218.csv"""
    checks: list[Check] = []
    failures = []
    for file in dict.fromkeys(files):
        try:
            found = setting.calendar.verify(file, on=on)
            checks += found
        except RollcalError as error:
            failures.append(error)
    differs = any(check.differs or (strict and check.is_unchecked) for check in checks)
    if differs or (checks and not quiet):
        setting.answer(
            Records(checks, found.columns), lambda: tables.checks(Cells(setting), checks, strict)
        )
    days, today = setting.calendar.business_days, read_today(None)
    stale = {
        check.file: check.trade_date
        for check in checks
        if max_age is not None and days.count(check.trade_date, today) > max_age
    }
    for file, day in stale.items():
        terminal.say(
            tr(
                "{file} is out of date: its trade date is {day}. Check the download.",
                file=file,
                day=day,
            )
        )
    for failure in failures:
        terminal.complain(failure)
    sys.exit(2 if failures else 1 if differs or stale else 0)
