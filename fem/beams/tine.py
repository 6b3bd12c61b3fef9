"""The tine of a rotary harrow: a blade that hangs from a rotor, under a soil force that turns round it."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import cos, radians, tan

import numpy as np

from fem.beams.frame import Frame
from fem.beams.parts import Beam, LineLoad, PointLoad, Spin, Support
from fem.beams.results import BeamState, FrameModes
from fem.beams.section import Rectangle
from fem.material import STEEL, Material
from meshes.arrays import Floats
from meshes.brief import brief
from meshes.checks import mm, require_between, require_count, require_positive


@brief
@dataclass(frozen=True, eq=False)
class TineStresses:
    """The tine at each of `directions` of the soil force: 0 is edgewise, against the rotation, and π/2 outwards."""

    directions: Floats
    states: tuple[BeamState, ...]

    @property
    def tresca(self) -> Floats:
        """The greatest anywhere, for each direction."""
        return np.array([state.tresca.max() for state in self.states])

    @property
    def stress_range(self) -> Floats:
        """Of the normal stress over the revolution, at each of the beam's stress points."""
        return np.asarray(np.ptp([state.normal_stress for state in self.states], axis=0))

    def fatigue_safety(self, endurance_limit: float, tensile_strength: float) -> float:
        """By Goodman's line, at the worst point. A compressive mean stress is not counted as a gain."""
        require_positive(endurance_limit=endurance_limit, tensile_strength=tensile_strength)
        amplitude = self.stress_range / 2
        mean = np.max([state.normal_stress for state in self.states], axis=0) - amplitude
        return float(1 / (amplitude / endurance_limit + mean.clip(0) / tensile_strength).max())


@dataclass(frozen=True)
class Tine:
    """Clamped at its top, `length` above its tip. Its width lies along the circle that it runs on.

    radius: of its outermost point from the rotor's axis, which is z. The tine is on +x and moves towards +y.
    lean: of its centre line from the vertical, positive with the tip inwards.
    """

    length: float
    width: float
    thickness: float
    radius: float
    material: Material = STEEL
    _: KW_ONLY
    tip_width: float | None = None
    lean: float = 0.0
    twist: float = 0.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, width=self.width, thickness=self.thickness, radius=self.radius)
        require_positive(tip_width=self.width if self.tip_width is None else self.tip_width)
        if not abs(self.lean) < radians(60) or self.length * abs(tan(self.lean)) > self.radius:
            raise ValueError("lean: must be under 60°, and must not take the tine across the rotor's axis")
        require_between("twist", self.twist, -np.pi, np.pi)

    @cached_property
    def frame(self) -> Frame:
        """The tine as one clamped beam."""
        inwards = self.length * tan(self.lean)
        top, tip = (self.radius + min(inwards, 0), 0, 0), (self.radius - max(inwards, 0), 0, -self.length)
        sections = [Rectangle(width, self.thickness) for width in (self.width, self.tip_width or self.width)]
        beam = Beam(
            [top, tip], sections[0], self.material, end_section=sections[1], width_direction=(0, 1, 0), twist=self.twist
        )
        return Frame([beam], [Support(top)])

    @property
    def edgewise_stiffness(self) -> float:
        """Against a force on the tip, N/m."""
        push = PointLoad(self.frame.beams[0].points[1], (0, 1, 0))
        return float(1 / self.frame.solve([push]).beams[0].motion[-1, 1])

    def stresses(self, force: float, depth: float, speed: float = 0.0, *, directions: int = 72) -> TineStresses:
        """The horizontal `force` is spread evenly over the `depth` in the soil. `speed` is the rotor's, rad/s.

        The force keeps its direction over the ground, so it goes once round the tine in each revolution.
        """
        self._check_load(force, depth)
        require_count("directions", directions, 4, 3600)
        angles, buried = 2 * np.pi * np.arange(directions) / directions, depth / cos(self.lean)
        start = max(self.frame.beams[0].length - buried, 0.0)
        loads = [LineLoad(force / buried * np.array([np.sin(each), -np.cos(each), 0]), start=start) for each in angles]
        return TineStresses(angles, tuple(self.frame.solve([load], spin=Spin(speed)).beams[0] for load in loads))

    def formula_stresses(self, force: float, depth: float) -> tuple[float, float]:
        """M / W at the clamp, edgewise and flatwise, with the force at half the depth."""
        self._check_load(force, depth)
        moment = force * (self.length - depth / 2)
        return 6 * moment / (self.thickness * self.width**2), 6 * moment / (self.width * self.thickness**2)

    def modes(self, count: int = 4, speed: float = 0.0) -> FrameModes:
        """The lowest `count`, with the rotor at `speed` (rad/s)."""
        return self.frame.modes(count, spin=Spin(speed))

    def _check_load(self, force: float, depth: float) -> None:
        require_positive(force=force, depth=depth)
        if not 1e-3 * self.length <= depth <= self.length:
            raise ValueError(
                f"depth: {mm(depth)} is beyond the tine's reach; give {mm(self.length / 1e3)} to {mm(self.length)}"
            )
