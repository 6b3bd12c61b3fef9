"""The functions that span a face."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from meshes.arrays import Floats


class FacePolynomials:
    """Legendre's first `count`, orthonormal from -width / 2 to width / 2.

    `derivative` turns the coefficients of a function into those of its slope.
    """

    def __init__(self, width: float, count: int) -> None:
        self.width, self.count = width, count
        self._scales = np.sqrt((2 * np.arange(count) + 1) / width)
        steps = np.arange(count) - np.arange(count)[:, None]
        self.derivative: Floats = 2 * np.outer(self._scales, self._scales) * ((steps > 0) & (steps % 2 == 1))

    def __call__(self, z: Floats) -> Floats:
        """The value of each function (columns) at each place (rows)."""
        return np.asarray(legendre.legvander(2 * z / self.width, self.count - 1) * self._scales)


@cache
def lobatto(count: int) -> tuple[Floats, Floats]:
    """The points and weights of Gauss and Lobatto from -1/2 to 1/2. Both ends are among them."""
    last = legendre.Legendre.basis(count - 1)
    points = np.array([-1, *last.deriv().roots(), 1])
    points = (points - points[::-1]) / 2
    return points / 2, 1 / (count * (count - 1) * last(points) ** 2)
