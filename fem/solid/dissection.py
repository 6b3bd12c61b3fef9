"""Static condensation of a screwed solid, by nested dissection of its section.

A node of the section has dozens of freedoms, so the factors are a few large dense blocks. LAPACK makes those over ten
times faster than SuperLU, the one sparse solver that SciPy has.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack

from fem.solid.elasticity import ScrewedStiffness
from meshes import TriangleMesh
from meshes.arrays import Floats, Indices

LEAF = 7  # elements that are not divided further


@dataclass(frozen=True, eq=False)
class _Front:
    """The `own` freedoms, eliminated in terms of the `later` ones."""

    own: slice
    later: Indices
    factor: Floats
    coupling: Floats


class Condensation:
    """Node n has the first `counts[n]` polynomials; none holds it. `condensed` is the stiffness of the `kept` nodes.

    The freedoms are numbered in the order of their elimination, so those of the kept nodes come last.
    """

    def __init__(self, stiffness: ScrewedStiffness, mesh: TriangleMesh, counts: Indices, kept: Indices) -> None:
        self._stiffness, self._counts = stiffness, counts
        waiting = np.bincount(mesh.triangles.ravel())
        waiting[kept] = waiting[counts == 0] = -1
        groups = list(_dissect(mesh, counts, np.arange(len(mesh.triangles)), waiting))
        order = np.concatenate([own for own, _, _ in groups] + [kept])
        self._starts = np.full(len(counts), -1)
        self._starts[order] = 3 * (np.cumsum(counts[order]) - counts[order])
        self.size = 3 * int(counts.sum())
        self._fronts: list[_Front] = []
        updates: list[tuple[Indices, Floats]] = []
        left = counts > 0
        for own, around, children in groups:
            joined = [updates.pop() for _ in range(children)]
            left[own] = False
            later = around[left[around]]
            updates.append(self._eliminate(own, later[self._starts[later].argsort()], joined))
        upper = np.triu(self._assemble(kept, kept[:0], updates))
        self.condensed: Floats = upper + np.triu(upper, 1).T

    def freedoms(self, nodes: Indices, count: int) -> Indices:
        """By node, polynomial and axis. One that a node lacks is `size`, the number of a row of zeros."""
        own = np.arange(3 * count).reshape(count, 3)
        return np.where(own < 3 * self._counts[nodes, None, None], self._starts[nodes, None, None] + own, self.size)

    def reduce(self, loads: Floats) -> Floats:
        """The forward substitution, one load case a column. The kept freedoms get the condensed loads."""
        reduced = loads.copy()
        for front in self._fronts:
            if reduced[front.own].any():
                reduced[front.own] = blas.dtrsm(1.0, front.factor, reduced[front.own].T, side=1).T
                reduced[front.later] -= front.coupling.T @ reduced[front.own]
        return reduced

    def expand(self, reduced: Floats, wanted: Indices | None = None) -> Floats:
        """Displacements, in place of reduced loads whose kept rows hold the motion there.

        Only the `wanted` freedoms need come out right.
        """
        needed = np.full(len(reduced), wanted is None)
        needed[wanted] = True
        fronts = []
        for front in self._fronts:
            if needed[front.own].any():
                needed[front.later] = True
                fronts.append(front)
        for front in reversed(fronts):
            rest = reduced[front.own] - front.coupling @ reduced[front.later]
            reduced[front.own] = blas.dtrsm(1.0, front.factor, rest.T, side=1, trans_a=1, overwrite_b=True).T
        return reduced

    def _eliminate(self, own: Indices, later: Indices, updates: list[tuple[Indices, Floats]]) -> tuple[Indices, Floats]:
        matrix, size = self._assemble(own, later, updates), 3 * int(self._counts[own].sum())
        if not size:
            return later, matrix
        factor, failed = lapack.dpotrf(matrix[:size, :size])
        if failed:
            raise RuntimeError("the solid mesh has an inverted element; change the fineness")
        coupling = blas.dtrsm(1.0, factor, matrix[:size, size:], trans_a=1)
        freedoms = self.freedoms(later, self._counts.max()).ravel()
        start = self._starts[own[0]]
        self._fronts.append(_Front(slice(start, start + size), freedoms[freedoms < self.size], factor, coupling))
        return later, blas.dsyrk(-1.0, coupling, 1.0, matrix[size:, size:], trans=1)

    def _assemble(self, own: Indices, later: Indices, updates: list[tuple[Indices, Floats]]) -> Floats:
        """The upper triangle: the stiffness in the rows of `own`, and what the eliminations so far have left."""
        nodes, stiffness, sizes = np.append(own, later), self._stiffness, 3 * self._counts
        place = np.full(len(sizes), -1)
        place[nodes] = np.cumsum(sizes[nodes]) - sizes[nodes]
        matrix = np.zeros((sizes[nodes].sum(),) * 2, order="F")
        chosen = np.flatnonzero(np.isin(stiffness.rows, own) & (place[stiffness.columns] >= place[stiffness.rows]))
        ends = np.array([stiffness.rows[chosen], stiffness.columns[chosen]])
        blocks = stiffness.blocks(chosen, self._counts[ends].max(initial=1))
        for block, row, column, height, width in zip(blocks, *place[ends].tolist(), *sizes[ends].tolist(), strict=True):
            matrix[row : row + height, column : column + width] = block[:height, :width]
        for others, update in updates:
            runs = _runs(place[others], sizes[others])
            for number, (rows, source_rows) in enumerate(runs):
                for columns, source_columns in runs[number:]:
                    matrix[rows, columns] += update[source_rows, source_columns]
        return matrix


def _dissect(
    mesh: TriangleMesh, counts: Indices, elements: Indices, waiting: Indices
) -> Iterator[tuple[Indices, Indices, int]]:
    """For each part, after its halves: the nodes that only it can eliminate, all its nodes, and how many halves it has.

    `waiting` has the number of elements round each node that is still to be eliminated.
    """
    halves = _halves(mesh, counts, elements) if len(elements) > LEAF else []
    for half in halves:
        yield from _dissect(mesh, counts, half, waiting)
    nodes, uses = np.unique(mesh.triangles[elements], return_counts=True)
    own = nodes[uses == waiting[nodes]]
    waiting[own] = -1
    places = mesh.points[own]
    yield own[places[:, np.ptp(places, axis=0).argmax()].argsort()] if len(own) else own, nodes, len(halves)


def _halves(mesh: TriangleMesh, counts: Indices, elements: Indices) -> list[Indices]:
    """Cut across x or y, where few freedoms part two halves of about one size."""
    triangles, best = mesh.triangles[elements], (np.inf, elements, 0)
    splits = np.arange(1, len(elements))
    for centres in mesh.points[triangles].mean(axis=1).T:
        rank = centres.argsort().argsort().repeat(6)
        first, last = np.full(len(counts), len(elements)), np.full(len(counts), -1)
        np.minimum.at(first, triangles.ravel(), rank)
        np.maximum.at(last, triangles.ravel(), rank)
        cost = ((first < splits[:, None]) & (splits[:, None] <= last)) @ counts / (splits * splits[::-1])
        best = min(best, (cost.min(), elements[centres.argsort()], splits[cost.argmin()]), key=lambda each: each[0])
    return np.split(best[1], [best[2]])


def _runs(places: Indices, sizes: Indices) -> list[tuple[slice, slice]]:
    """Where each unbroken run of these nodes goes, and where it comes from."""
    ends = np.append(0, np.cumsum(sizes))
    breaks = [0, *(np.flatnonzero(np.diff(places) != sizes[:-1]) + 1), len(places)]
    return [(slice(places[a], places[a] + ends[b] - ends[a]), slice(ends[a], ends[b])) for a, b in pairwise(breaks)]
