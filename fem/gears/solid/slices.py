"""How the flanks of one transverse slice meet, at any position: where, and how far they flatten.

Two half-planes with the gap g between them, under a line load q, touch over the band c ± a that makes

    approach = mean of g(c + a cos θ) over θ + flattening · q · ln(2 depth / a)

least, and that least value is their approach. This is Hertz's law for a parabola, and stays exact at a kink or a
corner. The mean gap is tabulated against position and a, each at its best c.
"""

from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from fem.gears.engagement import lowest_roll, slave_at
from meshes import GearPair
from meshes.arrays import Floats, cross
from meshes.gears.involute import Involute
from meshes.gears.profile import Profile

STEP = 0.006  # base pitches, along the path of contact and just beyond it
BEYOND = np.cumsum(STEP * 1.09 ** np.arange(33))  # to about one pitch
SAMPLES = 360  # up a flank
HALF_WIDTHS = np.array([0.0005, 0.002, 0.006, 0.015, 0.03, 0.05, 0.08, 0.13, 0.2, 0.32, 0.5])  # modules
MOST_TABLES = 16
_TABLES: dict[Any, "SliceTable"] = {}
_ANGLES = np.pi * (np.arange(400) + 0.5) / 400


class Slices(NamedTuple):
    """For each slice, the mean gap (m) under each half-width, and the roll lengths on pinion and wheel of the least."""

    gaps: Floats
    rolls: Floats


class SliceTable:
    """For the profiles of a pair. Gaps are the pinion's free rotation times its base radius."""

    def __init__(self, pair: GearPair) -> None:
        first, last = pair.path_of_contact
        path = np.linspace(first, last, round((last - first) / STEP) + 2)
        self.positions = np.concatenate([first - BEYOND[::-1], path, last + BEYOND])
        self.half_widths = HALF_WIDTHS * pair.pinion.module
        recess = self.positions >= (first + last) / 2
        halves = [self._survey(pair, self.positions[recess == side], slave_at(pair, side)) for side in (False, True)]
        self._table = np.vstack(halves)

    def at(self, positions: Floats) -> Slices:
        place = np.interp(positions, self.positions, np.arange(len(self.positions)))
        index = np.minimum(place.astype(int), len(self.positions) - 2)
        rows = self._table[index] + (place - index)[:, None] * (self._table[index + 1] - self._table[index])
        return Slices(rows[:, 2:], rows[:, :2].T)

    def band(self, gaps: Floats, flattened: Floats) -> tuple[Floats, Floats, Floats]:
        """The best half-width, its mean gap, and the flanks' relative curvature. `flattened` is flattening · q.

        Between two half-widths the mean gap is taken as a parabola.
        """
        squares = self.half_widths**2
        slopes = np.maximum(np.diff(gaps) / np.diff(squares), 1e-12)
        best = (flattened[:, None] / (2 * slopes)).clip(squares[:-1], squares[1:])
        mean = gaps[:, :-1] + slopes * (best - squares[:-1])
        chosen = np.arange(len(gaps)), (mean - flattened[:, None] * np.log(best) / 2).argmin(axis=1)
        return np.sqrt(best[chosen]), mean[chosen], 4 * slopes[chosen]

    def _survey(self, pair: GearPair, positions: Floats, own: int) -> Floats:
        """Points from the tip of one flank downwards are projected onto the other."""
        slave, module = pair.profiles[own], pair.pinion.module
        top, foot = slave.arc(np.array([slave.tip_roll, slave.form_roll]))
        arcs = np.linspace(top, foot, SAMPLES)
        gaps, feet = _gaps(pair, positions, own, slave.roll_of_arc(arcs))
        means = []
        for half_width in self.half_widths / (arcs[0] - arcs[1]):
            reach = min(half_width, SAMPLES / 4) * (1 - np.cos(_ANGLES))
            weights = np.maximum(1 - np.abs(reach[:, None] - np.arange(reach[-1] + 1)), 0).mean(axis=0)
            starts = np.arange(SAMPLES - len(weights) + 1)[:, None]
            window = np.zeros((len(starts), SAMPLES))
            window[starts, starts + np.arange(len(weights))] = weights
            means.append(_least(gaps @ window.T, module)[0])
        place = _least(gaps, module)[1]
        index, rows = np.minimum(place.astype(int), SAMPLES - 2), np.arange(len(positions))
        foot = feet[rows, index] + (place - index) * (feet[rows, index + 1] - feet[rows, index])
        rolls = [slave.roll_of_arc(np.interp(place, np.arange(SAMPLES), arcs)), foot]
        return np.column_stack([*rolls[:: 1 - 2 * own], *np.maximum.accumulate(means)])


def slice_table(pair: GearPair) -> SliceTable:
    """Pairs with the same profiles share one."""
    key = pair.centre_distance, *(_shape(profile) for profile in pair.profiles)
    if key not in _TABLES:
        if len(_TABLES) >= MOST_TABLES:
            del _TABLES[next(iter(_TABLES))]
        _TABLES[key] = SliceTable(pair)
    return _TABLES[key]


def _shape(profile: Profile) -> tuple[Any, ...]:
    return *(getattr(profile, each.name) for each in fields(Involute)), *profile.modifications.values()


def _gaps(pair: GearPair, positions: Floats, own: int, rolls: Floats) -> tuple[Floats, Floats]:
    """By position and point of the slave: the gap, or a module off the mate's flank, and the mate's roll length."""
    slave, mate, module = pair.profiles[own], pair.profiles[1 - own], pair.pinion.module
    frames = np.exp(1j * np.array([pair.angles(position) for position in positions]).T[:, :, None])
    arms = frames[own] / frames[1 - own] * slave.flank(rolls)
    points = arms + (pair.centres[own] - pair.centres[1 - own]) / frames[1 - own]
    gaps, feet = mate.project(points)
    facing = (feet > lowest_roll(mate)) & (feet <= mate.tip_roll) & (gaps > -0.25 * module)
    feet = feet.clip(lowest_roll(mate), mate.tip_roll)
    if own == 0:  # off the line of action, the pinion's tip does not close the gap as fast as it turns
        gaps /= np.maximum(-cross(arms, 1j * points / (mate.base_radius + 1j * feet)) / slave.base_radius, 0.2)
    return np.where(facing, np.minimum(gaps, module), module), feet


def _least(values: Floats, wall: float) -> tuple[Floats, Floats]:
    """The least of each row and its place, from a parabola through three samples where they are all on the flank."""
    best = values.argmin(axis=1)
    inner, rows = best.clip(1, values.shape[1] - 2), np.arange(len(values))
    before, middle, after = (values[rows, inner + step] for step in (-1, 0, 1))
    bend = before + after - 2 * middle
    smooth = (best == inner) & (bend > 0) & (bend < 1e-4 * wall)
    shift = np.where(smooth, (before - after) / (2 * np.where(smooth, bend, 1)), 0)
    return values[rows, best] - shift**2 * bend / 2, best + shift
