"""The one mesh that a study of flanks works on, and the loads that it meets."""

from pydantic import Field

from fem.shafts.seat import Performance, Seat
from meshes import GearPair
from studies.case import Case
from studies.gearboxes.model import gearbox_of
from studies.gears.pair import PairChoice
from studies.ratings.duty import duty_of
from studies.ratings.rated import RatedMesh, rated_meshes

MOST_BINS = 6  # each way; a duty of more is merged


class MeshChoice(PairChoice):
    """For a table that works on one stage or pair, over `[duty]` or else at the gearbox's own load."""

    stage: str | None = Field(None, description="Of the gearbox, if it has several.")

    def mesh(self, case: Case) -> RatedMesh:
        meshes = rated_meshes(case, self.pair, self.stage)
        if len(meshes) != 1:
            raise ValueError(f"stage: is missing; choose from {', '.join(repr(each.name) for each in meshes)}")
        return meshes[0]

    def loads(self, case: Case) -> list[tuple[float, float]]:
        """Each torque at the input, and its share of the turns."""
        if "duty" not in case.tables and "gearbox" in case.tables and self.pair is None:
            return [(gearbox_of(case).torque, 1.0)]
        duty = duty_of(case).working.merged(MOST_BINS)
        return list(zip(duty.torques.tolist(), (duty.turns / duty.turns.sum()).tolist(), strict=True))

    def check_mesh(self, case: Case) -> None:
        self.mesh(case).check("duty", [torque for torque, _ in self.loads(case)])
        if self.mesh(case).pair.geometry.period > 1:
            raise ValueError("pair: this study is for teeth that are all alike; remove pitch errors and runout")

    def seats(self, case: Case) -> list[Seat]:
        mesh = self.mesh(case)
        return [mesh.seat(*load) for load in self.loads(case)]


def performance_row(performance: Performance) -> dict[str, float]:
    return {
        "ste_peak_to_peak_um": performance.transmission_error * 1e6,
        "max_pressure_MPa": performance.pressure * 1e-6,
        "face_load_factor": performance.face_load_factor,
        "root_stress_MPa": performance.root_stress * 1e-6,
    }


def best_flanks(case: Case) -> dict[str, GearPair]:
    """As a model of the case: those that `[best_flank]` has found, by the name of the mesh."""
    return {}
