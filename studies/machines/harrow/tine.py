"""`[tine]`: the strength and the natural frequencies of a harrow's tine."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from fem import Tine, TineStresses
from studies.case import Analysis, Case
from studies.errors import naming
from studies.fields.shapes import Shape
from studies.fields.viewer import shape_results
from studies.machines.harrow.machine import harrow_of
from studies.output.findings import Findings
from studies.output.plots import Line, Plot, logarithmic
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.reading.material import MaterialSection
from studies.reading.section import RPM, Angle, AngularSpeed, Force, Length, Stress

MODES = 4
SPEEDS = np.linspace(0, 2, 11)  # times the rotor's
ENDURANCE = 0.2  # of the tensile strength: half of it, times 0.4 for a forged surface


class TineAnalysis(Analysis):
    """A blade clamped at its top. The last four keys default to those of `[harrow]`."""

    length: Length = Field(description="From the clamp down to the tip.")
    width: Length = Field(description="At the clamp, along the circle that the tine runs on.")
    tip_width: Length | None = Field(None, description="For a taper.")
    thickness: Length = Field(description="Of the blade, along the rotor's radius.")
    lean: Angle = Field(0.0, description="Positive with the tip inwards.")
    twist: Angle = Field(
        0.0, description="Of the section about the blade's length, from clamp to tip.", examples=["15 deg"]
    )
    material: MaterialSection = Field(description="Of the blade.")
    yield_strength: Stress = Field(gt=0, description="For the safety against yield.")
    tensile_strength: Stress = Field(gt=0, description="For the safety against breaking and fatigue.")
    endurance_limit: Stress | None = Field(
        None,
        gt=0,
        description="Of the part, fully reversed. By default an assumed 0.2 of the tensile strength.",
        examples=["210 MPa"],
    )
    force: Force | None = Field(None, description="Of the soil.", examples=["660 N"])
    depth: Length | None = Field(
        None, description="From the tip up, over which the soil's force is spread.", examples=["150 mm"]
    )
    radius: Length | None = Field(
        None, description="Of its outermost point, from the rotor's axis.", examples=["125 mm"]
    )
    rotor_speed: AngularSpeed | None = Field(
        None, ge=0, description="For the centrifugal load and the frequencies.", examples=["450 rpm"]
    )

    def build(self, case: Case) -> Tine:
        radius = harrow_of(case, "radius").tine_radius if self.radius is None else self.radius
        with naming("tine.material"):
            material = self.material.build()
        with naming("tine"):
            given = self.model_dump(include={"length", "width", "thickness", "tip_width", "lean", "twist"})
            return Tine(radius=radius, material=material, **given)

    def defaults(self, case: Case) -> dict[str, Callable[[], Any]]:
        def stiffness() -> float:
            tine = self.build(case)
            return float(tine.edgewise_stiffness * tine.frame.beams[0].points[1][0] ** 2)

        return {"strike.stiffness": stiffness}

    def check(self, case: Case) -> None:
        if self.yield_strength > self.tensile_strength:
            raise ValueError("yield_strength: must not exceed the tensile strength")
        with naming("tine", depth="harrow.depth" if self.depth is None else "tine.depth"):
            self.build(case).formula_stresses(*self._loads(case)[:2])

    def run(self, case: Case, progress: Progress) -> Findings:
        tine, (force, depth, speed) = self.build(case), self._loads(case)
        with naming("tine", spin="tine.rotor_speed"):
            running = tine.modes(MODES, speed)
        stresses, endurance = (
            tine.stresses(force, depth, speed),
            self.endurance_limit or ENDURANCE * self.tensile_strength,
        )
        tresca = stresses.tresca
        worst, highest = int(tresca.argmax()), tresca.max()
        state, ranges = stresses.states[worst], stresses.stress_range.max(axis=1)
        bars = [
            row
            for width in dict.fromkeys([tine.tip_width or tine.width, tine.width])
            for row in self._bar(tine, width, force, depth)
        ]
        summary = {
            "force_N": force,
            "max_tresca_MPa": highest * 1e-6,
            "stress_range_MPa": ranges.max() * 1e-6,
            "tip_deflection_mm": max(np.linalg.norm(each.motion[-1, :3]) for each in stresses.states) * 1e3,
            "yield_safety": self.yield_strength / highest,
            "breaking_safety": self.tensile_strength / highest,
            "fatigue_safety": stresses.fatigue_safety(endurance, self.tensile_strength),
            "endurance_limit_MPa": endurance * 1e-6,
            "frequencies_Hz": running.frequencies,
            "prismatic": bars,
        }
        headlines = {
            "Highest stress": "{max_tresca_MPa:.3g} MPa by Tresca, with a range of {stress_range_MPa:.3g} MPa",
            "Tip deflection": "up to {tip_deflection_mm:.3g} mm",
            "Safety": "{yield_safety:.3g} on yield, {breaking_safety:.3g} on breaking, {fatigue_safety:.3g} on fatigue",
            "Frequencies": ", ".join(f"{each:.4g}" for each in running.frequencies) + f" Hz at {speed * RPM:.0f} rpm",
        }
        campbell = self._campbell(tine, speed)
        shapes = [Shape.of_beams("The tine at its highest stress", [state], stressed=True)] + [
            Shape.of_beams(f"Tine mode {number}, {frequency:.4g} Hz", beams, stressed=False)
            for number, (frequency, beams) in enumerate(zip(running.frequencies, running.shapes, strict=True), 1)
        ]
        write, pictures = shape_results("tine", shapes)
        notes = ["The stresses are nominal: they leave out the bolt holes and the bend into the holder."]
        if not self.endurance_limit:
            notes.append(f"The endurance limit of {endurance * 1e-6:.0f} MPa is assumed; give `endurance_limit`.")
        return Findings(
            "Tine",
            summary,
            {label: text.format(**summary) for label, text in headlines.items()},
            tables={
                "tine_prismatic": from_rows(bars),
                "tine_revolution": {"direction_deg": np.degrees(stresses.directions), "tresca_MPa": tresca * 1e-6},
                "tine_frequencies": stacked(
                    {"rotor_speed_rpm": rpm, "mode": list(range(1, MODES + 1)), "frequency_Hz": row}
                    for rpm, row in campbell.items()
                ),
            },
            shown=("tine_prismatic",),
            figures=[*pictures[:3], *_stress_plots(stresses), _campbell_plot(campbell)],
            notes=notes,
            report_files=[write],
        )

    def _loads(self, case: Case) -> tuple[float, float, float]:
        force, speed = self.force, self.rotor_speed
        if force is None:
            harrow = harrow_of(case, "force")
            force = harrow.rotor_train(case).tine_force(harrow.input_torque(case))
        depth = harrow_of(case, "depth").depth if self.depth is None else self.depth
        return force, depth, harrow_of(case, "rotor_speed").rotor_speed if speed is None else speed

    def _bar(self, tine: Tine, width: float, force: float, depth: float) -> list[dict[str, Any]]:
        """A straight bar of one width at rest, by formula and by finite elements."""
        bar = replace(tine, width=width, tip_width=None, lean=0.0, twist=0.0)
        computed = bar.stresses(force, depth, directions=4).states
        return [
            {
                "width_mm": width * 1e3,
                "load": load,
                "formula_MPa": formula * 1e-6,
                "fe_MPa": state.tresca.max() * 1e-6,
                "yield_safety": self.yield_strength / formula,
                "breaking_safety": self.tensile_strength / formula,
            }
            for load, formula, state in zip(
                ("edgewise", "flatwise"), bar.formula_stresses(force, depth), computed, strict=False
            )
        ]

    def _campbell(self, tine: Tine, speed: float) -> dict[float, Any]:
        """The frequencies by rpm, up to twice the rotor's speed or until the tine has no stiffness left."""
        found = {}
        for each in np.unique(speed * SPEEDS):
            try:
                found[each * RPM] = tine.modes(MODES, each).frequencies
            except ValueError:
                break
        return found


def _stress_plots(stresses: TineStresses) -> list[Plot]:
    along, highest = (
        stresses.states[0].distance * 1e3,
        np.max([each.tresca.max(axis=1) for each in stresses.states], axis=0),
    )
    lines = [Line(along, highest * 1e-6, "highest"), Line(along, stresses.stress_range.max(axis=1) * 1e-6, "range")]
    turning = [Line(np.degrees(stresses.directions), stresses.tresca * 1e-6)]
    return [
        Plot(
            "Stress through a revolution",
            "Direction of the force (°): 0 is edgewise, 90 outwards",
            "Tresca stress (MPa)",
            turning,
        ),
        Plot("Stress along the tine", "From the clamp (mm)", "Stress (MPa)", lines),
    ]


def _campbell_plot(campbell: dict[float, Any]) -> Plot:
    rpm = np.array(list(campbell))
    lines = [Line(rpm, row, f"mode {mode}", ".-") for mode, row in enumerate(np.transpose(list(campbell.values())), 1)]
    lines += [Line(rpm[1:], order * rpm[1:] / 60, f"{order} a turn", style) for order, style in ((1, "k:"), (4, "k--"))]
    return Plot("Natural frequencies against speed", "Rotor speed (rpm)", "Frequency (Hz)", lines, logarithmic)
