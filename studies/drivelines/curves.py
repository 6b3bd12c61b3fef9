"""A quantity over one mesh cycle, from a table."""

from pathlib import Path

import numpy as np

from meshes.arrays import Floats
from studies.reading.sheet import Sheet
from studies.reading.units import Kind

SAMPLES = 1024
POSITION = Kind("a position in mesh cycles", "m/m", "50 %")


def read_cycle(path: Path, column: str, kind: Kind, *, positive: bool = False) -> Floats:
    """Evenly spaced samples of the straight lines through the table's points. Its positions are in mesh cycles."""
    sheet = Sheet(path)
    positions, values = sheet.numbers("position", POSITION, unit="1"), sheet.numbers(column, kind)
    if (falls := np.diff(positions) < 0).any():
        raise sheet.blame(int(falls.argmax()) + 1, "position", "must not fall from row to row")
    if np.ptp(positions) > 1 + 1e-6 or 1 - np.ptp(positions) > 2 * np.diff(positions).max(initial=0):
        raise sheet.blame(-1, "position", "the positions must cover one mesh cycle, as from 0 to 1")
    if positive and values.min() <= 0:
        raise sheet.blame(int(values.argmin()), column, "must be greater than zero")
    positions = positions + 1e-12 * np.arange(len(positions))  # a repeated one is a step
    positions = np.minimum(positions, positions[0] + 1 - 1e-9)
    return np.asarray(np.interp(np.arange(SAMPLES) / SAMPLES, positions, values, period=1))
