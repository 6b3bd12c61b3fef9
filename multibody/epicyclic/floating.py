"""A planetary stage whose members also move sideways, in the plane and with the carrier at rest.

It is the model of Lin and Parker, as in Cooley and Parker, J. Vib. Acoust. 134 (2012). Each body has x, y and u, its
rotation times its radius; a planet's x and y are radial and tangential.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from multibody.checks import Floats, require_count, require_not_negative, require_positive
from multibody.vibration.system import LinearSystem

SUN, RING, CARRIER = (slice(start, start + 3) for start in (0, 3, 6))


@dataclass(frozen=True)
class Member:
    """`radius` is a gear's base radius, or that of the carrier's pins. The carrier's mass leaves out the planets.

    radial, torsional: the stiffness of its support, N/m and N·m/rad. A planet's is its pin's.
    """

    mass: float
    inertia: float
    radius: float
    radial: float
    torsional: float = 0.0

    def __post_init__(self) -> None:
        require_positive(mass=self.mass, inertia=self.inertia, radius=self.radius)
        require_not_negative(radial=self.radial, torsional=self.torsional)


@dataclass(frozen=True)
class FloatingStage:
    """Evenly spaced planets. The last two are of a sun mesh and a ring mesh: N/m, and the working angle in rad."""

    sun: Member
    ring: Member
    carrier: Member
    planet: Member
    planets: int
    stiffness: tuple[float, float]
    pressure_angles: tuple[float, float]

    def __post_init__(self) -> None:
        require_count("planets", self.planets, 2, 30)
        require_positive(stiffness=self.stiffness, **{"planet.radial": self.planet.radial})

    @cached_property
    def system(self) -> LinearSystem:
        members = [self.sun, self.ring, self.carrier] + [self.planet] * self.planets
        mass = np.ravel([(each.mass, each.mass, each.inertia / each.radius**2) for each in members])
        rows = self._rows.reshape(-1, len(mass))
        stiffness = np.diag(self._supports) + rows.T * np.tile(self._springs, self.planets) @ rows
        return LinearSystem(np.diag(mass), 0 * stiffness, stiffness)

    def modes(self) -> tuple[Floats, list[str]]:
        """Rising frequencies (Hz), and the kind of each: rotational, translational or planet."""
        circular, shapes = self.system.modes
        central = np.diag(self.system.mass)[:9, None] * shapes[:9] ** 2
        turning, moving = central[2::3].sum(axis=0), np.delete(central, np.s_[2::3], axis=0).sum(axis=0)
        kinds = np.where(turning + moving < 1e-12, "planet", np.where(turning > moving, "rotational", "translational"))
        return circular / (2 * np.pi), kinds.tolist()

    def load_sharing(self, torque: float, errors: Floats) -> tuple[Floats, Floats]:
        """Each planet's force in its sun mesh (N), and the sun's x and y (m), under `torque` on the sun.

        `errors` has a row for each pin: how far it is out of place radially, and tangentially the way that the sun
        pushes it. The carrier and the ring do not turn, and a planet that is unloaded comes free.
        """
        require_positive(torque=torque)
        rows, supports = self._rows, self._supports.copy()
        supports[2], free = 0, np.setdiff1d(np.arange(len(supports)), [5, 8])
        slack, load = np.pad(-errors, ((0, 0), (2, 0))), torque / self.sun.radius * np.eye(len(supports))[2]
        bearing = np.ones(self.planets, bool)
        for _ in range(10 * self.planets):
            # An unloaded planet keeps a trace of stiffness, so that it is still seen to overlap or not.
            springs = self._springs * np.where(bearing[:, None] | [False, False, True, True], 1, 1e-9)
            matrix = np.diag(supports) + np.einsum("psi,ps,psj->ij", rows, springs, rows)
            matrix, force = matrix[np.ix_(free, free)], (load + np.einsum("psi,ps->i", rows, springs * slack))[free]
            if bearing.all() and np.linalg.cond(matrix) > 1e14:
                raise ValueError("sun.radial: the stage is free to move sideways; support more of its members")
            motion = np.zeros(len(supports))
            motion[free] = np.linalg.solve(matrix, force)
            overlap = (rows @ motion - slack)[:, 0]
            if not (wrong := (overlap > 0) != bearing).any():
                return self.stiffness[0] * overlap * bearing, motion[:2]
            bearing[np.where(wrong, np.abs(overlap), -1).argmax()] ^= True
        raise RuntimeError("the planets' loads did not converge: the set that bears keeps changing")

    @property
    def _springs(self) -> Floats:
        return np.array([*self.stiffness, self.planet.radial, self.planet.radial])

    @property
    def _supports(self) -> Floats:
        central = [
            (each.radial, each.radial, each.torsional / each.radius**2) for each in (self.sun, self.ring, self.carrier)
        ]
        return np.append(central, np.zeros(3 * self.planets))

    @cached_property
    def _rows(self) -> Floats:
        """For each planet, how far its sun mesh, its ring mesh, and its pin radially and tangentially are pressed."""
        rows, (at_sun, at_ring) = np.zeros((self.planets, 4, 9 + 3 * self.planets)), self.pressure_angles
        for number, (sun, ring, radial, tangential) in enumerate(rows):
            angle, own = 2 * np.pi * number / self.planets, slice(9 + 3 * number, 12 + 3 * number)
            sun[SUN], sun[own] = (
                (-np.sin(angle - at_sun), np.cos(angle - at_sun), 1),
                (-np.sin(at_sun), -np.cos(at_sun), 1),
            )
            ring[RING] = -np.sin(angle + at_ring), np.cos(angle + at_ring), 1
            ring[own] = np.sin(at_ring), -np.cos(at_ring), -1
            radial[CARRIER], radial[own] = (np.cos(angle), np.sin(angle), 0), (-1, 0, 0)
            tangential[CARRIER], tangential[own] = (-np.sin(angle), np.cos(angle), 1), (0, -1, 0)
        return rows
