"""The commands about rolling, positions and sessions."""

import re
from pathlib import Path

import click

from rollcal import PositionsError, RollcalError
from rollcal.cli import destination, options, terminal
from rollcal.cli.options import Day, Names, Setting
from rollcal.cli.tables import trading as tables
from rollcal.cli.tables.cells import Cells
from rollcal.language import normalise
from rollcal.reference import DEFAULT_POLICY, EVENT_DAYS, Reference, read_range, read_today


@options.query
@options.products
@options.today
@options.covered
@options.policy
def rolls(
    setting: Setting,
    names: Names,
    on: Day,
    start: Day,
    end: Day,
    policy: str | None,
    days_before: int | None,
) -> None:
    """Show a policy's rolls, by default for the next year.

    A table of every product covers the next 30 days.

    \b
    Examples:
      rollcal rolls gold
      rollcal rolls rss3 --policy front --days-before 10
    """
    policy, start = policy or DEFAULT_POLICY, start or on
    if not (names or end) and setting.wants_table:
        start, end = read_range(start, None, EVENT_DAYS)
    found = setting.calendar.rolls(
        names, policy=policy, start=start, end=end, days_before=days_before
    )
    setting.answer(found, lambda: tables.rolls(Cells(setting, on), found))

    reference = Reference(setting.calendar)
    if reference.policy(policy).rank is None:
        benchmarks = {roll.product: reference.profile(roll.product).benchmark for roll in found}
        assumed = [f"{product} ({b.rank})" for product, b in benchmarks.items() if b and b.inferred]
        if assumed:
            listed = ", ".join(assumed[:4]) + f" and {len(assumed) - 4} more" * (len(assumed) > 4)
            terminal.notes.add(f"The benchmark rank is an assumption for {listed}.")


@options.query
@options.products
@options.today
@options.covered
def spreads(setting: Setting, names: Names, on: Day, start: Day, end: Day) -> None:
    """Show inter-commodity spread pairs, and when both legs trade.

    \b
    Example:
      rollcal spreads rubber
    """
    found = setting.calendar.spreads(names, start=start or on, end=end)
    setting.answer(found, lambda: tables.spreads(Cells(setting, on), found))


@options.command("table", *destination.ENDINGS)
@click.argument("file", type=click.Path())
@options.today
@options.policy
@destination.option
@options.reminders
@options.timed
def positions(
    setting: Setting,
    file: str,
    on: Day,
    policy: str | None,
    days_before: int | None,
    output: str,
    reminders: tuple[int, ...],
    timed: bool,
) -> None:
    """Say what each position in a CSV or .xlsx file needs, and by when.

    The file has the columns product, month and quantity (銘柄, 限月, 枚数), and may have side and
    account (売買, 口座).

    \b
    Examples:
      rollcal positions book.csv
      rollcal positions book.xlsx --policy cutoff -o mine.ics
    """
    format = destination.format_of(output, setting.format, default="table")
    if (
        output != destination.STANDARD_OUTPUT
        and Path(output).exists()
        and Path(output).samefile(file)
    ):
        raise RollcalError(f"{output} is the positions file itself. Write to another name.")
    today, policy = read_today(on), policy or DEFAULT_POLICY
    failure = None
    try:
        found = setting.calendar.positions(file, on=today, policy=policy, days_before=days_before)
    except PositionsError as error:
        if output != destination.STANDARD_OUTPUT or format == "ics":
            terminal.notes.add("Nothing is written until every row can be used.")
            raise
        found, failure = error.positions, error

    if format == "ics":
        from rollcal.exports.ical.personal import positions_ical

        reference = Reference(setting.calendar)
        roll_policy = reference.policy(policy, days_before)
        content: bytes | str = positions_ical(
            reference,
            found,
            today,
            roll_policy,
            setting.lang,
            reminders,
            timed,
            destination.previous(output),
        )
    elif format == "table":
        content = "\n".join(tables.positions(Cells(setting, today), found))
    else:
        content = setting.data(found, format)
    if found or not failure:
        destination.write(output, content)
    if failure:
        raise failure


@options.query
@click.argument("timestamp")
@options.products
def when(setting: Setting, timestamp: str, names: Names) -> None:
    """Say whether the market is open at a moment, and for which trade date.

    A moment without a zone is in Tokyo.

    \b
    Examples:
      rollcal when now
      rollcal when "2026-12-18 23:00" gold
      rollcal when 2026-12-18T09:00-05:00 rubber
    """
    if names and re.match(r"\d\d?[:時]\d\d", normalise(names[0])):
        timestamp, names = f"{timestamp} {names[0]}", names[1:]
    found = setting.calendar.when(timestamp, names, lang=setting.lang)
    setting.answer(found, lambda: tables.market(Cells(setting), found))
