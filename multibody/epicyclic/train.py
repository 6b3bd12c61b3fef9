"""An epicyclic set with its losses, after Galvagno, Int. J. Mechanics and Control 11(2), 2010.

Friction moves a tooth force off the pitch point, by an offset that depends on which gear drives as seen from the
carrier. All speeds and torques share one sense, and a member's torque is the one put on it from outside.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from multibody.checks import Floats, require_finite, require_known, require_not_negative
from multibody.epicyclic.gear_set import MEMBERS, EpicyclicSet

#: What each bearing and its seal rub between, in terms of the speeds of sun, ring, carrier and planet.
BEARINGS = {"sun": (1, 0, 0, 0), "ring": (-1, 1, 0, 0), "carrier": (0, 0, 1, 0), "planet": (0, 0, -1, 1)}
RUBBING = np.array(list(BEARINGS.values()), float)
FORCE_SIGNS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


@dataclass(frozen=True, eq=False)
class PowerFlow:
    """`speeds` and `torques` by member. The tooth forces are tangential, on one planet."""

    speeds: dict[str, float]
    torques: dict[str, float]
    sun_force: float
    ring_force: float

    @property
    def pin_force(self) -> float:
        """Of each planet on its pin, N: tangential, in the sense of positive rotation."""
        return self.sun_force - self.ring_force

    @property
    def powers(self) -> dict[str, float]:
        """Positive going in."""
        return {name: torque * self.speeds[name] for name, torque in self.torques.items()}

    @property
    def efficiency(self) -> float:
        """NaN if no power goes in."""
        powers = np.array(list(self.powers.values()))
        return float(-powers[powers < 0].sum() / (powers[powers > 0].sum() or np.nan))


@dataclass(frozen=True, eq=False)
class EpicyclicTrain:
    """Each mesh has a forward and a reverse efficiency. Forward is from sun to planet, and from planet to ring.

    bearing_torques: Coulomb torques, by member and for each `planet`. The ring runs on the sun's shaft.
    inertias: likewise, kg·m². The carrier's is without the planets, whose `planet_mass` is added to it.
    """

    gears: EpicyclicSet
    sun_mesh: tuple[float, float] = (1.0, 1.0)
    ring_mesh: tuple[float, float] = (1.0, 1.0)
    _: KW_ONLY
    bearing_torques: Mapping[str, float] = field(default_factory=dict)
    inertias: Mapping[str, float] = field(default_factory=dict)
    planet_mass: float = 0.0

    def __post_init__(self) -> None:
        for key in ("sun_mesh", "ring_mesh"):
            if not all(0.6 <= efficiency <= 1 for efficiency in getattr(self, key)):
                raise ValueError(f"{key}: give efficiencies from 0.6 to 1")
        require_not_negative(planet_mass=self.planet_mass)
        for key in ("bearing_torques", "inertias"):
            for name, value in getattr(self, key).items():
                require_known(f"{key}.{name}", "member", name, BEARINGS)
                require_not_negative(**{f"{key}.{name}": value})

    def steady(self, speeds: Mapping[str, float], torque: tuple[str, float]) -> PowerFlow:
        """At the `speeds` (rad/s) of two members, with the `torque` on one. A bearing at rest takes none."""
        for name in speeds:
            require_known(f"speeds.{name}", "member", name, MEMBERS)
        require_known("torque", "member", torque[0], MEMBERS)
        require_finite(torque=torque[1])
        turning, loaded = self.gears.speeds(**speeds), MEMBERS.index(torque[0])
        slips = RUBBING @ turning
        senses = np.sign(slips) * (np.abs(slips) > 1e-12 * np.abs(turning).max())
        known, others = -(senses * self.all_bearing_torques) @ RUBBING, np.delete(np.eye(4, 3), loaded, axis=1)
        known[loaded] += torque[1]
        for signs in FORCE_SIGNS:
            unknown = np.linalg.solve(np.column_stack([*self.arms(-senses[1], signs).T, *others.T]), -known)
            if (unknown[:2] * signs).min() >= -1e-12 * np.abs(unknown[:2]).max():
                torques = np.insert(unknown[2:], loaded, torque[1]).tolist()
                return PowerFlow(
                    dict(zip(BEARINGS, turning.tolist(), strict=True)),
                    dict(zip(MEMBERS, torques, strict=True)),
                    *unknown[:2],
                )
        raise RuntimeError("the train has no steady state under this torque")

    def arms(self, rolling: float, signs: tuple[int, int]) -> Floats:
        """(4, 2): the torques on the members and on all planets, for unit forces of sun on planet and planet on ring.

        `rolling` is the sign of the sun's speed past the carrier, and `signs` are those of the forces.

        :meta private:
        """
        sun, inner, outer, ring = self.gears.working_radii
        (sun_forward, sun_reverse), (ring_forward, ring_reverse) = self.sun_mesh, self.ring_mesh
        # Eqs. (1) and (2) of the paper.
        first = (1 - sun_forward) / (sun_forward / sun + 1 / inner), (sun_reverse - 1) / (sun_reverse / inner + 1 / sun)
        second = (
            (1 - ring_forward) / (ring_forward / outer - 1 / ring),
            (ring_reverse - 1) / (1 / outer - ring_reverse / ring),
        )
        at_sun, at_ring = (
            abs(rolling) * first[int(signs[0] * rolling < 0)],
            abs(rolling) * second[int(signs[1] * rolling > 0)],
        )
        carrier = self.gears.carrier_radius
        arms = [[-sun - at_sun, 0], [0, ring + at_ring], [carrier, -carrier], [at_sun - inner, -outer - at_ring]]
        return np.asarray(np.multiply(self.gears.planets, arms))

    @property
    def all_bearing_torques(self) -> Floats:
        """In the order of `BEARINGS`, for all the planets together. :meta private:"""
        return np.asarray(
            np.multiply([self.bearing_torques.get(name, 0.0) for name in BEARINGS], [1, 1, 1, self.gears.planets])
        )

    @property
    def all_inertias(self) -> Floats:
        """In the same order, with the planets' mass on the carrier. :meta private:"""
        own, count = np.array([self.inertias.get(name, 0.0) for name in BEARINGS]), self.gears.planets
        return np.asarray(own * [1, 1, 1, count] + [0, 0, count * self.planet_mass * self.gears.carrier_radius**2, 0])
