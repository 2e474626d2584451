"""The commands that write or serve files."""

import json
from pathlib import Path

import click

from rollcal import RollcalError, exports
from rollcal.cli import destination, options, paths, terminal
from rollcal.cli.helping import option
from rollcal.cli.options import Day, Names, Setting
from rollcal.exports.horizons import horizons_of
from rollcal.exports.links import in_language
from rollcal.files import user_folder
from rollcal.messages import tr
from rollcal.reference import DEFAULT_POLICY, Reference, read_today

_POLICY_FLAGS = ("--policy", "--days-before")
_USES = {
    "ics": ("--kinds", "--reminder", "--digest", "--long-windows", "--base-url", *_POLICY_FLAGS),
    "pysystemtrade": _POLICY_FLAGS,
    "zipline": _POLICY_FLAGS,
}
_quiet = option("--quiet", is_flag=True, help=tr("Print only errors and notes."))


@options.command(
    tr("Write events as .ics, or contracts as CSV or JSON."),
    tr(
        "The default range is from three months back to 18 ahead. Over an earlier .ics, events "
        "that have moved keep their identity, and those that are gone are cancelled."
    ),
    formats=(*destination.ENDINGS, "pysystemtrade", "zipline"),
)
@options.products
@options.today
@options.date_range
@options.kinds
@options.policy
@options.reminders
@options.timed
@option(
    "--digest",
    is_flag=True,
    help=tr("In .ics, one event a day for each kind, naming the products."),
)
@option(
    "--long-windows", is_flag=True, help=tr("In .ics, a window is one event over all its days.")
)
@options.base_url
@_quiet
def export(
    setting: Setting,
    names: Names,
    on: Day,
    start: Day,
    end: Day,
    kinds: Names,
    policy: str | None,
    days_before: int | None,
    reminders: tuple[int, ...],
    timed: bool,
    digest: bool,
    long_windows: bool,
    base_url: str | None,
    quiet: bool,
) -> None:
    """
    rollcal export gold -o gold.ics --lang ja --reminder 3
    rollcal export metals --digest -o metals.ics
    rollcal export --from 2010-01-01 --to 2040-12-31 -o contracts.csv --excel
    rollcal export rss3 --format pysystemtrade -o RUBBER-RSS.csv
    """
    calendar = setting.calendar
    format, output = setting.format or ("ics" if digest else "csv"), setting.output
    given = {
        "--kinds": kinds,
        "--reminder": reminders,
        "--digest": digest,
        "--long-windows": long_windows,
        "--base-url": base_url,
        "--policy": policy,
        "--days-before": days_before is not None,
    }
    if idle := [
        flag for flag, value in given.items() if value and flag not in _USES.get(format, ())
    ]:
        terminal.notes.add(
            tr(
                "{idle}: no effect on this {format} export. For a table of events or rolls, use "
                "'rollcal events' or 'rollcal rolls' with --format.",
                idle=", ".join(idle),
                format=format,
            )
        )
    if format == "ics":
        from rollcal.exports.ical.feeds import FEED_KINDS

        content = exports.to_ical(
            calendar,
            names,
            start=start,
            end=end,
            on=on,
            kinds=kinds or FEED_KINDS,
            policy=policy or DEFAULT_POLICY,
            days_before=days_before,
            lang=setting.lang,
            reminders=reminders,
            timed=timed,
            previous=destination.previous(output),
            digest=digest,
            long_windows=long_windows,
            base_url=base_url,
        )
    elif format == "pysystemtrade":
        if len(names) != 1:
            raise RollcalError("pysystemtrade keeps one roll calendar to a file. Name one product.")
        content = exports.to_pysystemtrade(
            calendar,
            names[0],
            start=start,
            end=end,
            on=on,
            policy=policy or DEFAULT_POLICY,
            days_before=days_before,
        )
    elif format == "zipline":
        content = exports.to_zipline(
            calendar, names, start=start, end=end, on=on, policy=policy, days_before=days_before
        )
    else:
        reference = Reference(calendar)
        horizons = horizons_of(reference, names, read_today(on), start, end)
        content = setting.encoded(reference.contracts(horizons, timed))
    destination.write(output, content, quiet)


@options.command(tr("Give a query's columns and their types, as a Frictionless Table Schema."))
@click.argument("query")
@options.timed
@option("--prices", is_flag=True, help=tr("With the columns that --prices adds."))
@option("--strict", is_flag=True, help=tr("With the columns of diff --strict."))
def schema(setting: Setting, query: str, timed: bool, prices: bool, strict: bool) -> None:
    """rollcal schema continuous"""
    found = setting.calendar.schema(query, timed=timed, prices=prices, strict=strict)
    terminal.show(json.dumps(found, indent=2))


@options.command(
    tr("Write feeds, CSV, JSON and a page for any web host, in both languages."),
    tr(
        "Publish into the same folder each time: its feeds are the record of which dates have "
        "moved."
    ),
)
@click.argument("folder", type=paths.Named(), metavar="DIR")
@options.today
@options.base_url
@_quiet
def publish(setting: Setting, folder: str, on: Day, base_url: str | None, quiet: bool) -> None:
    """rollcal publish site --base-url https://example.com/futures"""
    changed = exports.publish(
        setting.calendar, folder, on=on, base_url=base_url, progress=terminal.progress.count
    )
    if quiet:
        return
    page = Path(folder, in_language("index.html", terminal.voice.lang))
    terminal.say(
        tr(
            "Files changed: {count}. Page: {page}. Feeds: {feeds}.",
            count=len(changed),
            page=page,
            feeds=Path(folder, "feeds"),
        )
    )


@options.command(tr("Serve the page and the feeds, and custom feeds by query."))
@option("--host", default="127.0.0.1", help=tr("The address to listen on. Default: 127.0.0.1."))
@option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    help=tr("The port to listen on. Default: 8000."),
)
@options.base_url
@option(
    "--state",
    type=paths.Named(),
    metavar="DIR",
    help=tr("Where to remember served feeds. Default: ~/.local/state/rollcal."),
)
@options.today
def serve(
    setting: Setting, host: str, port: int, base_url: str | None, state: str | None, on: Day
) -> None:
    """
    rollcal serve
    rollcal serve --port 8080 --base-url https://example.com/futures
    """
    from rollcal.cli.listener import listen

    folder = state or user_folder("XDG_STATE_HOME", ".local/state")
    app = exports.create_app(setting.calendar, state=folder, base_url=base_url, on=on)
    listen(app, host, port, in_language("", terminal.voice.lang))
