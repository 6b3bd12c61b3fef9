"""A gearbox's equilibrium as tables."""

from typing import Any

import numpy as np

from fem.shafts.equilibrium import Equilibrium
from fem.shafts.gearbox import Gearbox
from fem.shafts.shaft_mesh import ShaftMesh
from meshes.arrays import Floats
from multibody.bearings.rolling import RollingBearing
from studies.output.findings import Table
from studies.output.tables import from_rows, stacked

FREEDOMS = ("x", "y", "z", "tilt_x", "tilt_y")


def bearing_table(structure: Gearbox, state: Equilibrium) -> Table:
    forces = np.where(np.abs(state.forces) > 1e-7 * np.abs(state.forces).max(), state.forces, 0.0)
    return from_rows(
        {
            "bearing": joint.part.name,
            "radial_N": np.hypot(*force[:2]),
            "axial_N": force[2],
            "x_N": force[0],
            "y_N": force[1],
            "moment_Nm": np.hypot(*force[3:5]),
            "shaft": joint.shaft,
        }
        for joint, force in zip(structure.bearings, forces, strict=False)
    )


def rolling_tables(structure: Gearbox, state: Equilibrium) -> dict[str, Table]:
    """Of the bearings that are given by their geometry, if there are any."""
    elements, matrices = [], []
    for joint, stiffness in zip(structure.bearings, state.stiffness, strict=False):
        if isinstance(bearing := getattr(joint.part, "law", None), RollingBearing):
            angles, loads = bearing.element_loads((joint.rows @ state.motion)[:5])
            pressures = [bearing.peak_pressure(load) * 1e-6 for load in loads]
            elements.append(
                {
                    "bearing": joint.part.name,
                    "angle_deg": np.degrees(angles),
                    "load_N": loads,
                    "pressure_MPa": pressures,
                }
            )
            matrices.append(
                {"bearing": joint.part.name, "force": FREEDOMS} | dict(zip(FREEDOMS, stiffness[:5, :5].T, strict=True))
            )
    return {"rolling_elements": stacked(elements), "bearing_stiffness": stacked(matrices)} if elements else {}


def stage_rows(structure: Gearbox, state: Equilibrium) -> list[dict[str, Any]]:
    return [
        {
            "stage": stage.name,
            "force_N": mesh.force,
            "misalignment_um": 1e6 * (stage.pair.misalignment + mesh.tilt * stage.pair.face_width),
            "load_centre_mm": 1e3 * mesh.cycle.load_centre.mean() if mesh.cycle else 0.0,
            "face_load_factor": mesh.cycle.face_load_factor if mesh.cycle else np.nan,
            "torque_Nm": mesh.force * stage.pair.pinion.base_radius,
            "ste_peak_to_peak_um": 1e6 * np.ptp(mesh.cycle.transmission_error_range) if mesh.cycle else np.nan,
            "max_pressure_MPa": 1e-6 * mesh.cycle.peak_pressure if mesh.cycle else np.nan,
        }
        for stage, mesh in zip(structure.parts.stages, state.meshes, strict=True)
    ]


def shaft_table(name: str, mesh: ShaftMesh, motion: Floats) -> Table:
    """Two rows for each element, since moment and stress jump at a node. Stresses are nominal, at the surface."""
    nodes = motion.reshape(-1, 6).repeat(2, axis=0)[1:-1]
    forces, section = mesh.section_forces(motion).reshape(-1, 6), mesh.section
    area, second, radius = (each.repeat(2) for each in (section.area, section.second_moments[0], mesh.outer / 2))
    moment = np.hypot(forces[:, 3], forces[:, 4])
    bending, shear = moment * radius / second, np.abs(forces[:, 5]) * radius / (2 * second)
    return {
        "shaft": name,
        "z_mm": 1e3 * mesh.z.repeat(2)[1:-1],
        "deflection_um": 1e6 * np.hypot(nodes[:, 0], nodes[:, 1]),
        **{f"deflection_{axis}_um": 1e6 * nodes[:, number] for number, axis in enumerate("xyz")},
        "twist_deg": np.degrees(nodes[:, 5] - nodes[0, 5]),
        "bending_moment_Nm": moment,
        "torque_Nm": forces[:, 5],
        "axial_force_N": forces[:, 2],
        "bending_stress_MPa": 1e-6 * bending,
        "shear_stress_MPa": 1e-6 * shear,
        "von_mises_MPa": 1e-6 * np.hypot(bending + np.abs(forces[:, 2]) / area, np.sqrt(3) * shear),
    }
