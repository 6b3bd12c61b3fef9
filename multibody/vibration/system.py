"""What the stepper works on: a linear system that vibrates about its static state, and the forces that drive it.

    M q'' + (C + f G) q' + K q = Σ forcings - Σ meshes' rows × (their force, less its linear part)

f is the frequency of the reference, in Hz: the mesh or the shaft by whose cycles speed and position are counted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Protocol

import numpy as np

from multibody.checks import Floats
from multibody.vibration.mesh_law import LEAST_STEPS, MeshLaw

STEP_ANGLE = 0.12  # through which a mesh's own vibration may turn in one time step
ORDERS = 4  # of each mesh, at which the bearings are watched
RIGID = 1e-11  # a mode whose strain energy cancels to this share of its terms has none


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshRow:
    """A gear mesh whose drive flanks are pressed together by `static_deflection` + `row` · q, in metres.

    stiffness, damping: of its linear part, which K and C hold too.
    frequency_ratio: its cycles in one of the reference; zero if its law does not vary.
    position: where it is in its cycle at the start.
    """

    name: str
    row: Floats
    law: MeshLaw
    static_force: float
    static_deflection: float
    stiffness: float
    damping: float
    frequency_ratio: Fraction
    position: float = 0.0


@dataclass(frozen=True, eq=False)
class Forcing:
    """The forces `row` × amplitude × cos(2π × frequency_ratio × the reference's position + phase)."""

    row: Floats
    amplitude: float
    frequency_ratio: Fraction
    phase: float = 0.0


@dataclass(frozen=True, eq=False)
class LinearForce:
    """The force or torque in each stretch of a linear part is `static` + `rows` · q."""

    name: str
    static: float
    rows: Floats


@dataclass(frozen=True, eq=False)
class BearingForce:
    """The force on a bearing along x, y and z is `static` + `stiffness` · q + `damping` · dq/dt."""

    name: str
    static: Floats
    stiffness: Floats
    damping: Floats


@dataclass(frozen=True, eq=False)
class LinearSystem:
    """M must be positive definite. With `watches_mesh` the first mesh is the reference, whose Kv is reported.

    `shafts`, `bearings` and `plain_meshes`, which are constant springs, are only watched.
    """

    mass: Floats
    damping: Floats
    stiffness: Floats
    _: KW_ONLY
    gyroscopic: Floats | None = None
    meshes: Sequence[MeshRow] = ()
    forcings: Sequence[Forcing] = ()
    shafts: Sequence[LinearForce] = ()
    plain_meshes: Sequence[LinearForce] = ()
    watches_mesh: bool = False
    bearings: Sequence[BearingForce] = ()

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        """Undamped and at rest: circular frequencies, rising, and mass-normalised shapes (freedoms, modes)."""
        scaled = np.linalg.inv(np.linalg.cholesky(self.mass)).T
        squares, vectors = np.linalg.eigh(scaled.T @ self.stiffness @ scaled)
        shapes = scaled @ vectors
        terms = (np.abs(shapes) * (np.abs(self.stiffness) @ np.abs(shapes))).sum(axis=0)
        return np.sqrt(np.where(squares > RIGID * terms, squares, 0.0)), shapes

    @cached_property
    def inputs(self) -> Sequence[MeshRow | Forcing]:
        """The meshes and then the forcings. The compiled loop needs one at least."""
        return [*self.meshes, *self.forcings] or [Forcing(np.zeros(len(self.mass)), 0.0, Fraction(0))]

    @property
    def repeats(self) -> list[Fraction]:
        """How often each input repeats itself in one cycle of the reference."""
        return [
            each.frequency_ratio / (each.law.table.cycles if isinstance(each, MeshRow) else 1) for each in self.inputs
        ]

    @property
    def period(self) -> int:
        """Cycles of the reference after which all the inputs repeat together."""
        return lcm(*(ratio.denominator for ratio in self.repeats))

    @cached_property
    def steps(self) -> float:
        """The time steps that follow every input through one cycle of the reference."""
        own = [
            float(each.frequency_ratio) * (each.law.steps if isinstance(each, MeshRow) else LEAST_STEPS)
            for each in self.inputs
        ]
        return float(max(LEAST_STEPS, *own))

    @cached_property
    def longest_step(self) -> float:
        """That follows the vibration of the meshes themselves, s. The modes see to a constant spring exactly."""
        rates = [1e-30]
        for number, mesh in enumerate(self.meshes):
            if mesh.law.varies or mesh.law.gap is not None or (self.watches_mesh and not number):
                mobility = ((mesh.row @ self.modes[1]) ** 2).sum()
                rates += [np.sqrt(mesh.law.stiffness(mesh.static_force).max() * mobility), 2 * mesh.damping * mobility]
        return STEP_ANGLE / float(max(rates))

    @property
    def mesh_orders(self) -> dict[tuple[str, int], float]:
        """The first harmonics of each mesh that varies, in cycles for each one of the reference."""
        varying = [mesh for mesh in self.meshes if mesh.frequency_ratio]
        return {(mesh.name, n): float(n * mesh.frequency_ratio) for mesh in varying for n in range(1, ORDERS + 1)}

    def linearised(self) -> "LinearSystem":
        """Only the small vibrations about the static state, with nothing to force them."""
        meshes = [
            replace(mesh, law=mesh.law.linearised(mesh.static_force), static_force=0.0, static_deflection=0.0)
            for mesh in self.meshes
        ]
        return replace(self, meshes=meshes, forcings=())

    def require_load(self) -> None:
        if self.watches_mesh and self.meshes[0].static_force == 0:
            raise ValueError(
                f"reference: {self.meshes[0].name!r} carries no steady force, so it has no Kv; "
                "give the driveline a load or a preload that passes through it"
            )


class RotatingSystem(Protocol):
    """A machine as a linear system. `angles` has the row of each named inertia's angle.

    `highest_frequency` is that of the fastest vibration worth recording, Hz.
    """

    linear: LinearSystem
    highest_frequency: float

    @property
    def angles(self) -> Mapping[str, Floats]: ...

    def first_gear(self, mesh: str) -> str:
        """The name of that inertia."""

    def disturbed(self, angles: Mapping[str, float], speeds: Mapping[str, float]) -> tuple[Floats, Floats]:
        """The freedoms and their rates: at rest at the meshes' starting positions, plus these."""
