"""A wheel made of equal sectors, solved exactly from one of them.

The sector is condensed onto its two cuts. The ring of condensed sectors is block-circulant, so a
Fourier transform round the wheel splits it into one small dense system for each harmonic. Loads and
displacements of a sector are in that sector's own frame.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from fem.plane.elasticity import dofs
from meshes.arrays import Floats, Indices


class CyclicBody:
    """`sectors` copies of a sector, joined where its nodes `ahead` meet the next one's `behind`."""

    def __init__(self, stiffness: csr_array, sectors: int, behind: Indices, ahead: Indices, held: Indices) -> None:
        self.sectors = sectors
        free = ~np.isin(behind, held)
        cuts = dofs(np.concatenate([behind[free], ahead[free]]))
        self._inner = np.setdiff1d(np.arange(stiffness.shape[0]), np.concatenate([cuts, dofs(held)]))
        self._factor = splu(
            stiffness[self._inner][:, self._inner].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

        # The shapes that the sector takes when one degree of freedom of its cuts moves.
        size, pitch = len(cuts) // 2, 2 * np.pi / sectors
        turn = np.array([[np.cos(pitch), -np.sin(pitch)], [np.sin(pitch), np.cos(pitch)]])
        moves = np.zeros((stiffness.shape[0], 2 * size))
        moves[cuts[:size], :size] = np.eye(size)
        moves[cuts[size:], size:] = np.kron(np.eye(size // 2), turn)
        self.shapes = moves - self.with_cuts_held(stiffness @ moves)

        condensed = moves[cuts].T @ (stiffness[cuts] @ self.shapes)
        self._phase = np.exp(1j * pitch * np.arange(sectors // 2 + 1))[:, None, None]
        own, onward = condensed[:size, :size] + condensed[size:, size:], condensed[:size, size:]
        self._harmonic_compliance = np.linalg.inv(own + onward * self._phase + onward.T / self._phase)

    def with_cuts_held(self, loads: Floats) -> Floats:
        """Displacements of the loaded sector if its cuts could not move; one load case a column."""
        displacements = np.zeros(loads.shape)
        displacements[self._inner] = self._factor.solve(loads[self._inner])
        return displacements

    def cut_motion(self, loads: Floats) -> Floats:
        """For loads on sector 0, the weights of `shapes` in every sector: (sectors, shapes, cases)."""
        behind, ahead = np.split(self.shapes.T @ loads, 2)
        harmonics = self._harmonic_compliance @ (behind + ahead / self._phase)
        motion = np.fft.irfft(harmonics, self.sectors, axis=0)
        return np.concatenate([motion, np.roll(motion, -1, axis=0)], axis=1)

    def influence(self, probes: Floats, loads: Floats) -> Floats:
        """What linear probes read in every sector under loads on sector 0: (sectors, probes, cases)."""
        readings = (probes @ self.shapes) @ self.cut_motion(loads)
        readings[0] += probes @ self.with_cuts_held(loads)
        return readings
