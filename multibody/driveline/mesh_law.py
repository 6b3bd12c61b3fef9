"""Every kind of elastic mesh in one form: a finely tabulated force law and error."""

from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.driveline.elements import GearMesh, harmonic_sum, periodic
from multibody.driveline.force_table import ForceTable, at_force, refined

ROWS = 1024
ROWS_PER_WAVE = 128
LEAST_STEPS = 128  # time steps in a mesh cycle
STEPS_PER_WAVE = 32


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

    def linearised(self, force: float) -> "MeshLaw":
        """A spring with that stiffness, which has no error and never lets go."""
        table = ForceTable(np.array([0.0, 1.0]), np.outer(1 / self.stiffness(force), [0, 1]), self.table.cycles)
        return MeshLaw(table, 0 * self.error, 0 * self.error, None, self.varies, self.steps)


def mesh_law(mesh: GearMesh) -> MeshLaw:
    assert mesh.stiffness is not None
    order = max((each.order for each in (*mesh.stiffness_harmonics, *mesh.error_harmonics)), default=0)
    rows, gap = max(ROWS, ROWS_PER_WAVE * order), mesh.backlash
    if isinstance(mesh.stiffness, ForceTable):
        cycles = mesh.stiffness.cycles
        samples, gap = len(mesh.stiffness.deflections) // cycles, gap or 0.0
        table = refined(mesh.stiffness, max(rows, cycles * max(2 * samples, ROWS_PER_WAVE // 4 * order)))
    else:
        samples = np.size(mesh.stiffness)
        rows = samples * -(-rows // samples)
        positions = np.arange(rows) / rows
        stiffness = periodic(mesh.stiffness, positions) + harmonic_sum(mesh.stiffness_harmonics, positions)
        table = ForceTable(np.array([0.0, 1.0]), np.outer(1 / stiffness, [0, 1]))
    rows, samples = len(table.deflections), max(samples, np.size(mesh.error))
    positions = np.arange(rows) / rows * table.cycles
    error = periodic(mesh.error, positions) + harmonic_sum(mesh.error_harmonics, positions)
    slope = (np.roll(error, -1) - np.roll(error, 1)) * rows / 2
    steps = max(LEAST_STEPS, STEPS_PER_WAVE * order, 4 * min(samples, 64))
    return MeshLaw(table, error, slope, gap, order > 0 or samples * table.cycles > 1, steps)
