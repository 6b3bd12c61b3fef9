"""The geometry of one tooth pair near contact: gaps and normals from the exact profiles."""

from cmath import rect
from dataclasses import dataclass

import numpy as np

from meshes import GearPair
from meshes.arrays import Floats, Mask, Points
from meshes.gears.gear import spacing_deviation
from meshes.gears.profile import Profile


@dataclass(frozen=True, eq=False)
class ContactPoints:
    """Points of two flanks that face each other. Each tuple is (pinion, wheel).

    `points` and `normals` are in the pair's frame, and the normals point out of the pinion.
    `frames` turn a vector of each tooth's own frame into the pair's.
    """

    gaps: Floats
    rolls: tuple[Floats, Floats]
    points: Points
    normals: Points
    frames: tuple[complex, complex]
    on_flank: Mask


class Engagement:
    """Tooth pair `index`, counted in the direction of motion from the reference pair at `position`.

    Points are laid on the flank whose end is nearer, the slave, and projected onto the other, the master. So a
    tip corner is always among them, and presses along the normal of the flank that it meets.
    """

    def __init__(self, pair: GearPair, position: float, index: int) -> None:
        self.index, self.position = index, position + index
        self.teeth = (index, -index)
        self.profiles = pair.profiles
        self.angles = pair.angles(self.position)
        self.centres = pair.centres
        normal = 1j * rect(1, -pair.working_pressure_angle)
        #: How far errors of spacing bring the flanks together.
        self.spacing_deviation = spacing_deviation(pair.pinion, index, self.angles[0], normal)
        self.spacing_deviation += spacing_deviation(pair.wheel, -index, self.angles[1], -normal)
        self.slave = slave_at(pair, recess=self.position >= sum(pair.path_of_contact) / 2)

    def contact_points(self, arcs: Floats, deflection: float) -> ContactPoints:
        """Project places on the slave flank, with the pinion turned on by `deflection` / base radius."""
        own, other = self.slave, 1 - self.slave
        slave, mate = self.profiles[own], self.profiles[other]
        frames = (rect(1, self.angles[0] + deflection / self.profiles[0].base_radius), rect(1, self.angles[1]))
        rolls = slave.roll_of_arc(arcs)
        points = self.centres[own] + frames[own] * slave.flank(rolls)
        gaps, feet = mate.project((points - self.centres[other]) / frames[other])
        gaps = gaps - self.spacing_deviation
        lowest = lowest_roll(mate)
        on_flank = (feet > lowest) & (feet <= mate.tip_roll)
        feet = np.clip(feet, lowest, mate.tip_roll)
        normals = frames[other] * mate.normal(feet)
        if own == 0:
            return ContactPoints(gaps, (rolls, feet), points, -normals, frames, on_flank)
        return ContactPoints(gaps, (feet, rolls), points, normals, frames, on_flank)


def slave_at(pair: GearPair, recess: bool) -> int:
    """The gear whose flank ends first, in the second half of the path of contact or in the first."""
    leaving = 0 if recess else 1  # the gear whose tip is the nearer
    roll = pair.roll_lengths(pair.path_of_contact[int(recess)])[leaving]
    ends_at_tip = roll > pair.profiles[leaving].tip_roll - 1e-9 * pair.pinion.module
    return leaving if ends_at_tip or not pair.profiles[1 - leaving].undercut else 1 - leaving


def lowest_roll(profile: Profile) -> float:
    """A fillet that is not undercut leaves the involute tangentially, so a tip may bear just below it."""
    return profile.form_roll - (0 if profile.undercut else 0.2 * min(abs(profile.form_roll), 5 * profile.module))
