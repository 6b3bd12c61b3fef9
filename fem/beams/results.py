"""A frame's deflection, stresses and modes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.beams.mesh import Strand
from meshes.arrays import Floats, Indices
from meshes.brief import brief


@brief
@dataclass(frozen=True, eq=False)
class BeamState:
    """One beam at its stations: both ends of each element in turn, so that a jump in a force shows.

    motion: (stations, 6) displacements and rotations, in the frame's axes.
    forces: (stations, 6) N, Vy, Vz, T, My, Mz in the section's axes, on a cut that faces along the beam.

    Stresses are nominal, at points round the section's boundaries: (stations, points).
    """

    _strand: Strand
    motion: Floats
    forces: Floats

    @property
    def distance(self) -> Floats:
        """Of each station along the centre line, m."""
        return self._strand.ends()[0]

    @property
    def points(self) -> Floats:
        """(stations, 3): their places before the load, m."""
        return self._strand.points.repeat(2, axis=0)[1:-1]

    @property
    def normal_stress(self) -> Floats:
        """At each station, in its worst fibre, Pa."""
        return self._stresses[0]

    @property
    def shear_stress(self) -> Floats:
        """At each station, the greatest in its section, Pa."""
        return self._stresses[1]

    @property
    def tresca(self) -> Floats:
        """The equivalent stress of those two, by the greatest shear, Pa."""
        return np.asarray(np.hypot(self.normal_stress, 2 * self.shear_stress))

    @property
    def von_mises(self) -> Floats:
        """The equivalent stress of those two, by the energy of distortion, Pa."""
        return np.asarray(np.hypot(self.normal_stress, np.sqrt(3) * self.shear_stress))

    def surface(self) -> tuple[Floats, Indices, Floats]:
        """Those points in space, the quadrilaterals between them, and their displacements. Stresses ravel to match."""
        distances, axes = self._strand.ends()
        beam, quads, first = self._strand.beam, [], 0
        rims = beam.section.rims(beam.sizes(distances))
        rim = np.hstack(rims)[:, :, None]
        arms = rim.real * axes[:, None, 1] + rim.imag * axes[:, None, 2]
        numbers = np.arange(rim.size).reshape(rim.shape[:2])
        for count in (each.shape[1] for each in rims):
            here, first = numbers[:, first : first + count], first + count
            beside = np.roll(here, -1, axis=1)
            quads.append(np.stack([here[:-1], beside[:-1], beside[1:], here[1:]], axis=2).reshape(-1, 4))
        moved = self.motion[:, None, :3] + np.cross(self.motion[:, None, 3:], arms)
        return (self.points[:, None] + arms).reshape(-1, 3), np.vstack(quads), moved.reshape(-1, 3)

    def end_rims(self) -> list[list[Indices]]:
        """The points of `surface` round each boundary of the section, at both ends. :meta private:"""
        beam = self._strand.beam
        counts = [rim.shape[1] for rim in beam.section.rims(beam.sizes(self.distance[:1]))]
        first = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
        return [first, [rim + sum(counts) * (len(self.motion) - 1) for rim in first]]

    @cached_property
    def _stresses(self) -> tuple[Floats, Floats]:
        beam = self._strand.beam
        return beam.section.stresses(beam.sizes(self.distance), self.forces)


@brief
@dataclass(frozen=True, eq=False)
class FrameState:
    """`reactions` (supports, 6) are the forces and moments that the supports put on the frame."""

    beams: tuple[BeamState, ...]
    reactions: Floats


@brief
@dataclass(frozen=True, eq=False)
class FrameModes:
    """Rising `frequencies` (Hz), as seen from the frame if it spins. Each shape's surface moves by 1 m at most."""

    frequencies: Floats
    shapes: tuple[tuple[BeamState, ...], ...]
