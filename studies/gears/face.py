"""What three dimensions add to a cycle: the load along the face, and the contact pattern."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fem import ContactPattern, MeshCycle
from fem.gears.gauge import MEMBERS
from fem.gears.solid.loaded import LoadedSolid
from meshes import GearPair
from meshes.arrays import Floats
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.tables import stacked

Z, DIAMETER = "z (mm)", "Diameter of the pinion (mm)"
LINES = 4  # positions drawn


def face_findings(pair: GearPair, cycles: Sequence[MeshCycle], heaviest: MeshCycle, row: dict[str, float]) -> Findings:
    """`row` has the figures of the `heaviest` cycle."""
    roots = {cycle.torque: _root_table(cycle) for cycle in cycles}
    stress, at = roots[heaviest.torque], f"at {heaviest.torque:g} N·m"
    lines = [
        Line(stress["z_mm"][own], stress["tension_MPa"][own], gear)
        for gear in MEMBERS
        for own in [stress["gear"] == gear]
    ]
    headlines = {"Face load factor": "{face_load_factor:.3f}, with the load centred at z = {load_centre_mm:+.2f} mm"}
    if pair.overlap_ratio:
        headlines["Axial force"] = "{axial_force_N:+.5g} N on the pinion"
    headlines["Tilting moment"] = "{tilting_moment_Nm:+.2f} N·m mean"
    return Findings.of(
        headlines={label: text.format(**row) for label, text in headlines.items()},
        tables={
            "face_load": stacked(
                {
                    "torque_Nm": state.torque,
                    "position": state.position,
                    "z_mm": face.z * 1e3,
                    "load_N_per_mm": face.load * 1e-3,
                }
                for cycle in cycles
                for state in cycle.states
                if (face := state.face)
            ),
            "face_root_stress": stacked(roots.values()),
        },
        figures=[
            pattern_plot(f"Contact pattern {at}", pair, heaviest),
            Plot(f"Lines of contact {at}, at position 0", Z, "Position", draw=partial(_draw_lines, pair, heaviest)),
            face_load_plot(f"Load along the face {at}", heaviest),
            Plot(f"Root stress along the face {at}", Z, "Greatest in the cycle (MPa)", lines, from_zero),
        ],
    )


def pattern_plot(title: str, pair: GearPair, cycle: MeshCycle) -> Plot:
    return Plot(title, Z, DIAMETER, draw=partial(draw_pattern, pair, cycle))


def draw_pattern(pair: GearPair, cycle: MeshCycle, axes: Any) -> None:
    pattern = cycle.pattern(pair)
    paint_flank(axes, pair, pattern, pattern.pressure * 1e-6, "Peak pressure (MPa)")


def paint_flank(axes: Any, pair: GearPair, pattern: ContactPattern, values: Floats, label: str) -> None:
    """The pinion's flank from root to tip, grey where nothing touches it."""
    from matplotlib.ticker import MaxNLocator

    pinion, middle, half = pair.pinion, pair.face_middles[0], pair.face_widths[0] / 2
    rolls = pair.roll_lengths(0)[0] + pinion.base_pitch * np.linspace(*pair.path_of_contact, 120)
    unclipped = pair.roll_lengths(0)[0] + pinion.base_pitch * (pattern.position[:, None] + pair.advance * pattern.z)
    grid = np.transpose([np.interp(rolls, *column) for column in zip(unclipped.T, values.T, strict=True)])
    levels = np.linspace(0.02, 1, 50) * (grid.max() or 1)
    painted = axes.contourf(pattern.z * 1e3, 2e3 * np.hypot(pinion.base_radius, rolls), grid, levels, cmap="turbo")
    axes.figure.colorbar(painted, label=label, format="%.4g", ticks=MaxNLocator(6))
    pitch = 2e3 * pinion.base_radius / np.cos(pair.working_pressure_angle)
    axes.axhline(pitch, color="black", linewidth=0.6, linestyle="-.")
    axes.set(
        xlim=(1e3 * (middle - half), 1e3 * (middle + half)), ylim=(2e3 * pinion.form_radius, 2e3 * pinion.tip_radius)
    )
    axes.set_facecolor("0.85")
    axes.grid(False)


def face_load_plot(title: str, cycle: MeshCycle) -> Plot:
    faces = {state.position: state.face for state in cycle.states if state.face}
    first = [position for position in faces if 0 <= position < 1]
    z, mean = faces[first[0]].z * 1e3, np.mean([face.load for face in faces.values()], axis=0)
    lines = [Line(z, faces[at].load * 1e-3, f"position {at:.2f}") for at in first[:: -(-len(first) // LINES)]]
    return Plot(title, Z, "Load on all teeth (N/mm)", [*lines, Line(z, mean * 1e-3, "mean", "k--")], from_zero)


def from_zero(axes: Any) -> None:
    axes.set_ylim(bottom=0, top=1.05 * axes.get_ylim()[1])


def _root_table(cycle: MeshCycle) -> Table:
    tables = []
    for member, gear in enumerate(MEMBERS):
        loaded = (state.wheels[member] for state in cycle.states)
        z, stresses = zip(*(each.root_stress_along() for each in loaded if isinstance(each, LoadedSolid)), strict=True)
        tables.append(
            {"torque_Nm": cycle.torque, "gear": gear, "z_mm": z[0] * 1e3, "tension_MPa": np.max(stresses, 0) * 1e-6}
        )
    return {name: np.array(values) for name, values in stacked(tables).items()}


def _draw_lines(pair: GearPair, cycle: MeshCycle, axes: Any) -> None:
    """In the plane of action, with its zone of contact."""
    state = min(cycle.states, key=lambda each: abs(each.position))
    assert state.face is not None
    z, lines = state.face.z, {each.index: each.line for each in state.pairs if each.line}
    axes.axhspan(*pair.path_of_contact, color="0.9", zorder=0)
    axes.axhline(0, color="black", linewidth=0.6, linestyle="-.")
    dense, most = np.linspace(z[0], z[-1], 300), max(line.load.max() for line in lines.values()) * 1e-3
    for index, line in lines.items():
        load = np.interp(dense, z, line.load) * 1e-3
        at = dense[load > 0]
        drawn = axes.scatter(at * 1e3, index + pair.advance * at, 30, load[load > 0], cmap="turbo", vmin=0, vmax=most)
    axes.figure.colorbar(drawn, label="Load (N/mm)")
    axes.set(xlim=(z[0] * 1e3, z[-1] * 1e3), ylabel="Along the line of action (base pitches)")
    axes.grid(False)
