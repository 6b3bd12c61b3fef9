"""The figures of a sweep."""

from functools import partial
from typing import Any

import numpy as np

from multibody import SteadyState, Sweep
from studies.drivelines.tachometer import MESH_FREQUENCY, Tachometer
from studies.output.findings import Table
from studies.output.histories import readable
from studies.output.plots import Line, Plot, logarithmic


def resonance_marks(resonances: Table) -> list[tuple[float, float, str]]:
    columns = (resonances.get(name, []) for name in ("mesh_frequency_Hz", "kv", "mode", "order"))
    return [(at, kv, f"mode {mode}\norder {order:.3g}") for at, kv, mode, order in zip(*columns, strict=True) if mode]


def speeds_to_avoid(resonances: Table, tachometer: Tachometer) -> str:
    highest = sorted(resonance_marks(resonances), key=lambda mark: -mark[1])[:4]
    return "; ".join(f"{tachometer.at(at)}: Kv {kv:.3g}, {', '.join(cause.splitlines())}" for at, kv, cause in highest)


def mesh_plots(legs: dict[str, Sweep], worst: SteadyState, resonances: Table) -> list[Plot]:
    force = [Line(worst.position, worst.force * 1e-3)]
    return [
        Plot("Dynamic factor", MESH_FREQUENCY, "Kv", _lines(legs, "kv", 1), marks=resonance_marks(resonances)),
        Plot("Dynamic transmission error", MESH_FREQUENCY, "RMS about the mean (µm)", _lines(legs, "dte_rms", 1e6)),
        *readable(
            Plot(
                f"Mesh force at the highest Kv, {worst.frequency:.5g} Hz", "Position (mesh cycles)", "Force (kN)", force
            )
        ),
        Plot(
            "Spectrum at the highest Kv",
            "Order of the mesh frequency",
            "Transmission error (µm)",
            draw=partial(_spectrum, worst),
        ),
    ]


def _spectrum(state: SteadyState, axes: Any) -> None:
    amplitudes = state.spectrum * 1e6
    floor = 1e-4 * max(amplitudes.max(), 1e-6)
    axes.vlines(state.orders, floor, np.maximum(amplitudes, floor), linewidth=1.4)
    logarithmic(axes)
    axes.set(xlim=(0, None), ylim=(floor, 2e4 * floor))


def _lines(legs: dict[str, Sweep], quantity: str, scale: float) -> list[Line]:
    lines, lost = [], []
    for name, leg in legs.items():
        values = scale * getattr(leg, quantity)
        style = ("." if len(values) < 60 else "") + ("-" if name == "up" else "--")
        lines.append(Line(leg.frequency, values, f"sweep {name}", style))
        lost += list(zip(leg.frequency[leg.contact_loss], values[leg.contact_loss], strict=True))
    if lost:
        frequencies, values = np.transpose(lost)
        lines.append(Line(frequencies, values, "contact lost", "kx"))
    return lines
