"""A frame divided into elements, and its matrices."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array, csc_array

from fem.beams.element import Elements
from fem.beams.parts import Beam, Vector
from meshes.arrays import Floats, Indices

NEAR = 1e-4  # of a beam's length: a point this near is on it


class Strand:
    """One beam's elements. `axes` (elements, 3, 3) has each one's own x, y and z as rows."""

    def __init__(self, beam: Beam, marks: Sequence[float]) -> None:
        self.beam, self.distances = beam, _divide(beam, marks)
        self.points = beam.points_at(self.distances)
        chords, middles = np.diff(self.points, axis=0), (self.distances[1:] + self.distances[:-1]) / 2
        self.lengths = np.linalg.norm(chords, axis=1)
        self.axes = turned(_carried_axes(chords / self.lengths[:, None], beam.width_direction), self.twist(middles))
        properties = beam.section.properties(beam.sizes(middles), beam.material.poisson_ratio)
        self.compliance, self.mass = properties.compliance(beam.material), properties.mass(beam.material)

    def twist(self, distances: Floats) -> Floats:
        return self.beam.twist * distances / self.beam.length

    def ends(self) -> tuple[Floats, Floats]:
        """The distances and the sections' axes at both ends of each element in turn."""
        distances = np.repeat(self.distances, 2)[1:-1]
        from_middle = np.outer(np.diff(self.distances), [-0.5, 0.5]).ravel()
        return distances, turned(self.axes.repeat(2, axis=0), self.twist(from_middle))


class FrameMesh:
    """Beams join rigidly where a given point of one lies on another. `marks` are more distances to put nodes at."""

    def __init__(self, beams: Sequence[Beam], points: Sequence[Vector], marks: Sequence[Sequence[float]]) -> None:
        self.strands, joints = [], []
        for beam, own in zip(beams, marks, strict=True):
            others = [point for other in beams if other is not beam for point in other.points]
            joints.append([0.0, beam.length, *_lying_on(beam, others), *_own_crossings(beam)])
            self.strands.append(Strand(beam, [*joints[-1], *_lying_on(beam, points), *own]))
        self.points, nodes = self._merged(joints)
        self.nodes = np.vstack([np.column_stack([each[:-1], each[1:]]) for each in nodes])
        self.dofs = (6 * self.nodes[:, :, None] + np.arange(6)).reshape(-1, 12)
        self.spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *(len(each) - 1 for each in nodes)]))]
        self.axes, self.mass = (np.vstack([getattr(each, key) for each in self.strands]) for key in ("axes", "mass"))
        self.elements = Elements(
            np.concatenate([each.lengths for each in self.strands]),
            np.vstack([each.compliance for each in self.strands]),
        )
        self._turn = np.einsum("ab,eij->eaibj", np.eye(4), self.axes).reshape(-1, 12, 12)

    def node_at(self, point: Vector) -> int:
        return int(np.linalg.norm(self.points - point, axis=1).argmin())

    def places(self, share: float) -> Floats:
        return np.asarray((1 - share) * self.points[self.nodes[:, 0]] + share * self.points[self.nodes[:, 1]])

    def parts(self) -> Indices:
        """For each node, the number of the connected piece that it is in."""
        return _groups(self.nodes, len(self.points))

    def matrix(self, local: Floats) -> csc_array:
        """Assemble (elements, 12, 12) matrices that are in the elements' own axes."""
        rows, columns = np.broadcast_arrays(self.dofs[:, :, None], self.dofs[:, None, :])
        values = self._turn.mT @ local @ self._turn
        return csc_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(6 * len(self.points),) * 2)

    def vector(self, local: Floats) -> Floats:
        values = (self._turn.mT @ local).ravel()
        return np.asarray(np.bincount(self.dofs.ravel(), values, 6 * len(self.points)), float)

    def local(self, motion: Floats) -> Floats:
        """(elements, 12, 1): each element's part of a vector, in its own axes."""
        return np.asarray(self._turn @ motion[self.dofs][:, :, None])

    def integral(self, integrand: Callable[[float], Floats]) -> Floats:
        """Along each element, of a function of the share of its length."""
        return np.asarray(sum(weight * integrand(share) for share, weight in self.elements.gauss_points()))

    def inertial_matrix(self, density: Floats) -> csc_array:
        """∫ Nᵀ density N, for a `density` (elements, 6, 6) in the elements' axes."""
        return self.matrix(self.integral(lambda share: (shapes := self.elements.shapes(share)).mT @ density @ shapes))

    def _merged(self, joints: Sequence[Sequence[float]]) -> tuple[Floats, list[Indices]]:
        """The nodes' points, and each strand's nodes."""
        from scipy.spatial import KDTree

        points = np.vstack([strand.points for strand in self.strands])
        starts = np.cumsum([0, *(len(strand.points) for strand in self.strands)])
        candidates = np.unique(
            [
                start + np.abs(strand.distances - distance).argmin()
                for start, strand, distances in zip(starts, self.strands, joints, strict=False)
                for distance in [*distances, *([] if strand.beam.curved else strand.beam.polyline[2])]
            ]
        )
        owners = np.searchsorted(starts, candidates, side="right") - 1
        lengths = np.array([strand.beam.length for strand in self.strands])[owners]
        pairs = KDTree(points[candidates]).query_pairs(2 * NEAR * lengths.max(), output_type="ndarray")
        # Within one beam only distant nodes can meet, as the ends of a ring do.
        apart = np.concatenate([strand.distances for strand in self.strands])[candidates][pairs]
        shorter, gaps = (
            lengths[pairs].min(axis=1),
            np.linalg.norm(np.diff(points[candidates][pairs], axis=1)[:, 0], axis=1),
        )
        meet = (gaps <= NEAR * shorter * 1.01) & (
            (np.ptp(owners[pairs], axis=1) > 0) | (np.ptp(apart, axis=1) > 10 * NEAR * shorter)
        )
        numbers = _groups(candidates[pairs[meet]], len(points))
        return points[np.unique(numbers, return_index=True)[1]], np.split(numbers, starts[1:-1])


def turned(axes: Floats, angles: Floats) -> Floats:
    """Axes turned about their own x."""
    across = (axes[:, 1] + 1j * axes[:, 2]) * np.exp(-1j * angles)[:, None]
    return np.stack([axes[:, 0], across.real, across.imag], axis=1)


def _lying_on(beam: Beam, points: Sequence[Vector]) -> list[float]:
    if not len(points):
        return []
    line, reach = beam.polyline[1], NEAR * beam.length
    boxed = np.array(points)[((line.min(axis=0) - reach <= points) & (points <= line.max(axis=0) + reach)).all(axis=1)]
    return [distance for distance, miss in map(beam.nearest, boxed) if miss <= reach]


def _own_crossings(beam: Beam) -> list[float]:
    """Where a beam's ends lie on its own span."""
    reach = 100 * NEAR * beam.length
    nearest = [beam.nearest(beam.points[0], reach, np.inf), beam.nearest(beam.points[-1], -np.inf, beam.length - reach)]
    return [distance for distance, miss in nearest if miss <= NEAR * beam.length]


def _groups(pairs: Indices, count: int) -> Indices:
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.intp)


def _divide(beam: Beam, marks: Sequence[float]) -> Floats:
    kept = [0.0]
    for mark in sorted([*marks, *([] if beam.curved else beam.polyline[2])]):
        if kept[-1] + 1e-6 * beam.length < mark < (1 - 1e-6) * beam.length:
            kept.append(mark)
    stretches = [
        np.linspace(start, stop, int(np.ceil((stop - start) / beam.length * beam.elements - 1e-9)) + 1)[1:]
        for start, stop in pairwise([*kept, beam.length])
    ]
    return np.concatenate([[0.0], *stretches])


def _carried_axes(tangents: Floats, width: Vector | None) -> Floats:
    """Axes that turn no more than the tangent makes them."""
    if width is None:
        width = np.cross([0, 0, 1], tangents[0]) if abs(tangents[0, 2]) < 0.999 else [0, 1, 0]
    across = np.array(width, float) - np.dot(width, tangents[0]) * tangents[0]
    widths = np.tile(across / np.linalg.norm(across), (len(tangents), 1))
    for n, (before, after) in enumerate(pairwise(tangents), 1):
        widths[n] = widths[n - 1] - widths[n - 1] @ after / (1 + before @ after) * (before + after)
    return np.stack([tangents, widths, np.cross(tangents, widths)], axis=1)
