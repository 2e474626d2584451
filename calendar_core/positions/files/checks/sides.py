"""The side of a row that has none of its own: by its sign, a heading or --side, or else long."""

from collections.abc import Iterable, Sequence

from rollcal.errors import quoted
from rollcal.messages import a_few, tr
from rollcal.positions.files.headings import Heading
from rollcal.positions.files.report import LineOutcome, Report
from rollcal.positions.files.rows import HeldRow, Row
from rollcal.positions.files.tables import Table
from rollcal.reading.declarations import Flag
from rollcal.reading.numbers import lots_in

_AS_SIDE = {"long": tr("longs"), "short": tr("shorts")}


def give_sides(table: Table, report: Report) -> None:
    """Gives each row without a side that of its heading, or else the declared one."""
    declared = table.header.layout.declared.side
    by_heading: dict[Heading, list[Row]] = {}
    for row in table.rows:
        if not row.cells.get("side") and "quantity" in row.cells:
            by_heading.setdefault(row.headings.get("side", Heading()), []).append(row)
    for heading, rows in by_heading.items():
        side, signs = heading.side or declared, set(map(_sign, rows)) - {None}
        report.has_rows_without_a_side |= "short" not in signs and not table.header.layout.broker
        flag = Flag("ignore", heading.text) if heading.side else None
        if "short" in signs and side and signs != {side} and (flag or side == "short"):
            words = tr(
                "Some quantities are negative, so signs gave the side: negative is short, "
                "and positive is long. {other} was not used.",
                other=quoted(heading.text or Flag("side", side)),
            )
            report.doubt(words, *filter(None, [flag]))
        elif side and "short" not in signs:
            for row in rows:
                row.cells["side"] = side
            is_overruled = declared and side != declared and len(by_heading) == 1
            if is_overruled or (side != declared and heading in table.loose_headings):
                words = tr(
                    "The rows under {heading} were taken as {side}. If they are not, give {flag}.",
                    heading=quoted(heading.text, 80),
                    side=_AS_SIDE[side],
                    flag=flag,
                )
                report.doubt(words, *([] if declared else [Flag("side", side)]))
    for heading, line in table.loose_headings.items():
        if heading not in by_heading:
            report.line(line, LineOutcome.UNREAD)


def doubt_longs(
    table: Table, held: Sequence[HeldRow], remarks: Iterable[str], report: Report
) -> None:
    """Says that positive quantities were taken as longs, where a heading or a remark may differ."""
    layout = table.header.layout
    unsided = [
        each for each in held if "side" not in each.row.cells and "quantity" in each.row.cells
    ]
    if (
        not unsided
        or layout.broker
        or layout.declared.side
        or "short" in map(_sign, (each.row for each in unsided))
    ):
        return
    accounts = dict.fromkeys(each.holding.account or "" for each in unsided)
    mentions = (text for text in (*remarks, *accounts) if layout.sides_mentioned(text) == {"short"})
    above = (heading.text for each in unsided for heading in each.row.headings.values())
    texts = dict.fromkeys(filter(None, (*mentions, *table.headings, table.sheet.text, *above)))
    if texts:
        words = tr(
            "Rows without a side were taken as longs, although {text} may mean otherwise. "
            "For shorts, give --side short.",
            text=a_few((quoted(text, 80) for text in texts), 4),
        )
        report.doubt(words, Flag("side", "long"))


def _sign(row: Row) -> str | None:
    lots = lots_in(row.cells["quantity"])
    return None if not lots else "short" if lots < 0 else "long"
