"""A driveline's static state, and its linear model about that state with mean mesh stiffnesses."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from multibody.checks import Floats
from multibody.driveline.elements import GearMesh, Ground, Hold, Shaft, arms
from multibody.driveline.kinematics import free_motions
from multibody.driveline.mesh_law import mesh_law
from multibody.driveline.statics import link_forces

if TYPE_CHECKING:
    from multibody.driveline.model import Driveline


class LinearModel:
    """Arrays over the springs and the nodes. `arms` @ angles is each spring's deflection.

    The first springs are the links: shafts, meshes, grounds, holds. A shaft of several elements stands there for
    its first one; the others follow, and `owner` gives the link of each spring. Likewise the first nodes
    are the inertias. A rigid mesh has zero `stiffness` and `damping`.
    """

    def __init__(self, driveline: Driveline) -> None:
        self.driveline, self.links = driveline, driveline._links
        self.names, self.link_names = list(driveline.inertias), [link.name for link in self.links]
        self.laws = {
            index: mesh_law(link)
            for index, link in enumerate(self.links)
            if isinstance(link, GearMesh) and link.stiffness is not None
        }
        self._assemble()
        self.rigid = np.array([self.links[link].stiffness is None for link in self.owner])
        self.grounded = np.array([isinstance(self.links[link], Ground) for link in self.owner])
        self._find_motions()

        # A shaft's elements are in series, so each is stiffer than the whole.
        parts = np.bincount(self.owner)
        own = [link.stiffness if isinstance(link, Shaft | Ground) else 0.0 for link in self.links]
        self.stiffness = (np.array(own) * parts)[self.owner]
        self.static_forces = link_forces(self)
        for index, law in self.laws.items():
            self.stiffness[index] = law.stiffness(abs(self.static_forces[index])).mean()
        self.damping = (np.array([self._damper(index, parts[index]) for index in range(len(own))]) * parts)[self.owner]

    def first_arm(self, index: int) -> float:
        return next(iter(arms(self.links[index]).values()))

    def speeds(self, inertia: str) -> Floats:
        """The mean speed of each node when `inertia` turns at 1."""
        row = self.rigid_motions[self.names.index(inertia)]
        if not row.any():
            raise ValueError(f"reference: {inertia!r} is held, so it has no speed; name an inertia that turns")
        from scipy.sparse.csgraph import connected_components

        links = ((self.arms != 0) & self.rigid_motions.any(axis=1)).astype(float)
        parts = connected_components(links.T @ links)[1]
        joined = parts == parts[self.names.index(inertia)]
        if np.linalg.matrix_rank(self.rigid_motions[joined]) > 1:
            raise ValueError(f"reference: the speed of {inertia!r} does not fix the others; put a member in `held`")
        return np.asarray(self.rigid_motions @ row / (row @ row))

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        return self.modes_with(self.stiffness)

    def modes_with(self, stiffness: Floats) -> tuple[Floats, Floats]:
        """Undamped circular frequencies, rising, and mass-normalised shapes (nodes, modes)."""
        basis, massless = self._coordinates[:, ~self._massless], self._coordinates[:, self._massless]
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

    def has_mass(self, row: Floats) -> bool:
        """Whether every motion that has a share in this combination of the angles has inertia."""
        return bool(np.allclose(row @ self._coordinates[:, self._massless] / np.abs(row).max(), 0))

    def _assemble(self) -> None:
        """Set `arms`, `owner` and the consistent mass matrix, adding the inner nodes of the shafts."""
        rows, owner = [arms(link) for link in self.links], list(range(len(self.links)))
        elements = []
        for index, shaft in enumerate(self.driveline.shafts):
            inner = [f"{shaft.name} {node}/{shaft.elements}" for node in range(1, shaft.elements)]
            self.names += inner
            ends = list(pairwise([shaft.between[0], *inner, shaft.between[1]]))
            rows[index], *more = [{first: 1.0, second: -1.0} for first, second in ends]
            rows, owner = rows + more, owner + [index] * len(more)
            elements += [(each, shaft.inertia / shaft.elements) for each in ends]
        column = {name: number for number, name in enumerate(self.names)}
        self.owner, self.arms = np.array(owner), np.zeros((len(rows), len(column)))
        for row, entries in zip(self.arms, rows, strict=True):
            row[[column[name] for name in entries]] = list(entries.values())
        self.mass = np.diag([float(self.driveline.inertias.get(name, 0)) for name in self.names])
        for each, inertia in elements:
            nodes = [column[name] for name in each]
            self.mass[np.ix_(nodes, nodes)] += inertia / 6 * np.array([[2, 1], [1, 2]])

    def _find_motions(self) -> None:
        joining, lists = np.flatnonzero(~self.grounded), ("shafts", "meshes", "grounds", "held")
        of_links = [f"{key}[{number}]" for key in lists for number in range(len(getattr(self.driveline, key)))]
        keys = [of_links[link] for link in self.owner[joining]]
        self.rigid_motions, self.arms[joining] = free_motions(self.arms[joining], keys)
        self._coordinates = free_motions(self.arms[self.rigid], [""] * self.rigid.sum())[0]
        self._massless = np.diag(self.mass) @ self._coordinates**2 == 0
        for motion in self.rigid_motions.T:
            if not motion @ self.mass @ motion > 0:
                name = self.names[int(np.abs(motion).argmax())]
                raise ValueError(f"inertias.{name}: all that turns with it has no inertia; give one of them some")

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
        felt = np.where(self._coordinates.any(axis=1), own, np.inf)  # what is held does not give
        for motion in self._coordinates.T:
            stand_in = (own == 0) & (motion != 0)
            felt[stand_in] = own @ motion**2 / motion[stand_in] ** 2
        return dict(zip(self.names, np.maximum(felt, 1e-200), strict=True))
