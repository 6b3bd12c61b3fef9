"""A driveline's vibration as uncoupled first-order modes, driven by what its meshes add to their mean springs.

The state z holds the deviation from the static state and the rigid rotation, in damped modes scaled so
that |z|² is of the order of the energy of vibration. Of each conjugate pair one mode is kept:

    dz/dt = roots · z + inputs · g

where g is each active mesh's force less its static force and that of its mean spring and damper.
"""

from fractions import Fraction
from math import lcm

import numpy as np
from numpy.typing import NDArray

from multibody.driveline.elements import GearMesh
from multibody.driveline.model import Driveline

Complexes = NDArray[np.complex128]

# The angle through which a mesh's own vibration may turn in one time step.
STEP_ANGLE = 0.12


class StateSpace:
    """The active meshes are `mesh`, first, and all that vary or have backlash.

    Each is turned so that its static force is positive. Speeds are given as the frequency of `mesh`.
    """

    def __init__(self, driveline: Driveline, mesh: str) -> None:
        self.model = model = driveline._linear
        reference = model.mesh_index(mesh)
        if model.rigid[reference]:
            raise ValueError(f"mesh: {mesh!r} is rigid, so it has no dynamic force; give it a stiffness")
        others = [index for index, law in model.laws.items() if law.varies or law.gap is not None]
        self.active = [reference, *(index for index in others if index != reference)]
        for index in self.active:
            if not model.has_mass(index):
                raise ValueError(f"mesh: {model.link_names[index]!r} has a gear without inertia; give it some")
        self.meshes = [link for index in self.active if isinstance(link := model.links[index], GearMesh)]
        self.laws = [model.laws[index] for index in self.active]
        self.signs = np.where(model.static_forces[self.active] < 0, -1.0, 1.0)
        self.static_forces = np.abs(model.static_forces[self.active])
        self.arms = self.signs[:, None] * model.arms[self.active]
        self.frequency_ratios = [self._frequency_ratio(number) for number in range(len(self.active))]

        circular, shapes = model.modes
        circular, shapes = circular[circular > 0], shapes[:, circular > 0]
        stretch = model.arms @ shapes
        spring = np.diag(circular)
        roots, vectors = np.linalg.eig(
            np.block([[0 * spring, spring], [-spring, -(stretch.T * model.damping) @ stretch]]).astype(float)
        )
        kept = roots.imag >= 0
        weighted = vectors[:, kept] * np.where(roots[kept].imag > 0, 2, 1)
        self.roots: Complexes = roots[kept].astype(complex)
        #: The inertias' angles and speeds are the real parts of these times z.
        self.angles: Complexes = (shapes / circular) @ weighted[: len(circular)].astype(complex)
        self.speeds: Complexes = shapes @ weighted[len(circular) :].astype(complex)
        self.inputs: Complexes = (-self.arms @ shapes) @ np.linalg.inv(vectors)[kept, len(circular) :].T.astype(complex)

        stiffest = [law.stiffness(force).max() for law, force in zip(self.laws, self.static_forces, strict=True)]
        self._fastest = float(np.sqrt(stiffest * ((self.arms @ shapes) ** 2).sum(axis=1)).max())
        damper_rate = float((model.damping[self.active] * ((self.arms @ shapes) ** 2).sum(axis=1)).max())
        self._fastest = max(self._fastest, 2 * damper_rate)

    @property
    def period(self) -> int:
        """Cycles of the reference mesh after which all the meshes repeat together."""
        return lcm(*(ratio.denominator for ratio in self.frequency_ratios))

    def steps_per_cycle(self, frequency: float) -> int:
        waves = max(law.steps * float(ratio) for law, ratio in zip(self.laws, self.frequency_ratios, strict=True))
        return int(np.ceil(max(waves, self.laws[0].steps, self._fastest / STEP_ANGLE / frequency)))

    def require_load(self) -> None:
        if self.static_forces[0] == 0:
            raise ValueError(
                f"mesh: {self.meshes[0].name!r} carries no steady force, so it has no Kv; "
                "give the driveline a load or a preload that passes through it"
            )

    def _frequency_ratio(self, number: int) -> Fraction:
        reference, mesh = self.meshes[0], self.meshes[number]
        if number == 0 or not self.laws[number].varies:
            return Fraction(number == 0)
        if reference.teeth is None or mesh.teeth is None:
            raise ValueError(
                f"mesh: give teeth for both {reference.name!r} and {mesh.name!r}; "
                "without them the frequency of one does not follow from the other's"
            )
        speed = self.model.speeds(self.active[0])[self.model.names.index(mesh.between[0])]
        return Fraction(abs(speed) * mesh.teeth[0] / reference.teeth[0]).limit_denominator(100_000)
