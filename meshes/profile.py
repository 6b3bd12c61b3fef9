"""The exact curves of one side of a tooth.

The tooth points along +x, and these curves bound its +y side, which is the loaded one. The back side
is their complex conjugate. A point of the flank is named by its roll length: the involute's radius of
curvature at that diameter.

For an internal gear the teeth, the radii and the roll lengths are negative, as in ISO 21771. Its tooth
then lies at negative x, still pointing along +x, and the same formulas serve both kinds.
"""

from __future__ import annotations

from math import cos, hypot, pi, radians, sqrt, tan
from typing import TYPE_CHECKING

import numpy as np

from meshes.arrays import Floats, Points
from meshes.fillets import CircularFillet, Trochoid

if TYPE_CHECKING:
    from meshes.gear import Gear


def involute(angle: float) -> float:
    return tan(angle) - angle


class Profile:
    """Flank, fillet and root of a gear's tooth."""

    def __init__(self, gear: Gear) -> None:
        self.gear, self.sense = gear, -1 if gear.internal else 1
        self.teeth, self.base_radius = self.sense * gear.teeth, self.sense * gear.base_radius
        angle = gear.pressure_angle
        self.base_angle = (pi / 2 + 2 * gear.shift * tan(angle)) / self.teeth + involute(angle)
        self.tip_roll = self.roll_at(gear.tip_radius)
        self._fillet = CircularFillet(self) if gear.internal else Trochoid(self)
        self.form_roll, self.undercut = self._fillet.form_roll, self._fillet.undercut

    @property
    def flank_diameters(self) -> list[float]:
        return sorted([2 * hypot(self.base_radius, self.form_roll), 2 * self.gear.tip_radius])

    def roll_at(self, radius: float) -> float:
        return self.sense * sqrt(max(radius**2 - self.base_radius**2, 0.0))

    def arc(self, roll: Floats) -> Floats:
        """Length along the involute from the base circle. It rises towards the tip."""
        return roll**2 / (2 * self.base_radius)

    def roll_of_arc(self, arc: Floats) -> Floats:
        return self.sense * np.sqrt(2 * self.base_radius * arc)

    def half_angle(self, points: Points) -> Floats:
        """The angle of points from the tooth's centre line, positive on the loaded side."""
        return np.asarray(self.sense * np.angle(self.sense * points))

    def relief(self, roll: Floats) -> tuple[Floats, Floats]:
        """Material missing normal to the involute, and its slope against roll length."""
        depth = slope = np.zeros_like(roll)
        for modification in self.gear._modifications.values():
            more, steeper = modification._depth(self, roll)
            depth, slope = depth + more, slope + steeper
        return depth, slope

    def edges(self) -> list[float]:
        """Roll lengths at which the flank has a convex corner, where contact pressure is singular."""
        ends = [self.tip_roll, self.form_roll] if self.undercut else [self.tip_roll]
        return ends + [corner for each in self.gear._modifications.values() for corner in each._corners(self)]

    def involute(self, roll: Floats) -> Points:
        return np.asarray(np.exp(1j * (self.base_angle - roll / self.base_radius)) * (self.base_radius + 1j * roll))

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
        roll = self.sense * np.sqrt(np.maximum(np.abs(points) ** 2 - self.base_radius**2, 0))
        beyond_base = np.angle(self.sense * points) - self.base_angle - np.arctan(roll / self.base_radius)
        distance = self.base_radius * beyond_base + roll
        distance = distance + self.relief(roll - distance)[0]
        return distance, roll - distance

    def fillet(self, share: Floats) -> Points:
        """The root and the fillet as one curve: from mid-gap at `share` 0 to the flank's foot at 1."""
        blend = self.relief(np.array(self.form_roll))[0] / self.base_radius * share**4
        return np.asarray(self._fillet.point(share) * np.exp(-1j * blend))

    def crack_mouth(self) -> float:
        """The share of the fillet at which its tangent is at 30° to the centre line, or else nearest to that."""
        shares = np.linspace(0, 0.95, 951)
        slope = np.angle(np.diff(self.fillet(shares)))
        return float(shares[np.abs(slope + radians(30)).argmin()])

    def proud(self, tooth: int, tooth_angle: float, normal: complex) -> float:
        """How far a tooth's loaded flank stands out along its normal, by pitch error and runout.

        The tooth points along `tooth_angle`, in the frame in which `normal` is given.
        """
        gear = self.gear
        proud = gear.pitch_errors[tooth % gear.teeth] * cos(gear.pressure_angle) if gear.pitch_errors else 0.0
        if gear.runout:
            high = tooth_angle + 2 * pi * (gear.runout.high_tooth - tooth) / self.teeth
            proud += gear.runout.amount / 2 * cos(high - np.angle(normal))
        return proud
