"""`[sweep]`: steady vibration and Kv over a range of speeds."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from multibody import SteadyState, Sweep, steady_sweep
from studies.analysis import Analysis, Findings, Table
from studies.inputs.case import Case
from studies.inputs.frequencies import Frequencies, rising
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import stacked

FREQUENCY = "Mesh frequency (Hz)"


class SweepAnalysis(Analysis):
    """The steady state of `[driveline]` at each speed, each starting from the one before."""

    mesh: str = Field(description="The mesh whose frequency is given, and whose Kv is reported.")
    frequencies: Frequencies = Field(description="A list, or a range.")
    direction: Literal["up", "down", "both"] = "up"

    def check(self, case: Case) -> None:
        steady_sweep(case.draft_driveline, self.mesh, [])

    def run(self, case: Case, progress: Progress) -> Findings:
        driveline, up = case.driveline(progress), rising(self.frequencies)
        directions = ["up", "down"] if self.direction == "both" else [self.direction]
        order = [frequency for direction in directions for frequency in (up if direction == "up" else up[::-1])]
        whole = steady_sweep(driveline, self.mesh, order, progress=progress.task("Steady states", len(order)))
        legs = {name: Sweep(whole.states[n * len(up) : (n + 1) * len(up)]) for n, name in enumerate(directions)}
        worst = whole.states[int(whole.kv.argmax())]
        lost, aperiodic = (whole.frequency[whole.contact_loss], sum(state.period is None for state in whole.states))
        nominal = abs(driveline.static_load(self.mesh))
        tables = {"sweep": stacked(_sweep_table(name, leg) for name, leg in legs.items())}
        if driveline.shafts:
            tables["shaft_torques"] = stacked(_shaft_table(name, state) for name in legs for state in legs[name].states)
        return Findings(
            title="Steady sweep",
            summary={
                "mesh": self.mesh,
                "torque_Nm": nominal,
                "max_kv": worst.kv,
                "max_kv_mesh_frequency_Hz": worst.frequency,
                "max_dte_rms_um": whole.dte_rms.max() * 1e6,
                "contact_loss": len(lost) > 0,
                "aperiodic_points": aperiodic,
            },
            headlines={
                "Mesh": f"{self.mesh} at {nominal:.5g} N·m, {up[0]:g} to {up[-1]:g} Hz, {' and '.join(directions)}",
                "Highest Kv": f"{worst.kv:.3f} at {worst.frequency:.5g} Hz",
                "Dynamic transmission error": f"up to {whole.dte_rms.max() * 1e6:.3g} µm RMS",
                "Contact loss": f"at {len(lost)} points, {lost.min():g} to {lost.max():g} Hz" if len(lost) else "none",
            },
            tables=tables,
            figures=_plots(legs, worst),
            notes=[
                f"The motion does not repeat at {aperiodic} points (periodic is false in sweep.csv). "
                "Their figures are statistics over thousands of mesh cycles."
            ]
            * bool(aperiodic),
        )


def _sweep_table(direction: str, sweep: Sweep) -> Table:
    return {
        "direction": direction,
        "mesh_frequency_Hz": sweep.frequency,
        "kv": sweep.kv,
        "dte_rms_um": sweep.dte_rms * 1e6,
        "contact_loss": sweep.contact_loss,
        "back_contact": [state.back_contact for state in sweep.states],
        "dte_peak_to_peak_um": [state.dte_peak_to_peak * 1e6 for state in sweep.states],
        "periodic": [state.period is not None for state in sweep.states],
        "period_cycles": [state.period for state in sweep.states],
    }


def _shaft_table(direction: str, state: SteadyState) -> Table:
    least, most = zip(*state.shaft_torques.values(), strict=True)
    return {
        "direction": direction,
        "mesh_frequency_Hz": state.frequency,
        "shaft": list(state.shaft_torques),
        "min_torque_Nm": least,
        "max_torque_Nm": most,
    }


def _lines(legs: dict[str, Sweep], quantity: str, scale: float) -> list[Line]:
    lines, lost = [], []
    for name, leg in legs.items():
        values = scale * getattr(leg, quantity)
        style = ("." if len(values) < 60 else "") + ("-" if name == "up" else "--")
        lines.append(Line(leg.frequency, values, f"sweep {name}", style))
        lost += list(zip(leg.frequency[leg.contact_loss], values[leg.contact_loss], strict=True))
    if lost:
        frequencies, values = np.transpose(lost)
        lines.append(Line(frequencies, values, "contact lost", "kx"))
    return lines


def _plots(legs: dict[str, Sweep], worst: SteadyState) -> list[Plot]:
    force = [Line(worst.position, worst.force * 1e-3)]
    plots = [
        Plot("Dynamic factor", FREQUENCY, "Kv", _lines(legs, "kv", 1)),
        Plot("Dynamic transmission error", FREQUENCY, "RMS about the mean (µm)", _lines(legs, "dte_rms", 1e6)),
        Plot(f"Mesh force at the highest Kv, {worst.frequency:.5g} Hz", "Position (mesh cycles)", "Force (kN)", force),
    ]
    leg = next(iter(legs.values()))
    swings: dict[str, Any] = {
        shaft: np.array([np.ptp(state.shaft_torques[shaft]) / 2 for state in leg.states])
        for shaft in worst.shaft_torques
    }
    if largest := sorted(swings, key=lambda shaft: -swings[shaft].max())[:5]:
        lines = [Line(leg.frequency, swings[shaft], shaft) for shaft in largest]
        plots.append(Plot("Torque in the shafts that vibrate most", FREQUENCY, "Amplitude (N·m)", lines))
    return plots
