"""A book of positions, from its files to its plan: facts, then allocation, then words."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from rollcal.clock import ONE_DAY
from rollcal.engine.catalogue import Catalogue
from rollcal.errors import RollcalError, note
from rollcal.files import PathLike
from rollcal.input_limits import MAX_FILES, MAX_ROWS
from rollcal.messages import Language
from rollcal.positions import pricing
from rollcal.positions.facts import Board, Facts
from rollcal.positions.files.holdings import Holding, HoldingsReader
from rollcal.positions.order import Order
from rollcal.positions.planner import plan
from rollcal.positions.position import Position, PositionsError
from rollcal.positions.shapes import Book, Row, Shapes, Stake, fate_of
from rollcal.positions.views import Views
from rollcal.positions.windows import Windows
from rollcal.prices.quotes import Quotes
from rollcal.reading.grids import TableLike
from rollcal.records import Records, columns_of
from rollcal.rulebook.broker_files import read_broker
from rollcal.symbols.resolver import Resolver
from rollcal.trading.policies import Policies

MAX_WITHIN_DAYS = 2500


class Request(NamedTuple):
    today: date
    policy: str | None
    days_before: int | None
    broker: PathLike | None
    holder: str
    within: int | None
    lang: Language
    quotes_of: Callable[[Collection[str]], Quotes] | None
    """Reads the prices of some products, if any prices were given."""
    most_positions: int = MAX_FILES * MAX_ROWS


def read_positions(
    catalogue: Catalogue,
    policies: Policies,
    resolver: Resolver,
    tables: list[TableLike],
    request: Request,
) -> Records[Position]:
    today, within = request.today, request.within
    if within is not None and not 0 <= within <= MAX_WITHIN_DAYS:
        raise RollcalError(
            "Cannot look {within} days ahead. Give 0 to {limit}.",
            within=within,
            limit=MAX_WITHIN_DAYS,
        )
    broker = None
    if request.broker is not None:
        broker = read_broker(catalogue.rulebook, request.broker, catalogue.meaning)
    board = Board(catalogue, broker, today)
    windows = Windows(board, policies, request.policy, request.days_before)
    reader = HoldingsReader(catalogue, resolver, today, request.most_positions)
    reader.read(tables)
    products = list(
        map(catalogue.rulebook.product, {held.contract.product for held in reader.holdings})
    )
    for layout in reader.layouts_seen.values():
        if layout.broker and not broker and any(rules.physical for rules in products):
            note(
                "This looks like {name}, and that broker's deadlines may be earlier than the "
                "default cut-offs. Give --broker {broker}.",
                name=layout.name,
                broker=layout.broker,
            )

    pricer, columns = None, columns_of("positions", prices=bool(request.quotes_of))
    if request.quotes_of:
        quotes = request.quotes_of(
            {each for rules in products for each in (rules.id, rules.underlying) if each}
        )
        pricer = pricing.Pricer(quotes, today)
    views, shapes = Views(windows, pricer, today, request.lang), Shapes(catalogue)
    accounts: dict[str | None, dict[int, Holding]] = {}
    for place, held in enumerate(reader.holdings):
        accounts.setdefault(held.account, {})[place] = held
    by_place: dict[int, Position] = {}
    for account, holdings in accounts.items():
        holder = reader.holders.get(account, request.holder)
        by_place.update(
            zip(
                holdings,
                _planned(holdings.values(), holder, board, shapes, windows, views),
                strict=True,
            )
        )

    found = [by_place[place] for place in range(len(by_place))]
    if within is not None:
        found = [
            p
            for p in found
            if p.urgent
            or p.roll_overdue
            or _is_within(catalogue, p.product, p.action_day, today, within)
        ]
    positions = Records(sorted(found, key=attrgetter("act_by", "last_trading_day")), columns)
    if reader.problems:
        raise PositionsError(reader.problems, positions)
    return positions


def _is_within(catalogue: Catalogue, product: str, day: date, today: date, within: int) -> bool:
    return catalogue.chain(product).days.count(today, day - ONE_DAY) < within or day <= today


def orders_in(
    catalogue: Catalogue, positions: Records[Position], today: date, within: int | None
) -> Records[Order]:
    """Returns the orders that are due soon enough, in the order in which their windows close."""
    found = [
        each
        for p in positions
        for each in p.orders
        if within is None
        or each.urgent
        or each.overdue
        or _is_within(catalogue, each.product, each.days[0], today, within)
    ]
    found.sort(key=lambda each: (each.last_day, each.first_day, each.action == "declare"))
    return Records(found, columns_of("orders", prices="roll_cost" in positions.columns))


def _planned(
    holdings: Iterable[Holding],
    holder: str,
    board: Board,
    shapes: Shapes,
    windows: Windows,
    views: Views,
) -> list[Position]:
    """Returns a position for each of one account's holdings."""
    stakes: dict[tuple[Facts, str], Stake] = {}
    book: Book = {}

    def row_in(facts: Facts, side: str, lots: int, intent: str | None) -> Row:
        if not (stake := stakes.get((facts, side))):
            siblings = book.setdefault((facts.rules.id, side), []) if facts.trades else []
            stake = stakes[facts, side] = Stake(facts, side, 0, [], siblings, [])
            siblings.append(stake)
        row = Row(stake, lots, intent, fate_of(intent, facts), lots, [])
        stake.lots += lots
        stake.rows.append(row)
        return row

    rows = []
    for held in holdings:
        facts, heirs = board.facts(held.contract), []
        # An option may have lapsed, so its future is not planned for.
        if not (facts.trades or facts.rules.is_option):
            intent = "close" if held.intent == "close" else "hold"
            heirs = [row_in(month, held.side, held.lots, intent) for month in facts.heirs]
        rows.append((held, row_in(facts, held.side, held.lots, held.intent), heirs))
    shapes.mark(book)
    plan(book, holder, windows)
    found = [views.position(held, row, heirs, holder) for held, row, heirs in rows]
    # Without these cycles, the next account reuses the memory at once.
    for stake in stakes.values():
        del stake.rows, stake.siblings, stake.offsets
    return found
