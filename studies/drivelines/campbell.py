"""The Campbell diagram: the speeds at which the harmonics of meshes and excitations meet the modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from multibody import Driveline
from studies.output.findings import Table
from studies.output.plots import Plot
from studies.output.tables import from_rows


@dataclass(frozen=True)
class Source:
    """A mesh or an excited inertia, with its `orders`.

    cycles: of its first order, in each turn of its own shaft: a mesh's first gear, or that inertia.
    speed: of that shaft, over that of the first source's. Either is NaN where it is not known.
    """

    name: str
    is_mesh: bool
    orders: Sequence[float]
    cycles: float = np.nan
    speed: float = np.nan
    shaft: str = ""


def sources_of(driveline: Driveline, harmonics: int, first: str | None) -> list[Source]:
    """The mesh named `first`, or else the first elastic one, leads. Those that add nothing new are left out."""
    meshes = sorted(driveline.meshes, key=lambda mesh: (mesh.name != first, mesh.stiffness is None, not mesh.teeth))
    orders, speeds = range(1, harmonics + 1), _speeds(driveline, meshes[0].between if meshes else ())
    sources = []
    for mesh in meshes[:1] + [each for each in meshes[1:] if each.teeth]:
        gear, past = mesh.between[0], speeds.get(mesh.carrier or "", 0.0)
        shaft = gear if speeds.get(gear, 1) or not mesh.carrier else mesh.carrier
        own = speeds.get(shaft, np.nan if mesh.carrier else 1.0) or np.nan
        cycles = abs((speeds.get(gear, own) - past) / own) * mesh.teeth[0] if mesh.teeth else np.nan
        sources.append(Source(mesh.name, True, orders, cycles, abs(speeds.get(shaft, np.nan)), shaft))
    sources += [Source(e.at, False, [e.order], 1.0, abs(speeds.get(e.at, np.nan)), e.at) for e in driveline.excitations]
    distinct: dict[Any, Source] = {}
    for each in sources:
        rate = each.cycles * each.speed * each.orders[0]
        distinct.setdefault((each.is_mesh, f"{rate:.6g}" if rate > 0 else (each.name, *each.orders)), each)
    return [Source("", True, orders)] * (not meshes) + list(distinct.values())


def _speeds(driveline: Driveline, preferred: Sequence[str]) -> dict[str, float]:
    """Of each inertia, to some scale; empty if nothing fixes them."""
    model = driveline.linear_model
    for name in [*preferred, *driveline.inertias]:
        try:
            return dict(zip(model.names, model.speeds(name), strict=True))
        except ValueError:
            continue
    return {}


def crossings(frequencies: np.ndarray, sources: Sequence[Source]) -> Table:
    columns = ("mode", "order", "frequency_Hz", "mesh_frequency_Hz", "source", "speed_rpm")
    rows = [
        (mode, order, hz, hz / order if source.is_mesh else np.nan, source.name, 60 * hz / order / source.cycles)
        for source in sources
        for mode, hz in enumerate(frequencies, 1)
        if hz > 0
        for order in source.orders
    ]
    return from_rows(dict(zip(columns, row, strict=True)) for row in rows) or {name: [] for name in columns}


def campbell_plot(frequencies: np.ndarray, sources: Sequence[Source], swept: tuple[float, float] | None) -> Plot:
    """Against the frequency of the first source. `swept` is the range of it that another analysis runs through."""
    lead, *others = [source for source in sources if source.name] or sources
    rays = {
        f"{source.name} × {order:g}".strip(): order
        * (source.cycles * source.speed / (lead.cycles * lead.speed) if source is not lead else 1)
        for source in (lead, *others)
        for order in source.orders
    }
    label = "Mesh frequency (Hz)" if lead.is_mesh else f"Speed of {lead.name} (Hz)"
    rays = {name: slope for name, slope in rays.items() if slope > 0}
    return Plot(
        "Campbell diagram", label, "Frequency (Hz)", draw=partial(_draw, frequencies, rays, swept), size=(7.6, 5.6)
    )


def _draw(frequencies: np.ndarray, rays: dict[str, float], swept: tuple[float, float] | None, axes: Any) -> None:
    elastic, first = frequencies[frequencies > 0], next(iter(rays.values()))
    right = 1.15 * swept[1] if swept else 1.08 * elastic[:20][-1] / first
    top = max(min(1.08 * elastic[-1], right * max(rays.values())), 1.2 * elastic[0]) if swept else right * first
    if swept:
        axes.axvspan(*swept, color="gold", alpha=0.15, linewidth=0, label="swept")
    written = -np.inf
    for mode, frequency in enumerate(frequencies, 1):
        if 0 < frequency < top:
            axes.axhline(frequency, color="grey", linewidth=0.6, zorder=1)
            if frequency > written + 0.03 * top:
                axes.text(
                    right, (written := frequency), f" mode {mode}", va="center", fontsize="x-small", color="dimgrey"
                )
    for number, (name, slope) in enumerate(rays.items()):
        axes.plot(
            [0, right],
            [0, right * slope],
            color=f"C{number % 10}",
            linewidth=1.2,
            label=name,
            linestyle=["-", "--", ":"][number // 10 % 3],
        )
        axes.plot(elastic / slope, elastic, ".", color=f"C{number % 10}")
    axes.set(xlim=(0, right), ylim=(0, top))
    axes.grid(False)
