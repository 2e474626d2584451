"""A picture of a continuous series."""

import io
from collections.abc import Sequence
from pathlib import Path

from rollcal import ContinuousPrice, RollcalError
from rollcal.files import PathLike, write_bytes

_ENDINGS = ("png", "svg", "pdf")


def plot_continuous(series: Sequence[ContinuousPrice], title: str, path: PathLike) -> None:
    """In English, since matplotlib ships no Japanese font."""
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
    days = dates.date2num([row.date for row in series])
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
            marked = dates.date2num([row.date for row in rows])
            axes.plot(
                marked, [row.price for row in rows], marker, color=colour, markersize=5, label=label
            )
    locator = dates.AutoDateLocator()
    axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.set_title(title, loc="left", parse_math=False)
    axes.grid(color="#e6e9ee")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(picture := io.BytesIO(), format=ending)
    write_bytes(path, picture.getvalue())
