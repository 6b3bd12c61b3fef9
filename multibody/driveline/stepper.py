"""Prepare the arrays of the compiled loop, and call it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.driveline import kernel
from multibody.driveline.state_space import Complexes, Probes, StateSpace

CHUNK = 1 << 15  # steps recorded at a time, which bounds the memory and lets Ctrl-C through


@dataclass(frozen=True, eq=False)
class Record:
    """Values after each of a run of steps: (steps, active meshes), and (steps, probes)."""

    deflection: Floats
    speed: Floats
    elastic_force: Floats
    probes: Floats


class Stepper:
    """Steps a driveline in time. A state is the real vector [Re w, Im w, g] of `kernel.advance`."""

    def __init__(self, system: StateSpace, probes: Probes | None = None) -> None:
        self.system = system
        self._inputs = _pack(system)
        motion = np.stack([system.arms @ system.angles, system.arms @ system.speeds], axis=1)
        self._outputs = system.probes(motion.reshape(-1, len(system.roots)))
        if probes:
            self._outputs += probes
        self._split_outputs = _split(self._outputs.modal)
        self._probes = len(self._split_outputs) - 2 * len(system.active)
        self._lead = np.zeros_like(system.inputs)
        self.state = np.zeros(2 * len(system.roots) + len(system.inputs))

    def start(self, modal_state: Complexes, step: float, frequency: float) -> Record:
        """Take up a state at position 0, and give its record. A step of no length finds the forces in it."""
        self.set_step(0.0)
        self.modal_state = modal_state
        (record,) = self.run(1, frequency, probed=True)
        self.set_step(step)
        return record

    def set_step(self, duration: float, passes: int = 2) -> None:
        """Change the time step, keeping the physical state. See `kernel.Step` for `passes`."""
        roots, inputs = self.system.roots, self.system.inputs
        x = roots * duration
        decay = np.exp(x)
        small = np.abs(x) < 1e-3
        x_large = np.where(small, 1, x)
        held = np.where(small, 1 + x / 2 + x**2 / 6, np.expm1(x_large) / x_large)
        ramp = np.where(small, 1 / 2 + x / 6 + x**2 / 24, (held - 1) / x_large)
        modal = self.modal_state
        self._lead = duration * ramp * inputs
        self.modal_state = modal
        gain = decay * self._lead + duration * (held - ramp) * inputs
        feedthrough = (self._outputs.modal @ self._lead.T).real + self._outputs.direct
        self._step = kernel.Step(duration, passes, _split(decay), _split(gain), self._split_outputs, feedthrough)

    @property
    def modal_state(self) -> Complexes:
        real, imag, force = np.split(self.state, [len(self.system.roots), 2 * len(self.system.roots)])
        return np.asarray(real + 1j * imag + force @ self._lead)

    @modal_state.setter
    def modal_state(self, modal: Complexes) -> None:
        force = self.state[2 * len(modal) :]
        own = modal - force @ self._lead
        self.state = np.concatenate([own.real, own.imag, force])

    def mapped(self, states: Floats, steps: int, frequency: float) -> Floats:
        """Where each row of `states` is after `steps` at constant speed from position 0."""
        states = np.array(states, order="C")
        unrecorded = np.empty((0, 0, 0)), np.empty((0, 0))
        for done in range(0, steps, CHUNK):
            position = done * self._step.duration * frequency
            count = min(CHUNK, steps - done)
            kernel.advance(states, count, self._step, self._inputs, position, frequency, 0.0, *unrecorded)
        return states

    def run(
        self, steps: int, frequency: float, *, position: float = 0.0, sweep_rate: float = 0.0, probed: bool = False
    ) -> Iterator[Record]:
        """Advance `state`, and yield the records in chunks."""
        for done in range(0, steps, CHUNK):
            count, time = min(CHUNK, steps - done), done * self._step.duration
            record = np.empty((count, len(self.system.active), 3))
            probes = np.empty((count if probed else 0, self._probes))
            now = (position + (frequency + sweep_rate * time / 2) * time, frequency + sweep_rate * time, sweep_rate)
            kernel.advance(self.state[None], count, self._step, self._inputs, *map(float, now), record, probes)
            if not np.abs(self.state).max() < 1e30:
                raise RuntimeError(
                    f"the vibration grows without bound at {now[1]:g} Hz, a parametric instability; "
                    "give the varying meshes backlash or more damping"
                )
            deflection, speed, elastic_force = np.moveaxis(record, 2, 0)
            yield Record(deflection, speed, elastic_force, probes)


def _split(values: Complexes) -> Floats:
    return np.stack([values.real, values.imag], axis=-2)


def _pack(system: StateSpace) -> kernel.Inputs:
    laws = system.laws
    rows, levels = np.array([law.table.deflections.shape for law in laws], dtype=np.int64).reshape(-1, 2).T.copy()
    forces = np.zeros((len(laws), levels.max(initial=0)))
    deflections = np.zeros((len(laws), rows.max(initial=0) + 1, levels.max(initial=0)))
    errors = np.zeros((len(laws), rows.max(initial=0) + 1, 2))
    for m, law in enumerate(laws):
        wrapped = np.arange(rows[m] + 1) % rows[m]
        forces[m, : levels[m]] = law.table.forces
        deflections[m, : rows[m] + 1, : levels[m]] = law.table.deflections[wrapped]
        errors[m, : rows[m] + 1] = system.signs[m] * np.stack([law.error, law.error_slope], axis=1)[wrapped]
    ratios = np.array(system.repeats, dtype=float)
    waves = [
        (each.amplitude, ratio, each.phase) for each, ratio in zip(system.excitations, ratios[len(laws) :], strict=True)
    ]
    return kernel.Inputs(
        rows,
        levels,
        forces,
        deflections,
        errors,
        ratio=ratios[: len(laws)],
        start=np.array([mesh.position / law.table.cycles for mesh, law in zip(system.meshes, laws, strict=True)]),
        gap=np.array([-1.0 if law.gap is None else float(law.gap) for law in laws]),
        static_force=system.static_forces,
        static_deflection=system.static_deflections,
        stiffness=system.model.stiffness[system.active],
        damping=system.model.damping[system.active],
        excitations=np.array(waves, dtype=float).reshape(-1, 3),
    )
