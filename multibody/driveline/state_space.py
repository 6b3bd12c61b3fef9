"""A driveline's vibration as uncoupled first-order modes, driven by a few forces.

The state z holds the deviation from the static state and the mean rotation, in damped modes scaled so
that |z|² is of the order of the energy of vibration. Of each conjugate pair one mode is kept:

    dz/dt = roots · z + inputs · g

g holds each active mesh's force, less its static force and that of its mean spring and damper, and
then the torque of each excitation.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm

import numpy as np
from numpy.typing import NDArray

from multibody.checks import Floats, require_known
from multibody.driveline.elements import GearMesh
from multibody.driveline.force_table import at_force
from multibody.driveline.loads import Excitation
from multibody.driveline.mesh_law import LEAST_STEPS
from multibody.driveline.model import Driveline

Complexes = NDArray[np.complex128]

# The angle through which a mesh's own vibration may turn in one time step.
STEP_ANGLE = 0.12


@dataclass(frozen=True, eq=False)
class Probes:
    """Linear outputs, one a row: Re(modal · z) + direct · g."""

    modal: Complexes
    direct: Floats

    def __add__(self, other: "Probes") -> "Probes":
        return Probes(np.vstack([self.modal, other.modal]), np.vstack([self.direct, other.direct]))


class StateSpace:
    """Speeds are given as the frequency of `reference`: a mesh's cycles, or an inertia's turns.

    The active meshes are the reference, first, if it is an elastic one, and all that vary or have backlash.
    Each is turned so that its static force is positive. With `complete` every elastic mesh is active, and
    the state holds the speed of the rigid-body modes even where nothing depends on it. With `linearised` there
    are only the small vibrations about the static state, and nothing to force them.
    """

    def __init__(
        self, driveline: Driveline, reference: str, *, complete: bool = False, linearised: bool = False
    ) -> None:
        self.model = model = driveline._linear
        by_name = {mesh.name: mesh for mesh in driveline.meshes}
        require_known("reference", "mesh or inertia", reference, [*by_name, *driveline.inertias])
        self.reference = by_name.get(reference, reference)
        first = [index for index in model.laws if model.links[index] is self.reference]
        self.watches_mesh = bool(first)
        needed = first + [i for i, law in model.laws.items() if i not in first and (law.varies or law.gap is not None)]
        self.active = needed + [index for index in model.laws if complete and index not in needed]
        self.meshes = [link for index in self.active if isinstance(link := model.links[index], GearMesh)]
        self.laws = [model.laws[index] for index in self.active]
        self.signs = np.where(model.static_forces[self.active] < 0, -1.0, 1.0)
        self.static_forces = np.abs(model.static_forces[self.active])
        if linearised:
            self.laws = [law.linearised(force) for law, force in zip(self.laws, self.static_forces, strict=True)]
            self.static_forces = 0 * self.static_forces
        self.arms = self.signs[:, None] * model.arms[self.active]
        # The compiled loop needs one input at least.
        silent = [] if self.active else [Excitation(self._turning_reference, 1, 0.0)]
        self.excitations = silent if linearised else list(driveline.excitations) or silent
        excited = np.eye(len(model.names))[[model.names.index(each.at) for each in self.excitations]]
        self._torques = np.vstack([-self.arms, excited])  # on the nodes, for each unit of g
        names = [mesh.name for mesh in self.meshes] + [each.at for each in self.excitations]
        for name, row in zip(names, self._torques, strict=True):
            if not model.has_mass(row) and (name in names[: len(needed)] or name in driveline.inertias):
                raise ValueError(f"reference: the force of {name!r} acts where there is no inertia; give that some")

        #: The cycles of each input in one of the reference.
        self.frequency_ratios = [
            self._mesh_ratio(mesh) if law.varies else Fraction(0)
            for mesh, law in zip(self.meshes, self.laws, strict=True)
        ] + [self._ratio(each.at, each.order) if each.amplitude else Fraction(0) for each in self.excitations]
        cycles = [law.table.cycles for law in self.laws] + [1] * len(self.excitations)
        #: How often each input repeats itself in one cycle of the reference.
        self.repeats = [ratio / count for ratio, count in zip(self.frequency_ratios, cycles, strict=True)]
        self._decouple(keep_rigid=complete or bool(model.damping[model.grounded].any()))

        mobility = ((self.arms @ model.modes[1]) ** 2).sum(axis=1)
        stiffest = [law.stiffness(force).max() for law, force in zip(self.laws, self.static_forces, strict=True)]
        rates = np.maximum(np.sqrt(stiffest * mobility), 2 * model.damping[self.active] * mobility)
        #: The longest time step that follows the vibration of the meshes themselves.
        self.longest_step = STEP_ANGLE / float(rates[: len(needed)].max(initial=1e-30))
        steps = [law.steps for law in self.laws] + [LEAST_STEPS] * len(self.excitations)
        #: The steps that follow every input through one cycle of the reference.
        self.steps = float((np.array(self.frequency_ratios, float) * steps).max(initial=LEAST_STEPS))

    @property
    def period(self) -> int:
        """Cycles of the reference after which all the inputs repeat together."""
        return lcm(*(ratio.denominator for ratio in self.repeats))

    @property
    def static_deflections(self) -> Floats:
        """Of the active meshes, on average. Winding up a preload takes up their mean errors too."""
        wound = self.signs * [law.error.mean() for law in self.laws] if self.model.driveline.preload else 0
        return np.asarray(
            np.add([law.mean_deflection(f) for law, f in zip(self.laws, self.static_forces, strict=True)], wound)
        )

    def angles_at_rest(self) -> Floats:
        """The deviations with which the meshes are in equilibrium at their starting positions."""
        model, means = self.model, self.static_deflections
        stiffness, slack = model.stiffness.copy(), np.zeros(len(model.stiffness))
        for n, (index, law) in enumerate(zip(self.active, self.laws, strict=True)):
            row = law.row(self.meshes[n].position)
            deflection, stiffness[index] = (each[row] for each in at_force(law.table, self.static_forces[n]))
            slack[index] = law.error[row] + self.signs[n] * (deflection - means[n])
        circular, shapes = model.modes_with(stiffness)
        elastic = shapes[:, circular > 0] / circular[circular > 0]
        return np.asarray(elastic @ (elastic.T @ ((stiffness * slack) @ model.arms)))

    def require_load(self) -> None:
        if self.watches_mesh and self.static_forces[0] == 0:
            raise ValueError(
                f"reference: {self.meshes[0].name!r} carries no steady force, so it has no Kv; "
                "give the driveline a load or a preload that passes through it"
            )

    def probes(self, modal: Complexes) -> Probes:
        return Probes(modal, np.zeros((len(modal), len(self._torques))))

    def spring_forces(self, springs: NDArray[np.intp]) -> Probes:
        """Their elastic forces, less the static ones."""
        return self.probes((self.model.stiffness[springs, None] * self.model.arms[springs]) @ self.angles)

    def accelerations(self, nodes: list[int]) -> Probes:
        model, shapes = self.model, self.model.modes[1]
        mobility = shapes[nodes] @ shapes.T
        forces = model.stiffness[:, None] * (model.arms @ self.angles) + model.damping[:, None] * (
            model.arms @ self.speeds
        )
        return Probes(-mobility @ model.arms.T @ forces, mobility @ self._torques.T)

    def modal_state(self, angles: Floats, speeds: Floats) -> Complexes:
        """The state in which the nodes have these deviations, as nearly as rigid meshes allow."""
        circular, shapes = self.model.modes
        to_modes = shapes.T @ self.model.mass
        physical = np.concatenate([(circular * (to_modes @ angles))[circular > 0], (to_modes @ speeds)[self._moving]])
        return np.asarray(self._from_physical @ physical)

    def _decouple(self, *, keep_rigid: bool) -> None:
        """Diagonalise the equations of (ω η, dη/dt), where η are the undamped modes."""
        circular, shapes = self.model.modes
        elastic = circular > 0
        self._moving = elastic | keep_rigid
        if not self._moving.any():
            raise ValueError("reference: nothing in the driveline can vibrate; add a shaft or an elastic mesh")
        count, stretch = elastic.sum(), self.model.arms @ shapes[:, self._moving]
        spring = np.diag(circular)[elastic][:, self._moving]
        matrix = np.block(
            [[np.zeros((count, count)), spring], [-spring.T, -(stretch.T * self.model.damping) @ stretch]]
        )
        roots, vectors = (part.astype(complex) for part in np.linalg.eig(matrix))
        kept = roots.imag >= 0
        weighted = vectors[:, kept] * np.where(roots[kept].imag > 0, 2, 1)
        self._from_physical = np.linalg.inv(vectors)[kept]
        self.roots: Complexes = roots[kept]
        #: The nodes' angles, less any rigid drift, and their speeds are the real parts of these times z.
        self.angles: Complexes = (shapes[:, elastic] / circular[elastic]) @ weighted[:count]
        self.speeds: Complexes = shapes[:, self._moving] @ weighted[count:]
        self.inputs: Complexes = self._torques @ shapes[:, self._moving] @ self._from_physical[:, count:].T

    @property
    def _turning_reference(self) -> str:
        if isinstance(self.reference, str):
            return self.reference
        first, second = self.reference.between
        return first if self.model.rigid_motions[self.model.names.index(first)].any() else second

    @cached_property
    def _mean_speeds(self) -> dict[str, float]:
        return dict(zip(self.model.names, self.model.speeds(self._turning_reference), strict=True))

    def _mesh_ratio(self, mesh: GearMesh) -> Fraction:
        return Fraction(1) if mesh is self.reference else self._ratio(mesh, 1)

    def _ratio(self, part: str | GearMesh, order: float) -> Fraction:
        return Fraction(order * self._frequency(part) / self._frequency(self.reference)).limit_denominator(100_000)

    def _frequency(self, part: str | GearMesh) -> float:
        """An inertia's turns or a mesh's cycles, to some common scale."""
        speeds = self._mean_speeds
        if isinstance(part, str):
            return float(abs(speeds[part]))
        return float(abs(speeds[part.between[0]] - (speeds[part.carrier] if part.carrier else 0)) * _teeth(part))


def _teeth(mesh: GearMesh) -> int:
    if mesh.teeth is None:
        raise ValueError(f"reference: give the mesh {mesh.name!r} its teeth, to relate its frequency to the others")
    return mesh.teeth[0]
