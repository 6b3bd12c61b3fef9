"""The dimensions of a gear's transverse section, and the involute that they define.

For an internal gear the teeth, the base radius and the roll lengths are negative, as in ISO 21771. Its tooth
then lies at negative x, still pointing along +x, and the same formulas serve both kinds.
"""

from dataclasses import dataclass
from functools import cached_property
from math import atan, cos, pi, sqrt, tan

import numpy as np

from meshes.arrays import Floats, Points


def involute(angle: float) -> float:
    return tan(angle) - angle


def transverse_angle(pressure_angle: float, helix_angle: float) -> float:
    return atan(tan(pressure_angle) / cos(helix_angle)) if helix_angle else pressure_angle


@dataclass(frozen=True, eq=False)
class Involute:
    """A point of it is named by its roll length: the radius of curvature at that diameter.

    `module`, `pressure_angle` and the cutter are those of the normal section, and `shift` and `dedendum` are in
    its modules. The four radii are positive; the gear is held at `held_radius`.
    """

    teeth: int
    module: float
    pressure_angle: float
    shift: float
    dedendum: float
    cutter_radius: float
    root_radius: float
    tip_radius: float
    held_radius: float
    helix_angle: float

    @cached_property
    def transverse_angle(self) -> float:
        return transverse_angle(self.pressure_angle, self.helix_angle)

    @cached_property
    def pitch_radius(self) -> float:
        return self.teeth * self.module / 2 / cos(self.helix_angle)

    @cached_property
    def sense(self) -> int:
        return 1 if self.teeth > 0 else -1

    @cached_property
    def base_radius(self) -> float:
        return self.pitch_radius * cos(self.transverse_angle)

    @cached_property
    def base_angle(self) -> float:
        """Half the tooth's angular thickness at the base circle."""
        return (pi / 2 + 2 * self.shift * tan(self.pressure_angle)) / self.teeth + involute(self.transverse_angle)

    @cached_property
    def tip_roll(self) -> float:
        return self.roll_at(self.tip_radius)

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

    def involute(self, roll: Floats) -> Points:
        return np.asarray(np.exp(1j * (self.base_angle - roll / self.base_radius)) * (self.base_radius + 1j * roll))
