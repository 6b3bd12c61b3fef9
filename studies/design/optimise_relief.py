"""`[optimise_relief]`: the tip relief with the least transmission error, or the least Kv."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
from pydantic import Field

from fem import MeshCycle, ReliefOptimum, optimise_relief
from fem.gears.gauge import MEMBERS, Member
from fem.gears.relief import TICKS, check_request, ste_peak_to_peak
from meshes.gears.modifications import Shape
from multibody import Driveline, ForceTable, steady_sweep
from multibody.checks import require_known
from studies.case import Analysis, Case
from studies.drivelines.model import driveline_of
from studies.drivelines.speeds import Frequencies, FrequencyRange, rising
from studies.errors import naming
from studies.gears.pair import POSITION, PairChoice
from studies.gears.pairs import pairs_of
from studies.output.findings import Findings
from studies.output.plots import Line, Plot, heat_map
from studies.output.progress import Progress
from studies.reading.power import Powered
from studies.reading.section import Some, Stress, Torque

EDGE_NOTE = "A corner carries load, so the pressure is a lower bound. Parabolic relief has no corner where it starts."


class ReliefAnalysis(Powered, PairChoice, Analysis):
    """Finds the amount and the length of tip relief, alike on both gears of a pair. It replaces any they have."""

    torques: Some[Torque] = Field(description="The load spectrum, on the pinion.")
    weights: list[float] | None = Field(
        None, description="Of the torques in the mean objective; by default equal.", examples=[[3, 1]]
    )
    shape: Shape = Field("linear", description="How the relief grows with roll angle.")
    objective: Literal["ste", "kv"] = Field("ste", description="Peak-to-peak STE, or the highest Kv in `[driveline]`.")
    mesh: str | None = Field(None, description='For "kv": a mesh whose stiffness is "contact".', examples=["test"])
    frequencies: Frequencies | None = Field(None, description='For "kv": those of that mesh in service.')
    max_pressure: Stress | None = Field(None, description="A limit, at the largest torque.", examples=["1400 MPa"])
    max_root_stress: Stress | None = Field(None, description="A limit, at the largest torque.", examples=["400 MPa"])

    def check(self, case: Case) -> None:
        pair = pairs_of(case)[self.pair]
        pair.check_torques("optimise_relief.torques", self.torques)
        with naming("optimise_relief", contact=pair.key):
            check_request(pair.contact, self.torques, self.weights, self.max_pressure, self.max_root_stress)
        for key in ("mesh", "frequencies"):
            if (getattr(self, key) is None) == (self.objective == "kv"):
                raise ValueError(f'{key}: goes with objective = "kv"; give both or neither')
        if self.mesh is not None:
            require_known("mesh", 'mesh with stiffness = "contact"', self.mesh, driveline_of(case).meshes_of(pair))
            with naming("optimise_relief", reference="optimise_relief.mesh"):
                steady_sweep(driveline_of(case).draft, self.mesh, [])

    def run(self, case: Case, progress: Progress) -> Findings:
        pair = pairs_of(case)[self.pair]
        best = optimise_relief(
            driveline_of(case).contact(self.mesh) if self.mesh else pair.contact,
            self.torques,
            objective=partial(self._overload, case) if self.mesh else ste_peak_to_peak,
            positions=pair.settings.positions,
            progress=progress.task("Reliefs", TICKS),
            **self.model_dump(include={"weights", "shape", "max_pressure", "max_root_stress"}),
        )
        reliefs = {member: getattr(best.pair, member).tip_relief for member in MEMBERS}
        summary = {
            "amount_um": reliefs["pinion"].amount * 1e6,
            "start_diameter_mm": reliefs["pinion"].start_diameter * 1e3,
            "wheel_start_diameter_mm": reliefs["wheel"].start_diameter * 1e3,
            "ste_peak_to_peak_um": self._mean_range(best.cycles),
            "unrelieved_ste_peak_to_peak_um": self._mean_range(best.unrelieved_cycles),
            "max_pressure_MPa": best.max_pressure * 1e-6,
            "max_root_stress_MPa": best.max_root_stress * 1e-6,
        }
        headlines = {
            "Tip relief": f"{{amount_um:.1f}} µm, {self.shape}",
            "Start diameter": "{start_diameter_mm:.2f} mm on the pinion, {wheel_start_diameter_mm:.2f} mm on the wheel",
            "STE peak to peak": "{ste_peak_to_peak_um:.3g} µm, from {unrelieved_ste_peak_to_peak_um:.3g} µm unrelieved",
            "Peak pressure": "{max_pressure_MPa:.4g} MPa",
            "Peak root stress": "{max_root_stress_MPa:.4g} MPa",
        }
        column, label, values = "ste_peak_to_peak_um", "STE peak to peak (µm)", best.objectives * 1e6
        if self.mesh:
            column, label, values = "kv", "Kv", 1 + best.objectives
            summary["kv"] = self._confirmed_kv(case, reliefs, progress)
            summary["unrelieved_kv"] = self._confirmed_kv(case, dict.fromkeys(MEMBERS), progress)
            headlines["Highest Kv"] = "{kv:.3f}, from {unrelieved_kv:.3f} unrelieved"
        amounts, starts = np.meshgrid(best.amounts * 1e6, best.start_diameters * 1e3, indexing="ij")
        table = {"amount_um": amounts, "start_diameter_mm": starts, column: values, "within_limits": best.feasible}
        return Findings(
            title=pair.titled("Optimum tip relief"),
            summary=summary,
            headlines={name: text.format(**summary) for name, text in headlines.items()},
            tables={"relief_map": {name: grid.ravel() for name, grid in table.items()}},
            figures=[
                Plot("Transmission error before and after", POSITION, "Transmission error (µm)", _curves(best)),
                Plot(
                    "Around the optimum", "Start diameter (mm)", "Amount (µm)", draw=partial(_map, best, values, label)
                ),
            ],
            notes=[EDGE_NOTE] * any(state.edge_contact for cycle in best.cycles for state in cycle.states),
        )

    def _mean_range(self, cycles: tuple[MeshCycle, ...]) -> float:
        return float(
            1e6 * np.average([np.ptp(cycle.transmission_error_range) for cycle in cycles], weights=self.weights)
        )

    def _overload(self, case: Case, cycle: MeshCycle) -> float:
        """Kv - 1, with the mesh force taken along its tangent at the cycle's own torque."""
        pair = pairs_of(case)[self.pair]
        force, error = cycle.torque / pair.geometry.pinion.base_radius, cycle.transmission_error
        rows = np.column_stack([error - force / cycle.tangent_stiffness, error])
        table = ForceTable(
            np.array([0, force]), rows[driveline_of(case).contact(str(self.mesh)).direction * np.arange(len(rows))]
        )
        draft = driveline_of(case).draft.with_torque(self._applied(case, cycle.torque))
        # The others keep a typical stiffness during the search.
        names = [
            name
            for name in driveline_of(case).meshes_of(pair)
            if np.isclose(abs(draft.static_load(name)), cycle.torque, rtol=0.02)
        ]
        meshes = [replace(mesh, stiffness=table) if mesh.name in names else mesh for mesh in draft.meshes]
        return max(self._highest_kv(replace(draft, meshes=meshes)) - 1, 0.0)

    def _confirmed_kv(self, case: Case, reliefs: dict[Member, Any], progress: Progress) -> float:
        """With whole force tables, from the gears' own meshes."""
        pair = pairs_of(case)[self.pair]
        table = case.document["pairs"][pair.name] if pair.name else case.document["pair"]
        gears = {member: dict(table.get(member, table["pinion"])) for member in MEMBERS}
        for member, relief in reliefs.items():
            gears[member]["tip_relief"] = relief and {
                "amount": f"{relief.amount:.9e} m",
                "start_diameter": f"{relief.start_diameter:.9e} m",
                "shape": relief.shape,
            }
        variant = case.variant({f"{pair.key}.{member}": gear for member, gear in gears.items()}, without="compare")
        kv = [
            self._highest_kv(driveline_of(variant).solved(progress, self._applied(case, torque)))
            for torque in self.torques
        ]
        return float(np.average(kv, weights=self.weights))

    def _applied(self, case: Case, torque: float) -> float:
        """The driveline's load, or preload, that puts `torque` on the mesh's pinion."""
        draft = driveline_of(case).draft
        return draft.torque * torque / abs(draft.static_load(str(self.mesh)))

    def _highest_kv(self, driveline: Driveline) -> float:
        frequencies, peaks = rising(self.frequencies or []), isinstance(self.frequencies, FrequencyRange)
        sweep = steady_sweep(driveline, str(self.mesh), frequencies, peaks=peaks)
        for state in sweep.states + sweep.between:
            if state.failure:  # it would pass for a quiet speed
                raise RuntimeError(state.failure)
        return float(sweep.with_peaks.kv.max())


def _curves(best: ReliefOptimum) -> list[Line]:
    return [
        Line(cycle.position, cycle.transmission_error * 1e6, f"{cycle.torque:g} N·m, {label}", style, colour)
        for cycles, label, style in ((best.unrelieved_cycles, "unrelieved", "--"), (best.cycles, "relieved", "-"))
        for colour, cycle in enumerate(cycles)
    ]


def _map(best: ReliefOptimum, values: np.ndarray, label: str, axes: Any) -> None:
    starts, amounts = [f"{1e3 * each:.2f}" for each in best.start_diameters], [f"{1e6 * a:.1f}" for a in best.amounts]
    heat_map(
        axes,
        values,
        starts,
        amounts,
        label + "; × is over a limit" * (not best.feasible.all()),
        cmap="Oranges",
        alpha=0.7,
        origin="lower",
    )
    for (row, column), value in np.ndenumerate(values):
        axes.text(column, row, f"{value:.3g}" + " ×" * (not best.feasible[row, column]), ha="center", va="center")
