"""A wheel made of equal sectors, solved exactly from one of them. Sector 0 may differ from the rest.

A sector is condensed onto its two cuts. The ring of condensed sectors is block-circulant, so a Fourier
transform round the wheel splits it into one small dense system for each harmonic. An odd sector changes
only its own block, which Woodbury's identity corrects. Loads and displacements of a sector are in its own frame.
"""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

from fem.plane.elasticity import dofs
from fem.solvers import symmetric_factor
from meshes.arrays import Floats, Indices, Points


class Sector:
    """Its nodes `ahead` meet those `behind` of the next sector, which is turned by `pitch`.

    `shapes` are its displacements when one degree of freedom of its cuts moves, and `condensed` is
    its stiffness in terms of them.
    """

    def __init__(self, stiffness: csr_array, pitch: float, behind: Indices, ahead: Indices, held: Indices) -> None:
        free = ~np.isin(behind, held)
        cuts = dofs(np.concatenate([behind[free], ahead[free]]))
        self._inner = np.setdiff1d(np.arange(stiffness.shape[0]), np.concatenate([cuts, dofs(held)]))
        self._factor = symmetric_factor(stiffness[self._inner][:, self._inner])
        size = len(cuts) // 2
        turn = np.array([[np.cos(pitch), -np.sin(pitch)], [np.sin(pitch), np.cos(pitch)]])
        moves = np.zeros((stiffness.shape[0], 2 * size))
        moves[cuts[:size], :size] = np.eye(size)
        moves[cuts[size:], size:] = np.kron(np.eye(size // 2), turn)
        self.shapes: Floats = moves - self.with_cuts_held(stiffness @ moves)
        self.condensed: Floats = moves[cuts].T @ (stiffness[cuts] @ self.shapes)

    def with_cuts_held(self, loads: Floats) -> Floats:
        """Displacements if the cuts could not move; one load case a column."""
        displacements = np.zeros(loads.shape)
        displacements[self._inner] = self._factor.solve(loads[self._inner])
        return displacements


class Ring:
    """`count` sectors, all with the condensed stiffness `usual` but for sector 0, which has `first`."""

    def __init__(self, count: int, first: Floats, usual: Floats) -> None:
        self.count, size, self._phase = count, len(usual) // 2, _phases(count)[:, None, None]
        self._harmonic_compliance = np.linalg.inv(_harmonic_stiffness(usual, self._phase))
        self._correction = None
        if first is not usual:
            unit, change = self.uniform_motion(np.eye(2 * size)), first - usual
            self._correction = unit @ np.linalg.solve(np.eye(2 * size) + change @ unit[0], change)

    def uniform_motion(self, condensed_loads: Floats) -> Floats:
        """The cuts' motion (sectors, shapes, cases) under loads on sector 0, if that were like the others."""
        behind, ahead = np.split(condensed_loads, 2)
        motion = np.fft.irfft(self._harmonic_compliance @ (behind + ahead / self._phase), self.count, axis=0)
        return np.concatenate([motion, np.roll(motion, -1, axis=0)], axis=1)

    def motion(self, uniform: Floats, loaded: int, sectors: Indices) -> Floats:
        """The true motion of `sectors` when those loads are on the sector `loaded`."""
        motion = uniform[(sectors - loaded) % self.count]
        if self._correction is None:
            return motion
        return np.asarray(motion - self._correction[sectors % self.count] @ uniform[-loaded % self.count])


def ring_motion(count: int, condensed: Floats, loads: Floats) -> Floats:
    """The motion (sectors, freedoms, cases) of each cut behind, under a few condensed loads on sector 0.

    Unlike a `Ring` it keeps no inverses, which for a solid's large cuts would cost most of the time.
    """
    behind, ahead = np.split(loads, 2)
    motions = [lapack.zposv(_harmonic_stiffness(condensed, each), behind + ahead / each)[1] for each in _phases(count)]
    return np.fft.irfft(motions, count, axis=0)


def _phases(count: int) -> Points:
    return np.asarray(np.exp(2j * np.pi / count * np.arange(count // 2 + 1)))


def _harmonic_stiffness(condensed: Floats, phase: Points) -> Points:
    size = len(condensed) // 2
    own, onward = condensed[:size, :size] + condensed[size:, size:], condensed[:size, size:]
    return np.asarray(own + onward * phase + onward.T * phase.conj())
