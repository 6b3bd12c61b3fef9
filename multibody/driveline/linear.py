"""A driveline's static state, and its linear model about that state with mean mesh stiffnesses."""

from functools import cached_property

import numpy as np

from multibody.checks import Floats
from multibody.driveline.elements import Ground, Hold, Shaft, arms
from multibody.driveline.network import Network
from multibody.driveline.parts import DrivelineParts
from multibody.driveline.statics import link_forces


class LinearModel(Network):
    """Each elastic mesh has its mean `stiffness` under its static force; a rigid one has none, and no `damping`."""

    def __init__(self, driveline: DrivelineParts) -> None:
        super().__init__(driveline)
        self.static_forces = link_forces(self)
        for index, law in self.laws.items():
            self.stiffness[index] = law.stiffness(abs(self.static_forces[index])).mean()
        parts = np.bincount(self.owner)
        self.damping = (np.array([self._damper(*each) for each in enumerate(parts)]) * parts)[self.owner]

    def sense(self, index: int) -> float:
        """The sign of a link's static force; 1 if it has none."""
        return -1.0 if self.static_forces[index] < 0 else 1.0

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        return self.modes_with(self.stiffness)

    def modes_with(self, stiffness: Floats) -> tuple[Floats, Floats]:
        """Undamped circular frequencies, rising, and mass-normalised shapes (nodes, modes)."""
        basis, massless = self.coordinates[:, ~self.massless], self.coordinates[:, self.massless]
        if massless.size:
            # What has no inertia follows the rest statically.
            springs = massless.T @ (self.arms.T * stiffness) @ self.arms
            basis = basis - massless @ np.linalg.solve(springs @ massless, springs @ basis)
        basis = basis @ np.linalg.inv(np.linalg.cholesky(basis.T @ self.mass @ basis)).T
        # Singular values keep the low frequencies accurate beside very stiff links; eigenvalues do not.
        _, values, shapes = np.linalg.svd(np.sqrt(stiffness)[:, None] * (self.arms @ basis))
        sprung = self.arms[self.grounded & (stiffness > 0)] @ self.rigid_motions
        free = sprung.shape[1] - (np.linalg.matrix_rank(sprung) if len(sprung) else 0)
        frequencies = np.zeros(basis.shape[1])
        frequencies[: len(frequencies) - free] = values[: len(frequencies) - free]
        return frequencies[::-1], basis @ shapes[::-1].T

    def _damper(self, index: int, parts: int) -> float:
        link = self.links[index]
        if isinstance(link, Hold):
            return 0.0
        if isinstance(link, Ground):
            return link.damping
        mobility = sum(arm**2 / self._felt_inertias[name] for name, arm in arms(link).items())
        from_ratio = 2 * link.damping_ratio * np.sqrt(self.stiffness[index] / parts / (mobility or np.inf))
        return float(from_ratio + (link.damping if isinstance(link, Shaft) else 0))

    @cached_property
    def _felt_inertias(self) -> dict[str, float]:
        """Each inertia with half of its shafts'. A gear without any counts with the gears rigidly meshed to it."""
        own = np.array([float(self.driveline.inertias.get(name, 0)) for name in self.names])
        for shaft in self.driveline.shafts:
            own[[self.names.index(name) for name in shaft.between]] += shaft.inertia / 2
        felt = np.where(self.coordinates.any(axis=1), own, np.inf)  # what is held does not give
        for motion in self.coordinates.T:
            stand_in = (own == 0) & (motion != 0)
            felt[stand_in] = own @ motion**2 / motion[stand_in] ** 2
        return dict(zip(self.names, np.maximum(felt, 1e-200), strict=True))
