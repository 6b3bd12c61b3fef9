"""A signal with too many swings to draw, as its envelope and a close-up."""

from dataclasses import replace

import numpy as np

from studies.output.plots import Line, Plot, thinned

MOST_SWINGS = 80  # that can be told apart across a figure
CLOSE_SWINGS = 12
STRETCHES = 150


def readable(plot: Plot) -> list[Plot]:
    """The plot itself if its lines can be told apart, or else those two. The close-up is of the first line's peak."""
    signals = [(np.asarray(line.x), np.asarray(line.y)) for line in plot.lines]
    swings = max((_swings(y) for _, y in signals), default=0)
    if swings <= MOST_SWINGS:
        return [
            replace(plot, lines=[_with(line, *thinned(*own)) for line, own in zip(plot.lines, signals, strict=True)])
        ]
    bands, close = [], []
    time, lead = signals[0]
    half = np.ptp(time) * CLOSE_SWINGS / swings / 2
    middle = np.clip(time[np.abs(lead).argmax()], time[0] + half, time[-1] - half)
    for line, (x, y) in zip(plot.lines, signals, strict=True):
        starts = np.linspace(
            0, len(x), min(STRETCHES // len(signals), swings // 6, len(x)) or 1, endpoint=False
        ).astype(int)
        edges = np.append(x[starts], x[-1])
        least, most = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
        bands.append(replace(line, x=(edges[1:] + edges[:-1]) / 2, y=most, lower=least))
        near = np.abs(x - middle) <= half
        close.append(_with(line, *thinned(x[near], y[near])))
    return [replace(plot, lines=bands), replace(plot, title=f"{plot.title}: close-up", lines=close, size=(7.6, 3.0))]


def _with(line: Line, x: np.ndarray, y: np.ndarray) -> Line:
    return replace(line, x=x, y=y)


def _swings(signal: np.ndarray) -> int:
    """How many times it rises and falls, of those that show beside its whole range."""
    steps = np.diff(signal)
    turns = signal[1:-1][steps[1:] * steps[:-1] < 0]
    return int((np.abs(np.diff(turns)) > 0.05 * np.ptp(signal)).sum()) // 2 if len(turns) else 0
