"""JPX's nine-character code and its name for a future.

A code is 16, the year's digit, the month, 00 and the product's ending: 162030019 is March 2027 of
the product that ends in 19. A name is FUT, the product's code and the last trading day as YYMMDD.
An option's code and name depend on its strike, so a contract month of options has neither.
"""

from datetime import date

from rollcal.contract_months import FRIDAY, Tenor
from rollcal.rulebook.model import ProductRules

YEAR_ZERO = 2015
NO_MONTH = "999"


def issue_code(rules: ProductRules, month: date) -> str | None:
    if rules.is_option or not rules.jpx_ending:
        return None
    if rules.tenor is Tenor.NONE:
        return f"16{NO_MONTH}00{rules.jpx_ending}"
    is_weekly = rules.tenor is Tenor.WEEK
    year, number = month.isocalendar()[:2] if is_weekly else (month.year, month.month)
    return f"16{(year - YEAR_ZERO) % 10}{number:02}00{rules.jpx_ending}"


def issue_name(rules: ProductRules, last_trading_day: date) -> str | None:
    if rules.is_option or not rules.jpx_codes:
        return None
    if rules.tenor is Tenor.NONE:
        return rules.jpx_codes[0]
    return f"{rules.jpx_codes[0]}_{last_trading_day.isoformat()[2:].replace('-', '')}"


def is_unseen_week(rules: ProductRules, month: date) -> bool:
    """In every year seen, ISO weeks were also the Fridays counted from January. Not so in all."""
    return rules.tenor is Tenor.WEEK and date(month.year, 1, 1).weekday() == FRIDAY
