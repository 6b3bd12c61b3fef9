"""`[stability]`: Floquet multipliers, bifurcations, Poincaré maps and the map of contact loss."""

from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from multibody import Driveline, Sweep, floquet_multipliers, simulate, steady_sweep
from multibody.checks import require_known
from multibody.driveline.floquet import parametric_frequencies
from studies.case import Analysis, Case
from studies.drivelines.model import driveline_of
from studies.drivelines.speeds import Frequencies, FrequencyRange, rising
from studies.drivelines.tachometer import MESH_FREQUENCY, Tachometer
from studies.errors import naming
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import stacked
from studies.reading.section import Angle, Frequency, Section, Torque

GROWING = 1 + 1e-5  # a multiplier that is beyond 1 by more than its error
BAND = np.linspace(0.97, 1.03, 13)  # about each parametric resonance
LOAD_SHARES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.5)
STATES = ("in contact", "contact lost", "back flanks strike")
ERROR = "Transmission error (µm)"


class PoincareSection(Section):
    """The mesh's state at the start of each of its cycles, on the way from a disturbance."""

    frequency: Frequency = Field(description="The mesh frequency.")
    cycles: int = Field(2000, ge=1, le=1_000_000, description="How many mesh cycles to follow.")
    initial_angles: dict[str, Angle] = Field({}, description="Disturbances from the static state, by inertia.")


class StabilityAnalysis(Analysis):
    """Where the vibration of `[driveline]` grows, changes its period, or parts the flanks."""

    mesh: str = Field(description="The mesh whose frequency is given.")
    frequencies: Frequencies = Field(description="A list, or a range. They are swept up and down.")
    torques: list[Torque] | None = Field(
        None, max_length=100, description="For the map of contact loss; by default 0.1 to 1.5 times the driveline's."
    )
    poincare: PoincareSection | None = Field(
        None, description="By default the steady state of the highest Kv is shown."
    )

    def check(self, case: Case) -> None:
        driveline = driveline_of(case).draft
        require_known(
            "mesh", "elastic mesh", self.mesh, [mesh.name for mesh in driveline.meshes if mesh.stiffness is not None]
        )
        with naming("stability", reference="stability.mesh"):
            steady_sweep(driveline, self.mesh, [])
        if not all(self.torques or []):
            raise ValueError("torques: an unloaded mesh has no contact to lose; leave out the zero")
        for name in self.poincare.initial_angles if self.poincare else ():
            require_known("poincare.initial_angles", "inertia", name, driveline.inertias)

    def run(self, case: Case, progress: Progress) -> Findings:
        driveline, speeds = driveline_of(case).solved(progress), np.array(rising(self.frequencies))
        tick = progress.task("Floquet multipliers", len(speeds))
        largest = floquet_multipliers(driveline, self.mesh, speeds, progress=tick)[:, 0]
        stable = np.abs(largest) < GROWING
        # A mesh that can pull has nothing to limit an instability, and so no steady state in one.
        bounded = next(mesh for mesh in driveline.meshes if mesh.name == self.mesh).backlash is not None
        up = speeds if bounded else speeds[stable]
        both = steady_sweep(driveline, self.mesh, [*up, *up[::-1]], progress=progress.task("Bifurcations", 2 * len(up)))
        legs = {"up": Sweep(both.states[: len(up)]), "down": Sweep(both.states[len(up) :])}
        floquet = {
            "mesh_frequency_Hz": speeds,
            "largest_multiplier": np.abs(largest),
            "angle_deg": np.abs(np.angle(largest, deg=True)),
            "stable": stable,
        }
        tables: dict[str, Table] = {"floquet": floquet}
        limit = Line(speeds[[0, -1]], [1, 1], "limit of stability", "k:")
        tried, sizes = self._with_narrow_bands(driveline, speeds, np.abs(largest))
        lines = [Line(tried, sizes, "flanks in contact"), limit]
        figures = [Plot("Largest Floquet multiplier", MESH_FREQUENCY, "Size", lines)]
        if len(up):
            tables |= {"bifurcation": _bifurcation(legs), "poincare": self._poincare(driveline, both)}
            figures += _section_plots(tables["bifurcation"], tables["poincare"])
        if bounded and (losses := self._contact_loss(driveline, speeds, progress)):
            tables["contact_loss"] = losses
            figures.append(
                Plot("Contact loss, sweeping down", MESH_FREQUENCY, "Torque (N·m)", draw=partial(_map, losses))
            )
        aperiodic = sorted({state.frequency for state in both.states if state.period is None and not state.failure})
        period = min((state.period // len(state.poincare) for state in both.states if state.period), default=1)
        longer = sorted({state.frequency for state in both.states if (state.period or 0) > period})
        tachometer = Tachometer.of(driveline, self.mesh)
        found = Findings(
            title="Stability",
            summary={
                "largest_multiplier": sizes.max(),
                "unstable_Hz": tried[sizes >= GROWING],
                "subharmonic_Hz": longer,
                "aperiodic_Hz": aperiodic,
            },
            headlines={
                "Largest multiplier": f"{sizes.max():.6f} at {tachometer.at(tried[sizes.argmax()])}",
                "Parametric instability": _where(tried[sizes >= GROWING], tachometer),
                "Subharmonic motion": _where(longer, tachometer),
                "Motion that is not periodic": _where(aperiodic, tachometer),
            },
            tables=tables,
            figures=figures,
            main=("Parametric instability", "Subharmonic motion", "Motion that is not periodic"),
        )
        return tachometer.beside(found)

    def _with_narrow_bands(
        self, driveline: Driveline, speeds: np.ndarray, sizes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Over a range, also the speeds at which an instability could hide between the points."""
        more = np.outer(parametric_frequencies(driveline, self.mesh), BAND).ravel()
        more = more[(speeds[0] < more) & (more < speeds[-1])]
        if not (isinstance(self.frequencies, FrequencyRange) and len(more)):
            return speeds, sizes
        speeds, first = np.unique(np.append(speeds, more), return_index=True)
        return speeds, np.append(sizes, np.abs(floquet_multipliers(driveline, self.mesh, more)[:, 0]))[first]

    def _poincare(self, driveline: Driveline, sweep: Sweep) -> Table:
        if self.poincare is None:
            state = sweep.states[int(np.nanargmax(sweep.kv))]
            frequency, (error, rate) = state.frequency, state.poincare.T
        else:
            frequency, angles = self.poincare.frequency, self.poincare.initial_angles
            profile = [(0.0, frequency), (self.poincare.cycles / frequency, frequency)]
            history = simulate(driveline, self.mesh, profile, initial_angles=angles, sample_rate=frequency)
            error, rate = history.transmission_error[self.mesh], history.transmission_error_rate[self.mesh]
        cycles = np.arange(len(error))
        return stacked(
            [{"mesh_frequency_Hz": frequency, "cycle": cycles, "dte_um": error * 1e6, "rate_mm_per_s": rate * 1e3}]
        )

    def _contact_loss(self, driveline: Driveline, speeds: np.ndarray, progress: Progress) -> Table:
        """Sweeping down stays longest on the branch where the flanks part, so it shows the worst."""
        torques = sorted(
            [driveline.torque * share for share in LOAD_SHARES] if self.torques is None else set(self.torques)
        )
        tick, tables = progress.task("Contact loss", len(torques) * len(speeds)), []
        for torque in torques:
            sweep = steady_sweep(driveline.with_torque(torque), self.mesh, speeds[::-1], progress=tick)
            tables.append(
                {
                    "torque_Nm": torque,
                    "mesh_frequency_Hz": sweep.frequency,
                    "kv": sweep.kv,
                    "contact_loss": [state.contact_loss for state in sweep.states],
                    "back_contact": [state.back_contact for state in sweep.states],
                    "periodic": [None if state.failure else bool(state.period) for state in sweep.states],
                }
            )
        return stacked(tables)


def _where(frequencies: Any, tachometer: Tachometer) -> str:
    if len(frequencies) == 0:
        return "none"
    return f"at {len(frequencies)} of the speeds, {tachometer.span(min(frequencies), max(frequencies))}"


def _bifurcation(legs: dict[str, Sweep]) -> Table:
    return stacked(
        {
            "direction": direction,
            "mesh_frequency_Hz": state.frequency,
            "dte_um": state.poincare[-100:, 0] * 1e6,
            "periodic": state.period is not None,
            "period_cycles": state.period,
            "largest_multiplier": max(np.abs(state.multipliers), default=None),
        }
        for direction, leg in legs.items()
        for state in leg.states
    )


def _section_plots(bifurcation: Table, poincare: Table) -> list[Plot]:
    direction, frequency, error = (np.array(bifurcation[name]) for name in ("direction", "mesh_frequency_Hz", "dte_um"))
    branches = [
        Line(frequency[direction == name], error[direction == name], f"sweep {name}", style)
        for name, style in (("up", "o"), ("down", "."))
    ]
    points = [Line(poincare["dte_um"], poincare["rate_mm_per_s"], "each cycle", ".")]
    points.append(Line(poincare["dte_um"][-1:], poincare["rate_mm_per_s"][-1:], "the last", "kx"))
    return [
        Plot("Bifurcation diagram: the start of each cycle", MESH_FREQUENCY, ERROR, branches),
        Plot(f"Poincaré map at {poincare['mesh_frequency_Hz'][0]:.5g} Hz", ERROR, "Its rate (mm/s)", points),
    ]


def _map(table: Table, axes: Any) -> None:
    state = np.array(table["contact_loss"], float) + np.array(table["back_contact"], float)
    frequency, torque = np.array(table["mesh_frequency_Hz"]), np.array(table["torque_Nm"])
    for number, (label, colour) in enumerate(zip(STATES, ("lightgrey", "C1", "C3"), strict=True)):
        axes.scatter(frequency[state == number], torque[state == number], marker="|", s=200, color=colour, label=label)
