"""What diff and verify found, as tables."""

from collections.abc import Sequence

from rollcal import Change, Check
from rollcal.cli.grid import wrap
from rollcal.cli.tables import wording as words
from rollcal.cli.tables.wording import Cells
from rollcal.exports.titles import alike
from rollcal.language import Text
from rollcal.reference import FIELD_NAMES

_CHANGES = {
    "moved": Text("moved", "変更"),
    "added": Text("added", "追加"),
    "removed": Text("removed", "削除"),
    "missing": Text("not in JPX's file", "JPXのファイルにない"),
    "unexpected": Text("not in our rules", "規則にない"),
}
_FIELDS = {
    **FIELD_NAMES,
    "opens_at": Text("opening", "取引開始時刻"),
    "closes_at": Text("close", "取引終了時刻"),
    "roll_day": Text("roll to {to}", "{to}へのロール"),
}
_TALLY = Text(
    "{file}, trade date {day}. Products: {products}. Agreements: {agree}. Differences: {differ}.",
    "{file}（取引日 {day}）：{products}商品の{agree}限月が一致、相違は{differ}件。",
)
_ABSENT = Text(
    "Not in the file at all ({count}): {names}.", "ファイルにない商品（{count}件）：{names}"
)
_UNKNOWN = Text(
    "Not known to rollcal ({count}): {names}.",
    "rollcalが扱わない商品（{count}件）：{names}",
)
_IGNORED = Text("Ignored ({count}): {names}.", "照合の対象外（{count}件）：{names}")
_MOST_NAMES = 20


def changes(cells: Cells, found: Sequence[Change]) -> list[str]:
    header = [
        Text("Change", "種別"),
        words.CONTRACT,
        words.DATE,
        Text("Was", "変更前"),
        Text("Now", "変更後"),
    ]
    rows = [
        [
            cells.say(_CHANGES[c.change]),
            c.contract,
            cells.say(_FIELDS[c.field], to=c.to_contract),
            cells.moment(c.old_at) or cells.day(c.old),
            cells.moment(c.new_at) or cells.day(c.new),
        ]
        for c in found
    ]
    return (
        cells.grid(header, rows)
        if rows
        else [cells.say(Text("No date differs.", "相違はありません。"))]
    )


def checks(cells: Cells, found: Sequence[Check], strict: bool) -> list[str]:
    header = [
        words.CONTRACT,
        Text("Difference", "相違"),
        Text("Our last day", "規則の最終日"),
        Text("JPX's", "JPXの最終日"),
    ]
    lines = []
    for rows_of_file in alike(found, lambda check: check.file):
        agreed = [check.product for check in rows_of_file if check.result == "agrees"]
        rows = [
            [
                c.contract or "",
                cells.say(_CHANGES[c.result]),
                cells.day(c.ours),
                cells.day(c.theirs),
            ]
            for c in rows_of_file
            if c.differs
        ]
        tally = _TALLY.fill(
            file=rows_of_file[0].file,
            day=cells.day(rows_of_file[0].trade_date),
            agree=len(agreed),
            products=len({check.product for check in rows_of_file if check.contract}),
            differ=sum(c.differs or (strict and c.is_unchecked) for c in rows_of_file),
        )
        lines += [
            "",
            *wrap(cells.say(tally)),
            *(["", *cells.grid(header, rows), ""] if rows else []),
        ]
        for result, sentence in ("absent", _ABSENT), ("unknown", _UNKNOWN), ("ignored", _IGNORED):
            names = [c.contract or c.product for c in rows_of_file if c.result == result]
            if names:
                listed = ", ".join(names[:_MOST_NAMES])
                if len(names) > _MOST_NAMES:
                    listed = cells.say(Text("{listed} and others", "{listed}ほか"), listed=listed)
                lines += wrap(cells.say(sentence, count=len(names), names=listed))
    return "\n".join(lines).strip().splitlines()
