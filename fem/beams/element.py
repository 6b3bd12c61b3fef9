"""Straight two-node Timoshenko elements, many at once, in their own axes.

The shape functions come from statics: they are the exact deflections of a prismatic beam under end loads, whatever
couplings its section has. So the element is exact at its nodes for such a beam, and cannot lock in shear.
"""

from collections.abc import Iterator

import numpy as np

from meshes.arrays import Floats

#: A force and moment f at a distance d ahead act here as (I + d ARM) f.
ARM = np.zeros((6, 6))
ARM[4, 2], ARM[5, 1] = -1, 1

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class Elements:
    """`compliance` is (elements, 6, 6). A node's freedoms are three displacements and three rotations."""

    def __init__(self, lengths: Floats, compliance: Floats) -> None:
        self._lengths, self._compliance = lengths[:, None, None], compliance
        identity = np.broadcast_to(np.eye(6), compliance.shape)
        deformation = np.concatenate([-identity - self._lengths * ARM.T, identity], axis=2)
        self._end_forces = np.linalg.solve(self._flexibility(1.0), deformation)
        self.stiffness: Floats = deformation.mT @ self._end_forces

    def gauss_points(self) -> Iterator[tuple[float, Floats]]:
        """The share of the length at each point, and its weight in metres, as (elements, 1, 1)."""
        for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
            yield (point + 1) / 2, weight / 2 * self._lengths

    def shapes(self, share: float) -> Floats:
        """(elements, 6, 12): the motion of the section at that share of the length."""
        shapes = self._flexibility(share) @ self._end_forces
        shapes[:, :, :6] += np.eye(6) + share * self._lengths * ARM.T
        return shapes

    def slopes(self, share: float) -> Floats:
        """(elements, 2, 12): those of the centre line there, which are rotation and shear together."""
        forces = (np.eye(6) + (1 - share) * self._lengths * ARM) @ self._end_forces
        return np.asarray((self._compliance @ forces + ARM.T @ self.shapes(share))[:, 1:3])

    def _flexibility(self, share: float) -> Floats:
        """The motion at that share of a cantilever under loads at its end, by the unit-load integral."""
        length, x, own = self._lengths, share * self._lengths, self._compliance
        return np.asarray(
            x * own
            + (length * x - x**2 / 2) * (own @ ARM)
            + x**2 / 2 * (ARM.T @ own)
            + (length * x**2 / 2 - x**3 / 6) * (ARM.T @ own @ ARM)
        )
