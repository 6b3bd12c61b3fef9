"""Harmonic balance: the periodic motion of a system whose flanks stay in contact, without stepping in time.

The meshes' forces are sampled over one period. Their Fourier series, times the linear part's frequency response, must
give back the deflections that cause them, and Newton's method sees to that. The cost is in proportion to the modes.
"""

from functools import cache
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from multibody.checks import Floats
from multibody.vibration.record import Record
from multibody.vibration.state_space import Complexes, Probes, StateSpace
from multibody.vibration.system import LinearSystem, MeshRow

MOST_SAMPLES = 1 << 17  # in the period
MOST_DENSE = 400  # unknowns; for more, GMRES is quicker
LONGEST_PERIOD, DETUNING = 400, 3e-4  # cycles; a longer period gives way to one whose frequencies are this near
COARSENING = 3  # samples need not be as close as time steps
MARGIN = 1.5  # on the pumping of a parametric resonance
STIFFNESS_LINES = 12


class Balanced(NamedTuple):
    """One period, of `cycles` of `steps` samples each, and the stepper's physical state at its start."""

    record: Record
    steps: int
    cycles: int
    state: Floats


class _SampledLaw:
    """A mesh's law at these `positions` of the reference, in which it passes through its table `repeats` times."""

    def __init__(self, mesh: MeshRow, repeats: float, positions: Floats) -> None:
        law, self._rows = mesh.law, np.arange(len(positions))
        place = (mesh.position / law.table.cycles + repeats * positions) % 1 * len(law.error)
        row, share = place.astype(int), place[:, None] % 1
        table = np.column_stack([law.error_slope * repeats, law.error[:, None] + law.table.deflections])
        sampled = (1 - share) * table[row % len(table)] + share * table[(row + 1) % len(table)]
        self.error_slope, self._deflections = sampled[:, 0], sampled[:, 1:] - mesh.static_deflection
        self._forces = law.table.forces

    def __call__(self, deflection: Floats) -> tuple[Floats, Floats]:
        """The elastic force and its slope, at that deflection from the static one."""
        level = (self._deflections[:, 1:-1] < deflection[:, None]).sum(axis=1)
        low, high = self._deflections[self._rows, level], self._deflections[self._rows, level + 1]
        slope = np.diff(self._forces)[level] / (high - low)
        return self._forces[level] + slope * (deflection - low), slope


class HarmonicBalance:
    def __init__(self, system: LinearSystem, probes: Probes) -> None:
        self._system, self._probes, self._laws = system, probes, cache(self._sampled_laws)
        self._cycles, self._repeats = _common_period(system)
        self._rows = np.reshape([mesh.row for mesh in system.meshes], (-1, len(system.mass)))
        self._static, self._stiffness, self._damping = np.reshape(
            [(mesh.static_force, mesh.stiffness, mesh.damping) for mesh in system.meshes], (-1, 3, 1)
        ).swapaxes(0, 1)
        self._space_at = cache(self._space) if system.gyroscopic is None else self._space
        self._last: Floats = np.empty(0)  # the deflections at the speed before, as a first guess

    def solve(self, frequency: float, least: float) -> Balanced | None:
        """None unless it is surely stable, and each mesh that can part keeps that `least` share of its static force."""
        system, count = self._system, len(self._system.meshes)
        finest = 2 ** ceil(log2(1 / (COARSENING * system.longest_step * frequency)))
        steps = max(2 * ceil(system.steps / 2), finest)
        if not 0 < (samples := steps * self._cycles) <= MOST_SAMPLES:
            return None
        space, outputs = self._space_at(0.0 if system.gyroscopic is None else frequency)
        laws, rates = self._laws(steps), 2j * np.pi * frequency / self._cycles * np.arange(samples // 2 + 1)
        # A mode and its conjugate, at each frequency. No steady force acts on a rigid-body mode.
        poles = rates[:, None] - np.append(space.roots, space.roots.conj())
        poles[0, np.abs(poles[0]) < 1e-9 * np.abs(space.roots).max()] = np.inf
        if not poles.all():
            return None
        poles, inputs = 1 / poles, np.hstack([space.inputs, space.inputs.conj()]).T
        residues = outputs.T[:, :count, None] * inputs[:, None]
        response = (poles @ residues.reshape(len(inputs), -1)).reshape(len(rates), count, len(system.inputs))

        positions = np.arange(samples) / steps
        errors = frequency * np.reshape([law.error_slope for law in laws], (count, samples))
        known = np.vstack([-self._damping * errors, self._forcings(positions)])
        if (found := self._newton(laws, response, known)) is None:
            return None
        deflection, force, slope, forces = found
        speed = np.fft.irfft(rates * np.fft.rfft(deflection), samples)
        lowest = np.minimum(force, force + self._damping * (speed - errors)) - least * self._static
        if (lowest[[mesh.law.gap is not None for mesh in system.meshes]] <= 0).any():
            return None
        if count and _may_grow(
            space.roots, np.einsum("nmm->mn", residues[:, :, :count]), slope - self._stiffness, rates
        ):
            return None

        spectrum = np.fft.rfft(forces)
        lines = np.flatnonzero(np.abs(spectrum).max(axis=0) > 1e-7 * np.abs(spectrum[:, 1:]).max())
        modal, probed = (
            poles[lines] * (inputs @ spectrum[:, lines]).T,
            np.zeros((len(rates), len(outputs) - count), complex),
        )
        probed[lines] = modal @ outputs[count:].T
        own, conjugate = np.split(np.where(lines % (samples // 2), 1, 0.5) @ modal / samples, 2)
        static = np.array([mesh.static_deflection for mesh in system.meshes])
        columns = static + deflection.T, speed.T, force.T, np.fft.irfft(probed, samples, axis=0)
        record = Record(0, *(np.roll(each, -1, axis=0) for each in columns))
        state = np.append((space.to_energy @ (own + conjugate.conj())).real, forces[:, 0])
        return Balanced(record, steps, self._cycles, state)

    def _space(self, frequency: float) -> tuple[StateSpace, Complexes]:
        """With the share of each mode, and of its conjugate, in the meshes' deflections and then in the probes."""
        space = StateSpace(self._system, frequency)
        outputs = np.vstack([space.outputs(each)[0] for each in (Probes(self._rows), self._probes)])
        return space, np.hstack([outputs, outputs.conj()]) / 2

    def _sampled_laws(self, steps: int) -> list[_SampledLaw]:
        positions = np.arange(steps * self._cycles) / steps
        return [_SampledLaw(*each, positions) for each in zip(self._system.meshes, self._repeats, strict=False)]

    def _forcings(self, positions: Floats) -> Floats:
        waves = [
            each.amplitude * np.cos(2 * np.pi * repeats * positions + each.phase)
            for each, repeats in zip(self._system.inputs, self._repeats, strict=True)
            if not isinstance(each, MeshRow)
        ]
        return np.reshape(waves, (-1, len(positions)))

    def _newton(self, laws: list[_SampledLaw], response: Complexes, known: Floats) -> tuple[Floats, ...] | None:
        """The meshes' deflections, elastic forces and slopes, and all the inputs, of which `known` are a part."""
        count = len(laws)
        deflection = self._last if self._last.shape == (count, known.shape[1]) else np.zeros((count, known.shape[1]))
        self._last = np.empty(0)
        for _ in range(12):
            sampled = [law(own) for law, own in zip(laws, deflection, strict=True)]
            force, slope = np.reshape(sampled, (count, 2, known.shape[1])).swapaxes(0, 1)
            forces = known.copy()
            forces[:count] += force - self._static - self._stiffness * deflection
            miss = _filtered(response, forces) - deflection
            if np.abs(miss).max(initial=0) <= 1e-6 * np.abs(deflection).max(initial=0) + 1e-16:
                self._last = deflection
                return deflection, force, slope, forces
            deflection = deflection + _correction(response[:, :, :count], slope - self._stiffness, miss)
        return None


def _filtered(response: Complexes, forces: Floats) -> Floats:
    return np.fft.irfft(np.einsum("kmi,ik->mk", response, np.fft.rfft(forces)), forces.shape[1])


def _correction(response: Complexes, variation: Floats, miss: Floats) -> Floats:
    """The x of x - response * (variation x) = miss."""
    if miss.size <= MOST_DENSE:
        lags = np.arange(miss.shape[1])
        circulant = np.fft.irfft(response, len(lags), axis=0)[lags[:, None] - lags].transpose(2, 0, 3, 1)
        matrix = np.eye(miss.size) - (circulant * variation).reshape(miss.size, -1)
        return np.linalg.solve(matrix, miss.ravel()).reshape(miss.shape)
    from scipy.sparse.linalg import LinearOperator, gmres

    def product(x: Floats) -> Floats:
        return x - _filtered(response, variation * x.reshape(miss.shape)).ravel()

    operator = LinearOperator((miss.size,) * 2, product, dtype=float)
    return np.asarray(gmres(operator, miss.ravel(), rtol=1e-3, restart=60, maxiter=2)[0]).reshape(miss.shape)


def _may_grow(roots: Complexes, residues: Complexes, variation: Floats, rates: Complexes) -> bool:
    """Whether the meshes' varying stiffness might pump two modes, or one, beyond their damping.

    By averaging, a wave of stiffness κ at Δ from the sum of their frequencies does if
    κ² r1 r2 > σ1 σ2 (1 + Δ² / (σ1 + σ2)²), with their residues r in the mesh and their rates of decay σ.
    """
    ringing = np.flatnonzero(roots.imag > 0)
    sizes, circular = np.abs(residues[:, ringing]), roots.imag[ringing]
    decay = np.maximum(-roots.real[ringing], 1e-9 * circular)
    # To second order the waves also pump through each other.
    compliance = 2 * (sizes / circular).sum(axis=1, keepdims=True)
    waves = MARGIN * np.abs(np.fft.rfft([variation, compliance * variation**2])).sum(axis=0) / variation.shape[1]
    lines = 1 + np.argsort(-waves[:, 1:].max(axis=0))[:STIFFNESS_LINES]
    gain = waves[:, lines].max(axis=1) @ sizes / decay
    kept = gain * gain.max(initial=0) > 1
    sizes, circular, decay = sizes[:, kept], circular[kept], decay[kept]
    pumping = np.einsum("ml,mi,mj->lij", waves[:, lines], np.sqrt(sizes), np.sqrt(sizes))
    shift = waves[:, 0] @ sizes
    apart = np.abs(rates.imag[lines, None, None] - np.add.outer(circular, circular)) - np.add.outer(shift, shift)
    return bool((pumping**2 > np.outer(decay, decay) * (1 + (apart.clip(0) / np.add.outer(decay, decay)) ** 2)).any())


def _common_period(system: LinearSystem) -> tuple[int, Floats]:
    """Cycles of the reference, or 0 if none will do; and how often each input repeats in one."""
    repeats = np.array(system.repeats, float)
    if system.period <= LONGEST_PERIOD:
        return system.period, repeats
    for cycles in range(LONGEST_PERIOD // 8, LONGEST_PERIOD + 1):
        if np.allclose(whole := np.rint(cycles * repeats) / cycles, repeats, rtol=DETUNING, atol=0):
            return cycles, whole
    return 0, repeats
