"""The commands about prices and money."""

import click

from rollcal import RollcalError
from rollcal.cli import options, terminal
from rollcal.cli.helping import option
from rollcal.cli.options import Day, Names, Setting
from rollcal.cli.tables import prices as tables
from rollcal.cli.tables.wording import Cells
from rollcal.messages import tr
from rollcal.reference import DEFAULT_POLICY


@options.query(tr("Give the held contract's price on each day, raw and back-adjusted."))
@options.product
@options.prices
@options.policy
@option(
    "--adjust",
    type=click.Choice(("difference", "ratio", "none"), False),
    default="difference",
    help=tr("How earlier rows are shifted at a roll. Default: difference."),
)
@options.date_range
@option("--plot", type=click.Path(), metavar="FILE", help=tr("Draw it too, as .png, .svg or .pdf."))
def continuous(
    setting: Setting,
    product: str,
    prices: Names,
    policy: str | None,
    days_before: int | None,
    adjust: str,
    start: Day,
    end: Day,
    plot: str | None,
) -> None:
    """
    rollcal continuous gold --prices daily/ --format csv
    rollcal continuous gold --prices daily/ --prices volumes/ --policy volume --plot gold.png
    """
    if not prices:
        raise RollcalError("No prices are given. Name a file or a folder with --prices.")
    policy = policy or DEFAULT_POLICY
    found = setting.calendar.continuous(
        product, prices, policy=policy, adjust=adjust, start=start, end=end, days_before=days_before
    )
    if plot:
        from rollcal.exports.plots import plot_continuous

        name = setting.calendar.products(found[0].contract)[0].name_en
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
def limits(setting: Setting, product: str, price: str | None, on: Day, holder: str | None) -> None:
    """rollcal limits platinum --price 8750"""
    found = setting.calendar.limits(product, price=price, on=on, holder=holder)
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
