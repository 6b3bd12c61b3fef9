"""The figures of a steady state, from the records of its motion."""

from collections.abc import Iterable

import numpy as np

from multibody.checks import Floats
from multibody.vibration.record import Record
from multibody.vibration.state_space import Complexes, Probes
from multibody.vibration.steady_state import SteadyState
from multibody.vibration.system import LinearSystem

WAVEFORM_POINTS = 256  # in a cycle
WAVEFORM_CYCLES = 200
HIGHEST_ORDER = 6
POINCARE_POINTS = 400


def watched(system: LinearSystem) -> Probes:
    """The plain meshes, the shafts, the bearings' springs and then their dampers."""
    rows = [each.rows for each in (*system.plain_meshes, *system.shafts)] + [each.stiffness for each in system.bearings]
    dampers = [each.damping for each in system.bearings]
    return Probes(np.vstack(rows) if rows else None, np.vstack(dampers) if dampers else None)


def unsettled_state(frequency: float, failure: str) -> SteadyState:
    none, nan = np.empty(0), np.nan
    return SteadyState(
        frequency,
        nan,
        nan,
        nan,
        None,
        None,
        None,
        none,
        {},
        none,
        none,
        none,
        none,
        none,
        np.empty((0, 2)),
        {},
        failure,
    )


def reduced(
    system: LinearSystem, frequency: float, records: Iterable[Record], steps: int, period: int, cycles: int
) -> SteadyState:
    """Of `cycles` of `steps` each, with the probes of `watched`. The inputs repeat after `period` cycles."""
    cycles, orders = min(cycles, WAVEFORM_CYCLES), np.array(list(system.mesh_orders.values()))
    bearings = 3 * len(system.bearings)
    waves = np.zeros((len(orders), bearings), complex)
    lows, highs, waveform, sections = [], [], [np.empty((0, 3))], [np.empty((0, 2))]
    done, total, squares, stride = 0, 0.0, 0.0, -(-steps // WAVEFORM_POINTS)
    for record in records:
        if bearings:
            on_bearings = record.probes[:, -2 * bearings : -bearings] + record.probes[:, -bearings:]
            waves += np.exp(-2j * np.pi / steps * np.outer(orders, record.numbers)) @ (
                on_bearings - on_bearings.mean(0)
            )
        if system.watches_mesh:
            mesh = np.column_stack([record.deflection[:, 0], record.elastic_force[:, 0]])
        else:
            mesh = np.full((len(record.probes), 2), np.nan)
        values = np.hstack([mesh, record.elastic_force, record.probes])
        lows.append(values.min(axis=0))
        highs.append(values.max(axis=0))
        error = values[:, 0] - lows[0][0]
        total, squares = total + error.sum(), squares + error @ error
        if system.watches_mesh and record.done < cycles * steps:
            shown = np.column_stack([record.numbers / steps, mesh])[: cycles * steps - record.done]
            waveform.append(shown[record.every(stride)])
        if system.watches_mesh:
            sections.append(record.poincare(period * steps)[:, 0])
        done += len(values)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    position, transmission_error, force = np.vstack(waveform).T
    even = (
        np.interp(np.arange(128 * cycles) / 128, position, transmission_error, period=cycles) if len(position) else [0]
    )
    spectrum = 2 * np.abs(np.fft.rfft(even))[1 : HIGHEST_ORDER * cycles + 1] / len(even)
    forces = {mesh.name: (mesh.static_force, float(low[n]), float(high[n])) for n, mesh in enumerate(system.meshes, 2)}
    parts = [*system.plain_meshes, *system.shafts]
    starts = np.cumsum([2 + len(forces), *(len(each.rows) for each in parts)])
    ranges = {
        each.name: (each.static + float(low[a:b].min()), each.static + float(high[a:b].max()))
        for each, a, b in zip(parts, starts, starts[1:], strict=False)
    }
    forces |= {mesh.name: (mesh.static, *ranges[mesh.name]) for mesh in system.plain_meshes}
    least = low[1] if system.watches_mesh else min((each[1] for each in forces.values()), default=None)
    return SteadyState(
        frequency=frequency,
        kv=float(max(high[1], -low[1]) / system.meshes[0].static_force) if system.watches_mesh else np.nan,
        dte_rms=float(np.sqrt(np.maximum(squares / done - (total / done) ** 2, 0))),
        dte_peak_to_peak=float(high[0] - low[0]),
        contact_loss=None if least is None else bool(least <= 0),
        back_contact=None if least is None else bool(least < 0),
        period=None,
        multipliers=np.empty(0, complex),
        shaft_torques={shaft.name: ranges[shaft.name] for shaft in system.shafts},
        position=position,
        transmission_error=transmission_error,
        force=force,
        orders=np.arange(1, len(spectrum) + 1) / cycles,
        spectrum=spectrum,
        poincare=np.vstack(sections)[-POINCARE_POINTS:],
        mesh_forces=forces,
        bearing_forces={
            each.name: _sizes(waves[:, 3 * n : 3 * n + 3]) * 2 / done for n, each in enumerate(system.bearings)
        },
    )


def _sizes(waves: Complexes) -> Floats:
    """The major semi-axis of the ellipse that x and y go round, and the amplitude along z."""
    x, y, z = waves.T
    return np.column_stack([(np.abs(x + 1j * y) + np.abs(x - 1j * y)) / 2, np.abs(z)])
