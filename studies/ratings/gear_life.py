"""The damage of each gear over a duty, by Miner's rule as in ISO 6336-6."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem.ratings.iso_strength import LifeCurve
from meshes.arrays import Floats
from studies.output.progress import Progress
from studies.ratings.duty import Duty
from studies.ratings.iso6336 import Iso6336Analysis
from studies.ratings.levels import over_torques
from studies.ratings.rated import RatedMesh

MOST_DYNAMIC_BINS = 8  # in a duty whose Kv comes from the model


@dataclass(frozen=True)
class Loading:
    """One flank of a gear, or the root under it. Each row is a bin of the duty, in one of the gear's meshes.

    rows: the bin's number, its cycles in the life that is asked for, its stress (Pa), and the endurance limit.
    """

    curve: LifeCurve
    rows: Floats

    @property
    def damages(self) -> Floats:
        return self.curve.damage(self.rows[:, 2] / self.rows[:, 3], self.rows[:, 1])

    @property
    def safety(self) -> float:
        return self.curve.safety(self.rows[:, 2] / self.rows[:, 3], self.rows[:, 1])


def loadings(
    meshes: list[RatedMesh], keys: Iso6336Analysis, duty: Duty, progress: Progress | None
) -> dict[tuple[str, str], Loading]:
    """By gear and way of failing, for its worse side. With `progress` KHβ and Kv are the model's."""
    rows, curves = defaultdict(list), {}
    for mesh in meshes:
        own = keys.of(mesh).model_copy(update={"application_factor": 1.0})
        service, geometry = own.service(mesh.pair), mesh.pair.geometry
        for number, modelled in _factors(mesh, duty, progress):
            torque, speed = mesh.torque(duty.torques[number]), duty.speeds[number] * mesh.ratio
            safety = own.safety(mesh.pair, abs(torque), speed, modelled, mesh.idlers)
            for member, (gear, steel, profile) in enumerate(
                zip(mesh.gears, service.steels, geometry.profiles, strict=True)
            ):
                cycles = (keys.life or 0) * duty.shares[number] * speed * geometry.pinion.teeth / abs(profile.teeth)
                for failure, curve, stress, limit in (
                    ("pitting", steel.pitting_curve, safety.contact_stress, safety.contact_endurance),
                    ("bending", steel.bending_curve, safety.root_stress, safety.bending_endurance),
                ):
                    curves[gear, failure] = curve
                    rows[gear, failure, np.sign(torque) * profile.sense].append(
                        (number, cycles, stress[member], limit[member])
                    )
    sides = [
        ((gear, failure), Loading(curves[gear, failure], np.array(own))) for (gear, failure, _), own in rows.items()
    ]
    return dict(sorted(sides, key=lambda side: side[1].damages.sum()))


def _factors(mesh: RatedMesh, duty: Duty, progress: Progress | None) -> Iterator[tuple[int, dict[str, Any]]]:
    """The number of each bin that turns under load, and the model's factors in it."""
    numbers = np.flatnonzero((duty.torques != 0) & (duty.turns > 0))
    if progress is None:
        yield from ((int(number), {}) for number in numbers)
        return
    tick = progress.task(f"Load factors of {mesh.name}", len(numbers))
    faces = over_torques(
        lambda torque: getattr(mesh.state(torque).cycle, "face_load_factor", 1.0), duty.torques[numbers]
    )
    for number, face in zip(numbers, faces, strict=True):
        kv = (
            mesh.kv(duty.torques[number], duty.speeds[number], progress)
            if len(numbers) <= MOST_DYNAMIC_BINS
            else np.nan
        )
        yield int(number), {"KHbeta": float(face)} | ({"Kv": kv} if np.isfinite(kv) else {})
        tick()
