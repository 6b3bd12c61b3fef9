"""Prepare the arrays of the compiled loop, and call it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from multibody.checks import Floats
from multibody.vibration import kernel
from multibody.vibration.record import Record
from multibody.vibration.state_space import Complexes, Probes, StateSpace
from multibody.vibration.system import Forcing, LinearSystem, MeshRow

CHUNK = 1 << 15  # steps recorded at a time, which bounds the memory and lets Ctrl-C through
RETUNING = 0.005  # of the speed, over which the gyroscopic terms of a run-up are held


class Stepper:
    """Steps a linear system in time. A state is the real vector [Re w, Im w, g] of `kernel.advance`."""

    def __init__(self, system: LinearSystem, probes: Probes | None = None, *, complete: bool = False) -> None:
        self.system, self._probes, self._complete = system, probes or Probes(), complete
        self._inputs = pack(system.inputs, system.repeats)
        self._take_up(0.0)

    def set_speed(self, frequency: float) -> None:
        """Give the gyroscopic terms that frequency of the reference, keeping the physical state."""
        if self.system.gyroscopic is not None and frequency != self._frequency:
            physical, step = self.physical_state, self._step
            self._take_up(frequency)
            self.physical_state = physical
            self.set_step(step.duration, step.passes)

    def _take_up(self, frequency: float) -> None:
        self._frequency = frequency
        self.space = space = StateSpace(self.system, frequency, complete=self._complete)
        parts = [space.outputs(Probes(mesh.row[None], mesh.row[None])) for mesh in self.system.meshes]
        self._modal, self._direct = map(np.vstack, zip(*parts, space.outputs(self._probes), strict=True))
        self._outputs, self._lead = _split(self._modal), np.zeros_like(space.inputs)
        self.state = np.zeros(2 * len(space.roots) + len(self.system.inputs))
        self.set_step(0.0)

    def start(self, displacements: Floats, velocities: Floats, step: float, frequency: float) -> Record:
        """Take up a state at position 0, and give its record. A step of no length finds the forces in it."""
        self.set_speed(frequency)
        self.set_step(0.0)
        self.modal_state = self.space.state_of(displacements, velocities)
        (record,) = self.run(1, frequency, probed=True)
        self.set_step(step)
        return record

    def set_step(self, duration: float, passes: int = 2) -> None:
        """Change the time step, keeping the physical state. See `kernel.Step` for `passes`."""
        roots, inputs = self.space.roots, self.space.inputs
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
        feedthrough = (self._modal @ self._lead.T).real + self._direct
        self._step = kernel.Step(duration, passes, _split(decay), _split(gain), self._outputs, feedthrough)

    @property
    def modal_state(self) -> Complexes:
        real, imag, force = np.split(self.state, [len(self.space.roots), 2 * len(self.space.roots)])
        return np.asarray(real + 1j * imag + force @ self._lead)

    @modal_state.setter
    def modal_state(self, modal: Complexes) -> None:
        force = self.state[2 * len(modal) :]
        own = modal - force @ self._lead
        self.state = np.concatenate([own.real, own.imag, force])

    @property
    def physical_state(self) -> Floats:
        """The energy coordinates and then the forces, which mean the same at any speed and step."""
        return np.append((self.space.to_energy @ self.modal_state).real, self.state[2 * len(self.space.roots) :])

    @physical_state.setter
    def physical_state(self, physical: Floats) -> None:
        energy, forces = np.split(physical, [len(self.space.to_energy)])
        self.state = np.append(np.zeros(2 * len(self.space.roots)), forces)
        self.modal_state = self.space.from_energy @ energy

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
        self,
        steps: int,
        frequency: float,
        *,
        position: float = 0.0,
        sweep_rate: float = 0.0,
        probed: bool = False,
        done: int = 0,
    ) -> Iterator[Record]:
        """Advance `state`, and yield the records in chunks. They count their steps on from `done`."""
        meshes, duration, held = len(self.system.meshes), self._step.duration, CHUNK
        if self.system.gyroscopic is not None and sweep_rate:
            top = max(frequency, frequency + sweep_rate * steps * duration)
            held = int(RETUNING * top / abs(sweep_rate) / duration) + 1
        frequency, position, sweep_rate = float(frequency), float(position), float(sweep_rate)  # one compiled form
        for first in range(0, steps, CHUNK):
            record = np.empty((min(CHUNK, steps - first), meshes, 3))
            probes = np.empty((len(record) * probed, len(self._modal) - 2 * meshes))
            for start in range(0, len(record), held):
                rows, time = slice(start, start + held), (first + start) * duration
                now = (position + (frequency + sweep_rate * time / 2) * time, frequency + sweep_rate * time, sweep_rate)
                count = len(record[rows])
                self.set_speed(now[1] + sweep_rate * count * duration / 2)
                kernel.advance(self.state[None], count, self._step, self._inputs, *now, record[rows], probes[rows])
            if not np.abs(self.state).max() < 1e30:
                raise RuntimeError(
                    f"the vibration grows without bound at {now[1]:g} Hz, a parametric instability; "
                    "give the varying meshes backlash or more damping"
                )
            deflection, speed, elastic_force = np.moveaxis(record, 2, 0)
            yield Record(done + first, deflection, speed, elastic_force, probes)


def _split(values: Complexes) -> Floats:
    return np.stack([values.real, values.imag], axis=-2)


def pack(inputs: Sequence[MeshRow | Forcing], repeats: Sequence[Fraction]) -> kernel.Inputs:
    """The meshes, which come first, and the forcings, as the compiled loop takes them."""
    meshes = [each for each in inputs if isinstance(each, MeshRow)]
    laws = [mesh.law for mesh in meshes]
    rows, levels = np.array([law.table.deflections.shape for law in laws], dtype=np.int64).reshape(-1, 2).T.copy()
    forces = np.zeros((len(laws), levels.max(initial=0)))
    deflections = np.zeros((len(laws), rows.max(initial=0) + 1, levels.max(initial=0)))
    errors = np.zeros((len(laws), rows.max(initial=0) + 1, 2))
    for m, law in enumerate(laws):
        wrapped = np.arange(rows[m] + 1) % rows[m]
        forces[m, : levels[m]] = law.table.forces
        deflections[m, : rows[m] + 1, : levels[m]] = law.table.deflections[wrapped]
        errors[m, : rows[m] + 1] = np.stack([law.error, law.error_slope], axis=1)[wrapped]
    ratios = np.array(repeats, dtype=float)
    waves = [
        (each.amplitude, ratio, each.phase)
        for each, ratio in zip(inputs, ratios, strict=True)
        if isinstance(each, Forcing)
    ]
    linear = ("static_force", "static_deflection", "stiffness", "damping")
    return kernel.Inputs(
        rows,
        levels,
        forces,
        deflections,
        errors,
        ratio=ratios[: len(laws)],
        start=np.array([mesh.position / mesh.law.table.cycles for mesh in meshes]),
        gap=np.array([-1.0 if law.gap is None else float(law.gap) for law in laws]),
        excitations=np.array(waves, dtype=float).reshape(-1, 3),
        **{name: np.array([getattr(mesh, name) for mesh in meshes], dtype=float) for name in linear},
    )
