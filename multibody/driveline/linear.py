"""A driveline's static state, and its linear model about that state with mean mesh stiffnesses."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from multibody.checks import Floats, require_known
from multibody.driveline.elements import GearMesh, Shaft, arms
from multibody.driveline.kinematics import free_motions
from multibody.driveline.mesh_law import mesh_law
from multibody.driveline.statics import link_forces

if TYPE_CHECKING:
    from multibody.driveline.model import Driveline


class LinearModel:
    """Arrays over the links (shafts first) and the inertias.

    `arms` @ angles is each link's deflection. A rigid link has zero `stiffness` and `damping`.
    """

    def __init__(self, driveline: Driveline) -> None:
        self.driveline, self.links = driveline, driveline._links
        self.names, self.link_names = list(driveline.inertias), [link.name for link in self.links]
        self.inertia = np.array(list(driveline.inertias.values()), dtype=float)
        self.keys = [f"shafts[{number}]" for number in range(len(driveline.shafts))]
        self.keys += [f"meshes[{number}]" for number in range(len(driveline.meshes))]
        self.rigid = np.array([link.stiffness is None for link in self.links])
        self.laws = {
            index: mesh_law(link)
            for index, link in enumerate(self.links)
            if isinstance(link, GearMesh) and link.stiffness is not None
        }

        given = np.zeros((len(self.links), len(self.names)))
        for row, link in zip(given, self.links, strict=True):
            for name, arm in arms(link).items():
                row[self.names.index(name)] = arm
        self.rigid_motions, self.arms = free_motions(given, self.keys)
        self._coordinates = free_motions(self.arms[self.rigid], [""] * self.rigid.sum())[0]
        for motion in self.rigid_motions.T:
            if not self.inertia @ motion**2 > 0:
                name = self.names[int(np.abs(motion).argmax())]
                raise ValueError(f"inertias.{name}: all that turns with it has no inertia; give one of them some")

        self.static_forces = link_forces(self)
        self.stiffness = np.array([link.stiffness if isinstance(link, Shaft) else 0.0 for link in self.links])
        for index, law in self.laws.items():
            self.stiffness[index] = law.stiffness(abs(self.static_forces[index])).mean()
        ratios = np.array([link.damping_ratio for link in self.links])
        self.damping = 2 * ratios * np.sqrt(self.stiffness * self._reduced_masses())

    def mesh_index(self, name: str) -> int:
        require_known("mesh", "mesh", name, [mesh.name for mesh in self.driveline.meshes])
        return self.link_names.index(name)

    def speeds(self, index: int) -> Floats:
        """The speed of each inertia when the first one of link `index` turns at 1."""
        row = self.rigid_motions[self.names.index(self.links[index].between[0])]
        return np.asarray(self.rigid_motions @ row / (row @ row))

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        return self.modes_with(self.stiffness)

    def modes_with(self, stiffness: Floats) -> tuple[Floats, Floats]:
        """Undamped circular frequencies, rising, and mass-normalised shapes (inertias, modes)."""
        basis = self._coordinates
        massless = self._massless_motions
        if massless.size:
            # What has no inertia follows the rest statically.
            springs = (self.arms.T * stiffness) @ self.arms
            basis = basis - massless @ np.linalg.solve(massless.T @ springs @ massless, massless.T @ springs @ basis)
            basis = np.linalg.svd(basis, full_matrices=False)[0][:, : basis.shape[1] - massless.shape[1]]
        basis = basis @ np.linalg.inv(np.linalg.cholesky((basis.T * self.inertia) @ basis)).T
        # Singular values keep the low frequencies accurate beside very stiff links; eigenvalues do not.
        _, values, shapes = np.linalg.svd(np.sqrt(stiffness)[:, None] * (self.arms @ basis))
        frequencies = np.zeros(basis.shape[1])
        elastic = len(frequencies) - self.rigid_motions.shape[1]
        frequencies[:elastic] = values[:elastic]
        return frequencies[::-1], basis @ shapes[::-1].T

    def has_mass(self, index: int) -> bool:
        """Whether every motion that deflects the link has inertia."""
        return bool(np.allclose(self.arms[index] @ self._massless_motions / np.abs(self.arms[index]).max(), 0))

    @cached_property
    def _massless_motions(self) -> Floats:
        coordinates = self._coordinates
        return coordinates[:, self.inertia @ coordinates**2 == 0]

    def _reduced_masses(self) -> Floats:
        """A gear without inertia counts with that of all the gears rigidly meshed to it."""
        inertia = self.inertia.copy()
        for motion in self._coordinates.T:
            stand_in = (self.inertia == 0) & (motion != 0)
            inertia[stand_in] = self.inertia @ motion**2 / motion[stand_in] ** 2
        return np.asarray(1 / (self.arms**2 @ (1 / np.maximum(inertia, 1e-200))))
