"""A contract under each of its names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from rollcal.engine.catalogue import Catalogue
from rollcal.engine.contracts import Contract
from rollcal.language import MONTH_NAMES, normalise, one_line
from rollcal.reading.months import MONTH_LETTERS
from rollcal.records import Records, columns_of
from rollcal.rulebook.symbol_files import Notation
from rollcal.symbols import jpx
from rollcal.symbols.months import Moment
from rollcal.symbols.resolver import Resolver


@dataclass(frozen=True, slots=True, kw_only=True)
class Symbol:
    """One contract as JPX names it. Each vendor's symbol is an attribute too, or None."""

    text: str
    contract: str
    jpx_code: str | None
    jpx_name: str | None
    vendors: Mapping[str, str | None] = field(hash=False)

    def __getattr__(self, vendor: str) -> str | None:
        if vendor != "vendors" and vendor in self.vendors:
            return self.vendors[vendor]
        raise AttributeError(vendor)


def translate(
    catalogue: Catalogue, resolver: Resolver, texts: Iterable[str], day: date
) -> Records[Symbol]:
    vendors = sorted(
        {notation.vendor for notation in resolver.notations if not notation.is_whole_only}
        - columns_of("symbols").keys()
    )
    rows = []
    for text in map(str, texts):
        contract, terms = resolver.resolve([text], Moment(day))
        chain = catalogue.chain(contract.product)
        written = {
            notation.vendor: _written(notation, contract, chain.month_of(contract))
            for notation in reversed(resolver.notations)
            if contract.product in notation.roots
        }
        # An option's code cannot be worked out, nor the letter of a series that was adjusted.
        given = normalise(text).upper()
        is_code = jpx.CODE.fullmatch(given) or jpx.MEMBER_CODE.fullmatch(given)
        is_name = terms.member and jpx.NAME.fullmatch(given)
        rows.append(
            Symbol(
                text=one_line(text),
                contract=contract.contract,
                jpx_code=jpx.code_of(chain, contract) or (given if is_code else None),
                jpx_name=given if is_name else jpx.name_of(chain, contract, terms),
                vendors={vendor: written.get(vendor) for vendor in vendors},
            )
        )
    return Records(rows, {**columns_of("symbols"), **dict.fromkeys(vendors, "text")})


def _written(notation: Notation, contract: Contract, month: date) -> str:
    expiry = contract.last_trading_day
    return notation.pattern.format(
        root=notation.roots[contract.product],
        letter=MONTH_LETTERS[month.month - 1].upper(),
        y=month.year % 10,
        yy=f"{month:%y}",
        yyyy=month.year,
        mm=f"{month:%m}",
        expiry=f"{expiry:%d}{MONTH_NAMES[expiry.month - 1][:3].upper()}{expiry:%y}",
    )
