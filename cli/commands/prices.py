"""The commands about prices and money."""

from collections.abc import Sequence

import click

from rollcal import ContinuousPrice, Price, RollcalError
from rollcal.cli import options, paths, terminal
from rollcal.cli.helping import option
from rollcal.cli.options import Day, Names, Setting
from rollcal.cli.tables import prices as tables
from rollcal.cli.tables.wording import Cells
from rollcal.messages import tr
from rollcal.reference import DEFAULT_POLICY

_plot = option(
    "--plot", type=paths.Named(), metavar="FILE", help=tr("Draw it too, as .png, .svg or .pdf.")
)


@options.command(
    tr("Save JPX's latest settlement prices and open interest into a folder."),
    tr(
        "JPX keeps only the latest day, so run it each evening. "
        "Its terms bar commercial collection and redistribution."
    ),
)
@click.argument("folder", type=paths.Named(), metavar="DIR")
@option("--source", metavar="URL", help=tr("Another address for JPX's site."))
@option("--quiet", is_flag=True, help=tr("Print only errors and notes."))
def fetch(setting: Setting, folder: str, source: str | None, quiet: bool) -> None:
    """rollcal fetch daily/"""
    saved = setting.calendar.fetch(folder, **({} if source is None else {"source": source}))
    news = [tr("Wrote {output}.", output=path) for path in saved]
    if not quiet:
        for words in news or [tr("{output} is up to date.", output=folder)]:
            terminal.say(words)


@options.query(
    tr("Give what the price files hold, with each contract's rank and days left."),
    tr("A plot is of the last day's curve."),
)
@options.products
@options.prices
@options.columns
@options.ignore
@options.date_range
@_plot
def prices(
    setting: Setting,
    names: Names,
    prices: Names,
    columns: Names,
    ignore: Names,
    start: Day,
    end: Day,
    plot: str | None,
) -> None:
    """
    rollcal prices --prices daily/ -o prices.parquet
    rollcal prices gold --prices daily/ --to 2026-08-07 --plot curve.png
    """
    found = setting.calendar.prices(
        names,
        prices,
        start=start,
        end=end,
        progress=terminal.progress.count,
        columns=columns,
        ignore=ignore,
    )
    if plot:
        from rollcal.exports.plots import plot_curve

        priced = [row for row in found if row.price is not None]
        plot_curve(priced, _only_name(setting, priced), plot)
        terminal.say(tr("Wrote {output}.", output=plot))
    setting.answer(found, lambda: tables.prices(Cells(setting), found))


def _only_name(setting: Setting, rows: Sequence[Price | ContinuousPrice]) -> str:
    if len({row.product for row in rows}) != 1:
        raise RollcalError("A plot is of one product that has prices. Name one.")
    return setting.calendar.products(rows[0].product)[0].name_en


@options.query(tr("Give the held contract's price on each day, raw and back-adjusted."))
@options.products
@options.prices
@options.columns
@options.ignore
@options.policy
@option(
    "--rank",
    type=int,
    metavar="N",
    help=tr("Hold the Nth month from the nearest, in place of the policy's."),
)
@option(
    "--adjust",
    type=click.Choice(("difference", "ratio", "none"), False),
    default="difference",
    help=tr("How earlier rows are shifted at a roll. Default: difference."),
)
@options.date_range
@_plot
def continuous(
    setting: Setting,
    names: Names,
    rank: int | None,
    prices: Names,
    columns: Names,
    ignore: Names,
    policy: str | None,
    days_before: int | None,
    adjust: str,
    start: Day,
    end: Day,
    plot: str | None,
) -> None:
    """
    rollcal continuous metals jgb10 --prices daily/ -o series.parquet
    rollcal continuous gold --prices daily/ --prices volumes/ --policy volume --plot gold.png
    """

    policy = policy or DEFAULT_POLICY
    found = setting.calendar.continuous(
        names,
        prices,
        policy=policy,
        adjust=adjust,
        start=start,
        end=end,
        days_before=days_before,
        rank=rank,
        progress=terminal.progress.count,
        columns=columns,
        ignore=ignore,
    )
    if plot:
        from rollcal.exports.plots import plot_continuous

        name = _only_name(setting, found) + (f", month {rank}" if rank else "")
        plot_continuous(found, f"{name} (policy: {policy}, adjustment: {adjust})", plot)
        terminal.say(tr("Wrote {output}.", output=plot))
    setting.answer(found, lambda: tables.continuous(Cells(setting), found))


@options.query(
    tr("Show position limits, the report threshold and price bands, with the date of each.")
)
@options.product
@option(
    "--price", metavar="P", help=tr("The previous settlement price, for the ends of each band.")
)
@options.today
@options.holder
@option("--underlying", metavar="P", help=tr("The underlying's price, for an option's strikes."))
@option("--width", metavar="YEN", help=tr("The exchange's width, for margins under past rules."))
@option(
    "--net-lots", metavar="N", help=tr("A member's net position, for a surcharge under past rules.")
)
@option("--net-assets", metavar="YEN", help=tr("That member's net assets."))
def limits(setting: Setting, product: str, on: Day, **given: str | None) -> None:
    """
    rollcal limits platinum --price 8750
    rollcal limits gold-option --underlying 21413
    rollcal limits gasoline --on 2008-06-02 --width 2700
    """
    found = setting.calendar.limits(product, on=on, **given)
    setting.answer(found, lambda: tables.limits(Cells(setting, on), found))


@options.query(tr("Work out the deposit for loss-limited trading (損失限定取引)."))
@options.product
@option(
    "--price",
    required=True,
    metavar="P",
    help=tr("The limit, the previous settlement price, or the fill."),
)
@option("--side", required=True, metavar="[buy|sell]", help=tr("The side."))
@option(
    "--order",
    required=True,
    metavar="[limit|market|filled]",
    help=tr("The kind of order, or a position already filled."),
)
@option("--lots", type=int, default=1, metavar="N", help=tr("How many. Default: 1."))
@option("--width", metavar="YEN", help=tr("Your broker's circuit-breaker width today."))
@option("--rate", metavar="PERCENT", help=tr("Your broker's rate of price change today."))
def deposit(
    setting: Setting,
    product: str,
    price: str,
    side: str,
    order: str,
    lots: int,
    width: str | None,
    rate: str | None,
) -> None:
    """rollcal deposit gold --price 24000 --side buy --order limit --width 400 --rate 5%"""
    found = setting.calendar.deposit(
        product, price=price, side=side, order=order, lots=lots, width=width, rate=rate
    )
    setting.answer(found, lambda: tables.deposit(Cells(setting), found[0]))
