"""`[losses]`: the power lost to sliding, and the flash temperature over the flank."""

from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from fem.gears.heat import flash_temperature, loss_factor, mean_friction
from studies.case import Analysis, Case
from studies.gearboxes.model import gearbox_of
from studies.gears.face import DIAMETER, Z, paint_flank
from studies.gears.pair import PairChoice
from studies.gears.pairs import pairs_of
from studies.output.findings import Findings
from studies.output.plots import Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows
from studies.ratings.rated import LonePair, RatedMesh, rated_meshes
from studies.reading.power import Powered
from studies.reading.section import Length, OneOrTwo, Quantity, Torque, Turning

DynamicViscosity = Annotated[float, Quantity("a dynamic viscosity", "Pa*s", "0.013 Pa*s")]


class LossesAnalysis(Powered, PairChoice, Analysis):
    """From the solid contact of a pair under `torque` or, without one, of every stage of a `[gearbox]`."""

    uses_speed = True

    torque: Torque | None = Field(None, description="On the pinion.", examples=["200 N*m"])
    speed: Turning = Field(gt=0, description="Of the pinion, or of the gearbox's input.")
    friction: float | None = Field(
        None, gt=0, le=1, description="The mean coefficient. By default it is Schlenk's.", examples=[0.05]
    )
    viscosity: DynamicViscosity | None = Field(None, gt=1e-4, lt=100, description="For that: of the oil as it runs.")
    roughness: Length | None = Field(None, gt=0, lt=1e-4, description="And the flanks' mean Ra.")
    lubricant_factor: float = Field(1.0, gt=0, description="And XL: 1 for mineral oil.")
    effusivity: OneOrTwo[Annotated[float, Field(gt=0)]] = Field(
        13_000.0,
        description="Of each gear: √(conductivity × density × specific heat), in SI. By default a gear steel's.",
    )

    def check(self, case: Case) -> None:
        schlenk = self.model_fields_set & {"viscosity", "roughness", "lubricant_factor"}
        if (schlenk and self.friction) or not (self.friction or (self.viscosity and self.roughness)):
            raise ValueError("friction: give either it, or `viscosity` and `roughness`")
        if self.torque == 0 or (self.torque is None and ("gearbox" not in case.tables or self.pair is not None)):
            raise ValueError('torque: is missing; add it, like "150 N*m"')
        for mesh in self._meshes(case):
            mesh.check("losses.torque", [self.torque or gearbox_of(case).torque])

    def run(self, case: Case, progress: Progress) -> Findings:
        rows, figures = [], []
        for mesh in self._meshes(case):
            row, figure = self._of(mesh, self.torque or gearbox_of(case).torque)
            rows.append(row)
            figures.append(figure)
        line = "{loss_W:.4g} W, {loss_percent:.3g} % of its power, at a friction of {friction:.3f}; "
        line += "flash temperature up to {flash_temperature_K:.0f} K"
        return Findings(
            title="Mesh loss",
            summary={
                "loss_W": sum(row["loss_W"] for row in rows),
                "meshes": {row["mesh"]: dict(list(row.items())[1:]) for row in rows},
            },
            headlines={row["mesh"]: line.format(**row) for row in rows},
            tables={"losses": from_rows(rows)},
            shown=("losses",),
            figures=figures,
            notes=["The loss is that of the flanks' sliding alone: none of churning, bearings or seals."],
        )

    def _meshes(self, case: Case) -> list[RatedMesh]:
        return [LonePair(pairs_of(case)[self.pair])] if self.torque else rated_meshes(case)

    def _of(self, mesh: RatedMesh, given: float) -> tuple[dict[str, Any], Plot]:
        state, speed = mesh.state(given), 2 * np.pi * self.speed * mesh.ratio
        assert state.contact is not None
        assert state.cycle is not None
        pair, cycle = state.contact.pair, state.cycle
        friction = self.friction or mean_friction(
            pair, cycle.torque, speed, self.viscosity or 0, self.roughness or 0, self.lubricant_factor
        )
        factor, pattern = loss_factor(pair, cycle), cycle.pattern(pair)
        flash = flash_temperature(pair, pattern, speed, friction, np.ones(2) * self.effusivity)
        hottest = np.unravel_index(flash.argmax(), flash.shape)
        row = {
            "mesh": mesh.name,
            "loss_factor": factor,
            "friction": friction,
            "loss_W": friction * factor * cycle.torque * speed,
            "loss_percent": 100 * friction * factor,
            "flash_temperature_K": flash.max(),
            "hottest_diameter_mm": 2e3 * np.hypot(pair.pinion.base_radius, pattern.roll[hottest]),
            "hottest_z_mm": 1e3 * pattern.z[hottest[1]],
        }
        draw = partial(paint_flank, pair=pair, pattern=pattern, values=flash, label="Rise over the bulk (K)")
        return row, Plot(f"Flash temperature of {mesh.name}", Z, DIAMETER, draw=draw)
