"""Small books of positions, and their plans in a form that is easy to compare."""

from support import write

HEADER = "product,month,quantity,intent,account,holder\n"


def positions(calendar, rows, **options):
    """In the order of the rows."""
    found = calendar.positions(write("book.csv", HEADER + rows), **options)
    return sorted(found, key=lambda p: p.line)


def first(calendar, rows, **options):
    return positions(calendar, rows, **options)[0]


def by_deadline(calendar, rows, **options):
    """In rollcal's own order, of rows that have a column for their side."""
    book = write("book.csv", f"product,month,quantity,side,account,intent\n{rows}")
    return calendar.positions(book, **options)


def orders(calendar, rows, **options):
    found = calendar.orders(write("book.csv", HEADER + rows), **options)
    fields = (
        (o.action, o.lots, o.to_contract, o.first_day, o.last_day, o.reason)
        for o in sorted(found, key=lambda order: order.line)
    )
    return [" ".join(map(str, filter(None, each))) for each in fields]


def rolls(found):
    return [(str(p.roll_day), p.roll_to) for p in sorted(found, key=lambda p: p.line)]
