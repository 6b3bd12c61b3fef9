"""The dynamic force in a gearbox's bearings over a sweep, by order: what the housing turns into whine."""

import numpy as np

from multibody import Sweep
from multibody.vibration.system import LinearSystem
from studies.drivelines.tachometer import Tachometer
from studies.output.findings import Findings
from studies.output.plots import Line, Plot
from studies.output.tables import stacked

CURVES = 6


def bearing_findings(
    system: LinearSystem, legs: dict[str, Sweep], column: str, axis: str, tachometer: Tachometer
) -> Findings:
    meshes, harmonics = zip(*system.mesh_orders, strict=True)
    orders = {"mesh": meshes, "harmonic": harmonics, "order": list(system.mesh_orders.values())}
    table = stacked(
        {
            "direction": direction,
            column: state.frequency,
            "bearing": name,
            **orders,
            "radial_N": radial,
            "axial_N": axial,
        }
        for direction, leg in legs.items()
        for state in leg.states
        for name, (radial, axial) in ((name, sizes.T) for name, sizes in state.bearing_forces.items())
    )
    states = Sweep(tuple(state for leg in legs.values() for state in leg.with_peaks.states)).with_peaks.states
    speeds, names = np.array([state.frequency for state in states]), [each.name for each in system.bearings]
    sizes = np.array([list(state.bearing_forces.values()) for state in states]).max(axis=3)  # speed, bearing, order
    speed, bearing, order = np.unravel_index(sizes.argmax(), sizes.shape)
    labels = [f"{mesh} × {harmonic}" for mesh, harmonic in system.mesh_orders]

    def largest(curves: np.ndarray, labels: list[str]) -> list[Line]:
        chosen = sorted(np.argsort(-curves.max(axis=0))[:CURVES])
        return [
            Line(speeds, curves[:, each], labels[each]) for each in chosen if curves[:, each].max() > 1e-3 * sizes.max()
        ]

    worst = f"up to ±{sizes.max():.4g} N in {names[bearing]}, from {labels[order]} at {tachometer.at(speeds[speed])}"
    return Findings.of(
        summary={"max_bearing_amplitude_N": dict(zip(names, sizes.max(axis=(0, 2)), strict=True))},
        headlines={"Bearing force": worst},
        tables={"bearing_forces": table},
        figures=[
            Plot(
                f"Dynamic bearing forces from {labels[order]}",
                axis,
                "Amplitude (N)",
                largest(sizes[:, :, order], names),
            ),
            Plot(
                f"Dynamic force in {names[bearing]}, by order",
                axis,
                "Amplitude (N)",
                largest(sizes[:, bearing], labels),
            ),
        ],
    )
