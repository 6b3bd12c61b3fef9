"""One shaft in Timoshenko elements, with consistent mass and gyroscopic terms."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from fem.beams.element import Elements
from fem.beams.section import Circle
from fem.shafts.layout import NEAR
from fem.shafts.parts import Disc, GearShaft
from meshes.arrays import Floats

MOST_ELEMENTS = 5000  # in a shaft
FEWEST, MOST = 12, 80  # in a shaft by default, where each is a quarter of a diameter long
_OWN = [start + axis for start in range(0, 12, 3) for axis in (1, 2, 0)]  # an element's own x is the gearbox's z


class ShaftMesh:
    """It has a node at each of `marks`. `outer` and `inner` are the diameters of its elements.

    `gyroscopic` is for a spin of 1 rad/s about z.
    """

    def __init__(self, shaft: GearShaft, marks: Sequence[float], gears: Sequence[Disc], length: float | None) -> None:
        self.z = _divide(shaft, marks, length)
        segments = np.searchsorted(shaft.steps, (self.z[1:] + self.z[:-1]) / 2) - 1
        sizes = np.array([(each.diameter, each.bore) for each in shaft.segments])[segments]
        self.outer, self.inner = sizes.T
        self.section = Circle(1.0).properties(sizes, shaft.material.poisson_ratio)
        elements = Elements(np.diff(self.z), self.section.compliance(shaft.material))
        density = self.section.mass(shaft.material)
        spin = np.zeros_like(density)
        spin[:, 4, 5], spin[:, 5, 4] = density[:, 3, 3], -density[:, 3, 3]
        shapes = [(elements.shapes(share)[:, :, _OWN], weight) for share, weight in elements.gauss_points()]
        mass, gyroscopic = (np.sum([w * n.mT @ each @ n for n, w in shapes], axis=0) for each in (density, spin))
        self.element_stiffness = elements.stiffness[:, _OWN][:, :, _OWN]

        lumps = np.zeros((2, len(self.z), 6, 6))
        for disc in (*shaft.discs, *gears):
            own = lumps[:, self.node(disc.at)]
            own[0] += np.diag([disc.mass] * 3 + [disc.diametral_inertia] * 2 + [disc.polar_inertia])
            own[1, [3, 4], [4, 3]] += disc.polar_inertia, -disc.polar_inertia
        self.stiffness = self._assembled(self.element_stiffness)
        self.mass = self._assembled(mass) + self._assembled(lumps[0])
        self.gyroscopic = self._assembled(gyroscopic) + self._assembled(lumps[1])

    def node(self, at: float) -> int:
        return int(np.abs(self.z - at).argmin())

    def section_forces(self, motion: Floats) -> Floats:
        """(elements, 2, 6): at both ends of each element, what the shaft beyond puts on a cut that faces +z."""
        nodes = motion.reshape(-1, 6)
        forces = self.element_stiffness @ np.hstack([nodes[:-1], nodes[1:]])[:, :, None]
        return np.asarray(forces.reshape(-1, 2, 6) * [[-1], [1]])

    def _assembled(self, blocks: Floats) -> csr_array:
        """Block n starts at node n."""
        freedoms = 6 * np.arange(len(blocks))[:, None] + np.arange(blocks.shape[1])
        rows, columns = np.broadcast_arrays(freedoms[:, :, None], freedoms[:, None, :])
        return csr_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(6 * len(self.z),) * 2)


def _divide(shaft: GearShaft, marks: Sequence[float], length: float | None) -> Floats:
    steps = shaft.steps
    kept, whole = [steps[0]], steps[-1] - steps[0]
    if length is not None and not whole <= MOST_ELEMENTS * length:
        raise ValueError(f"element_length: makes over {MOST_ELEMENTS} elements of one shaft; give a longer one")
    for mark in sorted([*marks, *steps]):
        if kept[-1] + NEAR * whole < mark < steps[-1] - NEAR * whole:
            kept.append(mark)
    nodes = [steps[:1]]
    for start, end in pairwise([*kept, steps[-1]]):
        diameter = shaft.segments[np.searchsorted(steps, (start + end) / 2) - 1].diameter
        size = length or np.clip(diameter / 4, whole / MOST, whole / FEWEST)
        nodes.append(np.linspace(start, end, int(np.ceil((end - start) / size - 1e-9)) + 1)[1:])
    return np.concatenate(nodes)
