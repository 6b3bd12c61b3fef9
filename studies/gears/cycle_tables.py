"""A mesh cycle as tables."""

from typing import Any

import numpy as np

from fem import FaceLoad, Gauge, MeshCycle
from studies.output.findings import Table


def contact_table(cycle: MeshCycle) -> Table:
    return {
        "torque_Nm": cycle.torque,
        "position": cycle.position,
        "ste_um": cycle.transmission_error * 1e6,
        "secant_stiffness_N_per_um": cycle.secant_stiffness * 1e-6,
        "tangent_stiffness_N_per_um": cycle.tangent_stiffness * 1e-6,
        "max_pressure_MPa": cycle.max_pressure * 1e-6,
        "edge_contact": [state.edge_contact for state in cycle.states],
        "pairs_in_contact": [len(state.pairs) for state in cycle.states],
        "wheel_torque_Nm": [state.wheel_torque for state in cycle.states],
        "sliding_loss_percent": cycle.sliding_loss * 100,
        **_of_faces([state.face for state in cycle.states if state.face]),
    }


def _of_faces(faces: list[FaceLoad]) -> Table:
    columns = {
        "load_centre_mm": [face.centre * 1e3 for face in faces],
        "axial_force_N": [face.axial_force for face in faces],
        "tilting_moment_Nm": [face.tilting_moment for face in faces],
    }
    return {name: np.array(values) for name, values in columns.items() if values}


def root_table(cycle: MeshCycle) -> Table:
    pinion, wheel = cycle.tooth_history("pinion"), cycle.tooth_history("wheel")
    places = {"tension_at_mm": pinion.tension_at * 1e3, "wheel_tension_at_mm": wheel.tension_at * 1e3}
    return {
        "torque_Nm": cycle.torque,
        "position": pinion.position,
        "load_share": pinion.load_share,
        "tension_ue": pinion.tension * 1e6,
        "compression_ue": pinion.compression * 1e6,
        "wheel_tension_ue": wheel.tension * 1e6,
        "wheel_compression_ue": wheel.compression * 1e6,
        "tension_MPa": pinion.tension_stress * 1e-6,
        "wheel_tension_MPa": wheel.tension_stress * 1e-6,
        **(places if cycle.states[0].face else {}),
    }


def gauge_table(cycle: MeshCycle, name: str, gauge: Gauge) -> Table:
    signal = cycle.gauge_signal(gauge)
    return {"gauge": name, "torque_Nm": cycle.torque, "position": signal.position, "strain_ue": signal.strain * 1e6}


def figures_of(cycle: MeshCycle) -> dict[str, float]:
    contact, pinion, wheel = contact_table(cycle), cycle.peak_root_strain("pinion"), cycle.peak_root_strain("wheel")
    least, most = 1e6 * np.array(cycle.transmission_error_range)
    secant = contact["secant_stiffness_N_per_um"]  # NaN where excess material makes the error negative
    means = {name: contact[name].mean() for name in _of_faces([state.face for state in cycle.states[:1] if state.face])}
    force = secant[0] * contact["ste_um"][0] if least > 0 else np.nan
    return {
        "torque_Nm": contact["torque_Nm"],
        "ste_mean_um": contact["ste_um"].mean(),
        "ste_peak_to_peak_um": most - least,
        "secant_min_N_per_um": force / most,
        "secant_mean_N_per_um": secant.mean(),
        "secant_max_N_per_um": force / least,
        "tangent_mean_N_per_um": contact["tangent_stiffness_N_per_um"].mean(),
        "max_pressure_MPa": cycle.peak_pressure * 1e-6,
        "tension_ue": pinion[0] * 1e6,
        "compression_ue": pinion[1] * 1e6,
        "wheel_tension_ue": wheel[0] * 1e6,
        "wheel_compression_ue": wheel[1] * 1e6,
        "sliding_loss_percent": contact["sliding_loss_percent"].mean(),
        "tension_MPa": cycle.peak_root_stress("pinion") * 1e-6,
        "wheel_tension_MPa": cycle.peak_root_stress("wheel") * 1e-6,
        **({"face_load_factor": cycle.face_load_factor} if means else {}),
        **means,
    }


def gauge_summary(tables: list[Table]) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for table in tables:
        strain = table["strain_ue"]
        figures = {"min_ue": strain.min(), "max_ue": strain.max(), "peak_to_peak_ue": np.ptp(strain)}
        summary.setdefault(table["gauge"], []).append({"torque_Nm": table["torque_Nm"], **figures})
    return summary
