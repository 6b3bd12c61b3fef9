"""`[harrow]`: a rotary harrow's slices, soil loads and tooth forces."""

from functools import partial
from math import cos, tan
from typing import Any

import numpy as np
from pydantic import Field

from multibody import RotorTrain, TinePaths
from studies.analysis import Analysis, Findings
from studies.errors import InputError, naming
from studies.inputs.case import Case
from studies.inputs.driveline import DrivelineSection
from studies.inputs.harrow import DraftSection, PassSection, TrainSection
from studies.inputs.section import KMH, RPM, AngularSpeed, Length, Speed, Torque
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows

ROTORS_DRAWN = 3
SLICES = "{thickness_cm:.1f} cm; separate up to {limit_speed_km_per_h:.2f} km/h"


class HarrowAnalysis(Analysis):
    """A row of rotors, geared together by `[pair]`. Give the soil's `draft`, or a measured `pto_torque`."""

    rotors: int
    driven_rotor: int = Field(description="Counted from 1.")
    tines: int = Field(2, description="On each rotor.")
    tine_radius: Length = Field(description="Of a tine's outermost point.")
    forward_speed: Speed = Field(gt=0)
    pto_speed: AngularSpeed = Field(gt=0)
    gearbox_ratio: float = Field(gt=0, description="The PTO's speed over the rotors'.")
    depth: Length = Field(gt=0, description="To which the soil is worked.")
    draft: DraftSection | None = None
    pto_torque: Torque | None = Field(None, gt=0)
    passes: list[PassSection] = Field([], max_length=12, description="Other speeds at which to show the slices.")
    train: TrainSection | None = None

    @property
    def rotor_speed(self) -> float:
        return self.pto_speed / self.gearbox_ratio

    def rotor_train(self, case: Case) -> RotorTrain:
        pair = case.pair
        if pair.pinion.teeth != pair.wheel.teeth:
            raise InputError("pair.wheel.teeth: a harrow's rotors all turn at one speed; give the gears equal teeth")
        radius = pair.pinion.base_radius / cos(pair.working_pressure_angle)
        with naming("harrow"):
            return RotorTrain(self.rotors, self.driven_rotor, self.tines, self.tine_radius, radius)

    def input_torque(self, case: Case) -> float:
        """On the driven rotor's shaft."""
        if self.pto_torque and not self.draft:
            return self.pto_torque * self.gearbox_ratio
        if self.pto_torque or not self.draft:
            raise InputError("harrow.draft: give it or a measured `pto_torque`, but not both")
        with naming("harrow.draft"):
            train = self.rotor_train(case)
            return train.input_torque(self.draft.draft(train, self.forward_speed, self.depth))

    def driveline(self, case: Case) -> DrivelineSection | None:
        if not self.train:
            return None
        torque = self.input_torque(case) / self.gearbox_ratio
        return self.train.driveline(self.rotor_train(case), case.pair, torque, self.gearbox_ratio)

    def check(self, case: Case) -> None:
        self.rotor_train(case), self.input_torque(case), self._paths()
        if self.train and case.sections.driveline:
            raise ValueError("train: makes the case's driveline; remove it or [driveline]")

    def run(self, case: Case, progress: Progress) -> Findings:
        train, torque, paths = self.rotor_train(case), self.input_torque(case), self._paths()
        forces, slope = train.mesh_forces(torque), tan(case.pair.working_pressure_angle)
        jammed = np.maximum(train.mesh_forces(torque, 1), train.mesh_forces(torque, self.rotors))
        slices = [_slice_row(each) for each in paths]
        summary = {
            "draft_N": torque / self.tine_radius,
            "tine_force_N": train.tine_force(torque),
            "input_torque_Nm": torque,
            "pto_torque_Nm": torque / self.gearbox_ratio,
            "power_kW": torque * self.rotor_speed * 1e-3,
            "largest_mesh_force_N": forces.max(),
            "jammed_tangential_force_N": jammed.max(),
            "jammed_radial_force_N": jammed.max() * slope,
            "slices": slices,
        }
        headlines = {
            "Draft": "{draft_N:.0f} N, or {tine_force_N:.0f} N a tine"
            + ("" if self.draft else ", from the PTO torque"),
            "Input": "{input_torque_Nm:.0f} N·m at the rotors, {pto_torque_Nm:.0f} N·m at the PTO, {power_kW:.1f} kW",
            "Largest tooth force": "{largest_mesh_force_N:.0f} N, tangential",
            "With a rotor jammed": "{jammed_tangential_force_N:.0f} N tangential, {jammed_radial_force_N:.0f} N radial",
        }
        headlines = {label: text.format(**summary) for label, text in headlines.items()} | {
            f"Slices at {_speeds(each)}": SLICES.format(**row) for each, row in zip(paths, slices, strict=True)
        }
        meshes = [f"{n}-{n + 1}" for n in range(1, self.rotors)]
        table = {
            "mesh": meshes,
            "tangential_force_N": forces,
            "radial_force_N": forces * slope,
            "jammed_force_N": jammed,
        }
        lines = [
            Line(meshes, forces * 1e-3, "in even soil", "o-"),
            Line(meshes, jammed * 1e-3, "a rotor beyond it jammed", "s--"),
        ]
        draw = partial(_worked_ground, min(self.rotors, ROTORS_DRAWN), case.pair.centre_distance)
        return Findings(
            "Rotary harrow",
            summary,
            headlines,
            tables={"mesh_forces": table, "slices": from_rows(slices)},
            shown=("mesh_forces",),
            figures=[
                Plot("Tooth force in each mesh", "Between rotors", "Tangential force (kN)", lines),
                *(
                    Plot(f"The ground at {_speeds(each)}", "Travel (cm)", "Across (cm)", draw=partial(draw, each))
                    for each in paths
                ),
            ],
        )

    def _paths(self) -> list[TinePaths]:
        paths = [TinePaths(self.tine_radius, self.tines, self.rotor_speed, self.forward_speed)]
        for index, each in enumerate(self.passes):
            with naming(f"harrow.passes[{index}]"):
                paths.append(TinePaths(self.tine_radius, self.tines, each.rotor_speed, each.forward_speed))
        return paths


def harrow_of(case: Case, key: str) -> HarrowAnalysis:
    """For an analysis that was not given `key`, and takes it from the harrow."""
    if not isinstance(harrow := case.analyses.get("harrow"), HarrowAnalysis):
        raise ValueError(f"{key}: is missing; add it, or a [harrow] table to take it from")
    return harrow


def _speeds(paths: TinePaths) -> str:
    return f"{paths.forward_speed * KMH:.3g} km/h, {paths.rotor_speed * RPM:.0f} rpm"


def _slice_row(paths: TinePaths) -> dict[str, Any]:
    return {
        "forward_speed_km_per_h": paths.forward_speed * KMH,
        "rotor_speed_rpm": paths.rotor_speed * RPM,
        "thickness_cm": paths.slice_thickness * 100,
        "limit_speed_km_per_h": paths.limit_speed * KMH,
        "separate": paths.forward_speed <= paths.limit_speed,
    }


def _worked_ground(rotors: int, spacing: float, paths: TinePaths, axes: Any) -> None:
    reach, turn = 5 * paths.radius, 2 * np.pi / paths.rotor_speed
    duration = min(2 * (reach + paths.radius) / paths.forward_speed, 100 * turn)
    time = np.linspace(-duration / 2, duration / 2, 200 + int(120 * duration / turn))
    for rotor in range(rotors):
        for tine, path in enumerate(100 * paths.trochoids(time, rotor, spacing)):
            axes.plot(path.real, path.imag, color=f"C{tine % 10}", linewidth=0.8)
    if paths.forward_speed <= paths.limit_speed:
        outline = 100 * paths.slice_outline()
        axes.fill(outline.real, outline.imag, color="saddlebrown", alpha=0.6, label="one slice")
    axes.set(xlim=(-100 * reach, 100 * reach), aspect="equal")
    axes.grid(False)
