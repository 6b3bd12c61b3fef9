"""Where the harmonics of a system's inputs meet its modes, and how strongly, while the flanks stay in contact."""

from collections import defaultdict
from fractions import Fraction

import numpy as np

from multibody.checks import Floats
from multibody.vibration.force_table import at_force
from multibody.vibration.resonances import MISMATCH, SOFTENING
from multibody.vibration.state_space import Complexes, Probes, StateSpace
from multibody.vibration.system import Forcing, LinearSystem

HIGHEST_HARMONIC = 16
MOST_WAVES = 40  # of one mesh, whose teeth may differ


class Crossings:
    """Arrays over (orders, damped modes), with the gyroscopic terms of the frequency `near`.

    frequency: that of the reference at which they meet, Hz.
    damping_ratio: of the mode.
    mesh_share, shaft_torque: the resonant amplitude of the reference's force, or of any mesh's if the reference is
        none, over the static one; and that of any shaft's torque, N·m.
    """

    def __init__(self, system: LinearSystem, near: float) -> None:
        space, waves = StateSpace(system, near), _waves(system)
        ringing = space.roots.imag > 0
        self.orders, self._roots = np.array([float(order) for order in waves]), space.roots[ringing]
        self._natural = system.modes[0]
        forces = np.reshape(list(waves.values()), (-1, len(system.inputs)))
        self._driven = np.abs(forces @ space.inputs[:, ringing]) / 2

        def felt(rows: list[Floats]) -> Floats:
            outputs = space.outputs(Probes(np.vstack(rows) if rows else None))[0]
            return np.asarray(np.abs(outputs[:, ringing]).max(axis=0, initial=0))

        shares = [mesh.row * mesh.stiffness / mesh.static_force for mesh in system.meshes if mesh.static_force]
        shares += [mesh.rows / mesh.static for mesh in system.plain_meshes if mesh.static]
        self._in_mesh = felt(shares[:1] if system.watches_mesh else shares)
        self.frequency: Floats = self._roots.imag / (2 * np.pi) / self.orders[:, None]
        self.damping_ratio: Floats = np.broadcast_to(-self._roots.real / np.abs(self._roots), self.frequency.shape)
        resonant = self._driven / np.maximum(-self._roots.real, 1e-9 * np.abs(self._roots))
        self.mesh_share: Floats = resonant * self._in_mesh
        self.shaft_torque: Floats = resonant * felt([shaft.rows for shaft in system.shafts])

    def cause(self, frequency: float, *, softened: bool = False) -> tuple[int, float] | None:
        """The mode, from 1, and the order that put most into the mesh force at that frequency of the reference.

        Flanks that part have `softened` the mesh, so that it may resonate far below its mode.
        """
        shares = self._driven * self._in_mesh / np.abs(2j * np.pi * frequency * self.orders[:, None] - self._roots)
        tuning, mismatch = frequency / self.frequency, MISMATCH + 2 * self.damping_ratio
        near = (tuning < 1 + mismatch) & (tuning > (SOFTENING if softened else 1 - mismatch))
        if not (shares * near).any():
            return None
        order, mode = np.unravel_index((shares * near).argmax(), shares.shape)
        return int(np.abs(self._natural - abs(self._roots[mode])).argmin()) + 1, float(self.orders[order])


def _waves(system: LinearSystem) -> dict[Fraction, Complexes]:
    """The complex amplitude of each input's force, by order. A mesh's is its static error times its mean stiffness."""
    waves: dict[Fraction, Complexes] = defaultdict(lambda: np.zeros(len(system.inputs), complex))
    for number, each in enumerate(system.inputs):
        if not each.frequency_ratio:
            continue
        if isinstance(each, Forcing):
            waves[each.frequency_ratio][number] += each.amplitude * np.exp(1j * each.phase)
            continue
        cycles, error = each.law.table.cycles, at_force(each.law.table, each.static_force)[0] + each.law.error
        spectrum = 2 * np.fft.rfft(error)[1 : HIGHEST_HARMONIC * cycles + 1] / len(error)
        for line in np.argsort(-np.abs(spectrum))[:MOST_WAVES]:
            if abs(spectrum[line]) > 1e-4 * np.abs(spectrum).max():
                order = Fraction(int(line) + 1, cycles)
                turned = np.exp(2j * np.pi * float(order) * each.position)
                waves[each.frequency_ratio * order][number] -= each.stiffness * spectrum[line] * turned
    return waves
