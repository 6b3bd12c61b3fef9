"""A driveline's springs and nodes as arrays, and the motions that they allow."""

from itertools import pairwise

import numpy as np

from multibody.checks import Floats
from multibody.driveline.elements import GearMesh, Ground, Shaft, arms
from multibody.driveline.kinematics import free_motions
from multibody.driveline.mesh_law import mesh_law
from multibody.driveline.parts import DrivelineParts


class Network:
    """Arrays over the springs and the nodes. `arms` @ angles is each spring's deflection.

    The first springs are the links: shafts, meshes, grounds, holds. A shaft of several elements stands there for
    its first one; the others follow, and `owner` gives the link of each spring. Likewise the first nodes
    are the inertias. A mesh has no `stiffness` yet.
    """

    def __init__(self, driveline: DrivelineParts) -> None:
        self.driveline, self.links = driveline, driveline.links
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

    def node(self, name: str) -> Floats:
        """The row that picks its angle."""
        return np.eye(1, len(self.names), self.names.index(name)).ravel()

    def first_arm(self, index: int) -> float:
        return next(iter(arms(self.links[index]).values()))

    def speeds(self, inertia: str) -> Floats:
        """The mean speed of each node when `inertia` turns at 1."""
        row = self.rigid_motions[self.names.index(inertia)]
        if not row.any():
            raise ValueError(
                f"reference: {inertia!r} is held or braked, so it has no speed; name an inertia that turns"
            )
        from scipy.sparse.csgraph import connected_components

        links = ((self.arms != 0) & self.rigid_motions.any(axis=1)).astype(float)
        parts = connected_components(links.T @ links)[1]
        joined = parts == parts[self.names.index(inertia)]
        if np.linalg.matrix_rank(self.rigid_motions[joined]) > 1:
            raise ValueError(f"reference: the speed of {inertia!r} does not fix the others; put a member in `held`")
        return np.asarray(self.rigid_motions @ row / (row @ row))

    def has_mass(self, row: Floats) -> bool:
        """Whether every motion that has a share in this combination of the angles has inertia."""
        return bool(np.allclose(row @ self.coordinates[:, self.massless] / np.abs(row).max(), 0))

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
        self.coordinates = free_motions(self.arms[self.rigid], [""] * self.rigid.sum())[0]
        if not self.coordinates.size:
            raise ValueError("held: leaves nothing that can move; for a spring to the frame, use `grounds`")
        self.massless = np.diag(self.mass) @ self.coordinates**2 == 0
        for motion in self.rigid_motions.T:
            if not motion @ self.mass @ motion > 0:
                name = self.names[int(np.abs(motion).argmax())]
                raise ValueError(f"inertias.{name}: all that turns with it has no inertia; give one of them some")
