"""Large input for the benchmark, with made-up quantities and prices."""

import random
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import openpyxl

from rollcal import Calendar, Contract

_HEADER = (
    "Issue Code,Issue Name,Put／Call,Contract Month,Strike Price,Settlement Price,"
    "Theoretical Price,Underlying Price,Volatility,Interest Rate,Days until Maturity,"
    "Underlying Name"
)
_SECURITIES = range(7001, 7256)
_STRIKES = {"index": 110, "security": 10}


def positions(calendar: Calendar, path: Path, count: int, today: str) -> Path:
    """As CSV or as a workbook, by the path's ending."""
    dice = random.Random(0)
    rows = [
        [
            c.product,
            c.contract_month,
            dice.randint(1, 500),
            dice.choice("BS"),
            f"A{dice.randrange(1000)}",
        ]
        for c in dice.choices(calendar.contracts(on=today), k=count)
    ]
    rows.insert(0, ["product", "month", "quantity", "side", "account"])
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    else:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(path)
    return path


def price_table(calendar: Calendar, path: Path, today: str) -> Path:
    """A row for every metal and energy contract on each of the last 500 business days."""
    days = (calendar.business_days.shift(today, -count) for count in range(500, 0, -1))
    rows = (
        f"{day},{contract.contract},{20000 + (contract.last_trading_day - day).days}\n"
        for day in days
        for contract in calendar.contracts(["metals", "energy"], on=day)
    )
    path.write_text("date,contract,price\n" + "".join(rows))
    return path


def settlement_files(calendar: Calendar, folder: Path, count: int) -> list[str]:
    """Whole daily files in JPX's layout, of about 40,000 rows each, as real ones are."""
    folder.mkdir()
    codes = {product.product: product.code for product in calendar.products()}
    for number in range(count):
        day = calendar.business_days.shift("2026-01-05", number)
        lines = ["* A note,,,,,,,,,,,", "* Another,,,,,,,,,,,", _HEADER]
        for contract in calendar.contracts(on=day):
            if contract.exchange in ("OSE", "TOCOM"):
                lines += _settlement_rows(contract, codes[contract.product], day)
        (folder / f"{day}.csv").write_bytes("\r\n".join(lines).encode("cp932"))
    return sorted(map(str, folder.iterdir()))


def _settlement_rows(contract: Contract, code: str | None, day: date) -> Iterator[str]:
    left = ((contract.final_settlement_day or contract.last_trading_day) - day).days
    month, expiry = contract.contract_month, f"{contract.last_trading_day:%y%m%d}"
    figures = f"{20000 + left},20001.5,19950.25,21.4294,1.1563,{left},An underlying"
    if code and not code.startswith("CAL_"):
        yield f"160000000,FUT_{code}{f'_{expiry}' if month else ''},,{month or '-'},,{figures}"
        return
    for root in [code[4:]] if code else _SECURITIES:
        for side in "CAL", "PUT":
            for strike in range(1, _STRIKES["index" if code else "security"] + 1):
                name = f"{side}_{root}_{expiry}_{strike * 250}"
                yield f"{1 if code else 3}40000000,{name},{side},{month},{strike * 250},{figures}"
