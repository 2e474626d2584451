"""Read JPX's issue codes and names, whose form engine/issue_codes.py gives, and name an option.

An option's code depends on the order in which its strikes were listed, so its month can be read
from it, but the code cannot be worked out.
"""

import re
from contextlib import suppress
from datetime import date, timedelta

from rollcal.contract_months import Tenor, add_months
from rollcal.engine.chains import Chain
from rollcal.engine.contracts import Contract
from rollcal.engine.issue_codes import NO_MONTH, YEAR_ZERO, is_unseen_week, issue_code
from rollcal.errors import RollcalError, note, quoted
from rollcal.symbols.months import by_expiry, nearest, no_such_expiry, years_ending_in
from rollcal.symbols.options import OptionTerms

CODE = re.compile(
    r"1(?P<kind>[1-468-9])(?P<year>\d)(?P<month>\d\d)\d\d(?P<ending>[0-9A-Z]{2})", re.A
)
# An option of a class: put or call, a count of months, the strike's place, and the underlying.
MEMBER_CODE = re.compile(r"(?P<kind>[23])(?P<count>\d\d)\d\d(?P<root>[0-9A-Z]{4})", re.ASCII)
NAME = re.compile(
    r"(?P<prefix>(?P<kind>FUT|CAL|PUT)_(?P<root>[0-9A-Z]+))_(?P<day>\d{6}|\d{4})"
    r"(?:_(?P<strike>\d{1,9}(?:\.\d{1,4})?)[A-Z]?)?",
    re.ASCII,
)
PUT_CALL = {
    **dict.fromkeys(("1", "3", "8", "PUT"), "put"),
    **dict.fromkeys(("2", "4", "9", "CAL"), "call"),
}

_MONTH_ZERO = date(2024, 12, 1)
_CODE_IN_ADVANCE = timedelta(days=92)


def by_code(chain: Chain, code: re.Match[str], day: date) -> list[Contract]:
    tenor, number = chain.rules.tenor, int(code["month"])
    if (tenor is Tenor.NONE) != (code["year"] + code["month"] == NO_MONTH) or number == 0:
        raise RollcalError(
            "{code} names no month of {product}. Check the code.",
            code=quoted(code[0]),
            product=chain.rules.label,
        )
    if tenor is Tenor.NONE:
        return [chain.find(None)]
    months = []
    for year in years_ending_in((int(code["year"]) + YEAR_ZERO) % 10, day):
        with suppress(ValueError):
            if tenor is Tenor.WEEK:
                months.append(date.fromisocalendar(year, number, chain.rules.weekday + 1))
            else:
                # Options whose codes would clash have twelves added to their month.
                months.append(
                    date(year, (number - 1) % 12 + 1 if chain.rules.is_option else number, 1)
                )
    contract = nearest(chain, months, day, _CODE_IN_ADVANCE)
    _note_unseen_week(chain, contract)
    return [contract]


def by_member_code(chain: Chain, code: re.Match[str]) -> list[Contract]:
    """Returns the contract. Only the first round of the count has been seen, and is read."""
    return [chain.find(add_months(_MONTH_ZERO, int(code["count"])))]


def by_name(chain: Chain, name: re.Match[str]) -> list[Contract]:
    digits = name["day"]
    try:
        day = date(2000 + int(digits[:2]), int(digits[2:4]), int(digits[4:] or 1))
    except ValueError:
        raise RollcalError("{name} holds no date. Check the name.", name=quoted(name[0])) from None
    if len(digits) == 4:  # until 2021, a name held its month
        return [chain.find(day)]
    if found := by_expiry(chain, [day]):
        return found
    raise no_such_expiry(chain, day)


def code_of(chain: Chain, contract: Contract) -> str | None:
    if code := issue_code(chain.rules, chain.month_of(contract)):
        _note_unseen_week(chain, contract)
    return code


def name_of(chain: Chain, contract: Contract, terms: OptionTerms) -> str | None:
    """Returns JPX's name, or None for an option whose side and strike are not given."""
    _, put_call, strike, member = terms
    codes = (f"CAL_{member}", f"PUT_{member}") if member else chain.rules.jpx_codes
    if not chain.rules.is_option:
        return contract.jpx_name
    prefix = next((code for code in codes if PUT_CALL.get(code[:3]) == put_call), None)
    if not (prefix and strike):
        return None
    decimals = chain.rules.jpx_strike_decimals
    written = f"{strike:.{decimals}f}" if decimals else f"{strike:.10g}"
    return f"{prefix}_{contract.last_trading_day:%y%m%d}_{written}"


def _note_unseen_week(chain: Chain, contract: Contract) -> None:
    month = chain.month_of(contract)
    if is_unseen_week(chain.rules, month):
        note(
            "JPX's weekly codes for {year} were not seen, and are taken to follow ISO weeks. "
            "They may be one week out, so check them against the issue name.",
            year=month.year,
        )
