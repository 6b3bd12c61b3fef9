"""Interpolation and surface strain along a chain of three-node edges (start, end, middle)."""

import numpy as np
from scipy.sparse import csr_array

from meshes.arrays import Floats, Indices, Points, as_xy

GAUSS_POINTS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
#: Of the three shape functions (columns), at those points.
GAUSS_SLOPES = np.stack([4 * GAUSS_POINTS - 3, 4 * GAUSS_POINTS - 1, 4 - 8 * GAUSS_POINTS], axis=-1)


def shape_functions(share: Floats) -> Floats:
    return np.stack([(1 - share) * (1 - 2 * share), share * (2 * share - 1), 4 * share * (1 - share)], axis=-1)


def reverse(edges: Indices) -> Indices:
    return edges[::-1, [1, 0, 2]]


def interpolation_matrix(edges: Indices, ends: Floats, places: Floats, nodes: int) -> csr_array:
    """Values at `places` from nodal values; `ends` is the same coordinate at the ends of the edges.

    Its transpose turns point forces into consistent nodal forces.
    """
    edge = np.clip(np.searchsorted(ends, places) - 1, 0, len(edges) - 1)
    weights = shape_functions((places - ends[edge]) / np.diff(ends)[edge])
    rows = np.repeat(np.arange(len(places)), 3)
    return csr_array((weights.ravel(), (rows, edges[edge].ravel())), shape=(len(places), nodes))


def surface_strain_matrix(points: Points, edges: Indices) -> tuple[csr_array, Points]:
    """Strain along the surface at the edges' Gauss points, where it is most accurate, and those points."""
    tangents = points[edges] @ GAUSS_SLOPES.T
    # du/ds · t, with ds = |tangent| dξ
    weights = as_xy((tangents / np.abs(tangents) ** 2)[:, :, None] * GAUSS_SLOPES)
    columns = np.broadcast_to(2 * edges[:, None, :, None] + np.arange(2), weights.shape)
    rows = np.repeat(np.arange(tangents.size), 6)
    matrix = csr_array((weights.ravel(), (rows, columns.ravel())), shape=(tangents.size, 2 * len(points)))
    return matrix, (points[edges] @ shape_functions(GAUSS_POINTS).T).ravel()
