"""The parts of a gearbox. Every `at` is a z."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fem.material import Material
from meshes import Gear, GearPair
from meshes.arrays import Floats
from meshes.checks import require_positive

#: Gives the force (5) of a bearing and its slopes (5 × 5) at a motion: x, y, z and the tilts about x and y.
BearingLaw = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Segment:
    length: float
    diameter: float
    bore: float = 0.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, diameter=self.diameter)
        if not 0 <= self.bore < self.diameter:
            raise ValueError("bore: must be zero or more, and less than the diameter")


@dataclass(frozen=True)
class Disc:
    """A rigid body on one node."""

    name: str
    at: float
    mass: float = 0.0
    polar_inertia: float = 0.0
    diametral_inertia: float = 0.0

    @classmethod
    def blank(cls, name: str, at: float, gear: Gear, width: float, density: float) -> "Disc":
        """A gear, as a ring from where it is held to half the height of its teeth."""
        squares = np.array([(gear.tip_radius + gear.root_radius) / 2, gear.profile.held_radius]) ** 2
        mass = np.pi * density * width * np.ptp(squares)
        return cls(name, at, mass, mass * squares.sum() / 2, mass * (squares.sum() / 4 + width**2 / 12))


@dataclass(frozen=True, eq=False)
class Bearing:
    """`stiffness` and `damping` are those of the six freedoms. With a `law` the first is only typical.

    outer: the shaft that holds its outer ring, instead of the housing.
    thrust: the sign along z of the only thrust that it can take; zero if that is either or none.
    """

    name: str
    at: float
    stiffness: Floats
    damping: Floats
    outer: str | None = None
    law: BearingLaw | None = None
    thrust: int = 0


@dataclass(frozen=True, eq=False)
class OutsideForce:
    """`load` has the forces and moments of the six freedoms."""

    at: float
    load: Floats


@dataclass(frozen=True, eq=False)
class GearShaft:
    start: float
    segments: Sequence[Segment]
    material: Material
    discs: Sequence[Disc] = ()
    bearings: Sequence[Bearing] = ()
    forces: Sequence[OutsideForce] = ()

    @property
    def steps(self) -> Floats:
        """The z of each segment's start, and of the end."""
        return np.asarray(self.start + np.cumsum([0.0, *(each.length for each in self.segments)]))


@dataclass(frozen=True, eq=False)
class Coupling:
    """Springs and dampers of the six freedoms, halfway between its two ends. The shafts are coaxial."""

    name: str
    between: tuple[str, str]
    at: tuple[float, float]
    stiffness: Floats
    damping: Floats


@dataclass(frozen=True, eq=False)
class Stage:
    """The pinion's shaft comes first. The wheel's stands at `direction` from it, about z and from +x."""

    name: str
    pair: GearPair
    between: tuple[str, str]
    at: float
    direction: float
    gears: tuple[Disc, Disc]

    @property
    def ratio(self) -> tuple[int, int]:
        """The wheel's speed over the pinion's, as a fraction."""
        return -self.pair.pinion.teeth, self.pair.profiles[1].teeth


@dataclass(frozen=True, eq=False)
class GearboxParts:
    shafts: Mapping[str, GearShaft]
    stages: Sequence[Stage] = ()
    couplings: Sequence[Coupling] = ()
