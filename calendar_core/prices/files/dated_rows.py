"""Any table with a date, a contract and its figures in each row, such as J-Quants' futures rows."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.names import UnknownName
from rollcal.errors import OutOfRangeError, RollcalError, at, note, on_line, quoted
from rollcal.language import normalise
from rollcal.messages import tr
from rollcal.prices.quotes import BARS, PRICE, Figure
from rollcal.reading.cell_text import OVERFLOW
from rollcal.reading.grids import Source
from rollcal.reading.numbers import number_text
from rollcal.reading.sheets import read_sheet
from rollcal.reading.written_days import parse_date, parse_moment
from rollcal.symbols import jpx
from rollcal.symbols.months import Moment, is_a_rank, looks_like_a_month
from rollcal.symbols.resolver import Resolver

_HEADERS = {
    "date": ("日付", "取引日", "年月日", "trade date", "day", "DATE_TIME", "timestamp"),
    "contract": (),
    "code": ("銘柄コード", "issue code", "jpx_code"),
    "symbol": ("銘柄", "ticker", "instrument"),
    "issue name": ("銘柄名", "銘柄名称", "jpx_name"),
    "product": ("商品", "商品名"),
    "name": (),
    "root": (),
    "month": ("限月", "contract month", "CM"),
    "settlement": (
        "settlement price",
        "settle",
        "清算値段",
        "清算価格",
        "清算値",
        "帳入値段",
        "帳入値",
    ),
    "price": ("価格", "値段"),
    "open": ("WholeDayOpen", "O", "始値"),
    "high": ("WholeDayHigh", "H", "高値"),
    "low": ("WholeDayLow", "L", "安値"),
    "close": ("WholeDayClose", "C", "last", "終値"),
    "volume": ("Vo", "vol", "出来高", "取引高"),
    "open_interest": ("OI", "建玉", "建玉残高", "取組高"),
    "margin call": ("EmergencyMarginTriggerDivision", "EmMrgnTrgDiv"),
}
_SYMBOLS = ("contract", "code", "symbol", "issue name", "product")
# These may be mere descriptions, so they count only where nothing else names the product.
_LOOSE_SYMBOLS = ("root", "name")
_PRICES = ("settlement", "price", "close")
# J-Quants repeats a day on which margins were called. This marks the earlier, intraday row.
_INTRADAY = ("001", "1")

_CURE = tr("Give JPX's daily files, or a table with a date, a contract and a price.")


def table_figures(
    catalogue: Catalogue, resolver: Resolver, source: Source, products: Collection[str]
) -> Iterator[Figure]:
    contracts, unknown, has_nights = _Contracts(resolver, products), [], False
    for number, (line, cells, overflows) in enumerate(
        read_sheet(source, _HEADERS, ["date"], _CURE)
    ):
        if number == 0:
            _check_columns(cells.keys(), source.name)
        try:
            if overflows:
                raise RollcalError(OVERFLOW)
            day, moment = _day(cells["date"])
            contract = contracts.of(cells, day)
            if contract.product in products and cells.get("margin call") not in _INTRADAY:
                if (
                    moment
                    and (own := _trade_date(catalogue.chain(contract.product), moment)) != day
                ):
                    day, contract, has_nights = own, contracts.of(cells, own), True
                yield from _figures(contract, day, cells, line)
        except (UnknownName, OutOfRangeError) as error:
            unknown.append((line, error.with_traceback(None)))
        except RollcalError as error:
            raise RollcalError(at(on_line(source.name, line), error)) from None
    if has_nights:
        note(
            "{file} has times in the night session, which count for the next trade date. "
            "If they stand for their own day, leave the times out.",
            file=source.name,
        )
    if unknown:
        line, why = unknown[0]
        note(
            "{name}: rows passed over: {count:,}, first on line {line}. {why}",
            name=source.name,
            count=len(unknown),
            line=line,
            why=why,
        )


def _check_columns(columns: Collection[str], file: str) -> None:
    if not any(column in columns for column in (*_SYMBOLS, *_LOOSE_SYMBOLS, "month")):
        raise RollcalError(
            "{file} has no column named contract or 限月. {cure}", file=file, cure=_CURE
        )
    if not any(column in columns for column in (*_PRICES, "volume", "open_interest")):
        raise RollcalError(
            "{file} has no column named price, volume or open_interest. {cure}",
            file=file,
            cure=_CURE,
        )


def _figures(contract: Contract, day: date, cells: dict[str, str], line: int) -> Iterator[Figure]:
    prices = (number_text(cells.get(column, ""), tr("price")) for column in _PRICES)
    # A day without a trade is often written as a close of zero.
    if price := next((float(text) for text in prices if text and float(text)), None):
        yield Figure(contract, day, PRICE, price, line)
    for measure in filter(cells.get, BARS):
        if (text := number_text(cells[measure], tr("price"))) and float(text):
            yield Figure(contract, day, measure, float(text))
    for measure in "volume", "open_interest":
        if text := number_text(cells.get(measure, ""), tr("number of lots")):
            yield Figure(contract, day, measure, float(text))


@lru_cache(maxsize=8192)
def _day(cell: str) -> tuple[date, datetime | None]:
    """Returns a cell's calendar day, and its moment if it has a time other than midnight."""
    with suppress(RollcalError):
        moment = parse_moment(cell)
        return moment.date(), None if moment.time() == time.min else moment
    return parse_date(cell), None


def _trade_date(chain: Chain, moment: datetime) -> date:
    """Returns the trade date of the session that is open; between sessions, the calendar day."""
    if not chain.timetable.hours(moment.date()):
        chain.timetable.note_unknown_hours()
        return moment.date()
    session = next(s for s in chain.timetable.sessions_from(moment) if s.held != "no")
    is_booked = session.opens <= moment and session.name != "holiday-day"
    return session.trade_date if is_booked else moment.date()


class _Contracts:
    """Resolves a spelling once, for as long as its contract trades."""

    def __init__(self, resolver: Resolver, products: Collection[str]) -> None:
        self._resolver = resolver
        self._only_product = next(iter(products)) if len(products) == 1 else None
        self._known: dict[tuple[str, ...], Contract | UnknownName] = {}

    def of(self, cells: dict[str, str], day: date) -> Contract:
        key = tuple([cells.get(column, "") for column in (*_SYMBOLS, *_LOOSE_SYMBOLS, "month")])
        found = self._known.get(key)
        if found is None or (
            isinstance(found, Contract)
            and not found.first_trading_day <= day <= found.last_trading_day
        ):
            try:
                found = self._resolved(cells, day)
            except UnknownName as error:
                found = error
            if not any(map(is_a_rank, key)):
                self._known[key] = found
        if isinstance(found, UnknownName):
            raise found.with_traceback(None)
        return found

    def _resolved(self, cells: dict[str, str], day: date) -> Contract:
        texts = [cells[column] for column in _SYMBOLS if cells.get(column)]
        month = cells.get("month", "")
        # A table of one product may give only the month, even under the title "contract".
        if (
            not month
            and texts
            and looks_like_a_month(normalise(texts[0]))
            and not jpx.CODE.fullmatch(texts[0])
        ):
            with suppress(UnknownName):
                return self._resolver.resolve(texts[:1], Moment(day)).contract
            month, texts = texts[0], texts[1:]
        texts = texts or [cells[column] for column in _LOOSE_SYMBOLS if cells.get(column)][:1]
        if not texts and self._only_product:
            texts = [self._only_product]
        contract, terms = self._resolver.resolve(texts, Moment(day), month)
        if terms.strike or terms.put_call:
            raise UnknownName(
                "{text} is one strike of an option, which makes no series.", text=quoted(texts[0])
            )
        return contract
