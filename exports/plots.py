"""Pictures of prices. They are in English, since matplotlib ships no Japanese font."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from rollcal import ContinuousPrice, Price, RollcalError
from rollcal.files import PathLike, write_bytes

_ENDINGS = ("png", "svg", "pdf")


@contextmanager
def _drawing(title: str, path: PathLike) -> Iterator[Any]:
    """Yields the axes to draw on, and then saves the picture."""
    ending = Path(path).suffix.lower().lstrip(".")
    if ending not in _ENDINGS:
        raise RollcalError(
            "Cannot tell the format of {path}. End it in .png, .svg or .pdf.", path=path
        )
    try:
        from matplotlib import dates
        from matplotlib.figure import Figure
    except ImportError:
        raise RollcalError("A plot needs matplotlib. Run: pip install matplotlib") from None

    figure = Figure(figsize=(9, 4.2), dpi=110, layout="constrained")
    axes = figure.subplots()
    yield axes
    locator = dates.AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.set_title(title, loc="left", parse_math=False)
    axes.grid(color="#e6e9ee")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(picture := io.BytesIO(), format=ending)
    write_bytes(path, picture.getvalue())


def plot_curve(prices: Sequence[Price], name: str, path: PathLike) -> None:
    """Draws the last day's prices against their contracts' last trading days."""
    day = max(row.date for row in prices)
    curve = [row for row in prices if row.date == day]
    with _drawing(f"{name} on {day}", path) as axes:
        expiries = [day + timedelta(row.days_left) for row in curve]
        axes.plot(expiries, [row.price for row in curve], "o-", color="#17569b")
        axes.set_xlabel("Last trading day")


def plot_continuous(series: Sequence[ContinuousPrice], title: str, path: PathLike) -> None:
    with _drawing(title, path) as axes:
        _draw_series(axes, series)


def _draw_series(axes: Any, series: Sequence[ContinuousPrice]) -> None:
    days = [row.date for row in series]
    axes.plot(
        days, [row.price for row in series], color="#9aa5b1", linewidth=1, label="Held contract"
    )
    axes.plot(
        days, [row.adjusted for row in series], color="#17569b", linewidth=1.4, label="Adjusted"
    )
    for label, marker, colour, rows in (
        ("Roll", "D", "#c96a0a", [row for row in series if row.gap is not None]),
        ("Estimated", "x", "#bb2532", [row for row in series if row.estimated]),
    ):
        if rows:
            marked = [row.date for row in rows]
            axes.plot(
                marked, [row.price for row in rows], marker, color=colour, markersize=5, label=label
            )
    axes.legend(frameon=False)
