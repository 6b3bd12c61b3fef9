"""A linear system at one speed as uncoupled first-order modes, driven by a few forces.

The state z holds the deviation from the static state and the mean rotation, in damped modes scaled so
that |z|² is of the order of the energy of vibration. Of each conjugate pair one mode is kept:

    dz/dt = roots · z + inputs · g

g holds each mesh's force, less its static force and that of its mean spring and damper, and then each forcing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from multibody.checks import Floats
from multibody.vibration.system import LinearSystem, MeshRow

Complexes = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Probes:
    """Linear outputs, as rows over the system's freedoms. They are recorded in this order."""

    displacements: Floats | None = None
    velocities: Floats | None = None
    accelerations: Floats | None = None


class StateSpace:
    """Diagonalises the equations of (ω η, dη/dt), where η are the undamped modes: the energy coordinates.

    The speed of the rigid-body modes is left out where nothing depends on it, unless the state is to be `complete`.
    """

    def __init__(self, system: LinearSystem, frequency: float = 0.0, *, complete: bool = False) -> None:
        self.system, (circular, shapes) = system, system.modes
        damping = shapes.T @ system.damping @ shapes
        turning = 0 * damping if system.gyroscopic is None else shapes.T @ system.gyroscopic @ shapes
        self._elastic = elastic = circular > 0
        felt = any(np.abs(each[~elastic]).max(initial=0) > 1e-10 * np.abs(each).max() for each in (damping, turning))
        self._moving = moving = elastic | complete | felt
        if not moving.any():
            raise ValueError("reference: nothing in the driveline can vibrate; add a shaft or an elastic mesh")
        count, spring = elastic.sum(), np.diag(circular)[elastic][:, moving]
        drag = (damping + frequency * turning)[np.ix_(moving, moving)]
        matrix = np.block([[np.zeros((count, count)), spring], [-spring.T, -drag]])
        roots, vectors = (part.astype(complex) for part in np.linalg.eig(matrix))
        kept = roots.imag >= 0
        self.roots: Complexes = roots[kept]
        #: The energy coordinates are the real part of the first times z, and z is the second times them.
        self.to_energy = vectors[:, kept] * np.where(roots[kept].imag > 0, 2, 1)
        self.from_energy = np.linalg.inv(vectors)[kept]
        self._displacements = (shapes[:, elastic] / circular[elastic]) @ self.to_energy[:count]
        self._velocities = shapes[:, moving] @ self.to_energy[count:]
        self._forces = (
            np.array([-each.row if isinstance(each, MeshRow) else each.row for each in system.inputs]) @ shapes
        )
        self.inputs: Complexes = self._forces[:, moving] @ self.from_energy[:, count:].T

    def outputs(self, probes: Probes) -> tuple[Complexes, Floats]:
        """Each probe is Re(the first · z) + the second · g. Displacements lack any rigid drift."""
        none = np.empty((0, len(self.system.mass)))
        moved, moving, accelerated = (none if rows is None else rows for rows in vars(probes).values())
        modal = [moved @ self._displacements, moving @ self._velocities, accelerated @ self._velocities * self.roots]
        direct = accelerated @ self.system.modes[1] @ self._forces.T
        return np.vstack(modal), np.pad(direct, ((len(moved) + len(moving), 0), (0, 0)))

    def state_of(self, displacements: Floats, velocities: Floats) -> Complexes:
        circular, shapes = self.system.modes
        amounts, rates = (shapes.T @ self.system.mass @ each for each in (displacements, velocities))
        return np.asarray(self.from_energy @ np.append((circular * amounts)[self._elastic], rates[self._moving]))

    def energies(self, state: Complexes) -> Floats:
        """Twice the energy of each undamped mode."""
        strain, kinetic = np.split((self.to_energy @ state).real ** 2, [self._elastic.sum()])
        total = np.zeros(len(self._elastic))
        total[self._moving] = kinetic
        total[self._elastic] += strain
        return total
