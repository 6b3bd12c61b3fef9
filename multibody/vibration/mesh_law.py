"""Every kind of elastic mesh in one form: a finely tabulated force law and error."""

from dataclasses import dataclass, replace

import numpy as np

from multibody.checks import Floats
from multibody.vibration.force_table import ForceTable, at_force

LEAST_STEPS = 128  # time steps in a mesh cycle


@dataclass(frozen=True, eq=False)
class MeshLaw:
    """`error` and its slope, for each pass through `table`, are given at the rows of that.

    `gap` is the backlash, or None for a spring that can pull. `steps` resolve one cycle in time.
    """

    table: ForceTable
    error: Floats
    error_slope: Floats
    gap: float | None
    varies: bool
    steps: int

    def row(self, position: float) -> int:
        return round(position / self.table.cycles * len(self.error)) % len(self.error)

    def mean_deflection(self, force: float) -> float:
        return float(at_force(self.table, force)[0].mean())

    def stiffness(self, force: float) -> Floats:
        """Tangent stiffness through the cycle: the one that small vibrations about `force` feel."""
        return at_force(self.table, force)[1]

    def mirrored(self) -> "MeshLaw":
        """For a deflection that is counted the other way."""
        return replace(self, error=-self.error, error_slope=-self.error_slope)

    def linearised(self, force: float) -> "MeshLaw":
        """A spring with that stiffness, which has no error and never lets go."""
        table = ForceTable(np.array([0.0, 1.0]), np.outer(1 / self.stiffness(force), [0, 1]), self.table.cycles)
        return MeshLaw(table, 0 * self.error, 0 * self.error, None, self.varies, self.steps)
