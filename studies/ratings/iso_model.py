"""The standard's stiffness, stresses and Kv for one pair, beside the model's."""

from typing import Any

import numpy as np

from fem import Iso6336Rating
from fem.gears.gauge import MEMBERS
from fem.gears.revolution import solved_positions
from fem.ratings.iso_root import root_width
from multibody import Driveline, ForceTable, GearMesh, Load
from multibody.driveline.system import TorsionalSystem
from multibody.vibration.steady import SteadySolver
from studies.case import Case
from studies.drivelines.model import driveline_of
from studies.drivelines.tachometer import MESH_FREQUENCY
from studies.gears.pairs import Pair
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked

NEAR_SPEED = 0.01
PAIR_DAMPING = 0.05  # assumed, for the two gears alone
PAIR_SPEEDS = np.linspace(0.05, 1.8, 106)  # times the standard's resonance


class ModelComparison:
    """At the mesh frequency `running`. `kv` and `face_load_factor` are the model's; the first may be NaN."""

    def __init__(
        self, case: Case, pair: Pair, torque: float, rating: Iso6336Rating, running: float, progress: Progress
    ) -> None:
        self._pair, self._torque = pair, torque
        source, speeds, simulated = self._simulated_kv(case, rating, running, progress)
        near = np.abs(speeds / running - 1).min() < NEAR_SPEED  # Kv is too peaked to interpolate further
        self.kv, standard = float(np.interp(running, speeds, simulated)) if near else np.nan, float(rating.kv(running))
        rows = [*self._rows(rating, progress), _row("Kv", "", standard, self.kv)]
        shown = np.union1d(np.linspace(0, max(speeds[-1], running, 1.6 * rating.resonance_frequency), 600), [running])
        lines = [Line(shown, rating.kv(shown), "ISO 6336"), Line(speeds, simulated, source)]
        lines.append(Line([running], [standard], "running speed", "ko"))
        notes = [
            *pair.limit_notes,
            f"The simulated Kv is for {source}, and has none of the deviations of the accuracy grade.",
        ]
        self.findings = Findings.of(
            headlines={
                row["quantity"]: f"{row['iso6336']:.4g} {row['unit']}".strip()
                + (f"; the model gives {row['model']:.4g}" if np.isfinite(row["model"]) else "")
                for row in rows
            },
            tables={
                "iso6336": from_rows(rows),
                "iso6336_kv": {"mesh_frequency_Hz": speeds, "kv_iso6336": rating.kv(speeds), "kv_simulated": simulated},
            },
            shown=("iso6336",),
            figures=[Plot("Kv by the standard and by simulation", MESH_FREQUENCY, "Kv", lines)],
            notes=notes + [f"For the model's Kv, add a mesh frequency near {running:.5g} Hz to {source}."] * (not near),
        )

    def _rows(self, rating: Iso6336Rating, progress: Progress) -> list[dict[str, Any]]:
        pair = self._pair
        gears, (cycle,) = pair.geometry, pair.cycles([self._torque], progress)
        self.face_load_factor = cycle.face_load_factor
        single, pitch = pair.contact.solve(self._torque, 0, pairs=[0]), pair.contact.solve(self._torque, 0)
        unit = 1e-9 / gears.face_width
        rows = [
            _row("Single stiffness c'", "N/(mm µm)", rating.single_stiffness * 1e-9, single.tangent_stiffness * unit),
            _row(
                "Mesh stiffness cγα", "N/(mm µm)", rating.mesh_stiffness * 1e-9, cycle.tangent_stiffness.mean() * unit
            ),
            _row("Contact stress σH0", "MPa", rating.contact_stress * 1e-6, pitch.max_pressure * 1e-6),
        ]
        force = self._torque / gears.pinion.pitch_radius
        for member, root, width in zip(
            MEMBERS, (rating.pinion, rating.wheel), (root_width(gears, 0), root_width(gears, 1)), strict=True
        ):
            stress = cycle.peak_root_stress(member)
            factors = root.form_factor * root.stress_correction
            rows.append(_row(f"YF YS, {member}", "", factors, stress * gears.pinion.module * width / force))
            rows.append(_row(f"Root stress σF0, {member}", "MPa", root.nominal_stress * 1e-6, stress * 1e-6))
        return rows

    def _simulated_kv(
        self, case: Case, rating: Iso6336Rating, running: float, progress: Progress
    ) -> tuple[str, np.ndarray, np.ndarray]:
        """From the case's own survey or sweep, or else from the two gears alone."""
        pair = self._pair
        for name in ("survey", "sweep"):
            if name in case.findings and self._is_rated(case, getattr(case.analyses[name], "mesh", None)):
                return (
                    f"the driveline's {name}",
                    *_upper_branch(
                        stacked(
                            each for key, each in case.findings[name].tables.items() if key in (name, "sweep_peaks")
                        )
                    ),
                )
        gears, positions = pair.geometry, pair.settings.positions
        tick = progress.task("Force table", solved_positions(gears, positions))
        forces = pair.contact.force_table(self._torque, positions, progress=tick)
        radii, mass = (gears.pinion.base_radius, gears.wheel.base_radius), 2 * rating.reduced_mass * gears.face_width
        gap = max(gears.backlash, 0.04 * gears.pinion.module - 2 * forces[1][:, 0].min())
        mesh = GearMesh(
            ("pinion", "wheel"),
            stiffness=ForceTable(*forces),
            base_radii=radii,
            damping_ratio=PAIR_DAMPING,
            backlash=gap,
        )
        alone = Driveline(
            {"pinion": mass * radii[0] ** 2, "wheel": mass * radii[1] ** 2},
            meshes=[mesh],
            load=Load(self._torque, "pinion", "wheel"),
        )
        speeds = np.union1d(PAIR_SPEEDS * rating.resonance_frequency, [running])
        solver = SteadySolver(TorsionalSystem(alone, mesh.name).linear, multipliers=False)
        sweep = solver.sweep(speeds.tolist(), progress.task("The gears alone", len(speeds)))
        return f"the two gears alone, ζ = {PAIR_DAMPING}", speeds, sweep.kv

    def _is_rated(self, case: Case, mesh: str | None) -> bool:
        """Whether that mesh of the driveline is this pair, under this torque."""
        return (
            "gearbox" not in case.tables
            and mesh in driveline_of(case).meshes_of(self._pair)
            and bool(np.isclose(abs(driveline_of(case).draft.static_load(mesh)), self._torque, rtol=0.02))
        )


def _upper_branch(table: Table) -> tuple[np.ndarray, np.ndarray]:
    speeds, which = np.unique(table["mesh_frequency_Hz"], return_inverse=True)
    kv = np.full(len(speeds), np.nan)
    np.fmax.at(kv, which, table["kv"])
    return speeds, kv


def _row(quantity: str, unit: str, standard: float, model: float) -> dict[str, Any]:
    return {"quantity": quantity, "unit": unit, "iso6336": standard, "model": model, "ratio": model / standard}
