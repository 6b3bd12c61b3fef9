"""Figures. They are described when an analysis runs, and drawn only if there is a report."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.formatter.useoffset": False,
    "grid.alpha": 0.25,
    "legend.frameon": False,
    "legend.fontsize": "small",
    "text.parse_math": False,  # a $ in a user's name is just a $
}


@dataclass(frozen=True)
class Line:
    """A curve or, with a style such as "o", a set of points. Lines of one `colour` number share a colour."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    style: str = "-"
    colour: int | None = None


@dataclass(frozen=True)
class Plot:
    """Lines on labelled axes. `draw` gets the matplotlib axes for anything more."""

    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line] = ()
    draw: Callable[[Any], object] | None = None
    size: tuple[float, float] = field(default=(7.6, 4.0), kw_only=True)

    def png(self, folder: Path) -> bytes:
        import matplotlib
        from matplotlib.figure import Figure

        with matplotlib.rc_context(STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure = Figure(figsize=self.size, layout="constrained")
            axes: Any = figure.subplots()
            for line in self.lines:
                colour: dict[str, Any] = {} if line.colour is None else {"color": f"C{line.colour % 10}"}
                axes.plot(line.x, line.y, line.style, label=line.label, linewidth=1.4, markersize=4, **colour)
            axes.set(xlabel=self.x_label, ylabel=self.y_label)
            if self.draw:
                self.draw(axes)
            for artist in [*axes.get_children(), *axes.containers]:
                # matplotlib leaves out of the legend any label that starts as its own unnamed ones do.
                if re.match(r"_(?!(child|container)\d+$|nolegend_$)", label := str(artist.get_label())):
                    artist.set_label(f"\u200b{label}")
            if axes.get_legend_handles_labels()[1]:
                axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=120)
        return image.getvalue()


@dataclass(frozen=True)
class Picture:
    """An image made from the files already in the results folder."""

    title: str
    png: Callable[[Path], bytes]


def heat_map(axes: Any, values: Any, columns: Iterable[str], rows: Iterable[str], label: str, **colours: Any) -> None:
    """A matrix with a name for each row and column."""
    image = axes.imshow(values, aspect="auto", interpolation="nearest", **colours)
    for axis, names in ((axes.xaxis, list(columns)), (axes.yaxis, list(rows))):
        every = -(-len(names) // 30)
        axis.set_ticks(range(0, len(names), every), [name[:28] for name in names[::every]], fontsize="small")
    axes.grid(False)
    axes.figure.colorbar(image, label=label)


def bars(names: Sequence[str], series: Mapping[str, ArrayLike], axes: Any) -> None:
    """Level bars from the top down, one of each series for each name."""
    height = 0.8 / len(series)
    for number, (label, values) in enumerate(series.items()):
        axes.barh(np.arange(len(names)) + height * (number + 0.5) - 0.4, values, height, label=label)
    axes.set_yticks(range(len(names)), [name[:40] for name in names])
    axes.invert_yaxis()


def thinned(x: np.ndarray, y: np.ndarray, points: int = 4000) -> tuple[np.ndarray, np.ndarray]:
    """A long signal as the least and greatest of each stretch, which draws the same."""
    if len(x) <= 2 * points:
        return x, y
    starts = np.linspace(0, len(x), points, endpoint=False).astype(int)
    return x[starts].repeat(2), np.column_stack(
        [np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)]
    ).ravel()


def logarithmic(axes: Any, axis: str = "y") -> None:
    """A logarithmic axis with plain numbers, since labels are never read as mathematics."""
    axes.set(**{f"{axis}scale": "log"})
    low, high = getattr(axes, f"get_{axis}lim")()
    if 0 < high < 100 * low:
        from matplotlib.ticker import LogLocator

        getattr(axes, f"{axis}axis").set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else range(1, 10)))
    getattr(axes, f"{axis}axis").set_major_formatter("{x:g}")
    getattr(axes, f"{axis}axis").set_minor_formatter("")
