"""The parts of a driveline. All angles share one sense, so gears in external mesh turn with opposite signs."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import isclose, pi
from typing import Self

import numpy as np

from multibody.checks import Floats, require_count, require_finite, require_not_negative, require_positive
from multibody.vibration.force_table import ForceTable

HIGHEST_ORDER = 200
MOST_ELEMENTS = 500


@dataclass(frozen=True)
class Harmonic:
    """The term amplitude × cos(2π × order × position + phase), with the position in mesh cycles."""

    order: int
    amplitude: float
    phase: float = 0.0

    def __post_init__(self) -> None:
        require_count("order", self.order, 1, HIGHEST_ORDER)
        require_finite(amplitude=self.amplitude, phase=self.phase)


def harmonic_sum(harmonics: Sequence[Harmonic], positions: Floats) -> Floats:
    terms = [each.amplitude * np.cos(2 * np.pi * each.order * positions + each.phase) for each in harmonics]
    return np.asarray(np.sum([np.zeros_like(positions), *terms], axis=0))


def periodic(samples: float | Floats, positions: Floats) -> Floats:
    """A constant, or the straight lines through evenly spaced samples of one cycle."""
    values = np.append(samples, np.ravel(samples)[0])
    return np.asarray(np.interp(positions - np.floor(positions), np.linspace(0, 1, len(values)), values))


@dataclass(frozen=True)
class Shaft:
    """A torsional spring, N·m/rad. Its torque is positive when the first end leads.

    damping: N·m·s/rad, on top of what `damping_ratio` gives.
    inertia: its own, kg·m², spread evenly over `elements` finite elements.
    """

    between: tuple[str, str]
    stiffness: float
    _: KW_ONLY
    damping_ratio: float = 0.0
    damping: float = 0.0
    inertia: float = 0.0
    elements: int = 1
    name: str = ""

    def __post_init__(self) -> None:
        _name_link(self)
        require_positive(stiffness=self.stiffness)
        require_not_negative(damping_ratio=self.damping_ratio, damping=self.damping, inertia=self.inertia)
        require_count("elements", self.elements, 1, MOST_ELEMENTS)

    @classmethod
    def from_dimensions(
        cls,
        between: tuple[str, str],
        *,
        length: float,
        diameter: float,
        shear_modulus: float,
        density: float,
        bore: float = 0.0,
        elements: int = 20,
        damping_ratio: float = 0.0,
        damping: float = 0.0,
        name: str = "",
    ) -> Self:
        """A round bar or tube. With 20 elements its first four modes are within 2 % of the exact ones."""
        require_positive(length=length, diameter=diameter, shear_modulus=shear_modulus)
        require_not_negative(density=density, bore=bore)
        if bore >= diameter:
            raise ValueError("bore: must be less than the diameter")
        polar = pi * (diameter**4 - bore**4) / 32
        return cls(
            between,
            shear_modulus * polar / length,
            inertia=density * polar * length,
            elements=elements,
            damping_ratio=damping_ratio,
            damping=damping,
            name=name,
        )


@dataclass(frozen=True, eq=False)
class GearMesh:
    """A gear mesh, which deflects along its line of action by u = r1 θ1 + r2 θ2 - e.

    stiffness: N/m: a constant, evenly spaced samples of one cycle, or a `ForceTable`. None is rigid.
    error: e in metres, as evenly spaced samples of one cycle. The harmonics add to these two.
    base_radii: needed unless the mesh is rigid, when `teeth` or `ratio` (first speed over second) will do.
    teeth: with them the mesh frequency follows from the speed. They fix the ratio, to which the
        second base radius is trimmed.
    internal: one gear is a ring, so both turn the same way and r2 changes sign.
    carrier: the inertia on which the gears' axes ride. The angles are then those past it.
    backlash: the whole gap, m. The flanks that the static load presses together touch at u = 0, and
        the others at u = -backlash. With None the mesh is a spring that can also pull, unless it has
        a force table, which then has no gap.
    position: where the mesh is in its cycle at the start.
    """

    between: tuple[str, str]
    _: KW_ONLY
    stiffness: float | Floats | ForceTable | None = None
    error: float | Floats = 0.0
    base_radii: tuple[float, float] | None = None
    teeth: tuple[int, int] | None = None
    ratio: float | None = None
    internal: bool = False
    carrier: str | None = None
    stiffness_harmonics: Sequence[Harmonic] = ()
    error_harmonics: Sequence[Harmonic] = ()
    damping_ratio: float = 0.0
    backlash: float | None = None
    position: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        _name_link(self)
        require_not_negative(damping_ratio=self.damping_ratio, backlash=self.backlash or 0)
        require_finite(position=self.position, error=self.error)
        self._check_ratio()
        if self.carrier in tuple(self.between):
            raise ValueError("carrier: must be another inertia than the two gears")
        if self.stiffness is None:
            for key in ("error", "stiffness_harmonics", "error_harmonics", "damping_ratio", "backlash"):
                if np.any(getattr(self, key)):
                    raise ValueError(f"{key}: has no effect on a rigid mesh; give the mesh a stiffness")
        elif self.base_radii is None:
            raise ValueError("base_radii: an elastic mesh needs them, to turn its force into torque")
        elif isinstance(self.stiffness, ForceTable):
            if self.stiffness_harmonics:
                raise ValueError("stiffness_harmonics: the force table already holds the variation; remove them")
            table = self.stiffness.deflections
            if (needed := -2 * table[:, 0].min()) > (self.backlash or 0) + 0.04 * np.ptp(table.mean(axis=0)):
                raise ValueError(
                    f"backlash: teeth with this much excess material would jam; give at least {needed * 1e6:.3g} µm"
                )
        else:
            require_positive(stiffness=self.stiffness)
            positions = np.arange(4096) / 4096
            if (periodic(self.stiffness, positions) + harmonic_sum(self.stiffness_harmonics, positions)).min() <= 0:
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
class Ground:
    """A spring (N·m/rad) and a damper (N·m·s/rad) on an inertia's vibration about its mean rotation."""

    at: str
    _: KW_ONLY
    stiffness: float = 0.0
    damping: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        require_not_negative(stiffness=self.stiffness, damping=self.damping)
        if not self.name:
            object.__setattr__(self, "name", default_name(self))


@dataclass(frozen=True)
class Hold:
    """An inertia fixed to the frame."""

    at: str
    stiffness: None = None

    @property
    def name(self) -> str:
        return f"{self.at}-held"


Link = Shaft | GearMesh | Ground | Hold


def arms(link: Link) -> dict[str, float]:
    """The link's deflection per radian of each inertia. A rigid mesh without radii has a first arm of 1."""
    if isinstance(link, Ground | Hold):
        return {link.at: 1.0}
    first, second = link.between
    if isinstance(link, Shaft):
        return {first: 1.0, second: -1.0}
    sizes = link.teeth or link.base_radii or (1.0, link.ratio or 1.0)
    radius = link.base_radii[0] if link.base_radii else 1.0
    other = radius * sizes[1] / sizes[0] * (-1 if link.internal else 1)
    return {first: radius, second: other} | ({link.carrier: -radius - other} if link.carrier else {})


def default_name(link: Shaft | GearMesh | Ground) -> str:
    return f"{link.at}-ground" if isinstance(link, Ground) else "-".join(link.between)


def _name_link(link: Shaft | GearMesh) -> None:
    if len(link.between) != 2 or link.between[0] == link.between[1]:
        raise ValueError("between: name two different inertias")
    if not link.name:
        object.__setattr__(link, "name", default_name(link))
