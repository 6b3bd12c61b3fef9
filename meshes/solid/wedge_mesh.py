"""A mesh of wedges, in layers along z."""

from dataclasses import dataclass

import numpy as np

from meshes.arrays import Floats, Indices
from meshes.brief import brief


@brief
@dataclass(frozen=True, eq=False)
class WedgeMesh:
    """Six-node wedges.

    points: (nodes, 3) coordinates in metres.
    wedges: (elements, 6) nodes: a triangle, anticlockwise seen from +z, and then the one over it.
    """

    points: Floats
    wedges: Indices


def stacked_wedges(triangles: Indices, nodes: int, levels: int) -> Indices:
    """Between `levels` copies of a plane mesh of that many `nodes`, which are numbered one after the other."""
    lowest = np.hstack([triangles, triangles + nodes])
    return np.asarray(lowest + nodes * np.arange(levels - 1)[:, None, None]).reshape(-1, 6)
