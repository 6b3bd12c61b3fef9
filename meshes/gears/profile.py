"""The exact curves of one side of a tooth, with the signs of `Involute`.

The tooth points along +x, and these curves bound its +y side, which is the loaded one. The back side
is their complex conjugate.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import hypot, radians

import numpy as np

from meshes.arrays import Floats, Points
from meshes.checks import mm
from meshes.gears.fillets import CircularFillet, Trochoid
from meshes.gears.involute import Involute

DEEPEST = 0.2  # modules, of a modification


class Modification(ABC):
    """A departure of all teeth from the involute."""

    @abstractmethod
    def depth(self, profile: "Profile", roll: Floats) -> tuple[Floats, Floats]:
        """The depth at these roll lengths, and its slope against them. :meta private:"""

    def corners(self, profile: "Profile") -> list[float]:
        """Roll lengths at which it leaves a convex corner. :meta private:"""
        return []

    def check(self, profile: "Profile") -> None:
        """Refuse one that does not suit the tooth. :meta private:"""
        depth = np.abs(self.depth(profile, np.linspace(profile.form_roll, profile.tip_roll, 200))[0]).max()
        if depth > DEEPEST * profile.module:
            raise ValueError(f"amount: {mm(depth)} is over a fifth of the module; check the unit, which is usually µm")


@dataclass(frozen=True, eq=False)
class Profile(Involute):
    """Flank, fillet and root of a gear's tooth. The `modifications` are named like the gear's arguments."""

    modifications: Mapping[str, Modification]

    @cached_property
    def nominal_fillet(self) -> CircularFillet | Trochoid:
        return Trochoid(self) if self.sense > 0 else CircularFillet(self)

    @property
    def form_roll(self) -> float:
        return self.nominal_fillet.form_roll

    @property
    def undercut(self) -> bool:
        return self.nominal_fillet.undercut

    @property
    def flank_diameters(self) -> list[float]:
        return sorted([2 * hypot(self.base_radius, self.form_roll), 2 * self.tip_radius])

    def relief(self, roll: Floats) -> tuple[Floats, Floats]:
        """Material missing normal to the involute, and its slope against roll length."""
        depth = slope = np.zeros_like(roll)
        for modification in self.modifications.values():
            more, steeper = modification.depth(self, roll)
            depth, slope = depth + more, slope + steeper
        return depth, slope

    def edges(self) -> list[float]:
        """Roll lengths at which the flank has a convex corner, where contact pressure is singular."""
        ends = [self.tip_roll, self.form_roll] if self.undercut else [self.tip_roll]
        return ends + [corner for each in self.modifications.values() for corner in each.corners(self)]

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
        return np.asarray(self.nominal_fillet.point(share) * np.exp(-1j * blend))

    def crack_mouth(self) -> float:
        """The share of the fillet at which its tangent is at 30° to the centre line, or else nearest to that."""
        shares = np.linspace(0, 0.95, 951)
        slope = np.angle(np.diff(self.fillet(shares)))
        return float(shares[np.abs(slope + radians(30)).argmin()])
