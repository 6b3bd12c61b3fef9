"""`[frame]`: deflections, stresses and modes of any frame of beams."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from fem import Beam, Frame, FrameState, Spin
from fem.beams.frame import MOST_MODES
from fem.beams.parts import MOST_ELEMENTS
from studies.case import Analysis, Case
from studies.errors import naming
from studies.fields.shapes import Shape
from studies.fields.viewer import shape_results
from studies.machines.frames.beams import BeamSection, LineLoadSection, PointLoadSection, SpinSection, SupportSection
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import stacked
from studies.reading.section import built

FORCES = ("axial_force_N", "shear_y_N", "shear_z_N", "torque_Nm", "moment_y_Nm", "moment_z_Nm")
REACTIONS = (*(f"force_{axis}_N" for axis in "xyz"), *(f"moment_{axis}_Nm" for axis in "xyz"))
MODES_DRAWN = 12
LARGE_ROTATION = 0.2  # rad


class FrameAnalysis(Analysis):
    """Timoshenko beams in space. They join rigidly where a given point of one lies on another."""

    beams: list[BeamSection] = Field(min_length=1, description="The members of the frame.")
    supports: list[SupportSection] = Field([], description="Where it is held. Without any it is free.")
    point_loads: list[PointLoadSection] = Field([], description="Forces and moments at points.")
    line_loads: list[LineLoadSection] = Field([], description="Forces spread along beams.")
    spin: SpinSection | None = Field(None, description="Adds the centrifugal load, and its effect on the modes.")
    modes: int = Field(
        4, ge=0, le=MOST_MODES, description="How many natural modes to find. Rigid-body ones count if this is given."
    )

    def check(self, case: Case) -> None:
        frame = self._frame()
        for key in ("point_loads", "line_loads"):
            with naming("frame", loads=f"frame.{key}"):
                frame.load_marks(built(f"frame.{key}", getattr(self, key)))
        if self._spin() or self.point_loads or self.line_loads:
            frame.require_held()

    def run(self, case: Case, progress: Progress) -> Findings:
        frame, spin = self._frame(), self._spin()
        loads = built("frame.loads", [*self.point_loads, *self.line_loads])
        state = frame.solve(loads, spin=spin)
        stations = _stations(state)
        # The greatest values may lie between the nodes of a beam with few elements.
        finer = [replace(beam, elements=max(beam.elements, Beam.elements)) for beam in frame.beams]
        coarse = any(beam.elements < Beam.elements for beam in frame.beams)
        affordable = sum(beam.elements for beam in finer) <= MOST_ELEMENTS
        table = _stations(Frame(finer, frame.supports).solve(loads, spin=spin)) if coarse and affordable else stations
        deflection = np.linalg.norm([table[f"u{axis}_mm"] for axis in "xyz"], axis=0)
        worst = int(np.argmax(table["von_mises_MPa"]))
        summary = {"max_deflection_mm": deflection.max()}
        summary |= {f"max_{name}": max(table[name]) for name in ("von_mises_MPa", "tresca_MPa")}
        headlines = {
            "Largest deflection": "{max_deflection_mm:.4g} mm".format(**summary),
            "Largest stress": "{max_von_mises_MPa:.4g} MPa by von Mises, {max_tresca_MPa:.4g} by Tresca".format(
                **summary
            ),
            "Found at": f"{table['distance_mm'][worst]:.5g} mm along beam {table['beam'][worst]}",
        }
        reactions = {"support": range(len(self.supports)), **dict(zip(REACTIONS, state.reactions.T, strict=True))}
        tables = {"frame": stations, "reactions": reactions}
        shapes = [Shape.of_beams("Under load", state.beams, stressed=True)] if deflection.any() else []
        rigid = frame.rigid_modes
        if count := self.modes + (0 if "modes" in self.model_fields_set else rigid):
            with naming("frame", count="frame.modes"):
                modes = frame.modes(count, spin=spin)
            summary["frequencies_Hz"] = modes.frequencies
            elastic = ", ".join(f"{each:.5g}" for each in modes.frequencies[rigid : rigid + 6])
            headlines = {} if rigid else headlines
            headlines |= {"Rigid-body modes": f"{rigid}, at 0 Hz"} if rigid else {}
            headlines |= {"Lowest frequencies": f"{elastic} Hz"} if elastic else {}
            tables["frame_modes"] = {"mode": range(1, count + 1), "frequency_Hz": modes.frequencies}
            for n in range(rigid, min(rigid + MODES_DRAWN, count)):
                caption = f"Mode {n + 1}, {modes.frequencies[n]:.5g} Hz"
                shapes.append(Shape.of_beams(caption, modes.shapes[n], stressed=False))
        write, pictures = shape_results("frame", shapes)
        diagrams = _diagrams(state, table["beam"][worst]) if deflection.any() else []
        notes = []
        if coarse and not affordable:
            notes.append("The greatest values are those at the nodes, and may be higher between them.")
        if max(np.abs(beam.motion[:, 3:]).max() for beam in state.beams) > LARGE_ROTATION:
            notes.append("The deflection is too large for this linear model; check the loads and the modulus.")
        return Findings(
            "Frame",
            summary,
            headlines,
            tables,
            ("reactions",) if self.supports else (),
            [*pictures, *diagrams],
            notes,
            report_files=[write],
        )

    def _frame(self) -> Frame:
        return Frame(built("frame.beams", self.beams), built("frame.supports", self.supports))

    def _spin(self) -> Spin | None:
        with naming("frame.spin"):
            return Spin(**self.spin.model_dump(exclude_none=True)) if self.spin else None


def _stations(state: FrameState) -> Table:
    return stacked(
        {
            "beam": number,
            "distance_mm": 1e3 * beam.distance,
            **{f"{axis}_mm": 1e3 * values for axis, values in zip("xyz", beam.points.T, strict=True)},
            **{f"u{axis}_mm": 1e3 * values for axis, values in zip("xyz", beam.motion.T[:3], strict=True)},
            **{f"r{axis}_rad": values for axis, values in zip("xyz", beam.motion.T[3:], strict=True)},
            **dict(zip(FORCES, beam.forces.T, strict=True)),
            "von_mises_MPa": 1e-6 * beam.von_mises.max(axis=1),
            "tresca_MPa": 1e-6 * beam.tresca.max(axis=1),
        }
        for number, beam in enumerate(state.beams)
    )


def _diagrams(state: FrameState, number: int) -> list[Plot]:
    beam = state.beams[number]
    lines = [
        Line(1e3 * beam.distance, each, name)
        for name, each in zip(("N", "Vy", "Vz", "T", "My", "Mz"), beam.forces.T, strict=True)
    ]
    return [
        Plot(f"Forces in beam {number}, the most stressed", "Distance (mm)", "Force (N)", lines[:3]),
        Plot(f"Moments in beam {number}", "Distance (mm)", "Moment (N·m)", lines[3:]),
    ]
