"""The parts of a driveline. All angles share one sense, so gears in external mesh turn with opposite signs."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import isclose

import numpy as np

from multibody.checks import Floats, require_finite, require_not_negative, require_positive
from multibody.driveline.force_table import ForceTable

HIGHEST_ORDER = 200


@dataclass(frozen=True)
class Harmonic:
    """The term amplitude × cos(2π × order × position + phase), with the position in mesh cycles."""

    order: int
    amplitude: float
    phase: float = 0.0

    def __post_init__(self) -> None:
        if self.order not in range(1, HIGHEST_ORDER + 1):
            raise ValueError(f"order: give a whole number from 1 to {HIGHEST_ORDER}")
        require_finite(amplitude=self.amplitude, phase=self.phase)


def harmonic_sum(harmonics: Sequence[Harmonic], positions: Floats) -> Floats:
    terms = [each.amplitude * np.cos(2 * np.pi * each.order * positions + each.phase) for each in harmonics]
    return np.asarray(np.sum([np.zeros_like(positions), *terms], axis=0))


@dataclass(frozen=True)
class Shaft:
    """A torsional spring, N·m/rad, and its damper. Its torque is positive when the first end leads."""

    between: tuple[str, str]
    stiffness: float
    _: KW_ONLY
    damping_ratio: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        _name_link(self)
        require_positive(stiffness=self.stiffness)
        require_not_negative(damping_ratio=self.damping_ratio)


@dataclass(frozen=True)
class GearMesh:
    """A gear mesh, which deflects along its line of action by u = r1 θ1 + r2 θ2 - e.

    stiffness: N/m, or a `ForceTable`; None makes the mesh rigid.
    base_radii: needed unless the mesh is rigid, when `teeth` or `ratio` (first speed over second) will do.
    teeth: with them the mesh frequency follows from the speed. They fix the ratio, to which the
        second base radius is trimmed.
    internal: one gear is a ring, so both turn the same way and r2 changes sign.
    backlash: the whole gap, m. The flanks that the static load presses together touch at u = 0, and
        the others at u = -backlash. With None the mesh is a spring that can also pull, unless it has
        a force table, which then has no gap.
    position: where the mesh is in its cycle at the start.
    """

    between: tuple[str, str]
    _: KW_ONLY
    stiffness: float | ForceTable | None = None
    base_radii: tuple[float, float] | None = None
    teeth: tuple[int, int] | None = None
    ratio: float | None = None
    internal: bool = False
    stiffness_harmonics: Sequence[Harmonic] = ()
    error_harmonics: Sequence[Harmonic] = ()
    damping_ratio: float = 0.0
    backlash: float | None = None
    position: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        _name_link(self)
        require_not_negative(damping_ratio=self.damping_ratio, backlash=self.backlash or 0)
        require_finite(position=self.position)
        self._check_ratio()
        if self.stiffness is None:
            for key in ("stiffness_harmonics", "error_harmonics", "damping_ratio", "backlash"):
                if getattr(self, key):
                    raise ValueError(f"{key}: has no effect on a rigid mesh; give the mesh a stiffness")
        elif self.base_radii is None:
            raise ValueError("base_radii: an elastic mesh needs them, to turn its force into torque")
        elif isinstance(self.stiffness, ForceTable):
            if self.stiffness_harmonics:
                raise ValueError("stiffness_harmonics: the force table already holds the variation; remove them")
        else:
            require_positive(stiffness=self.stiffness)
            if harmonic_sum(self.stiffness_harmonics, np.arange(4096) / 4096).min() <= -self.stiffness:
                raise ValueError("stiffness_harmonics: they take the stiffness below zero; lower the amplitudes")

    def _check_ratio(self) -> None:
        ratios = {}
        for key in ("teeth", "base_radii"):
            if (sizes := getattr(self, key)) is not None:
                require_positive(**{key: sizes})
                ratios[key] = sizes[1] / sizes[0]
        if self.ratio is not None:
            require_positive(ratio=self.ratio)
            ratios["ratio"] = self.ratio
        if not ratios:
            raise ValueError("ratio: give the mesh teeth, base_radii or a ratio")
        first, *others = ratios
        for key in others:
            if not isclose(ratios[key], ratios[first], rel_tol=0.01):
                raise ValueError(
                    f"{key}: the speed ratio is {ratios[key]:.5g} by this and {ratios[first]:.5g} by {first}; "
                    "make them agree"
                )


@dataclass(frozen=True)
class Load:
    """A steady torque that enters at the inertia `source` and is balanced at `sink`."""

    torque: float
    source: str
    sink: str

    def __post_init__(self) -> None:
        require_finite(torque=self.torque)
        if self.source == self.sink:
            raise ValueError("sink: the torque must leave at another inertia than it enters")


@dataclass(frozen=True)
class Preload:
    """A closed loop wound up until the first gear of `mesh` carries `torque`."""

    mesh: str
    torque: float

    def __post_init__(self) -> None:
        require_finite(torque=self.torque)


Link = Shaft | GearMesh


def arms(link: Link) -> dict[str, float]:
    """The link's deflection per radian of each inertia. A rigid mesh without radii has a first arm of 1."""
    first, second = link.between
    if isinstance(link, Shaft):
        return {first: 1.0, second: -1.0}
    sizes = link.teeth or link.base_radii or (1.0, link.ratio or 1.0)
    radius = link.base_radii[0] if link.base_radii else 1.0
    return {first: radius, second: radius * sizes[1] / sizes[0] * (-1 if link.internal else 1)}


def _name_link(link: Link) -> None:
    if len(link.between) != 2 or link.between[0] == link.between[1]:
        raise ValueError("between: name two different inertias")
    if not link.name:
        object.__setattr__(link, "name", "-".join(link.between))
