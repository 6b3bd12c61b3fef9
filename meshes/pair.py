"""Two gears in mesh.

The pinion's centre is the origin and the wheel's is on the +x axis. The pinion drives, turning
anticlockwise. A position is how far the reference tooth pair, teeth 0 of both gears, is past the
pitch point along the line of action, in base pitches.
"""

from dataclasses import dataclass
from functools import cached_property
from math import acos, cos, isclose, pi, tan

import numpy as np

from meshes.checks import mm, require_positive
from meshes.gear import Gear
from meshes.profile import Profile, involute

OVERLAP_ALLOWED = 0.001  # modules: published shifts and centre distances are rounded


@dataclass(frozen=True, init=False)
class GearPair:
    """A pinion driving a wheel. By default they sit where the flanks just close the backlash."""

    pinion: Gear
    wheel: Gear
    face_width: float
    centre_distance: float

    def __init__(self, pinion: Gear, wheel: Gear, face_width: float, centre_distance: float | None = None) -> None:
        object.__setattr__(self, "pinion", pinion)
        object.__setattr__(self, "wheel", wheel)
        object.__setattr__(self, "face_width", face_width)
        if not (isclose(pinion.module, wheel.module) and isclose(pinion.pressure_angle, wheel.pressure_angle)):
            raise ValueError("wheel: give it the pinion's module and pressure angle")
        distance = self._tight_distance if centre_distance is None else centre_distance
        object.__setattr__(self, "centre_distance", distance)
        require_positive(face_width=face_width, centre_distance=distance)
        self._check_jam()
        self._check_tips("pinion", pinion, "wheel", wheel)
        self._check_tips("wheel", wheel, "pinion", pinion)
        self._check_contact_ratio()

    @property
    def working_pressure_angle(self) -> float:
        return acos(self._base_radii / self.centre_distance)

    @property
    def backlash(self) -> float:
        """The whole gap at the back flanks, along the line of action."""
        return max(self._back_gap, 0.0)

    @cached_property
    def path_of_contact(self) -> tuple[float, float]:
        """The positions at which rigid, unrelieved teeth first and last touch."""
        pinion, wheel = Profile(self.pinion), Profile(self.wheel)
        pinion_roll, wheel_roll = self.roll_lengths(0.0)
        approach = min(wheel.tip_roll - wheel_roll, pinion_roll - pinion.form_roll)
        recess = min(pinion.tip_roll - pinion_roll, wheel_roll - wheel.form_roll)
        return -approach / self.pinion.base_pitch, recess / self.pinion.base_pitch

    @property
    def contact_ratio(self) -> float:
        first, last = self.path_of_contact
        return last - first

    def roll_lengths(self, position: float) -> tuple[float, float]:
        """Radii of curvature of the pinion's and the wheel's involute where they touch at `position`."""
        slope, travel = tan(self.working_pressure_angle), position * self.pinion.base_pitch
        return self.pinion.base_radius * slope + travel, self.wheel.base_radius * slope - travel

    def angles(self, position: float) -> tuple[float, float]:
        """Directions of the centre lines of teeth 0 of pinion and wheel, anticlockwise from +x."""
        pinion, wheel = self._pitch_point_angles
        return pinion + 2 * pi * position / self.pinion.teeth, wheel - 2 * pi * position / self.wheel.teeth

    @cached_property
    def _pitch_point_angles(self) -> tuple[float, float]:
        unrolled = involute(self.working_pressure_angle)
        return unrolled - Profile(self.pinion).base_angle, pi + unrolled - Profile(self.wheel).base_angle

    @property
    def _base_radii(self) -> float:
        return self.pinion.base_radius + self.wheel.base_radius

    @property
    def _tight_involute(self) -> float:
        """Involute of the working pressure angle at which there is no backlash."""
        pinion, wheel, angle = self.pinion, self.wheel, self.pinion.pressure_angle
        return involute(angle) + 2 * tan(angle) * (pinion.shift + wheel.shift) / (pinion.teeth + wheel.teeth)

    @property
    def _tight_distance(self) -> float:
        if (target := self._tight_involute) <= 0:
            raise ValueError("pinion.shift: the teeth are too thin to close the backlash; give more shift")
        # inv x > x³/3, so Newton's method starts above the root of a convex curve and descends to it.
        angle = min((3 * target) ** (1 / 3), 1.4)
        for _ in range(20):
            angle -= (involute(angle) - target) / tan(angle) ** 2
        return self._base_radii / cos(angle)

    @property
    def _back_gap(self) -> float:
        return 2 * self._base_radii * (involute(self.working_pressure_angle) - self._tight_involute)

    def _check_jam(self) -> None:
        if self.centre_distance <= self._base_radii or self._back_gap < -OVERLAP_ALLOWED * self.pinion.module:
            raise ValueError(
                f"centre_distance: the teeth jam at {mm(self.centre_distance)}; give at least "
                f"{mm(self._tight_distance)}, or less profile shift"
            )

    def _check_tips(self, name: str, gear: Gear, mate_name: str, mate: Gear) -> None:
        """Follow a tip corner of `gear` through the tooth gap of `mate`."""
        if gear.tip_radius + mate.root_radius > self.centre_distance:
            raise ValueError(
                f"{name}.tip_diameter: the tips strike the roots of the {mate_name}; give less than "
                f"{mm(2 * (self.centre_distance - mate.root_radius))}"
            )
        profile = Profile(gear)
        own_angle, mate_angle = self._pitch_point_angles[:: 1 if name == "pinion" else -1]
        # Seen with `gear` at the origin, so for the wheel the whole picture is turned by half a turn.
        flip = 0 if name == "pinion" else pi
        turn = np.linspace(-0.5, 0.5, 4001) * min(pi, 12 * pi / gear.teeth + 0.6)
        corner = profile.flank(np.array(profile.tip_roll)) * np.exp(1j * (own_angle + flip + turn))
        path = (corner - self.centre_distance) * np.exp(-1j * (mate_angle + flip - turn * gear.teeth / mate.teeth))
        path = path[np.abs(path) < mate.form_radius]
        fillet = Profile(mate).fillet(np.linspace(0, 1, 1000))
        depth = np.abs(path) * (np.interp(np.abs(path), np.abs(fillet), np.angle(fillet)) - np.angle(path))
        if depth.max(initial=0) > OVERLAP_ALLOWED * gear.module:
            raise ValueError(
                f"{name}.tip_diameter: the tips interfere with the fillets of the {mate_name} by "
                f"{mm(depth.max())}; give a smaller diameter, or the {mate_name} more shift"
            )

    def _check_contact_ratio(self) -> None:
        if self.contact_ratio >= 1:
            return
        if self.backlash > OVERLAP_ALLOWED * self.pinion.module:
            key, cure = "centre_distance", f"move the gears closer, down to {mm(self._tight_distance)}"
        elif self.pinion.undercut or self.wheel.undercut:
            key, cure = f"{'pinion' if self.pinion.undercut else 'wheel'}.shift", "shift away the undercut"
        else:
            key, cure = "pinion.tip_diameter", "give larger tip diameters or a larger addendum"
        raise ValueError(f"{key}: the contact ratio is {max(self.contact_ratio, 0):.3f}, under 1; {cure}")
