"""Steady vibration over a range of speeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from multibody.checks import Floats, require_positive
from multibody.vibration.state_space import Probes, StateSpace
from multibody.vibration.system import LinearSystem

if TYPE_CHECKING:
    from multibody.vibration.orbit import OrbitFinder

WAVEFORM_POINTS = 256  # in a cycle
WAVEFORM_CYCLES = 200
HIGHEST_ORDER = 6
POINCARE_POINTS = 400


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The settled vibration at one frequency (Hz) of the reference.

    The figures of a mesh are the reference's. Unless that is an elastic mesh they are NaN, False or empty.

    kv: the largest elastic mesh force, on either flank, over the static one.
    dte_rms, dte_peak_to_peak: of the dynamic transmission error r1 θ1 + r2 θ2 about its mean, m.
    contact_loss: the drive flanks part. back_contact: the back flanks touch.
    period: mesh cycles after which the motion repeats. It is None if it does not, and the other
        figures are then taken over thousands of cycles.
    multipliers: the Floquet multipliers over that period, largest first; empty where they could not be found.
    shaft_torques: the least and greatest elastic torque of each shaft, N·m.
    position, transmission_error, force: one period, or its first 200 cycles, with the elastic force in N.
    orders, spectrum: the amplitudes (m) of that transmission error, at multiples of the frequency up to 6.
    poincare: rows of transmission error (m) and its rate (m/s), at the end of each cycle of the motion.
    """

    frequency: float
    kv: float
    dte_rms: float
    dte_peak_to_peak: float
    contact_loss: bool
    back_contact: bool
    period: int | None
    multipliers: np.ndarray
    shaft_torques: dict[str, tuple[float, float]]
    position: Floats
    transmission_error: Floats
    force: Floats
    orders: Floats
    spectrum: Floats
    poincare: Floats


@dataclass(frozen=True, eq=False)
class Sweep:
    """Steady states in the order in which they were run. Each array has one entry of each."""

    states: tuple[SteadyState, ...]

    @property
    def frequency(self) -> Floats:
        return np.array([state.frequency for state in self.states])

    @property
    def kv(self) -> Floats:
        return np.array([state.kv for state in self.states])

    @property
    def dte_rms(self) -> Floats:
        return np.array([state.dte_rms for state in self.states])

    @property
    def contact_loss(self) -> np.ndarray:
        return np.array([state.contact_loss for state in self.states])


def steady_states(
    system: LinearSystem, frequencies: Iterable[float], progress: Callable[[], None] = lambda: None
) -> Sweep:
    """At each frequency (Hz) of the reference. The first starts from the static state, and each other from the last."""
    frequencies = list(frequencies)
    require_positive(frequencies=frequencies)
    system.require_load()
    if not frequencies:
        StateSpace(system)  # refuses one that cannot vibrate
        return Sweep(())
    from multibody.vibration.orbit import OrbitFinder
    from multibody.vibration.stepper import Stepper

    stepper = Stepper(system, Probes(np.vstack([shaft.rows for shaft in system.shafts]) if system.shafts else None))
    states = []
    for frequency in frequencies:
        states.append(_steady_state(OrbitFinder(stepper, frequency)))
        progress()
    return Sweep(tuple(states))


def _steady_state(finder: OrbitFinder) -> SteadyState:
    orbit = finder.settle()
    system, steps = finder.stepper.system, finder.steps
    cycles = min(orbit.cycles, WAVEFORM_CYCLES)
    lows, highs, waveform, sections = [], [], [np.empty((0, 3))], [np.empty((0, 2))]
    done, total, squares, stride = 0, 0.0, 0.0, -(-steps // WAVEFORM_POINTS)
    for record in finder.stepper.run(orbit.cycles * steps, finder.frequency, probed=True):
        if system.watches_mesh:
            mesh = np.column_stack([record.deflection[:, 0], record.elastic_force[:, 0]])
        else:
            mesh = np.full((len(record.probes), 2), np.nan)
        values = np.hstack([mesh, record.probes])
        lows.append(values.min(axis=0))
        highs.append(values.max(axis=0))
        error = values[:, 0] - lows[0][0]
        total, squares = total + error.sum(), squares + error @ error
        if system.watches_mesh and record.done < cycles * steps:
            shown = np.column_stack([record.numbers / steps, mesh])[: cycles * steps - record.done]
            waveform.append(shown[record.every(stride)])
        if system.watches_mesh:
            sections.append(record.poincare(finder.period * steps)[:, 0])
        done += len(values)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    position, transmission_error, force = np.vstack(waveform).T
    even = (
        np.interp(np.arange(128 * cycles) / 128, position, transmission_error, period=cycles) if len(position) else [0]
    )
    spectrum = 2 * np.abs(np.fft.rfft(even))[1 : HIGHEST_ORDER * cycles + 1] / len(even)
    starts = np.cumsum([2, *(len(shaft.rows) for shaft in system.shafts)])
    return SteadyState(
        frequency=finder.frequency,
        kv=float(max(high[1], -low[1]) / system.meshes[0].static_force) if system.watches_mesh else np.nan,
        dte_rms=float(np.sqrt(np.maximum(squares / done - (total / done) ** 2, 0))),
        dte_peak_to_peak=float(high[0] - low[0]),
        contact_loss=bool(low[1] <= 0),
        back_contact=bool(low[1] < 0),
        period=orbit.cycles if orbit.periodic else None,
        multipliers=orbit.multipliers,
        shaft_torques={
            shaft.name: (shaft.static_torque + float(low[a:b].min()), shaft.static_torque + float(high[a:b].max()))
            for shaft, a, b in zip(system.shafts, starts, starts[1:], strict=False)
        },
        position=position,
        transmission_error=transmission_error,
        force=force,
        orders=np.arange(1, len(spectrum) + 1) / cycles,
        spectrum=spectrum,
        poincare=np.vstack(sections)[-POINCARE_POINTS:],
    )
