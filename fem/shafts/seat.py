"""One stage as its gearbox holds it under one load: enough to try other flanks without solving the shafts again."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.gears.contact import ToothContact
from fem.shafts.equilibrium import Equilibrium, solve_gearbox
from fem.shafts.gearbox import Gearbox
from fem.shafts.meshing import MeshState, SolidTeeth, Spring
from meshes.arrays import Floats

TOLERANCE = 0.01  # of the elastic approach, for the misalignment
PASSES = 20


@dataclass(frozen=True)
class Seat:
    """The stage carries `force` on its `flank`, for a `share` of its turns.

    The shafts tilt it by `tilt`, less `compliance` times the moment of its load about the pitch point.
    """

    force: float
    flank: int
    share: float
    tilt: float = 0.0
    compliance: float = 0.0

    @classmethod
    def of(cls, gearbox: Gearbox, loads: Floats, state: Equilibrium, stage: int, share: float) -> "Seat":
        """The loads of the other stages stay where they are in `state`."""
        springs, tilts = [Spring.like(mesh) for mesh in state.meshes], []
        force, arm = state.meshes[stage].force, 0.1 * gearbox.parts.stages[stage].pair.face_width
        for each in (0, arm):
            springs[stage] = Spring(springs[stage].stiffness, each)
            tilts.append(solve_gearbox(gearbox, loads, springs).meshes[stage].tilt)
        return cls(force, state.flanks[stage], share, tilts[0], (tilts[0] - tilts[1]) / (arm * force))

    def solve(self, contact: ToothContact, positions: int, moment: float = 0.0) -> MeshState:
        """By Newton's method, from a guess of the moment."""
        teeth, tilt = SolidTeeth(contact, positions), self.tilt - self.compliance * moment
        for _ in range(PASSES):
            mesh = teeth(self.force, tilt, self.flank)
            step = (self.tilt - self.compliance * mesh.moment - tilt) / (1 + self.compliance * mesh.tilt_stiffness)
            if abs(step) * contact.pair.face_width < TOLERANCE * self.force / mesh.stiffness:
                return mesh
            tilt += step
        raise RuntimeError("the shafts and the tooth contact did not converge on one state")


@dataclass(frozen=True)
class Performance:
    """Over a duty: the mean over its turns of the transmission error's range (m), and the worst of the others.

    The stresses are in Pa; `root_stress` is NaN unless it was asked for. `band_pressure` counts the corners in full.
    """

    transmission_error: float
    pressure: float
    face_load_factor: float
    root_stress: float
    band_pressure: float

    @classmethod
    def of(
        cls, meshes: Sequence[MeshState], shares: Sequence[float], *, roots: bool, peaks: bool = False
    ) -> "Performance":
        """The face load factor is that under the greatest force. `peaks` solves more positions to find them."""
        cycles = [mesh.cycle for mesh in meshes if mesh.cycle]
        heaviest = max(cycles, key=lambda cycle: cycle.torque)
        ranges = [np.ptp(each.transmission_error_range if peaks else each.transmission_error) for each in cycles]
        states = [state for cycle in cycles if cycle.torque > 0.6 * heaviest.torque for state in cycle.states]
        return cls(
            float(np.average(ranges, weights=shares)),
            max(each.peak_pressure if peaks else each.max_pressure.max() for each in cycles),
            heaviest.face_load_factor,
            max(gear.worst[2] for state in states for gear in state.wheels) if roots else np.nan,
            max(each.line.band_pressure.max() for state in states for each in state.pairs if each.line),
        )
