"""What could make rows that read well add up to a wrong book. Each doubt is raised, or noted."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import combinations

from rollcal.errors import PressingNote, RollcalError, note, quoted
from rollcal.input_limits import MAX_SHEETS
from rollcal.messages import a_few
from rollcal.positions.files.headers import unclear_lots
from rollcal.positions.files.lots import is_lots, parse_lots, word_key
from rollcal.positions.files.rows import Found
from rollcal.positions.files.sides import check_for_unread_sides, check_for_words_of_shorts
from rollcal.positions.files.tables import Table
from rollcal.positions.files.trades import check_for_closed_rows, day_columns


def check_table(table: Table, file_title: str, found: list[Found]) -> None:
    check_for_closed_rows(table)
    _check_sides(table, file_title, found)
    if found:
        _check_unit(table)
        _check_for_other_assets(table)
        _check_for_remaining_lots(table, found)
        _check_signs_of_shorts(table, found)
        _note_unread_accounts(table)
    _note_repeated_days(table, found)


def check_tables_together(read: Sequence[tuple[Table, list[Found]]], file: str) -> None:
    """A workbook may have a sheet for each day, or for each account, or a summary of another."""
    held = [
        (table, {(each.position, each.holding.side) for each in found})
        for table, found in read
        if found and not table.header.layout.broker and "as_of" not in table.header.roles
    ]
    for (one, own), (other, others) in combinations(held[:MAX_SHEETS], 2):
        if not own.isdisjoint(others) and one.days != other.days:
            raise RollcalError(
                "{file} has one position in tables of different days. Keep only the last day's, or "
                "give them a column named 'as of' or 基準日.",
                file=file,
            )
    products = Counter(
        product
        for table, found in read
        if not table.is_of_one_side
        for product in {each.holding.contract.product for each in found if not each.holding.account}
    )
    sheets = {each.row.sheet for _, found in read for each in found}
    if len(sheets) > 1 and any(count > 1 for count in products.values()):
        note(
            "{file}: its sheets are added up as one account's book. If they are different "
            "accounts, give each a column named account; if one is a summary or an earlier "
            "day, hide it.",
            PressingNote,
            file=file,
        )


def unclear_block(table: Table) -> RollcalError:
    """Without a header of its own, nothing shows where a block of orders begins or ends."""
    return RollcalError(
        "{where}: lines {first} to {last} stand under {heading}, and are not read. If they are "
        "held, remove that heading; if not, remove them.",
        where=table.where,
        first=table.rows[0].line,
        last=table.rows[-1].line,
        heading=quoted(table.other_heading),
    )


def note_left_behind(found: list[Found], kept: list[Found]) -> None:
    """In a trader's own table an older day may be a row that was not updated, and is still held."""
    current = {each.position for each in kept}
    own = (each for each in found if not each.row.layout.broker and each.position not in current)
    if gone := {each.holding.contract.contract: each.holding.file for each in own}:
        note(
            "{file}: {contracts} is taken to be closed, since it has no row of the last day. If "
            "you still hold it, correct its day.",
            PressingNote,
            file=min(gone.values()),
            contracts=a_few(sorted(gone), 5),
        )


def _check_for_remaining_lots(table: Table, found: list[Found]) -> None:
    """Under a title such as 残 or Open, figures that never pass the lots may be those left."""
    header = table.header
    for index in () if "remaining" in header.roles else header.unread_columns:
        if header.layout.first_like("left_title", [header.cells[index]]):
            pairs = [(cell, each.holding.lots) for each in found if (cell := each.row.cell(index))]
            if all(cell.isdecimal() and len(cell) < 10 for cell, _ in pairs):
                gone = [lots - int(cell) for cell, lots in pairs]
                if any(gone) and min(gone) >= 0:
                    raise unclear_lots(table.where, header.cells[index])


def _check_signs_of_shorts(table: Table, found: list[Found]) -> None:
    """Some files write every sale as negative. Beside a positive one, it may be a buying back."""
    signs: dict[Hashable, set[bool]] = {}
    for each in found:
        cells = each.row.cells
        if (
            each.holding.side == "short"
            and cells.get("side")
            and is_lots(cells.get("quantity", ""))
        ):
            own = signs.setdefault(each.position, set())
            own.add(parse_lots(cells["quantity"]) < 0)
            if len(own) > 1:
                raise RollcalError(
                    "{where}: {contract} is sold with both a positive and a negative quantity. "
                    "Write only the lots that are still held, with one sign.",
                    where=table.where,
                    contract=each.holding.contract.contract,
                )


def _note_unread_accounts(table: Table) -> None:
    header = table.header
    for index in () if "account" in header.roles else header.unread_columns:
        title = header.layout.first_like("account_word", [header.cells[index]])
        if title and len(table.column(index)) > 1:
            note(
                "{where}: its rows are one account's, whatever {title} says. If that column tells "
                "accounts apart, title it account or 口座; if not, memo.",
                PressingNote,
                where=table.where,
                title=quoted(title),
            )


def _check_unit(table: Table) -> None:
    """A hedger's own book may count tonnes, in a title, a heading or a column for the unit."""
    header, layout = table.header, table.header.layout
    if all(layout.first_like("lots_title", [title]) for title in header.titles_of_lots):
        return
    labels = [
        f"{header.cells[index]}: {cell}"
        for index in header.unread_columns
        if layout.first_like("unit_title", [header.cells[index]])
        for cell in sorted(table.column(index))
    ]
    headings = [title for title in (*table.titles, *table.notes) if "単位" in title]
    if words := layout.first_like("measure", [*header.titles_of_lots, *labels, *headings]):
        raise RollcalError(
            "{where}: {words} suggests that the quantities are not lots. Give them in lots, and "
            "title their column lots or 枚数.",
            where=table.where,
            words=quoted(words),
        )


def _check_for_other_assets(table: Table) -> None:
    header, assets = table.header, table.header.layout.words["asset"]
    for index in () if "asset" in header.roles else header.label_columns:
        if {assets.get(word_key(cell)) for cell in table.column(index)} >= {"future", "other"}:
            raise RollcalError(
                "{where}: the column {title} seems to tell futures from other assets. If it does, "
                "title it 'asset class' or 商品区分; if not, memo.",
                where=table.where,
                title=quoted(header.cells[index]),
            )


def has_both_sides(found: list[Found]) -> bool:
    """Returns whether separate rows have bought and sold the same thing in one account."""
    longs = {each.position: each.row for each in found if each.holding.side == "long"}
    shorts = (each for each in found if each.holding.side == "short")
    return any(longs.get(each.position, each.row) is not each.row for each in shorts)


def _check_sides(table: Table, file_title: str, found: list[Found]) -> None:
    """Judges by the rows that are held, since a share's name may hold any word."""
    unsided = [each for each in found if not each.row.states_its_side]
    has_shorts = any(each.holding.side == "short" for each in unsided)
    check_for_unread_sides(table.header, [each.row for each in unsided], has_shorts, table.where)
    if unsided and not has_shorts:
        accounts = sorted({each.holding.account or "" for each in unsided})
        texts = *table.notes, *accounts, file_title
        check_for_words_of_shorts(texts, table.header.layout, table.where)


def _note_repeated_days(table: Table, found: list[Found]) -> None:
    """A column of days may tell when lots were opened, or be a report's that repeats them all."""
    header = table.header
    rows = Counter((each.position, each.holding.side) for each in found)
    if "as_of" in header.roles or len(rows) == len(found):
        return
    for index in day_columns(table):
        dated = {(each.position, each.holding.side, each.row.cell(index)) for each in found}
        title = header.cells[index]
        if len(dated) > len(rows) and not header.layout.first_like("opened_title", [title]):
            note(
                "{where}: one position's rows of different days under {title} are added up. If "
                "each day repeats the book, title that column 'as of' or 基準日; if they are "
                "separate lots, 'opened' or 建日.",
                PressingNote,
                where=table.where,
                title=quoted(title),
            )


def check_for_undated_days(summaries: list[Found], file: str) -> None:
    """A broker's report sums each position up once a day, so a second summary is another day's."""
    undated = Counter(
        (each.position, each.row.symbols, each.holding.side)
        for each in summaries
        if each.row.layout.broker and not each.row.cells.get("as_of")
    )
    if any(count > 1 for count in undated.values()):
        raise RollcalError(
            "{file} sums up one position twice, so it may cover several days. "
            "Export it with the report's date, or for one day.",
            file=file,
        )
