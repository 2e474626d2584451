"""Read the sections that bear on holding a product, rather than on its dates."""

import re

from rollcal.input_limits import MAX_QUANTITY
from rollcal.rulebook import model
from rollcal.rulebook.products.sections import Sources
from rollcal.rulebook.table import Table

_MAX_RANK = 60


def limits(table: Table, sources: Sources) -> model.Limits:
    table.allow(*model.Limits._fields)
    return model.Limits(
        _caps(table.table("ordinary")),
        _caps(table.table("commercial")),
        bool(table.get("monthly_ranks", bool)),
        table.need("as_of", str),
        table.source(sources),
        table.optional_text("inferred"),
    )


def _caps(table: Table) -> model.Caps:
    table.allow(*model.Caps._fields)

    def cap(key: str) -> int | None:
        return table.number(key, 0, MAX_QUANTITY) if key in table else None

    by_rank = {}
    if "by_rank" in table:
        ranks = table.table("by_rank").allow(*map(str, range(1, _MAX_RANK)))
        by_rank = {int(rank): ranks.number(rank, 0, MAX_QUANTITY) for rank in ranks.values}
    return model.Caps(
        cap("total"), cap("each_month"), by_rank, cap("month_before_expiry"), cap("expiry_month")
    )


def benchmark(table: Table, sources: Sources) -> model.Benchmark:
    table.allow("rank", "months", "source", "inferred")
    inferred = table.optional_text("inferred")
    source = "" if inferred and "source" not in table else table.source(sources)
    return model.Benchmark(
        table.number("rank", 1, _MAX_RANK), table.months("months"), source, inferred
    )


def report(table: Table, sources: Sources) -> model.Report:
    table.allow(*model.Report._fields)
    return model.Report(
        table.number("over", 0, MAX_QUANTITY), table.need("as_of", str), table.source(sources)
    )


def at_expiry(table: Table, sources: Sources) -> model.AtExpiry:
    table.allow(*model.AtExpiry._fields)
    due_by = table.get("due_by", str)
    if due_by and not re.fullmatch(r"([01]\d|2[0-3]):[0-5]\d", due_by, re.ASCII):
        raise table.error("due_by", 'write a time of day, like "12:00".')
    return model.AtExpiry(
        due_by,
        table.number("documents_within", 0, 60, default=0),
        table.optional_text("long"),
        table.optional_text("short"),
        table.source(sources),
    )
