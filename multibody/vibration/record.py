"""A stretch of motion, at evenly spaced times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from multibody.checks import Floats


@dataclass(frozen=True, eq=False)
class Record:
    """Values after each of a run of steps, which follow `done` others: (steps, meshes), and (steps, probes)."""

    done: int
    deflection: Floats
    speed: Floats
    elastic_force: Floats
    probes: Floats

    @property
    def numbers(self) -> NDArray[np.intp]:
        """Of its steps, counted from 1."""
        return self.done + 1 + np.arange(len(self.deflection))

    def every(self, stride: int) -> slice:
        """Its rows that end a stride."""
        return slice((stride - 1 - self.done) % stride, None, stride)

    def poincare(self, stride: int) -> Floats:
        """(points, meshes, 2): deflection and speed at the end of each stride."""
        return np.stack([self.deflection[self.every(stride)], self.speed[self.every(stride)]], axis=2)
