"""Every kind of elastic mesh in one form: a finely tabulated force law and error."""

from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.driveline.elements import GearMesh, harmonic_sum
from multibody.driveline.force_table import ForceTable, at_force, refined

ROWS = 1024
ROWS_PER_WAVE = 128
LEAST_STEPS = 128  # time steps in a mesh cycle
STEPS_PER_WAVE = 32


@dataclass(frozen=True, eq=False)
class MeshLaw:
    """`error` and its slope against position are given at the rows of `table`.

    `gap` is the backlash, or None for a spring that can pull. `steps` resolve one cycle in time.
    """

    table: ForceTable
    error: Floats
    error_slope: Floats
    gap: float | None
    varies: bool
    steps: int

    def mean_deflection(self, force: float) -> float:
        return float(at_force(self.table, force)[0].mean())

    def stiffness(self, force: float) -> Floats:
        """Tangent stiffness through the cycle: the one that small vibrations about `force` feel."""
        return at_force(self.table, force)[1]


def mesh_law(mesh: GearMesh) -> MeshLaw:
    order = max((each.order for each in (*mesh.stiffness_harmonics, *mesh.error_harmonics)), default=0)
    rows, steps, gap = (max(ROWS, ROWS_PER_WAVE * order), max(LEAST_STEPS, STEPS_PER_WAVE * order), mesh.backlash)
    if isinstance(mesh.stiffness, ForceTable):
        table, gap, varies = refined(mesh.stiffness, rows), gap or 0.0, True
        steps = max(steps, 4 * min(len(mesh.stiffness.deflections), 128))
    else:
        assert mesh.stiffness is not None
        stiffness = mesh.stiffness + harmonic_sum(mesh.stiffness_harmonics, np.arange(rows) / rows)
        table, varies = ForceTable(np.array([0.0, 1.0]), np.outer(1 / stiffness, [0, 1])), order > 0
    rows = len(table.deflections)
    error = harmonic_sum(mesh.error_harmonics, np.arange(rows) / rows)
    return MeshLaw(table, error, (np.roll(error, -1) - np.roll(error, 1)) * rows / 2, gap, varies, steps)
