"""Steady vibration over a range of speeds."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from multibody.checks import Floats, require_positive
from multibody.vibration.balance import HarmonicBalance
from multibody.vibration.figures import reduced, unsettled_state, watched
from multibody.vibration.peaks import find_peaks
from multibody.vibration.state_space import StateSpace
from multibody.vibration.steady_state import SteadyState, Sweep
from multibody.vibration.system import LinearSystem

if TYPE_CHECKING:
    from multibody.vibration.stepper import Stepper

#: After a jump in speed, a mesh whose force falls under this share of the static one may be thrown into rattling.
JUMP, SAFE_FORCE = 0.03, 0.3


class _Motion(NamedTuple):
    """The last steady one: its physical state, or None for the static one, and whether any flanks part in it."""

    frequency: float
    state: Floats | None
    parts: bool


class SteadySolver:
    """Its first steady state starts from the static state, and each other from the one before.

    Harmonic balance finds it while the flanks stay in contact, and shooting otherwise. Only shooting gives the
    Floquet multipliers, so with `multipliers` it finds all.
    """

    def __init__(self, system: LinearSystem, *, multipliers: bool = True) -> None:
        system.require_load()
        self.system, self._probes = system, watched(system)
        self._balance = None if multipliers else HarmonicBalance(system, self._probes)
        self._last = _Motion(np.inf, None, parts=False)

    def sweep(self, frequencies: Sequence[float], progress: Callable[[], None], *, peaks: bool = False) -> Sweep:
        """At each frequency (Hz) of the reference. With `peaks`, which needs them in order, between them too."""
        states, ends = [], {}
        for frequency in frequencies:
            states.append(self._solve(float(frequency)))
            if peaks:
                ends[frequency] = self._last
            progress()
        if not peaks or len(ends) < 2:
            return Sweep(tuple(states))
        direction, last = np.sign(frequencies[-1] - frequencies[0]), self._last

        def solve_between(frequency: float) -> SteadyState:
            """From the speed before it, so as to stay on the sweep's own branch."""
            before = [each for each in ends if direction * (frequency - each) > 0]
            self._last = ends[min(before, key=lambda each: abs(each - frequency))]
            state, ends[frequency] = self._solve(float(frequency)), self._last
            return state

        between = find_peaks(self.system, states, solve_between)
        self._last = last
        return Sweep(tuple(states), between)

    @cached_property
    def _stepper(self) -> Stepper:
        from multibody.vibration.stepper import Stepper

        return Stepper(self.system, self._probes)

    def _solve(self, frequency: float) -> SteadyState:
        least = SAFE_FORCE * (abs(self._last.frequency / frequency - 1) > JUMP)
        if self._balance and not self._last.parts and (found := self._balance.solve(frequency, least)):
            self._last = _Motion(frequency, found.state, parts=False)
            state = reduced(self.system, frequency, [found.record], found.steps, found.cycles, found.cycles)
            return replace(state, period=self.system.period)
        try:
            return self._shoot(frequency)
        except RuntimeError as error:
            return unsettled_state(frequency, str(error))

    def _shoot(self, frequency: float) -> SteadyState:
        from multibody.vibration.orbit import OrbitFinder

        stepper, start = self._stepper, self._last.state
        stepper.physical_state = np.zeros(len(stepper.physical_state)) if start is None else start
        orbit = (finder := OrbitFinder(stepper, frequency)).settle()
        records = stepper.run(orbit.cycles * finder.steps, frequency, probed=True)
        state = reduced(self.system, frequency, records, finder.steps, finder.period, orbit.cycles)
        parts = any(mesh.law.gap is not None and state.mesh_forces[mesh.name][1] <= 0 for mesh in self.system.meshes)
        self._last = _Motion(frequency, stepper.physical_state, parts)
        return replace(state, period=orbit.cycles if orbit.periodic else None, multipliers=orbit.multipliers)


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
