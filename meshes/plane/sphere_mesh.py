"""A quarter of a circle, for a sphere between plates."""

from math import asin, pi

import numpy as np

from meshes.plane.grading import Curve, Spot, circular_arc, place_nodes
from meshes.plane.triangle_mesh import TriangleMesh
from meshes.plane.triangulation import triangulate

GROWTH = 0.25
ACROSS_CONTACT = 30  # elements


def mesh_sphere(contact: float) -> TriangleMesh:
    """Of unit radius about the y axis, and fine out to the radius `contact` from its pole at y = 1."""
    edge, size = pi / 2 - asin(contact), contact / ACROSS_CONTACT
    curves = [
        Curve("equator", lambda share: share.astype(complex), 0.15, pi),
        Curve("side", circular_arc(1.0, 0, edge), 0.15, pi),
        Curve("contact", circular_arc(1.0, edge, pi / 2), size, pi),
        Curve("axis", lambda share: np.asarray(1j * (1 - share)), 0.15, pi),
    ]
    return triangulate([place_nodes(curves, [Spot(1j, size)], GROWTH)], GROWTH)
