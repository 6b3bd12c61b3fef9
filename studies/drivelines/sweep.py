"""`[sweep]`: steady vibration and Kv over a range of speeds."""

from functools import partial
from typing import Any, Literal

import numpy as np
from pydantic import Field

from multibody import ForceTable, SteadyState, Sweep, steady_sweep
from studies.case import Analysis, Case
from studies.drivelines.model import driveline_of
from studies.drivelines.speeds import Frequencies, SpeedReference, rising
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot, logarithmic
from studies.output.progress import Progress
from studies.output.tables import stacked

APERIODIC_NOTE = (
    "The motion does not repeat at {} points (periodic is false in sweep.csv). "
    "Their figures are statistics over thousands of cycles."
)


class SweepAnalysis(SpeedReference, Analysis):
    """The steady state of `[driveline]` at each speed, each starting from the one before."""

    frequencies: Frequencies = Field(description="A list, or a range.")
    direction: Literal["up", "down", "both"] = "up"

    def check(self, case: Case) -> None:
        with self.reference("sweep", driveline_of(case).draft) as reference:
            steady_sweep(driveline_of(case).draft, reference, [])

    def run(self, case: Case, progress: Progress) -> Findings:
        driveline, up = driveline_of(case).solved(progress), rising(self.frequencies)
        directions = ["up", "down"] if self.direction == "both" else [self.direction]
        order = [frequency for direction in directions for frequency in (up if direction == "up" else up[::-1])]
        with self.reference("sweep", driveline) as reference:
            whole = steady_sweep(driveline, reference, order, progress=progress.task("Steady states", len(order)))
        legs = {name: Sweep(whole.states[n * len(up) : (n + 1) * len(up)]) for n, name in enumerate(directions)}
        aperiodic = sum(state.period is None for state in whole.states)
        summary: dict[str, Any] = {"aperiodic_points": aperiodic}
        headlines = {"Run": f"{reference} from {up[0]:g} to {up[-1]:g} Hz, {' and '.join(directions)}"}
        tables, figures = {"sweep": stacked(self._sweep_table(name, leg) for name, leg in legs.items())}, []
        if np.isfinite(whole.kv).all():
            worst, lost = whole.states[int(whole.kv.argmax())], whole.frequency[whole.contact_loss]
            summary |= {
                "mesh": self.mesh,
                "torque_Nm": abs(driveline.static_load(reference)),
                "max_kv": worst.kv,
                "max_kv_mesh_frequency_Hz": worst.frequency,
                "max_dte_rms_um": whole.dte_rms.max() * 1e6,
                "contact_loss": len(lost) > 0,
            }
            headlines |= {
                "Highest Kv": f"{worst.kv:.3f} at {worst.frequency:.5g} Hz, under {summary['torque_Nm']:.5g} N·m",
                "Contact loss": f"at {len(lost)} points, {lost.min():g} to {lost.max():g} Hz" if len(lost) else "none",
                "Dynamic transmission error": f"up to {whole.dte_rms.max() * 1e6:.3g} µm RMS",
            }
            figures += self._mesh_plots(legs, worst)
            tables["spectrum"] = {
                "order": worst.orders,
                "frequency_Hz": worst.orders * worst.frequency,
                "dte_um": worst.spectrum * 1e6,
            }
        if driveline.shafts:
            tables["shaft_torques"] = stacked(
                self._shaft_table(name, each) for name in legs for each in legs[name].states
            )
            swings = {
                shaft.name: np.array([np.ptp(state.shaft_torques[shaft.name]) / 2 for state in whole.states])
                for shaft in driveline.shafts
            }
            largest = sorted(swings, key=lambda shaft: -swings[shaft].max())[:5]
            summary["max_shaft_amplitude_Nm"] = (most := swings[largest[0]].max())
            headlines["Shaft torque"] = f"up to ±{most:.5g} N·m, in {largest[0]}"
            lines = [Line(whole.frequency, swings[shaft], shaft, ".-" if len(up) < 60 else "-") for shaft in largest]
            figures.append(Plot("Torque in the shafts that vibrate most", self.axis, "Amplitude (N·m)", lines))
        notes = [APERIODIC_NOTE.format(aperiodic)] if aperiodic else []
        if self.inertia and driveline.meshes:
            notes.append("Kv and the transmission error are a mesh's: for them give `mesh`, and its frequencies.")
        pulling = any(
            each.name == reference and each.backlash is None and not isinstance(each.stiffness, ForceTable)
            for each in driveline.meshes
        )
        if pulling and whole.contact_loss.any():
            notes.append(
                "Without `backlash` this mesh is a spring that pulls where real teeth would part; give it some."
            )
        return Findings("Steady sweep", summary, headlines, tables, figures=figures, notes=notes)

    def _sweep_table(self, direction: str, sweep: Sweep) -> Table:
        return {
            "direction": direction,
            self.column: sweep.frequency,
            "kv": sweep.kv,
            "dte_rms_um": sweep.dte_rms * 1e6,
            "contact_loss": sweep.contact_loss,
            "back_contact": [state.back_contact for state in sweep.states],
            "dte_peak_to_peak_um": [state.dte_peak_to_peak * 1e6 for state in sweep.states],
            "periodic": [state.period is not None for state in sweep.states],
            "period_cycles": [state.period for state in sweep.states],
        }

    def _shaft_table(self, direction: str, state: SteadyState) -> Table:
        least, most = zip(*state.shaft_torques.values(), strict=True)
        return {
            "direction": direction,
            self.column: state.frequency,
            "shaft": list(state.shaft_torques),
            "min_torque_Nm": least,
            "max_torque_Nm": most,
        }

    def _mesh_plots(self, legs: dict[str, Sweep], worst: SteadyState) -> list[Plot]:
        force = [Line(worst.position, worst.force * 1e-3)]
        return [
            Plot("Dynamic factor", self.axis, "Kv", _lines(legs, "kv", 1)),
            Plot("Dynamic transmission error", self.axis, "RMS about the mean (µm)", _lines(legs, "dte_rms", 1e6)),
            Plot(
                f"Mesh force at the highest Kv, {worst.frequency:.5g} Hz", "Position (mesh cycles)", "Force (kN)", force
            ),
            Plot(
                "Spectrum at the highest Kv",
                "Order of the mesh frequency",
                "Transmission error (µm)",
                draw=partial(_spectrum, worst),
            ),
        ]


def _spectrum(state: SteadyState, axes: Any) -> None:
    amplitudes = state.spectrum * 1e6
    floor = 1e-4 * max(amplitudes.max(), 1e-6)
    axes.vlines(state.orders, floor, np.maximum(amplitudes, floor), linewidth=1.4)
    logarithmic(axes)
    axes.set(xlim=(0, None), ylim=(floor, 2e4 * floor))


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
