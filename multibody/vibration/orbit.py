"""Find the motion that a system settles into at constant speed.

Lightly damped modes ring for thousands of cycles, so periodic motions are found by shooting:
Newton's method on the map over one period, whose Jacobian's eigenvalues are the Floquet multipliers.
Time stepping decides which of several stable motions is reached, and takes over where none is periodic.
"""

from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.vibration.state_space import Complexes
from multibody.vibration.stepper import Stepper
from multibody.vibration.system import Forcing, LinearSystem

FIRST_STEPS = 4096  # stepped before the first shot; each further try doubles them
DOUBLINGS = 11
DOUBLINGS_BEFORE_APERIODIC = 8
ENOUGH_PERIODS = 32  # that show it too, if each is longer than the first steps
LONGEST_SUBHARMONIC = 12
LONGEST_PERIOD = 1_000_000  # steps; meshes that repeat together more slowly are treated as aperiodic
MOST_STEPS_PER_CYCLE = 20_000_000
NEUTRAL = 1 + 1e-6  # the multiplier of an undamped mode, as finite differences find it


@dataclass(frozen=True, eq=False)
class Orbit:
    """The settled motion lasts `cycles` from the stepper's state. It has multipliers if shooting found it."""

    cycles: int
    periodic: bool
    multipliers: Complexes


@dataclass(frozen=True, eq=False)
class _Trial:
    """A stretch of motion: the meshes' deflection and speed after each period, and its size."""

    samples: Floats
    spread: Floats
    separates: bool


class OrbitFinder:
    """Works on the stepper's state, at one frequency of the reference."""

    def __init__(self, stepper: Stepper, frequency: float) -> None:
        self.stepper, self.frequency, system = stepper, float(frequency), stepper.system
        self.steps = int(np.ceil(max(system.steps, 1 / (system.longest_step * frequency))))
        if self.steps > MOST_STEPS_PER_CYCLE:
            lowest = frequency * self.steps / MOST_STEPS_PER_CYCLE
            raise ValueError(f"frequencies: {frequency:g} Hz is too slow to step through; give over {lowest:.2g} Hz")
        stepper.set_speed(self.frequency)
        stepper.set_step(1 / (frequency * self.steps))
        self._repeats = system.period * self.steps <= max(LONGEST_PERIOD, self.steps)
        self.period = system.period if self._repeats else 1
        self._can_separate = np.array([mesh.law.gap is not None for mesh in system.meshes], dtype=bool)
        self._scale = _typical_state(system, len(stepper.space.roots))

    def settle(self) -> Orbit:
        """Leave the stepper in the settled motion."""
        periods, earlier = -(-FIRST_STEPS // (self.period * self.steps)), None
        for doubling in range(DOUBLINGS + 1):
            start = self.stepper.state.copy()
            trial = self._trial(periods)
            if self._repeats:
                for multiple in {1: None, _recurrence(trial): None}:
                    if _may_repeat(trial, multiple) and (orbit := self._attractor(trial, multiple)):
                        return orbit
            steady = earlier is not None and np.allclose(trial.spread, earlier.spread, rtol=0.03, atol=1e-12)
            long = periods >= ENOUGH_PERIODS and self.period * self.steps >= FIRST_STEPS
            if steady and (long or doubling >= DOUBLINGS_BEFORE_APERIODIC):
                # At a grazing impact the map has a kink that defeats Newton's method, though the motion repeats.
                repeats = [n for n in range(1, 65) if self._repeats and _repeats_after(trial, n, 1e-3)]
                if not repeats:
                    self.stepper.state = start  # what is reported starts with the stretch that was judged
                    periods <<= max(DOUBLINGS_BEFORE_APERIODIC - doubling, 0)
                return Orbit([*repeats, periods][0] * self.period, bool(repeats), np.empty(0, complex))
            periods, earlier = 2 * periods, trial
        raise RuntimeError(
            f"the vibration at {self.frequency:g} Hz does not settle in {periods * self.period} cycles; "
            "give the meshes backlash, or the links more damping"
        )

    def _shoot(self, periods: int) -> tuple[Floats, Complexes] | None:
        """A periodic state near the stepper's, stable or not, with its multipliers; None if none is found."""
        steps, scale, state = periods * self.period * self.steps, self._scale, self.stepper.state
        if not self.stepper.system.meshes:
            return self._forced(state, steps, periods * self.period / self.frequency)
        identity = np.eye(len(state))
        for _ in range(10):
            end, jacobian = self._linearised(state, steps)
            if not np.isfinite(jacobian).all():
                return None
            # The shift copes with a gear that floats in its backlash, whose multiplier is exactly 1.
            inverse = np.linalg.inv((1 + 1e-9) * identity - jacobian)
            state = state + scale * (inverse @ (end - state / scale))
            miss = (self.stepper.mapped(state[None], steps, self.frequency)[0] - state) / scale
            if np.linalg.norm(miss) < 1e-7 and np.linalg.norm(inverse @ miss) < 1e-5:
                return state, self._multipliers(jacobian)
        return None

    def _forced(self, state: Floats, steps: int, duration: float) -> tuple[Floats, Complexes]:
        """With nothing but excitations the modes are independent, so no Jacobian is needed."""
        roots, end = self.stepper.space.roots, self.stepper.mapped(state[None], steps, self.frequency)[0]
        start, reached = ([1, 1j] @ each[: 2 * len(roots)].reshape(2, -1) for each in (state, end))
        decay = np.exp(roots * duration)
        periodic = start + (reached - start) / (1 + 1e-9 - decay)
        multipliers = np.append(decay, decay[roots.imag > 0].conj())
        return np.concatenate([periodic.real, periodic.imag, end[2 * len(roots) :]]), multipliers[
            np.argsort(-np.abs(multipliers))
        ]

    def multipliers_at_rest(self) -> Complexes:
        if not self._repeats:
            raise ValueError(f"reference: the meshes repeat together only after {self.stepper.system.period} cycles")
        return self._multipliers(self._linearised(np.zeros(len(self._scale)), self.period * self.steps)[1])

    def _linearised(self, state: Floats, steps: int) -> tuple[Floats, Floats]:
        """Where the state goes and the Jacobian of that, both in units of the typical state."""
        starts = np.vstack([state, state + 1e-6 * np.diag(self._scale)])
        ends = self.stepper.mapped(starts, steps, self.frequency) / self._scale
        return ends[0], (ends[1:] - ends[0]).T / 1e-6

    def _multipliers(self, jacobian: Floats) -> Complexes:
        """Largest first. The imaginary parts of real modes and the remembered forces are no physical states."""
        roots = self.stepper.space.roots
        kept = np.flatnonzero(
            np.concatenate([np.ones(len(roots)), roots.imag, np.ones(len(jacobian) - 2 * len(roots))])
        )
        values = np.linalg.eigvals(jacobian[np.ix_(kept, kept)]).astype(complex)
        return np.asarray(values[np.argsort(-np.abs(values))][: len(roots) + np.count_nonzero(roots.imag)])

    def _attractor(self, trial: _Trial, periods: int) -> Orbit | None:
        """The stable periodic motion that the trial is heading for, if shooting finds it."""
        if (found := self._shoot(periods)) is None or np.abs(found[1]).max() > NEUTRAL:
            return None
        reached, self.stepper.state = self.stepper.state, found[0].copy()
        orbit = self._trial(periods)
        # While the flanks stay together there is one steady state. Once they part there may be several.
        unique = not (trial.separates or orbit.separates)
        if unique or np.all(np.abs(trial.samples[-periods:] - orbit.samples) <= 0.1 * orbit.spread + 1e-12):
            self.stepper.state = found[0]
            for divisor in range(1, periods):
                if periods % divisor == 0 and _repeats_after(orbit, divisor, 1e-3):
                    return self._attractor(orbit, divisor)
            return Orbit(periods * self.period, True, found[1])
        self.stepper.state = reached
        return None

    def _trial(self, periods: int) -> _Trial:
        stride, separates, samples = self.period * self.steps, False, []
        total, squares = np.zeros((2, len(self._can_separate), 2))
        for record in self.stepper.run(periods * stride, self.frequency):
            samples.append(record.poincare(stride))
            for column, motion in enumerate((record.deflection, record.speed)):
                total[:, column] += motion.sum(axis=0) / (periods * stride)
                squares[:, column] += (motion**2).sum(axis=0) / (periods * stride)
            separates |= bool((record.elastic_force[:, self._can_separate] <= 0).any())
        return _Trial(np.vstack(samples), np.sqrt(np.maximum(squares - total**2, 0)), separates)


def _typical_state(system: LinearSystem, modes: int) -> Floats:
    """Each entry of the state at an energy like that of the static deflection, or of the forcings'."""
    circular, shapes = system.modes
    flexible = shapes[:, circular > 0] / circular[circular > 0]
    forces, stiffness = np.transpose(
        [
            (each.amplitude, 1 / (((each.row @ flexible) ** 2).sum() or 1e-9))
            if isinstance(each, Forcing)
            else (each.static_force, each.stiffness)
            for each in system.inputs
        ]
    )
    energy = np.sqrt((forces**2 / stiffness).max()) or 1e-6 * np.sqrt(stiffness[0])
    return np.asarray(energy * np.concatenate([np.ones(2 * modes), np.sqrt(stiffness)]))


def _repeats_after(trial: _Trial, periods: int, tolerance: float) -> bool:
    last = trial.samples[-2 * LONGEST_SUBHARMONIC - periods :]
    return len(last) > periods and bool(np.all(np.abs(last[periods:] - last[:-periods]) <= tolerance * trial.spread))


def _may_repeat(trial: _Trial, periods: int) -> bool:
    """A shot costs as much as stepping once for each state, so rattling gets one only when it nearly repeats."""
    if not trial.separates:
        return True
    last = trial.samples[-1 - periods :]
    return len(last) > periods and bool(np.all(np.abs(last[-1] - last[0]) <= 0.3 * trial.spread + 1e-12))


def _recurrence(trial: _Trial) -> int:
    """The number of periods after which the trial best repeats itself; 1 if it does not."""
    for tolerance in (0.003, 0.03, 0.15):
        for periods in range(1, LONGEST_SUBHARMONIC + 1):
            if trial.separates and _repeats_after(trial, periods, tolerance):
                return periods
    return 1
