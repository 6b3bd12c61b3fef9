"""Steady vibration over a range of speeds."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from multibody.checks import require_positive
from multibody.vibration.peaks import find_peaks
from multibody.vibration.state_space import Probes, StateSpace
from multibody.vibration.steady_state import SteadyState, Sweep
from multibody.vibration.system import LinearSystem

if TYPE_CHECKING:
    from multibody.vibration.orbit import OrbitFinder

WAVEFORM_POINTS = 256  # in a cycle
WAVEFORM_CYCLES = 200
HIGHEST_ORDER = 6
POINCARE_POINTS = 400


class SteadySolver:
    """Its first steady state starts from the static state, and each other from the one before."""

    def __init__(self, system: LinearSystem) -> None:
        from multibody.vibration.stepper import Stepper

        system.require_load()
        rows = [each.rows for each in (*system.plain_meshes, *system.shafts)]
        self.system, self._stepper = system, Stepper(system, Probes(np.vstack(rows) if rows else None))

    def sweep(self, frequencies: Sequence[float], progress: Callable[[], None], *, peaks: bool = False) -> Sweep:
        """At each frequency (Hz) of the reference. With `peaks`, which needs them in order, between them too."""
        states, ends = [], {}
        for frequency in frequencies:
            states.append(self._solve(frequency))
            if peaks:
                ends[frequency] = self._stepper.physical_state
            progress()
        if not peaks or len(ends) < 2:
            return Sweep(tuple(states))
        direction, last = np.sign(frequencies[-1] - frequencies[0]), self._stepper.physical_state

        def solve_between(frequency: float) -> SteadyState:
            """From the speed before it, so as to stay on the sweep's own branch."""
            before = min(
                (each for each in ends if direction * (frequency - each) > 0), key=lambda f: abs(f - frequency)
            )
            self._stepper.physical_state = ends[before]
            state = self._solve(frequency)
            ends[frequency] = self._stepper.physical_state
            return state

        between = find_peaks(self.system, states, solve_between)
        self._stepper.physical_state = last
        return Sweep(tuple(states), between)

    def _solve(self, frequency: float) -> SteadyState:
        from multibody.vibration.orbit import OrbitFinder

        start = self._stepper.physical_state
        try:
            return _steady_state(OrbitFinder(self._stepper, frequency))
        except RuntimeError as error:
            self._stepper.physical_state = start
            return _unsettled(float(frequency), str(error))


def steady_states(
    system: LinearSystem,
    frequencies: Iterable[float],
    progress: Callable[[], None] = lambda: None,
    *,
    peaks: bool = False,
) -> Sweep:
    """One sweep. A speed that does not settle gives a warning, or an error if none does."""
    frequencies = list(frequencies)
    require_positive(frequencies=frequencies)
    system.require_load()
    if peaks and frequencies not in (sorted(frequencies), sorted(frequencies, reverse=True)):
        raise ValueError("frequencies: to find the peaks between them, give them rising or falling")
    if not frequencies:
        StateSpace(system)  # refuses one that cannot vibrate
        return Sweep(())
    sweep = SteadySolver(system).sweep(frequencies, progress, peaks=peaks)
    if trouble := unsettled([sweep]):
        warnings.warn(trouble, stacklevel=3)
    return sweep


def unsettled(sweeps: Sequence[Sweep]) -> str:
    """What to say of any speeds that did not settle. Raises if no speed did."""
    failed = [state for sweep in sweeps for state in sweep.states + sweep.between if state.failure]
    if not failed:
        return ""
    if all(state.failure for sweep in sweeps for state in sweep.states):
        raise RuntimeError(failed[0].failure)
    speeds = sorted({state.frequency for state in failed})
    listed = ", ".join(f"{each:.5g}" for each in speeds[:8]) + ", ..." * (len(speeds) > 8)
    return f"There is no result at {listed} Hz, and the highest figures leave that out: {failed[0].failure}."


def _unsettled(frequency: float, failure: str) -> SteadyState:
    none = np.empty(0)
    return SteadyState(
        frequency,
        np.nan,
        np.nan,
        np.nan,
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
        values = np.hstack([mesh, record.elastic_force, record.probes])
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
    forces = {mesh.name: (mesh.static_force, float(low[n]), float(high[n])) for n, mesh in enumerate(system.meshes, 2)}
    watched = [*system.plain_meshes, *system.shafts]
    starts = np.cumsum([2 + len(forces), *(len(each.rows) for each in watched)])
    ranges = {
        each.name: (each.static + float(low[a:b].min()), each.static + float(high[a:b].max()))
        for each, a, b in zip(watched, starts, starts[1:], strict=False)
    }
    forces |= {mesh.name: (mesh.static, *ranges[mesh.name]) for mesh in system.plain_meshes}
    least = low[1] if system.watches_mesh else min((each[1] for each in forces.values()), default=None)
    return SteadyState(
        frequency=finder.frequency,
        kv=float(max(high[1], -low[1]) / system.meshes[0].static_force) if system.watches_mesh else np.nan,
        dte_rms=float(np.sqrt(np.maximum(squares / done - (total / done) ** 2, 0))),
        dte_peak_to_peak=float(high[0] - low[0]),
        contact_loss=None if least is None else bool(least <= 0),
        back_contact=None if least is None else bool(least < 0),
        period=orbit.cycles if orbit.periodic else None,
        multipliers=orbit.multipliers,
        shaft_torques={shaft.name: ranges[shaft.name] for shaft in system.shafts},
        position=position,
        transmission_error=transmission_error,
        force=force,
        orders=np.arange(1, len(spectrum) + 1) / cycles,
        spectrum=spectrum,
        poincare=np.vstack(sections)[-POINCARE_POINTS:],
        mesh_forces=forces,
    )
