"""A sweep's steady states as tables. `column` names the frequency."""

import numpy as np

from multibody import SteadyState, Sweep
from multibody.vibration.crossings import Crossings
from multibody.vibration.resonances import PROMINENCE, prominent_peaks
from multibody.vibration.system import LinearSystem
from studies.output.findings import Table
from studies.output.tables import from_rows


def sweep_table(sweep: Sweep, column: str) -> Table:
    return {
        column: sweep.frequency,
        "kv": sweep.kv,
        "dte_rms_um": sweep.dte_rms * 1e6,
        "contact_loss": [state.contact_loss for state in sweep.states],
        "back_contact": [state.back_contact for state in sweep.states],
        "dte_peak_to_peak_um": [state.dte_peak_to_peak * 1e6 for state in sweep.states],
        "periodic": [None if state.failure else bool(state.period) for state in sweep.states],
        "period_cycles": [state.period for state in sweep.states],
        "settled": [not state.failure for state in sweep.states],
    }


def shaft_table(state: SteadyState, column: str) -> Table:
    least, most = zip(*state.shaft_torques.values(), strict=True)
    return {column: state.frequency, "shaft": list(state.shaft_torques), "min_torque_Nm": least, "max_torque_Nm": most}


def mesh_table(state: SteadyState, column: str) -> Table:
    static, least, most = np.transpose(list(state.mesh_forces.values()))
    return {
        column: state.frequency,
        "mesh": list(state.mesh_forces),
        "kv": np.maximum(most, -least) / np.where(static, static, np.nan),
        "min_force_N": least,
        "max_force_N": most,
        "contact_loss": least <= 0,
    }


def resonance_table(system: LinearSystem, legs: dict[str, Sweep]) -> Table:
    """Each peak of Kv, with the mode and the order that cause it. One that both directions have is listed once."""
    rows: list[dict[str, object]] = []
    found: list[SteadyState] = []
    for direction, leg in legs.items():
        if not (states := (curve := leg.with_peaks).states):
            continue
        crossings = Crossings(system, float(np.median(curve.frequency)))
        for peak in (
            states[index] for index in prominent_peaks(curve.kv, max(PROMINENCE * (curve.kv.max() - 1), 0.005))
        ):
            if not any(np.allclose([peak.frequency, peak.kv], [other.frequency, other.kv], 0.005) for other in found):
                found.append(peak)
                mode, order = crossings.cause(peak.frequency, softened=bool(peak.contact_loss)) or (None, None)
                natural = mode and system.modes[0][mode - 1] / (2 * np.pi)
                row = {"mesh_frequency_Hz": peak.frequency, "kv": peak.kv, "mode": mode, "order": order}
                rows.append(row | {"natural_frequency_Hz": natural, "direction": direction})
    return from_rows(rows)
