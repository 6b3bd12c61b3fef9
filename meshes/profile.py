"""The exact curves of one side of a tooth.

The tooth points along +x from the gear's centre, and these curves bound its anticlockwise side,
which is the loaded one. The back side is their complex conjugate. A point of the flank is named
by its roll length: the involute's radius of curvature at that diameter.
"""

from __future__ import annotations

from math import cos, pi, sin, sqrt, tan
from typing import TYPE_CHECKING

import numpy as np

from meshes.arrays import Floats, Points

if TYPE_CHECKING:
    from meshes.gear import Gear


def involute(angle: float) -> float:
    return tan(angle) - angle


class Profile:
    """Involute flank, trochoid fillet and root of a gear's tooth."""

    def __init__(self, gear: Gear) -> None:
        self.gear = gear
        self.base_radius = gear.base_radius
        angle, module, rounding = gear.pressure_angle, gear.module, gear.cutter_radius
        self.base_angle = (pi / 2 + 2 * gear.shift * tan(angle)) / gear.teeth + involute(angle)
        self.tip_roll = self.roll_at(gear.tip_radius)

        # The centre of the cutter's rounding: below the rolling line, and off the cutter's centre line.
        self._depth = gear.pitch_radius - gear.root_radius - rounding
        sharp_half_width = module * (pi / 4 - gear.rack.dedendum * tan(angle))
        self._offset = max(sharp_half_width - rounding * (1 - sin(angle)) / cos(angle), 0.0)

        self._last_cut = pi / 2 - angle
        self.form_roll = gear.pitch_radius * sin(angle) - self._depth / sin(angle) - rounding
        self.undercut = self.form_roll < 0
        if self.undercut:
            self._last_cut = self._undercut_crossing()
            self.form_roll = self.roll_at(abs(self._trochoid(np.array(self._last_cut)).item()))

        trochoid_length = np.abs(np.diff(self._trochoid(np.linspace(0, self._last_cut, 50)))).sum()
        if trochoid_length < 0.01 * module:
            raise ValueError("rack.tip_radius: the cutter leaves a sharp corner at the root; give a larger radius")
        root_length = self._offset * gear.root_radius / gear.pitch_radius
        self._root_share = root_length / (root_length + trochoid_length)

    def roll_at(self, radius: float) -> float:
        return sqrt(max(radius**2 - self.base_radius**2, 0.0))

    def arc(self, roll: Floats) -> Floats:
        """Length along the involute from the base circle."""
        return roll**2 / (2 * self.base_radius)

    def roll_of_arc(self, arc: Floats) -> Floats:
        return np.sqrt(2 * self.base_radius * arc)

    def relief(self, roll: Floats) -> tuple[Floats, Floats]:
        """Material missing normal to the involute, and its slope against roll length."""
        if (relief := self.gear.tip_relief) is None:
            return np.zeros_like(roll), np.zeros_like(roll)
        start = self.roll_at(relief.start_diameter / 2)
        span = self.tip_roll - start
        share = np.maximum(roll - start, 0) / span
        if relief.shape == "linear":
            return relief.amount * share, np.where(share > 0, relief.amount / span, 0.0)
        return relief.amount * share**2, 2 * relief.amount / span * share

    def edges(self) -> list[float]:
        """Roll lengths at which the flank has a convex corner, where contact pressure is singular."""
        edges = [self.tip_roll, self.form_roll] if self.undercut else [self.tip_roll]
        relief = self.gear.tip_relief
        if relief is not None and relief.shape == "linear" and relief.amount > 0:
            edges.append(self.roll_at(relief.start_diameter / 2))
        return edges

    def flank(self, roll: Floats) -> Points:
        # Involutes of one base circle are parallel: turning a point by v / rb takes it v below the surface.
        tangency = self.base_angle - (roll + self.relief(roll)[0]) / self.base_radius
        return np.asarray(np.exp(1j * tangency) * (self.base_radius + 1j * roll))

    def normal(self, roll: Floats) -> Points:
        """Outward unit normal of the flank, tilted by the slope of the relief."""
        depth, slope = self.relief(roll)
        tilt = np.arctan2(slope, (1 + slope) * roll / self.base_radius)
        return np.asarray(1j * np.exp(1j * (self.base_angle - (roll + depth) / self.base_radius - tilt)))

    def project(self, points: Points) -> tuple[Floats, Floats]:
        """Each point's distance outside the flank, and the roll length of the foot of its normal."""
        roll = np.sqrt(np.maximum(np.abs(points) ** 2 - self.base_radius**2, 0))
        beyond_base = np.angle(points) - self.base_angle - np.arctan(roll / self.base_radius)
        distance = self.base_radius * beyond_base + roll
        distance = distance + self.relief(roll - distance)[0]
        return distance, roll - distance

    def fillet(self, share: Floats) -> Points:
        """The root and the fillet as one curve: from mid-gap at `share` 0 to the flank's foot at 1."""
        gear = self.gear
        cut = np.maximum(share - self._root_share, 0) / (1 - self._root_share) * self._last_cut
        still_to_go = np.maximum(1 - share / self._root_share, 0) if self._root_share > 0 else 0.0
        return np.asarray(self._trochoid(cut) * np.exp(1j * still_to_go * self._offset / gear.pitch_radius))

    def _trochoid(self, cut: Floats) -> Points:
        """The point cut by the rounding where its normal is at the angle `cut` to the rack's depth.

        That normal passes through the pitch point, which fixes how far the rack has rolled.
        """
        gear = self.gear
        point = gear.pitch_radius - (self._depth / np.cos(cut) + gear.cutter_radius) * np.exp(1j * cut)
        rolled = (self._offset - self._depth * np.tan(cut)) / gear.pitch_radius
        return np.asarray(point * np.exp(1j * (pi / gear.teeth - rolled)))

    def _undercut_crossing(self) -> float:
        """The angle of cut at which the trochoid comes out through the involute."""
        low, high = 0.0, self._last_cut
        for _ in range(6):
            cuts = np.linspace(low, high, 101)
            points = self._trochoid(cuts)
            pressure = np.arccos(np.minimum(self.base_radius / np.abs(points), 1))
            outside = (pressure > 0) & (np.angle(points) > self.base_angle - np.tan(pressure) + pressure)
            first = int(outside.argmax()) if outside.any() else 100
            low, high = cuts[max(first - 1, 0)], cuts[first]
        return high
