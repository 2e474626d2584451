"""The commands about prices and money."""

import click

from rollcal import RollcalError
from rollcal.cli import options, terminal
from rollcal.cli.options import Day, Names, Setting
from rollcal.cli.tables import prices as tables
from rollcal.cli.tables.wording import Cells
from rollcal.reference import DEFAULT_POLICY


@options.query
@options.product
@options.prices
@options.policy
@click.option(
    "--adjust",
    type=click.Choice(("difference", "ratio", "none"), False),
    default="difference",
    help="How earlier rows are shifted at a roll. Default: difference.",
)
@options.date_range
@click.option(
    "--plot", type=click.Path(), metavar="FILE", help="Draw it too, as .png, .svg or .pdf."
)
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
    """Give the held contract's price on each day, raw and back-adjusted.

    \b
    Examples:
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
        terminal.say(f"Wrote {plot}.")
    setting.answer(found, lambda: tables.continuous(Cells(setting), found))


@options.query
@options.product
@click.option(
    "--price", metavar="P", help="The previous settlement price, for the ends of each band."
)
@options.today
def limits(setting: Setting, product: str, price: str | None, on: Day) -> None:
    """Show position limits, the report threshold and price bands, with the date of each.

    \b
    Example:
      rollcal limits platinum --price 8750
    """
    found = setting.calendar.limits(product, price=price, on=on)
    setting.answer(found, lambda: tables.limits(Cells(setting, on), found))


@options.query
@options.product
@click.option(
    "--price",
    required=True,
    metavar="P",
    help="The limit, the previous settlement price, or the fill.",
)
@click.option("--side", required=True, type=click.Choice(("buy", "sell"), False), help="The side.")
@click.option(
    "--order",
    required=True,
    type=click.Choice(("limit", "market", "filled"), False),
    help="The kind of order, or a position already filled.",
)
@click.option("--lots", type=int, default=1, metavar="N", help="How many. Default: 1.")
@click.option("--width", metavar="YEN", help="Your broker's circuit-breaker width today.")
@click.option("--rate", metavar="PERCENT", help="Your broker's rate of price change today.")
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
    """Work out the deposit for loss-limited trading (損失限定取引).

    \b
    Example:
      rollcal deposit gold --price 24000 --side buy --order limit --width 400 --rate 5%
    """
    found = setting.calendar.deposit(
        product, price=price, side=side, order=order, lots=lots, width=width, rate=rate
    )
    setting.answer(found, lambda: tables.deposit(Cells(setting), found[0]))
