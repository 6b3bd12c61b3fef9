"""The law of a driveline's elastic mesh, however its stiffness and error were given."""

import numpy as np

from multibody.driveline.elements import GearMesh, harmonic_sum, periodic
from multibody.vibration.force_table import ForceTable, refined
from multibody.vibration.mesh_law import LEAST_STEPS, MeshLaw

ROWS = 1024
ROWS_PER_WAVE = 128
STEPS_PER_WAVE = 32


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
