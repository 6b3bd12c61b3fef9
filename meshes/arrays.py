"""Array types. A point or vector of the plane is the complex number x + iy, so a rotation is a product."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def dot(a: Points, b: Points) -> Floats:
    return np.asarray((a.conj() * b).real)


def cross(a: Points, b: Points) -> Floats:
    """Anticlockwise moment about the origin of the force `b` acting at `a`."""
    return np.asarray((a.conj() * b).imag)


def as_xy(points: Points) -> Floats:
    return np.array(points, np.complex128, order="C")[..., None].view(np.float64)
