"""A driveline as a sketch: shafts run across the page, and meshes up and down it."""

from functools import partial
from typing import Any

import numpy as np

from multibody import Driveline, GearMesh, Shaft
from multibody.driveline.loads import sinks
from studies.output.plots import Plot

MOST_NAMED = 60  # inertias


def sketch(driveline: Driveline) -> Plot:
    places = _places(driveline)
    rows = 1 + max(place.imag for place in places.values())
    return Plot("The driveline", "", "", draw=partial(_draw, driveline, places), size=(7.6, min(1.2 + 0.8 * rows, 8)))


def _places(driveline: Driveline) -> dict[str, complex]:
    """A column and a row for each inertia. Each line of shafts stands below the gear that it meshes with."""
    places: dict[str, complex] = {}
    meshes = [mesh.between[::way] for mesh in driveline.meshes for way in (1, -1)]
    starts = [*(load.source for load in driveline.loads.values()), *driveline.inertias]
    while left := [name for name in starts if name not in places]:
        mate, start = next((ends for ends in meshes if ends[0] in places and ends[1] not in places), ("", left[0]))
        origin = places[mate] + 1j if mate else 1j * (1 + max((each.imag for each in places.values()), default=-1))
        ways = [
            {name: complex(way * at.real, at.imag) for name, at in _line(driveline, start).items()} for way in (1, -1)
        ]
        line = min(
            ways, key=lambda own: sum(abs(places[a] - origin - own[b]) for a, b in meshes if a in places and b in own)
        )
        while {origin + at for at in line.values()} & set(places.values()):
            origin += 1 if len(line) == 1 else 1j
        places |= {name: origin + at for name, at in line.items()}
    return places


def _line(driveline: Driveline, start: str) -> dict[str, complex]:
    """The inertias that shafts join to `start`. A branch takes the next row."""
    places, waiting = {start: 0j}, [start]
    while waiting:
        here = waiting.pop()
        for first, second in (shaft.between for shaft in driveline.shafts if here in shaft.between):
            if (other := second if first == here else first) not in places:
                place = places[here] + (1 if first == here else -1)
                while place in places.values():
                    place += 1j
                places[other] = place
                waiting.append(other)
    return places


def _draw(driveline: Driveline, places: dict[str, complex], axes: Any) -> None:
    columns = 1 + np.ptp([place.real for place in places.values()])
    small = {"fontsize": "small" if columns < 7 else "x-small", "ha": "center"}
    named, tilt = len(places) <= MOST_NAMED, {"rotation": 30} if columns > 9 else {}
    links: list[Shaft | GearMesh] = [*driveline.shafts, *driveline.meshes]
    labelled = set()
    for link in links:
        ends = np.array([places[name] for name in link.between])
        if isinstance(link, GearMesh):
            if link.carrier:
                planet = min(link.between, key=lambda name: sum(name in mesh.between for mesh in driveline.meshes))
                arm = np.array([places[link.carrier], places[planet]])
                axes.plot(arm.real, arm.imag, color="dimgrey", linewidth=0.8, zorder=0)
            axes.plot(ends.real, ends.imag, color="C1", linewidth=2, linestyle=(0, (1, 0.6)), zorder=1)
            words = "" if link.carrier or link.between[0] in link.name else f"{link.name[:24]} "
            words += "({}:{})".format(*link.teeth) if link.teeth else ""
            words *= ends.mean() not in labelled
            labelled.add(ends.mean())
            axes.annotate(
                words * named,
                (ends.mean().real, ends.mean().imag),
                (5, -2),
                textcoords="offset points",
                color="C1",
                fontsize="x-small",
            )
        else:
            axes.plot(ends.real, ends.imag, color="dimgrey", linewidth=3, zorder=1)
    roles = dict.fromkeys(driveline.held, "held")
    for load in driveline.loads.values():
        roles |= {load.source: f"{load.torque:.4g} N·m in"} | dict.fromkeys(sinks(load), "out")
    largest = max(driveline.inertias.values()) or 1
    for name, place in places.items():
        height = 0.07 + 0.13 * (driveline.inertias[name] / largest) ** 0.25
        colour = "black" if name in driveline.held else "C0"
        axes.plot(
            [place.real] * 2,
            [place.imag - height, place.imag + height],
            color=colour,
            linewidth=7,
            solid_capstyle="butt",
        )
        if named:
            box = {"facecolor": "white", "linewidth": 0, "pad": 0.5, "alpha": 0.85}
            axes.text(place.real, place.imag - height - 0.02, name[:24], va="bottom", bbox=box, **small, **tilt)
        if name in roles:
            axes.annotate(
                roles[name],
                (place.real, place.imag),
                (7, -12),
                textcoords="offset points",
                color="C2",
                fontsize="x-small",
            )
    left = min(place.real for place in places.values())
    axes.set(xlim=(left - 0.6, left + columns - 0.2), ylim=(max(place.imag for place in places.values()) + 0.4, -0.6))
    axes.axis("off")
