"""`[deflection]`: bearing loads, bending lines and the misalignment of each stage."""

from functools import partial
from typing import Any

import numpy as np

from fem.shafts.equilibrium import Equilibrium, centring_slopes
from fem.shafts.meshing import SolidTeeth
from studies.case import Analysis, Case
from studies.errors import InputError
from studies.fields.viewer import shape_results
from studies.gearboxes.model import GearboxModel, gearbox_of
from studies.gearboxes.static_tables import bearing_table, rolling_tables, shaft_table, stage_rows
from studies.gearboxes.surface import GearboxSurface
from studies.gears.face import DIAMETER, Z, draw_pattern, face_load_plot, pattern_plot
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked

SPRING_NOTE = (
    "A stage with a given stiffness ({}) carries its force in the middle of the face. Its contact pattern is drawn for "
    'the misalignment that this gives, and does not act back on the shafts; with "contact" it would.'
)


class DeflectionAnalysis(Analysis):
    """The static state of `[gearbox]` under its load, in balance with the contact of its teeth. It has no keys."""

    def check(self, case: Case) -> None:
        if not gearbox_of(case).loads().any():
            raise InputError("gearbox.load: is missing; [deflection] needs a torque, an outside force or `gravity`")

    def run(self, case: Case, progress: Progress) -> Findings:
        model = gearbox_of(case)
        structure, state = model.structure, model.equilibrium()
        slopes = centring_slopes(structure, model.loads(), model.teeth(), state)
        stages = [
            row | {"lead_slope_um": 1e6 * slope}
            for row, slope in zip(stage_rows(structure, state), slopes, strict=True)
        ]
        bearings, rolling = bearing_table(structure, state), rolling_tables(structure, state)
        shafts = {
            name: shaft_table(name, mesh, state.motion[structure.spans[name]])
            for name, mesh in structure.meshes.items()
        }
        peaks = {
            name: {f"max_{key}": own[key].max() for key in ("deflection_um", "von_mises_MPa")}
            for name, own in shafts.items()
        }
        loads = {name: {"radial_N": r, "axial_N": a} for name, r, a in zip(*list(bearings.values())[:3], strict=True)}
        headlines = {f"Stage {row['stage']}": _stage_line(row) for row in stages}
        headlines["Bearings"] = "; ".join(f"{name} {own['radial_N']:.0f} N" for name, own in loads.items()) + " radial"
        for name, own in peaks.items():
            headlines[f"Shaft {name}"] = (
                "bends by up to {max_deflection_um:.3g} µm, at up to {max_von_mises_MPa:.3g} MPa".format(**own)
            )

        bent = state.motion * (np.arange(structure.size) % 6 != 5)  # the wind-up would hide the bending
        at_nodes = {
            name: 1e6 * np.pad(own["von_mises_MPa"], 1).reshape(-1, 2).max(axis=1) for name, own in shafts.items()
        }
        write, pictures = shape_results(
            "deflection", [GearboxSurface(structure).shape("The shafts, bent", bent, at_nodes)]
        )
        springs = [stage.name for stage, mesh in zip(model.stages, state.meshes, strict=True) if not mesh.cycle]
        return Findings(
            title="Deflection",
            summary={
                "bearings": loads,
                "stages": {row["stage"]: dict(list(row.items())[1:]) for row in stages},
                "shafts": peaks,
            },
            headlines=headlines,
            tables={
                "bearings": bearings,
                **({"stages": from_rows(stages)} if stages else {}),
                "shafts": stacked(shafts.values()),
                **rolling,
            },
            shown=("bearings", "stages")[: 1 + bool(stages)],
            figures=[*_stage_plots(model, state), *_shaft_plots(shafts), *_element_plots(rolling), *pictures],
            notes=[SPRING_NOTE.format(", ".join(springs))] * bool(springs),
            report_files=[write],
            main=tuple(headlines)[: len(stages) + 1],
        )


def _stage_line(row: dict[str, Any]) -> str:
    line = "{force_N:.5g} N, {misalignment_um:+.1f} µm out of line"
    line += ", face load factor {face_load_factor:.2f}" * bool(np.isfinite(row["face_load_factor"]))
    return (line + "; {lead_slope_um:+.1f} µm more lead slope would centre the load").format(**row)


def _stage_plots(model: GearboxModel, state: Equilibrium) -> list[Plot]:
    plots = []
    for index, (stage, mesh) in enumerate(zip(model.stages, state.meshes, strict=True)):
        title = f"Contact pattern of {stage.name}"
        if mesh.contact and mesh.cycle:
            plots.append(pattern_plot(title, mesh.contact.pair, mesh.cycle))
            plots.append(face_load_plot(f"Load along the face of {stage.name}", mesh.cycle))
        elif mesh.force:
            plots.append(Plot(title, Z, DIAMETER, draw=partial(_draw_unfed, model, state, index)))
    return plots


def _draw_unfed(model: GearboxModel, state: Equilibrium, index: int, axes: Any) -> None:
    """The pattern of a stage that is a spring. Only the report needs it, so only the report solves it."""
    pair, mesh = model.pair(index), state.meshes[index]
    try:
        teeth = SolidTeeth(pair.contact_model(pair.geometry, pair.materials, solid=True), pair.settings.positions)
        solved = teeth(mesh.force, mesh.tilt, state.flanks[index])
    except (ValueError, RuntimeError) as error:
        axes.text(0.5, 0.5, f"There is no pattern: {error}", ha="center", wrap=True, transform=axes.transAxes)
        return
    if solved.contact and solved.cycle:
        draw_pattern(solved.contact.pair, solved.cycle, axes)


def _shaft_plots(shafts: dict[str, Table]) -> list[Plot]:
    bending = [
        Line(own["z_mm"], own[f"deflection_{axis}_um"], f"{name}, along {axis}", style, colour)
        for colour, (name, own) in enumerate(shafts.items())
        for axis, style in (("x", "-"), ("y", "--"))
    ]
    stresses = [Line(own["z_mm"], own["von_mises_MPa"], name) for name, own in shafts.items()]
    return [
        Plot("Bending lines", Z, "Deflection (µm)", bending),
        Plot("Stress in the shafts", Z, "Nominal von Mises (MPa)", stresses),
    ]


def _element_plots(rolling: dict[str, Table]) -> list[Plot]:
    if not rolling:
        return []
    names, angles, loads = (np.array(rolling["rolling_elements"][key]) for key in ("bearing", "angle_deg", "load_N"))
    order = angles.argsort()
    lines = [
        Line(angles[own], loads[own], name, "o-")
        for name in dict.fromkeys(names)
        for own in [order[names[order] == name]]
    ]
    return [Plot("Load on each rolling element", "Angle about z, from +x (°)", "Load (N)", lines)]
