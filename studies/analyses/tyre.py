"""`[tyre]`: the unbalance that a tyre's defects add up to, and its correction."""

from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from multibody import Tyre, TyreLayer, TyreProduction, TyreSize, Unbalance
from multibody.checks import require_known, require_positive
from studies.analysis import Analysis, Findings, Table
from studies.errors import InputError, naming
from studies.inputs.case import Case
from studies.inputs.section import KMH, Inertia, Mass, Speed, two
from studies.inputs.tyre import CorrectionSection, DefectSection, LayerSection
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows

WEIGHTS = {"zinc": 7140.0, "steel": 7850.0}  # kg/m³
ROAD_SPEED = "Road speed (km/h)"


class TyreAnalysis(Analysis):
    """A tyre as layers with defects. Axial positions are from its mid-plane."""

    size: str = Field(description='The marking, like "195/60R15".')
    layers: list[LayerSection] = Field(min_length=1, max_length=100, description="From the outside in.")
    defects: list[DefectSection] = Field([], max_length=200)
    other_mass: Mass = Field(0.0, description="Of the sidewalls, the beads and the wheel.")
    other_polar_inertia: Inertia = 0.0
    other_diametral_inertia: Inertia = 0.0
    top_speed: Speed = Field(gt=0, description="On the road, for the hub's loads and the grade.")
    correction: CorrectionSection = CorrectionSection.model_construct()

    @property
    def dimensions(self) -> TyreSize:
        with naming("tyre", marking="tyre.size"):
            return TyreSize.from_marking(self.size)

    @property
    def planes(self) -> tuple[float, float]:
        return two(self.correction.planes or [-0.4 * self.dimensions.width, 0.4 * self.dimensions.width])

    @property
    def rim_radius(self) -> float:
        return self.dimensions.rim_diameter / 2 if self.correction.radius is None else self.correction.radius

    def build(self) -> Tyre:
        for key in ("layers", "defects"):
            names = [each.name for each in getattr(self, key)]
            if twice := [name for name in names if names.count(name) > 1]:
                raise InputError(f"tyre.{key}: the name {twice[0]!r} is used twice; give each its own")
        layers, defects, outside = dict[str, TyreLayer](), {}, self.dimensions.radius
        for index, layer in enumerate(self.layers):
            with naming(f"tyre.layers[{index}]"):
                layers[layer.name] = layer.build(outside, self.dimensions.width)
            outside = layers[layer.name].radius
        for index, defect in enumerate(self.defects):
            with naming(f"tyre.defects[{index}]"):
                require_known("layer", "layer", defect.layer, layers)
                defects[defect.name] = defect.build(layers[defect.layer])
        with naming("tyre"):
            others = self.model_dump(include={"other_mass", "other_polar_inertia", "other_diametral_inertia"})
            return Tyre(list(layers.values()), defects, **others)

    def production(self, **options: Any) -> TyreProduction:
        given = {each.name: each.tolerance.model_dump(exclude_none=True) for each in self.defects if each.tolerance}
        keys = {
            f"tolerances.{name}.{key}": f"tyre.defects.{name}.tolerance.{key}" for name in given for key in given[name]
        }
        with naming("tyre_production", **keys):
            return TyreProduction(self.build(), given, self.planes, self.rim_radius, **options)

    def check(self, case: Case) -> None:
        with naming("tyre.correction"):
            require_positive(section=self.correction.section)
            self.build().unbalance.corrections(self.planes, self.rim_radius)
        self.production()

    def run(self, case: Case, progress: Progress) -> Findings:
        tyre, radius = self.build(), self.dimensions.radius
        summary, headlines, corrections = self.describe(tyre.unbalance)
        speeds = np.linspace(0, self.top_speed, 41)
        force, moment = tyre.unbalance.hub_loads(speeds / radius)
        summary |= {
            "mass_kg": tyre.mass,
            "eccentricity_um": abs(tyre.eccentricity) * 1e6,
            "tilt_deg": np.degrees(abs(tyre.tilt)),
            "hub_force_N": force[-1],
            "hub_moment_Nm": moment[-1],
        }
        headlines["Principal axis"] = "shifted by {eccentricity_um:.3g} µm, tilted by {tilt_deg:.3g}°".format(**summary)
        headlines[f"On the hub at {self.top_speed * KMH:.4g} km/h"] = f"{force[-1]:.4g} N and {moment[-1]:.3g} N·m"
        parts = {name: Unbalance.of(defect.lumps) for name, defect in tyre.defects.items()}
        rows = [
            {
                "defect": name,
                "mass_g": defect.mass * 1e3,
                "radius_mm": defect.radius * 1e3,
                "axial_mm": defect.axial * 1e3,
                "angle_deg": np.degrees(defect.angle),
                "static_g_mm": abs(parts[name].static) * 1e6,
                "couple_g_mm2": abs(parts[name].couple) * 1e9,
            }
            for name, defect in tyre.defects.items()
        ]
        loads = {"speed_km_per_h": speeds * KMH, "force_N": force, "moment_Nm": moment}
        tables = {"corrections": corrections, "hub_loads": loads} | ({"defects": from_rows(rows)} if rows else {})
        steps = {name: part.static * 1e3 / self.rim_radius for name, part in parts.items()}
        return Findings(
            "Tyre balance",
            summary,
            headlines,
            tables,
            shown=("defects", "corrections") if rows else (),
            figures=[
                Plot(
                    "Static unbalance, defect by defect",
                    "Towards the mark (g at the rim)",
                    "At 90° (g)",
                    draw=partial(_polygon, steps),
                ),
                Plot("Turning force on the hub", ROAD_SPEED, "Force (N)", [Line(speeds * KMH, force)]),
                Plot("Turning moment on the hub", ROAD_SPEED, "Moment (N·m)", [Line(speeds * KMH, moment)]),
            ],
        )

    def describe(self, unbalance: Unbalance) -> tuple[dict[str, Any], dict[str, str], Table]:
        """The summary, the headlines and the table of corrections for an unbalance of this tyre."""
        radius, step = self.rim_radius, self.correction.step
        masses = np.round(unbalance.corrections(self.planes, radius), 14)
        fitted = step * np.round(np.abs(masses) / step)
        left = unbalance + Unbalance.from_planes(two(list(radius * fitted * np.sign(masses))), self.planes)
        table = {
            "plane_mm": 1e3 * np.array(self.planes),
            "mass_g": 1e3 * np.abs(masses),
            "angle_deg": _degrees(masses),
            "weight_g": 1e3 * fitted,
            **{
                f"{name}_length_mm": 1e3 * fitted / density / np.prod(self.correction.section)
                for name, density in WEIGHTS.items()
            },
        }
        couple = unbalance.couple - unbalance.static * np.mean(self.planes)
        mass, speed = self.build().mass, self.top_speed / self.dimensions.radius
        summary = {
            "static_g_mm": abs(unbalance.static) * 1e6,
            "static_g": abs(unbalance.static) / radius * 1e3,
            "static_angle_deg": _degrees(unbalance.static),
            "couple_g_mm2": abs(couple) * 1e9,
            "couple_g": abs(masses[0] - masses[1]) / 2 * 1e3,
            "couple_angle_deg": _degrees(couple),
            "corrections": [
                {name: table[name][plane] for name in ("plane_mm", "mass_g", "angle_deg")} for plane in (0, 1)
            ],
            "grade": unbalance.grade(mass, speed),
            "corrected_grade": left.grade(mass, speed),
        }
        headlines = {
            "Static unbalance": "{static_g_mm:.4g} g·mm, or {static_g:.3g} g at the rim, at {static_angle_deg:.0f}°",
            "Couple unbalance": "{couple_g:.3g} g in each plane",
            "Corrections": " and ".join(
                "{mass_g:.3g} g at {angle_deg:.0f}°".format(**row) for row in summary["corrections"]
            ),
            "ISO 21940 grade": f"G {{grade:g}}, and G {{corrected_grade:g}} with weights in steps of {step * 1e3:g} g",
        }
        return summary, {label: text.format(**summary) for label, text in headlines.items()}, table


def tyre_of(case: Case) -> TyreAnalysis:
    if not isinstance(tyre := case.analyses.get("tyre"), TyreAnalysis):
        raise InputError("tyre: is missing; add the table, as in `dedendum examples tyre-balance`")
    return tyre


def _degrees(vector: Any) -> Any:
    return np.round(np.degrees(np.angle(vector)), 9) % 360


def _polygon(steps: dict[str, complex], axes: Any) -> None:
    corners = np.cumsum([0j, *steps.values()])
    for number, name in enumerate(steps):
        side = corners[number : number + 2]
        axes.plot(side.real, side.imag, ".-", label=name if len(steps) <= 15 else None)
    axes.plot(corners[[0, -1]].real, corners[[0, -1]].imag, "k--", label="sum")
    axes.set_aspect("equal", "datalim")
