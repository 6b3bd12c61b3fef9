"""`[tolerances]`: how far the deviations of an accuracy grade spread a flank's performance."""

from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from fem import ToothContact
from fem.gears.gauge import MEMBERS
from fem.gears.revolution import with_gears
from fem.ratings.iso1328 import allowed_deviations, allowed_slopes
from fem.shafts.seat import Performance, Seat
from meshes import GearPair
from studies.case import Analysis, Case
from studies.design.seated import MeshChoice, best_flanks, performance_row
from studies.design.workers import solved
from studies.output.findings import Findings
from studies.output.headings import heading
from studies.output.plots import Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows

DEVIATIONS = ("profile_slope", "crowning", "lead_slope", "lead_crowning")
POSITIONS = 16  # at most
PERCENTILES = {"p5": 5, "median": 50, "p95": 95}


@dataclass(frozen=True)
class Sample:
    """A pair as it might be made: `deviations` (gears, `DEVIATIONS`) add to what is drawn."""

    contact: ToothContact
    seats: list[Seat]
    positions: int
    deviations: np.ndarray


def solve_sample(sample: Sample, _: str) -> dict[str, float]:
    pair = sample.contact.pair
    gears = [
        replace(gear, **{key: getattr(gear, key) + size for key, size in zip(DEVIATIONS, own, strict=True)})
        for gear, own in zip((pair.pinion, pair.wheel), sample.deviations, strict=True)
    ]
    contact = sample.contact.like(with_gears(pair, *gears), same_wheels=False)
    meshes = [seat.solve(contact, sample.positions) for seat in sample.seats]
    return performance_row(Performance.of(meshes, [seat.share for seat in sample.seats], roots=True))


class TolerancesAnalysis(MeshChoice, Analysis):
    """Random deviations of profile and helix, about the `[best_flank]` of this mesh or else the flank as drawn.

    Each is normal, with its tolerance at three standard deviations, and is the same on all the teeth of a gear.
    """

    accuracy_grade: int = Field(ge=0, le=12, description="By ISO 1328-1:1995.")
    samples: int = Field(50, ge=2, le=100_000, description="Of the pair.")
    seed: int = Field(0, ge=0, description="The same one gives the same samples.", examples=[1])

    def check(self, case: Case) -> None:
        self.check_mesh(case)
        pair = self.mesh(case).pair.geometry
        if self._tolerances(pair).max() > 0.05 * pair.pinion.module:
            raise ValueError("accuracy_grade: allows over a twentieth of the module; give a finer one")

    def run(self, case: Case, progress: Progress) -> Findings:
        mesh, seats = self.mesh(case), self.seats(case)
        pair = case.model(best_flanks).get(mesh.name, mesh.pair.geometry)
        normal = np.random.default_rng(self.seed).normal(size=(self.samples, 2, len(DEVIATIONS)))
        drawn = np.vstack([0 * normal[:1], (normal / 3).clip(-1, 1) * self._tolerances(pair)])
        sample = partial(
            Sample, mesh.contact().like(pair, same_wheels=False), seats, min(mesh.pair.settings.positions, POSITIONS)
        )
        tick, results = progress.task("Samples", len(drawn)), {}
        workers, scheduler = case.workers
        samples = {str(number): sample(each) for number, each in enumerate(drawn)}
        here = ((key, solve_sample(each, key)) for key, each in samples.items())
        with closing(
            here if workers == 1 and not scheduler else solved(solve_sample, samples, workers, scheduler)
        ) as finished:
            for key, row in finished:
                results[key] = row
                tick()
        nominal, *rows = (results[key] for key in samples)
        table = from_rows(rows)
        spread = {
            name: {"nominal": nominal[name]}
            | dict(zip(PERCENTILES, np.percentile(values, [*PERCENTILES.values()]), strict=True))
            for name, values in table.items()
        }
        made = {
            f"{gear}_{key}_um": 1e6 * drawn[1:, member, number]
            for member, gear in enumerate(MEMBERS)
            for number, key in enumerate(DEVIATIONS)
        }
        about = "its best flank" if pair is not mesh.pair.geometry else "its flank as drawn"
        return Findings(
            title=f"Tolerances: {mesh.name}",
            summary=spread,
            headlines={"Samples": f"{self.samples} of grade {self.accuracy_grade}, about {about}"}
            | {
                heading(name): "{p5:.4g} to {p95:.4g} in nine of ten; {nominal:.4g} without deviations".format(**own)
                for name, own in spread.items()
            },
            tables={"tolerances": {"sample": np.arange(self.samples) + 1, **made, **table}},
            figures=[
                Plot(
                    f"Spread: {heading(name)}",
                    heading(name),
                    "Samples",
                    draw=partial(_histogram, values, nominal[name]),
                    size=(7.6, 2.6),
                )
                for name, values in table.items()
            ],
        )

    def _tolerances(self, pair: GearPair) -> np.ndarray:
        rows = []
        for gear, width in zip((pair.pinion, pair.wheel), pair.face_widths, strict=True):
            profile, helix = allowed_slopes(gear, width, self.accuracy_grade)
            rows.append([profile, allowed_deviations(gear, self.accuracy_grade)[1], helix, helix])
        return np.array(rows)


def _histogram(values: Any, nominal: float, axes: Any) -> None:
    axes.hist(values, bins=int(np.clip(len(values) ** 0.5 * 1.5, 5, 50)))
    axes.axvline(nominal, color="black", linestyle="--", label="without deviations")
