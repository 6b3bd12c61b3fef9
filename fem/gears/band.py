"""A window of equal pressure cells on one tooth pair, which zooms in on the band of contact."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from fem.gears.engagement import Engagement
from fem.gears.wheel import FlankLoad, Wheel
from fem.plane import half_plane
from meshes.arrays import Floats, Mask, cross, dot

Window = tuple[float, float]


class Band:
    """The cells of `window`, on the slave flank, with the pinion turned on by `deflection`.

    The flanks slide, so each cell's friction is the coefficient times its normal force. On both
    gears it points at the root in approach and at the tip in recess.

    Forces are per metre of the width in contact. `spreads` are that width over each gear's own.
    """

    def __init__(
        self,
        engagement: Engagement,
        wheels: tuple[Wheel, Wheel],
        spreads: Sequence[float],
        window: Window,
        cells: int,
        deflection: float,
        friction: float,
    ) -> None:
        self.engagement, self.wheels, self.window, self._spreads = engagement, wheels, window, spreads
        self.width = (window[1] - window[0]) / cells
        self.centres = window[0] + self.width * (np.arange(cells) + 0.5)
        self.contact_points = points = engagement.contact_points(self.centres, deflection)
        self.friction = friction * float(np.sign(round(engagement.position, 9)))
        #: The force on the pinion for each unit of normal force.
        self.traction = -points.normals * (1 + 1j * self.friction)
        base_radius = wheels[0].gear.base_radius
        self.closing = cross(points.points, points.normals) / base_radius
        self.arms = -cross(points.points, self.traction) / base_radius
        self.gaps = np.where(points.on_flank, points.gaps + self.closing * deflection, wheels[0].gear.module)

        self._arcs, self._pushes, self._probes, self.loads = [], [], [], []
        for wheel, rolls, frame, sign in zip(wheels, points.rolls, points.frames, (1, -1), strict=True):
            arcs = np.maximum(wheel.profile.arc(rolls), wheel.foot)
            self._arcs.append(arcs)
            self._pushes.append(sign / frame * self.traction)
            self._probes.append(wheel.expand(arcs, -sign / frame * points.normals))
            self.loads.append(wheel.expand(arcs, self._pushes[-1]) if self.friction else self._probes[-1])

    def compliance(self, loaded: "Band") -> Floats:
        """How these cells' gaps open under a unit line load on each cell of `loaded`."""
        total = self._local_compliance() if loaded is self else 0.0
        for gear, wheel in enumerate(self.wheels):
            smooth = wheel.compliance(self.engagement.teeth[gear], loaded.engagement.teeth[gear])
            total = total + self._spreads[gear] * self._probes[gear] @ smooth @ loaded.loads[gear].T
        return np.asarray(total)

    def flank_load(self, gear: int, forces: Floats) -> FlankLoad:
        loaded = forces > 0
        return FlankLoad(
            self.engagement.teeth[gear],
            self._arcs[gear][loaded],
            (self._spreads[gear] * self._pushes[gear] * forces)[loaded],
        )

    def sliding_power(self, forces: Floats, wheel_centre: float) -> float:
        """Power spent on friction when the pinion turns forwards at 1 rad/s."""
        points, ratio = self.contact_points.points, self.wheels[0].gear.teeth / self.wheels[1].profile.teeth
        sliding = 1j * (points + ratio * (points - wheel_centre))
        return float(-forces @ dot(self.traction + self.contact_points.normals, sliding))

    def on_edge(self, touching: Mask) -> bool:
        """Whether the band reaches a convex corner of either flank."""
        for profile, arcs in zip(self.engagement.profiles, self._arcs, strict=True):
            corners = profile.arc(np.array(profile.edges()))
            low, high = arcs[touching].min() - self.width, arcs[touching].max() + self.width
            if np.any((low < corners) & (corners < high)):
                return True
        return False

    def extent(self, cells: Mask) -> Window:
        """The stretch of the flank that those cells cover, which is empty if there are none."""
        centres = self.centres[cells]
        return (centres[0] - self.width / 2, centres[-1] + self.width / 2) if len(centres) else (0.0, 0.0)

    def within(self, window: Window) -> Mask:
        return (window[0] < self.centres) & (self.centres < window[1])

    def refocus(self, cells: Mask) -> Window | None:
        """A window that fits `cells` better, or None if they fill most of this one and do not spill out."""
        slave = self.wheels[self.engagement.slave]
        first, last = np.flatnonzero(cells)[[0, -1]]
        low, high = self.window
        spills_low, spills_high = (first == 0 and low > slave.foot, last == len(cells) - 1 and high < slave.top)
        if spills_low or spills_high:
            low, high = low - spills_low * (high - low) / 2, high + spills_high * (high - low) / 2
        elif last - first < 0.55 * len(cells):
            low, high = self.centres[first] - 1.5 * self.width, self.centres[last] + 1.5 * self.width
        else:
            return None
        return max(low, slave.foot), min(high, slave.top)

    def _local_compliance(self) -> Floats:
        slave, mate = (self.wheels[self.engagement.slave].solid, self.wheels[1 - self.engagement.slave].solid)
        logarithm, sign = _unit_kernels(len(self.centres))
        direct = half_plane.direct_compliance(slave) + half_plane.direct_compliance(mate)
        crossed = half_plane.crossed_compliance(slave) - half_plane.crossed_compliance(mate)
        # Within about a module of the band the load has not yet spread over a wider gear's face.
        unspread = sum(
            (1 - spread) * half_plane.direct_compliance(wheel.solid) * np.log(wheel.gear.module)
            for wheel, spread in zip(self.wheels, self._spreads, strict=True)
        )
        return np.asarray(self.friction * crossed * sign - direct * (logarithm + np.log(self.width)) + unspread)


@cache
def _unit_kernels(cells: int) -> tuple[Floats, Floats]:
    return half_plane.mean_logarithm(np.arange(cells + 1.0)), half_plane.mean_sign(cells)
