"""A gearbox's drawings: a section through its shafts, unfolded, and the view along them."""

from functools import partial
from typing import Any

import numpy as np

from fem.shafts.gearbox import Gearbox
from fem.shafts.parts import Bearing, Disc
from studies.gearboxes.surface import disc_size
from studies.output.plots import Plot

_LABEL = {
    "fontsize": "small",
    "ha": "center",
    "va": "center",
    "bbox": {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
}


def drawings(structure: Gearbox) -> list[Plot]:
    section = Plot("The gearbox, unfolded", "z (mm)", "mm", draw=partial(_draw_section, structure), size=(7.6, 6))
    along = Plot("The gearbox, seen from +z", "x (mm)", "y (mm)", draw=partial(_draw_end, structure))
    return [section, along][: 1 + bool(structure.parts.stages)]


def _heights(structure: Gearbox) -> dict[str, float]:
    """Each shaft stands below the one that it meshes with, or above it if that place is taken."""
    parts = structure.parts
    links = [(each.between, each.pair.centre_distance) for each in parts.stages] + [
        (each.between, 0.0) for each in parts.couplings
    ]
    heights, used = {next(iter(structure.layout.centres)): 0.0}, set()
    for name in list(structure.layout.centres)[1:]:
        known, distance = next(
            (ends[ends[0] == name], a) for ends, a in links if name in ends and heights.keys() & ends
        )
        heights[name] = heights[known] + (distance if known in used else -distance)
        used |= {known} if distance else set()
    return heights


def _draw_section(structure: Gearbox, axes: Any) -> None:
    heights = _heights(structure)

    def ring(shaft: str, z: Any, inner: float, outer: float, colour: str) -> None:
        for side in (-1, 1):
            low, high = 1e3 * (heights[shaft] + side * np.array([inner, outer]))
            axes.fill_between(
                1e3 * np.array(z), low, high, facecolor=colour, edgecolor="black", linewidth=0.4, alpha=0.8
            )

    for name, shaft in structure.parts.shafts.items():
        mesh, height = structure.meshes[name], 1e3 * heights[name]
        for segment, start in zip(shaft.segments, shaft.steps, strict=False):
            ring(name, (start, start + segment.length), segment.bore / 2, segment.diameter / 2, "0.75")
        axes.plot(1e3 * mesh.z[[0, -1]], [height] * 2, "k-.", linewidth=0.5)
        axes.annotate(
            name[:24], (1e3 * mesh.z[-1], height), (4, 0), textcoords="offset points", va="center", fontsize="small"
        )
        parts: list[Disc | Bearing] = [*shaft.discs, *shaft.bearings]
        for part in parts:
            radius = mesh.outer[min(mesh.node(part.at), len(mesh.outer) - 1)] / 2
            size = (
                disc_size(part)
                if isinstance(part, Disc)
                else (radius + (thick := max(0.5 * radius, np.ptp(mesh.z) / 40)), thick)
            )
            outer, width = size or (1.1 * radius, 0.1 * radius)
            ring(
                name,
                (part.at - width / 2, part.at + width / 2),
                radius,
                outer,
                "C2" if isinstance(part, Disc) else "C1",
            )
            axes.annotate(
                part.name[:24], (1e3 * part.at, height + 1e3 * outer), (0, 7), textcoords="offset points", **_LABEL
            )
        for force in shaft.forces:
            words = f"{np.linalg.norm(force.load[:3]):.4g} N"
            axes.annotate(
                words,
                (1e3 * force.at, height),
                (0, -40),
                textcoords="offset points",
                arrowprops={"arrowstyle": "<-"},
                **_LABEL,
            )
    for each in structure.layout.gears:
        ring(each.shaft, each.z, each.radii[0], each.radii[1], "C0")
    for stage in structure.parts.stages:
        pinion, wheel = (heights[name] for name in stage.between)
        pitch = pinion + np.sign(wheel - pinion) * stage.pair.profiles[1].sense * stage.pair.pinion.pitch_radius
        axes.text(
            1e3 * stage.at,
            1e3 * pitch,
            f"{stage.name[:24]} {stage.pair.pinion.teeth}:{stage.pair.wheel.teeth}",
            **_LABEL,
        )
    axes.set_aspect("equal", "datalim")
    axes.grid(False)


def _draw_end(structure: Gearbox, axes: Any) -> None:
    circle, layout = np.exp(2j * np.pi * np.linspace(0, 1, 121)), structure.layout
    for number, stage in enumerate(structure.parts.stages):
        for shaft, gear in zip(stage.between, (stage.pair.pinion, stage.pair.wheel), strict=True):
            outline = 1e3 * (layout.centres[shaft] + gear.pitch_radius * circle)
            axes.plot(
                outline.real, outline.imag, color=f"C{number % 10}", label=stage.name * (shaft == stage.between[0])
            )
    for centre in {np.round(1e3 * each, 1) for each in layout.centres.values()}:
        names = [name[:24] for name, each in layout.centres.items() if np.round(1e3 * each, 1) == centre]
        axes.plot(centre.real, centre.imag, "k+")
        axes.annotate(", ".join(names), (centre.real, centre.imag), (0, 10), textcoords="offset points", **_LABEL)
    axes.set_aspect("equal", "datalim")
