"""Steady vibration over a range of speeds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from multibody.checks import Floats, require_positive
from multibody.driveline.model import Driveline
from multibody.driveline.state_space import StateSpace

if TYPE_CHECKING:
    from multibody.driveline.orbit import OrbitFinder

WAVEFORM_POINTS = 512


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The settled vibration at one mesh frequency (Hz), as the swept mesh sees it.

    kv: the largest elastic mesh force, on either flank, over the static one.
    dte_rms, dte_peak_to_peak: of the dynamic transmission error r1 θ1 + r2 θ2 about its mean, m.
    contact_loss: the drive flanks part. back_contact: the back flanks touch.
    period: mesh cycles after which the motion repeats. It is None if it does not, and the other
        figures are then taken over thousands of cycles.
    multipliers: the Floquet multipliers over that period.
    shaft_torques: the least and greatest elastic torque of each shaft, N·m.
    position, transmission_error, force: the first mesh cycle, with the elastic force in N.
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


def steady_sweep(
    driveline: Driveline, mesh: str, frequencies: Iterable[float], *, progress: Callable[[], None] = lambda: None
) -> Sweep:
    """The steady state at each frequency of `mesh` (Hz), in the order given.

    The first starts from the static state and each other from the one before, so a sweep up and a
    sweep down can differ. `progress` is called after each.
    """
    frequencies = list(frequencies)
    require_positive(frequencies=frequencies)
    system = StateSpace(driveline, mesh)
    system.require_load()
    if not frequencies:
        return Sweep(())
    from multibody.driveline.orbit import OrbitFinder
    from multibody.driveline.stepper import Stepper

    shafts = slice(len(driveline.shafts))
    stepper = Stepper(system, (system.model.stiffness[shafts, None] * system.model.arms[shafts]) @ system.angles)
    states = []
    for frequency in frequencies:
        states.append(_steady_state(OrbitFinder(stepper, frequency)))
        progress()
    return Sweep(tuple(states))


def _steady_state(finder: OrbitFinder) -> SteadyState:
    orbit = finder.settle()
    system, steps = finder.stepper.system, finder.steps
    lows, highs, waveform = [], [], []
    done, total, squares, stride = 0, 0.0, 0.0, -(-steps // WAVEFORM_POINTS)
    for record in finder.stepper.run(orbit.cycles * steps, finder.frequency, probed=True):
        values = np.column_stack([record.deflection[:, 0], record.elastic_force[:, 0], record.probes])
        lows.append(values.min(axis=0))
        highs.append(values.max(axis=0))
        error = values[:, 0] - lows[0][0]
        total, squares = total + error.sum(), squares + error @ error
        numbers = done + 1 + np.arange(len(values))
        shown = (numbers <= steps) & (numbers % stride == 0)
        waveform.append(np.column_stack([numbers[shown] / steps, values[shown, :2]]))
        done += len(values)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    position, transmission_error, force = np.vstack(waveform).T
    shafts = zip(system.model.driveline.shafts, system.model.static_forces, low[2:], high[2:], strict=False)
    return SteadyState(
        frequency=finder.frequency,
        kv=float(max(high[1], -low[1]) / system.static_forces[0]),
        dte_rms=float(np.sqrt(max(squares / done - (total / done) ** 2, 0))),
        dte_peak_to_peak=float(high[0] - low[0]),
        contact_loss=bool(low[1] <= 0),
        back_contact=bool(low[1] < 0),
        period=None if orbit.multipliers is None else orbit.cycles,
        multipliers=np.empty(0, complex) if orbit.multipliers is None else orbit.multipliers,
        shaft_torques={shaft.name: (float(mean + least), float(mean + most)) for shaft, mean, least, most in shafts},
        position=position,
        transmission_error=transmission_error,
        force=force,
    )
