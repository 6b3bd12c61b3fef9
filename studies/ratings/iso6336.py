"""`[iso6336]`: the standard's method B, beside the finite-element and simulated values."""

from typing import Any

import numpy as np
from pydantic import Field

from fem import Iso6336Rating, rate_iso6336
from fem.gears.gauge import MEMBERS
from fem.gears.revolution import solved_positions
from fem.ratings.iso6336 import root_width
from multibody import Driveline, ForceTable, GearMesh, Load, steady_sweep
from studies.case import Analysis, Case
from studies.drivelines.model import driveline_of
from studies.drivelines.tachometer import MESH_FREQUENCY, Tachometer
from studies.errors import naming
from studies.gears.pair import PairChoice
from studies.gears.pairs import Pair, pairs_of
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.reading.power import Powered
from studies.reading.section import Frequency, Length, Torque

NEAR_SPEED = 0.01
PAIR_DAMPING = 0.05  # assumed, for the two gears alone
PAIR_SPEEDS = np.linspace(0.05, 1.8, 106)  # times the standard's resonance


class Iso6336Analysis(Powered, PairChoice, Analysis):
    """ISO 6336:2006 method B for a pair, taken as case-hardened steel."""

    uses_speed = True

    torque: Torque = Field(description="On the pinion.")
    speed: Frequency = Field(description='Of the pinion, like "1500 rpm".')
    application_factor: float = 1.0
    accuracy_grade: int = Field(description="By ISO 1328-1:1995.")
    base_pitch_deviation: Length | None = Field(None, description="By default the grade's tolerance.")
    form_deviation: Length | None = Field(None, description="By default the grade's tolerance.")
    web_width: Length | None = Field(None, description="With `rim_thickness`, for blanks that are not solid.")
    rim_thickness: Length | None = None

    def check(self, case: Case) -> None:
        pair = pairs_of(case)[self.pair]
        self._rating(pair)
        pair.contact.check_torque(self.torque)

    def run(self, case: Case, progress: Progress) -> Findings:
        pair = pairs_of(case)[self.pair]
        rating, running = self._rating(pair), self.speed * pair.geometry.pinion.teeth
        source, speeds, simulated = self._simulated_kv(case, rating, running, progress)
        kv = float(rating.kv(running))
        rows = self._beside_the_model(pair, rating, progress)
        near = np.abs(speeds / running - 1).min() < NEAR_SPEED  # Kv is too peaked to interpolate further
        rows.append(_row("Kv", "", kv, np.interp(running, speeds, simulated) if near else np.nan))
        shown = np.union1d(np.linspace(0, max(speeds[-1], running, 1.6 * rating.resonance_frequency), 600), [running])
        lines = [Line(shown, rating.kv(shown), "ISO 6336"), Line(speeds, simulated, source)]
        lines.append(Line([running], [kv], "running speed", "ko"))
        headlines = {
            row["quantity"]: f"{row['iso6336']:.4g} {row['unit']}".strip()
            + (f"; the model gives {row['model']:.4g}" if np.isfinite(row["model"]) else "")
            for row in rows
        }
        notes = [
            *pair.limit_notes,
            f"The simulated Kv is for {source}, and has none of the deviations of the accuracy grade.",
        ]
        if not near:
            notes.append(f"For the model's Kv, add a mesh frequency near {running:.5g} Hz to {source}.")
        if kv < 1:
            notes.append("The supercritical formula gives less than 1 for gears this accurate; do not rate below 1.")
        if self.rim_thickness:
            notes.append("The FE model beside the standard has solid blanks, and so none of the rim's effect.")
        notes += rating.notes
        tachometer = Tachometer("the pinion", pair.geometry.pinion.teeth)
        load = f"{self.torque:.5g} N·m at {self.speed * 60:.5g} rpm of the pinion"
        load += f", with KA = {self.application_factor:g}"
        resonance = f"{tachometer.at(rating.resonance_frequency)}; it runs at {tachometer.at(running)}"
        found = Findings(
            title=pair.titled("ISO 6336"),
            summary=_summary(rating) | {"Kv": kv, "speed_ratio": running / rating.resonance_frequency},
            headlines={"Load": load, **headlines, "Resonance of the pair": resonance},
            tables={
                "iso6336": from_rows(rows),
                "iso6336_kv": {"mesh_frequency_Hz": speeds, "kv_iso6336": rating.kv(speeds), "kv_simulated": simulated},
            },
            shown=("iso6336",),
            figures=[Plot("Kv by the standard and by simulation", MESH_FREQUENCY, "Kv", lines)],
            notes=notes,
            main=("Load", "Contact stress σH0", "Root stress σF0, pinion", "Root stress σF0, wheel", "Kv"),
        )
        return tachometer.beside(found)

    def _rating(self, pair: Pair) -> Iso6336Rating:
        with naming("iso6336", pair=pair.key):
            return rate_iso6336(pair.geometry, material=pair.materials, **self.model_dump(exclude={"pair", "speed"}))

    def _beside_the_model(self, pair: Pair, rating: Iso6336Rating, progress: Progress) -> list[dict[str, Any]]:
        gears, (cycle,) = pair.geometry, pair.cycles([self.torque], progress)
        single, pitch = pair.contact.solve(self.torque, 0, pairs=[0]), pair.contact.solve(self.torque, 0)
        unit = 1e-9 / gears.face_width
        rows = [
            _row("Single stiffness c'", "N/(mm µm)", rating.single_stiffness * 1e-9, single.tangent_stiffness * unit),
            _row(
                "Mesh stiffness cγα", "N/(mm µm)", rating.mesh_stiffness * 1e-9, cycle.tangent_stiffness.mean() * unit
            ),
            _row("Contact stress σH0", "MPa", rating.contact_stress * 1e-6, pitch.max_pressure * 1e-6),
        ]
        force = self.torque / gears.pinion.pitch_radius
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
        pair = pairs_of(case)[self.pair]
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
        forces = pair.contact.force_table(self.torque, positions, progress=tick)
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
            load=Load(self.torque, "pinion", "wheel"),
        )
        speeds = np.union1d(PAIR_SPEEDS * rating.resonance_frequency, [running])
        sweep = steady_sweep(alone, mesh.name, speeds, progress=progress.task("The gears alone", len(speeds)))
        return f"the two gears alone, ζ = {PAIR_DAMPING}", speeds, sweep.kv

    def _is_rated(self, case: Case, mesh: str | None) -> bool:
        """Whether that mesh of the driveline is this pair, under this torque."""
        return mesh in driveline_of(case).meshes_of(pairs_of(case)[self.pair]) and bool(
            np.isclose(abs(driveline_of(case).draft.static_load(mesh)), self.torque, rtol=0.02)
        )


def _upper_branch(table: Table) -> tuple[np.ndarray, np.ndarray]:
    speeds, which = np.unique(table["mesh_frequency_Hz"], return_inverse=True)
    kv = np.full(len(speeds), np.nan)
    np.fmax.at(kv, which, table["kv"])
    return speeds, kv


def _row(quantity: str, unit: str, standard: float, model: float) -> dict[str, Any]:
    return {"quantity": quantity, "unit": unit, "iso6336": standard, "model": model, "ratio": model / standard}


def _summary(rating: Iso6336Rating) -> dict[str, Any]:
    return {
        "c_single_N_per_mm_um": rating.single_stiffness * 1e-9,
        "c_gamma_alpha_N_per_mm_um": rating.mesh_stiffness * 1e-9,
        "reduced_mass_kg_per_mm": rating.reduced_mass * 1e-3,
        "resonance_mesh_frequency_Hz": rating.resonance_frequency,
        "base_pitch_deviation_um": rating.base_pitch_deviation * 1e6,
        "form_deviation_um": rating.form_deviation * 1e6,
        "ZH": rating.zone_factor,
        "ZE_sqrt_MPa": rating.elasticity_factor * 1e-3,
        "Z_epsilon": rating.contact_ratio_factor,
        "sigma_H0_MPa": rating.contact_stress * 1e-6,
    } | {
        member: {
            "YF": root.form_factor,
            "YS": root.stress_correction,
            "YB": root.rim_factor,
            "sigma_F0_MPa": root.nominal_stress * 1e-6,
        }
        for member, root in (("pinion", rating.pinion), ("wheel", rating.wheel))
    }
