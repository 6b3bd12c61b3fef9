"""`[sweep]`: steady vibration and Kv over a range of speeds."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from pydantic import Field

from multibody import SteadyState, Sweep
from multibody.vibration.peaks import missed_resonances
from multibody.vibration.steady import SteadySolver, steady_states, unsettled
from multibody.vibration.system import LinearSystem
from studies.case import Analysis, Case
from studies.drivelines.bearing_forces import bearing_findings
from studies.drivelines.machine import machine_of
from studies.drivelines.speeds import Frequencies, FrequencyRange, SpeedReference, rising
from studies.drivelines.sweep_plots import mesh_plots, speeds_to_avoid
from studies.drivelines.sweep_tables import mesh_table, resonance_table, shaft_table, sweep_table
from studies.drivelines.tachometer import Tachometer
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import stacked

APERIODIC_NOTE = (
    "The motion does not repeat at {} points (periodic is false in sweep.csv). "
    "Their figures are statistics over thousands of cycles, and peaks beside them were not looked for."
)
PULLING_NOTE = "Without `backlash` a mesh is a spring that pulls where real teeth would part; give {} some."


class SweepAnalysis(SpeedReference, Analysis):
    """The steady state of `[driveline]` or `[gearbox]` at each speed, each starting from the one before."""

    frequencies: Frequencies = Field(
        description="A list, or a range. In a range the peaks between points are found too."
    )
    direction: Literal["up", "down", "both"] = Field(
        "up", description="The order of the speeds. Where flanks part, up and down may differ."
    )

    def check(self, case: Case) -> None:
        machine = machine_of(case)
        with self.reference("sweep", machine.mesh_names, machine.inertia_names) as reference:
            steady_states(machine.system(reference, rising(self.frequencies)[-1], None).linear, [])

    def run(self, case: Case, progress: Progress) -> Findings:
        machine, up = machine_of(case), rising(self.frequencies)
        directions = ["up", "down"] if self.direction == "both" else [self.direction]
        tick, ranged = (
            progress.task("Steady states", len(directions) * len(up)),
            isinstance(self.frequencies, FrequencyRange),
        )
        with self.reference("sweep", machine.mesh_names, machine.inertia_names) as reference:
            solver = SteadySolver(machine.system(reference, up[-1], progress).linear, multipliers=False)
            legs = {name: solver.sweep(up if name == "up" else up[::-1], tick, peaks=ranged) for name in directions}
        notes = [trouble] if (trouble := unsettled(list(legs.values()))) else []
        asked = [state for leg in legs.values() for state in leg.states]
        whole = Sweep(tuple(state for leg in legs.values() for state in leg.with_peaks.states))
        tachometer = self.tachometer(machine)
        aperiodic = sum(state.period is None and not state.failure for state in asked)
        found = Findings(
            "Steady sweep",
            {"aperiodic_points": aperiodic, "unsettled_Hz": [state.frequency for state in asked if state.failure]},
            {"Run": f"{reference.name} at {tachometer.span(up[0], up[-1])}, {' and '.join(directions)}"},
            {"sweep": stacked(self._sweep_table(name, leg) for name, leg in legs.items())},
            notes=notes + [APERIODIC_NOTE.format(aperiodic)] * bool(aperiodic) + self._missed(solver.system, whole),
            main=("Highest Kv", "Resonances", "Contact loss", "Shaft torque", "Bearing force"),
        )
        if ranged:
            found += Findings.of(
                tables={
                    "sweep_peaks": stacked(self._sweep_table(name, Sweep(leg.between)) for name, leg in legs.items())
                }
            )
        if solver.system.watches_mesh:
            found += self._of_the_mesh(
                solver.system, tachometer, machine.static_torque(reference.name, progress), legs, whole
            )
        if whole.states[0].mesh_forces:
            found += self._of_all_meshes(solver.system, tachometer, legs, whole)
        if solver.system.shafts:
            found += self._of_the_shafts(legs, whole)
        if solver.system.bearings and solver.system.mesh_orders:
            found += bearing_findings(solver.system, legs, self.column, self.axis, tachometer)
        if self.inertia and len(whole.states[0].mesh_forces) < len(machine.mesh_names):
            found += Findings.of(notes=["A rigid mesh has no force here, so it is not known whether its teeth part."])
        return tachometer.beside(found)

    def _missed(self, system: LinearSystem, whole: Sweep) -> list[str]:
        """The resonances that matter and were not solved."""
        resonances = missed_resonances(system, whole.states)
        missed = [at for at, width in resonances if np.abs(whole.frequency / at - 1).min() > max(width, 1e-9)]
        listed = ", ".join(f"{each:.5g}" for each in missed[:8])
        why = "give a range to find their peaks" if isinstance(self.frequencies, list) else "they may have no damping"
        return [f"The highest figures leave out resonances between the speeds, near {listed} Hz; {why}."] * bool(missed)

    def _of_the_mesh(
        self, system: LinearSystem, tachometer: Tachometer, torque: float, legs: dict[str, Sweep], whole: Sweep
    ) -> Findings:
        worst = whole.states[int(whole.kv.argmax())]
        resonances = resonance_table(system, legs) if isinstance(self.frequencies, FrequencyRange) else {}
        found = Findings.of(
            summary={
                "mesh": self.mesh,
                "torque_Nm": torque,
                "max_kv": worst.kv,
                "max_kv_mesh_frequency_Hz": worst.frequency,
                "max_dte_rms_um": whole.dte_rms.max() * 1e6,
            },
            headlines={
                "Highest Kv": f"{worst.kv:.3f} at {tachometer.at(worst.frequency)}, under {torque:.5g} N·m",
                "Dynamic transmission error": f"up to {whole.dte_rms.max() * 1e6:.3g} µm RMS",
            },
            tables={
                "spectrum": {
                    "order": worst.orders,
                    "frequency_Hz": worst.orders * worst.frequency,
                    "dte_um": worst.spectrum * 1e6,
                }
            },
            figures=mesh_plots({name: leg.with_peaks for name, leg in legs.items()}, worst, resonances),
        )
        if avoid := speeds_to_avoid(resonances, tachometer):
            found += Findings.of(headlines={"Resonances": avoid})
        return (
            found + Findings.of(tables={"sweep_resonances": resonances}, shown=("sweep_resonances",))
            if resonances
            else found
        )

    def _of_all_meshes(
        self, system: LinearSystem, tachometer: Tachometer, legs: dict[str, Sweep], whole: Sweep
    ) -> Findings:
        lost, names = whole.frequency[whole.contact_loss], list(whole.states[0].mesh_forces)
        parting = [name for name in names if any(state.mesh_forces[name][1] <= 0 for state in whole.states)]
        free = {mesh.name for mesh in system.meshes if mesh.law.gap is not None}
        notes = [PULLING_NOTE.format(", ".join(pulling))] if (pulling := [n for n in parting if n not in free]) else []
        if system.watches_mesh and (others := [name for name in parting if name != self.mesh]):
            notes.append(f"Other meshes lose contact: {', '.join(others)}. sweep_meshes.csv says where.")
        return Findings.of(
            summary={"contact_loss": len(lost) > 0},
            headlines={"Contact loss": f"at {tachometer.span(lost.min(), lost.max())}" if len(lost) else "none"},
            tables={"sweep_meshes": self._by_direction(mesh_table, legs)},
            notes=notes,
        )

    def _of_the_shafts(self, legs: dict[str, Sweep], whole: Sweep) -> Findings:
        swings = {
            shaft: np.array([np.ptp(state.shaft_torques[shaft]) / 2 for state in whole.states])
            for shaft in whole.states[0].shaft_torques
        }
        largest = sorted(swings, key=lambda shaft: -swings[shaft].max())[:5]
        most, style = swings[largest[0]].max(), ".-" if len(whole.states) < 60 else "-"
        breaks = np.flatnonzero(np.diff(whole.frequency) < 0) + 1  # between the sweeps up and down
        speeds = np.insert(whole.frequency, breaks, np.nan)
        lines = [Line(speeds, np.insert(swings[name], breaks, np.nan), name, style) for name in largest]
        return Findings.of(
            summary={"max_shaft_amplitude_Nm": most},
            headlines={"Shaft torque": f"up to ±{most:.5g} N·m, in {largest[0]}"},
            tables={"shaft_torques": self._by_direction(shaft_table, legs)},
            figures=[Plot("Torque in the shafts that vibrate most", self.axis, "Amplitude (N·m)", lines)],
        )

    def _by_direction(self, table: Callable[[SteadyState, str], Table], legs: dict[str, Sweep]) -> Table:
        settled = [(name, state) for name, leg in legs.items() for state in leg.states if not state.failure]
        return stacked({"direction": name, **table(state, self.column)} for name, state in settled)

    def _sweep_table(self, direction: str, sweep: Sweep) -> Table:
        return {"direction": direction, **sweep_table(sweep, self.column)}
