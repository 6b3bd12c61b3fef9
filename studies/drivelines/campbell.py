"""The Campbell diagram: the speeds at which the harmonics of meshes and excitations meet the modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from multibody import Driveline
from studies.drivelines.tachometer import MESH_FREQUENCY, ROTATION, Tachometer, speeds_of
from studies.output.findings import Table
from studies.output.plots import Picture, Plot

COLUMNS = ("mode", "order", "frequency_Hz", "mesh_frequency_Hz", "source", "speed_rpm")
MODES_DRAWN = 20  # where no range of speed says which matter


@dataclass(frozen=True)
class Source:
    """A mesh or an inertia, with the `orders` of its frequency. That is `rate`, to a common scale, or NaN."""

    name: str
    is_mesh: bool
    orders: Sequence[float]
    tachometer: Tachometer
    rate: float


@dataclass(frozen=True)
class Whirl:
    """The modes' `frequencies` (speeds, modes) at rising `speeds` from zero, on the scale of the sources' rates."""

    speeds: np.ndarray
    frequencies: np.ndarray

    def meeting(self, rate: float) -> np.ndarray:
        """The frequency of each mode where it meets `rate` times the speed. Beyond the last speed it is held."""
        if len(self.speeds) == 1:
            return np.asarray(self.frequencies[0])
        beyond = np.maximum.accumulate(rate * self.speeds[:, None] - self.frequencies)
        return np.array([np.interp(0, *mode) for mode in zip(beyond.T, self.frequencies.T, strict=True)])


def sources_of(driveline: Driveline, harmonics: int, first: str | None) -> list[Source]:
    """The mesh named `first`, or else the first elastic one, leads. Those that add nothing new are left out."""
    meshes = sorted(driveline.meshes, key=lambda mesh: (mesh.name != first, mesh.stiffness is None, not mesh.teeth))
    orders, speeds = range(1, harmonics + 1), speeds_of(driveline, meshes[0].between if meshes else ())

    def source(name: str, own: Sequence[float], meter: Tachometer) -> Source:
        return Source(name, own is orders, own, meter, meter.cycles * abs(speeds.get(meter.shaft, np.nan)))

    counted = meshes[:1] + [each for each in meshes[1:] if each.teeth]
    sources = [source(mesh.name, orders, Tachometer.of_mesh(driveline, mesh)) for mesh in counted]
    sources += [source(each.at, [each.order], Tachometer(each.at, 1)) for each in driveline.excitations]
    distinct: dict[Any, Source] = {}
    for each in sources:
        rate = each.rate * each.orders[0]
        distinct.setdefault((each.is_mesh, f"{rate:.6g}" if rate > 0 else (each.name, *each.orders)), each)
    if first and first in driveline.inertias:  # its own speed is the diagram's axis, though it excites nothing
        distinct[first] = source(first, [], Tachometer(first, 1))
    return [source("", orders, Tachometer("", np.nan))] * (not meshes) + list(distinct.values())


def crossings(whirl: Whirl, sources: Sequence[Source]) -> Table:
    met = {(each.name, order): whirl.meeting(order * each.rate) for each in sources for order in each.orders}
    rows = [
        (mode, order, hz, hz / order if each.is_mesh else np.nan, each.name, float(each.tachometer.rpm(hz / order)))
        for each in sources
        for mode in 1 + np.flatnonzero(whirl.frequencies[0])
        for order in each.orders
        for hz in [met[each.name, order][mode - 1]]
    ]
    return {name: [row[index] for row in rows] for index, name in enumerate(COLUMNS)}


def campbell_plot(
    whirl: Whirl, sources: Sequence[Source], reference: str | None, swept: tuple[float, float] | None
) -> Plot | Picture:
    """Against the frequency of the source named `reference`, of which `swept` is a range, or else of the first."""
    named = [source for source in sources if source.name] or sources
    lead = next((source for source in named if source.name == reference), named[0])
    rays = {
        f"{each.name or 'order'} × {order:g}": order * (1 if each.name == lead.name else each.rate / lead.rate)
        for each in named
        for order in each.orders
    }
    rays = {name: slope for name, slope in rays.items() if slope > 0}
    draw = partial(
        _draw,
        Whirl(whirl.speeds * np.nan_to_num(lead.rate), whirl.frequencies),
        rays,
        swept if lead.name == reference else None,
    )
    label = MESH_FREQUENCY if lead.is_mesh else ROTATION
    return lead.tachometer.on(Plot("Campbell diagram", label, "Frequency (Hz)", draw=draw, size=(7.6, 5.8)))


def _draw(whirl: Whirl, rays: dict[str, float], swept: tuple[float, float] | None, axes: Any) -> None:
    elastic, first = whirl.frequencies[0][whirl.frequencies[0] > 0], next(iter(rays.values()))
    top = 1.08 * elastic[:MODES_DRAWN][-1]
    right = top / first
    if swept and swept[1]:
        right = 1.2 * swept[1]
        top = max(min(1.08 * elastic[-1], right * max(rays.values())), 1.2 * elastic[0])
        axes.axvspan(*swept, facecolor="gold", edgecolor="goldenrod", alpha=0.2)
        axes.text(np.mean(swept), 0.01 * top, "the speeds run", ha="center", fontsize="x-small", color="darkgoldenrod")
    written = -np.inf
    if len(whirl.speeds) > 1:
        right = whirl.speeds[-1]
    speeds = np.linspace(0, right, 50)
    for mode, own in enumerate(whirl.frequencies.T, 1):
        curve = np.interp(speeds, whirl.speeds, own)
        if 0 < curve.min() < top:
            axes.plot(speeds, curve, color="grey", linewidth=0.6, zorder=1)
            frequency = curve[-1]
            if top > frequency > written + 0.028 * top:
                written = frequency
                axes.text(right, frequency, f" mode {mode}", va="center", fontsize="x-small", color="dimgrey")
    for number, (name, slope) in enumerate(rays.items()):
        colour, reach = f"C{number % 10}", min(right, top / slope) * (0.92 - 0.07 * (number % 7))
        axes.plot([0, right], [0, right * slope], color=colour, linewidth=1.2)
        met = whirl.meeting(slope)[whirl.frequencies[0] > 0]
        axes.plot(met / slope, met, ".", color=colour)
        box = {"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 1}
        axes.text(reach, reach * slope, name[:30], color=colour, fontsize="x-small", ha="center", va="center", bbox=box)
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.grid(False)
