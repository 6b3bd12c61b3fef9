"""A sun, planets on a carrier, and a ring."""

from dataclasses import dataclass
from math import pi, sin

import numpy as np

from multibody.checks import Floats, require_count, require_positive

#: Arrays of speeds and torques are in this order. The planets' own spin may follow.
MEMBERS = ("sun", "ring", "carrier")


@dataclass(frozen=True)
class EpicyclicSet:
    """Evenly spaced planets. With profile shift, give the `centre_distance` from the sun to a planet."""

    sun_teeth: int
    planet_teeth: int
    ring_teeth: int
    planets: int
    module: float
    centre_distance: float | None = None

    def __post_init__(self) -> None:
        sun, planet, ring, count = self.sun_teeth, self.planet_teeth, self.ring_teeth, self.planets
        for name, teeth in (("sun_teeth", sun), ("planet_teeth", planet), ("ring_teeth", ring)):
            require_count(name, teeth, 5, 2000)
        require_count("planets", count, 1, 30)
        require_positive(module=self.module, centre_distance=self.carrier_radius)
        if self.centre_distance is None and ring != sun + 2 * planet:
            raise ValueError(f"ring_teeth: without shift the ring needs {sun + 2 * planet}; or give a centre_distance")
        if (
            ring <= planet
            or max(abs(self.carrier_radius / self.module - teeth / 2) for teeth in (sun + planet, ring - planet)) > 2
        ):
            raise ValueError(
                "centre_distance: no profile shift lets a planet there mesh with both the sun and the ring"
            )
        if (sun + ring) % count:
            fitting = ", ".join(str(n) for n in range(1, 9) if (sun + ring) % n == 0)
            raise ValueError(
                f"planets: {count} cannot be assembled evenly, since the {sun + ring} teeth of sun and ring do not "
                f"divide by that; they do by {fitting}"
            )
        if count > 1 and 2 * self.carrier_radius * sin(pi / count) <= (planet + 2) * self.module:
            raise ValueError(f"planets: the tips of {count} would collide; use fewer")

    @property
    def carrier_radius(self) -> float:
        """From the sun's axis to a planet's, m."""
        return (
            (self.sun_teeth + self.planet_teeth) * self.module / 2
            if self.centre_distance is None
            else self.centre_distance
        )

    @property
    def basic_ratio(self) -> float:
        """The sun's speed over the ring's, with the carrier held."""
        return -self.ring_teeth / self.sun_teeth

    def speeds(self, *, sun: float | None = None, ring: float | None = None, carrier: float | None = None) -> Floats:
        """Of sun, ring, carrier and planet, from any two of the first three."""
        given = {row: speed for row, speed in enumerate((sun, ring, carrier)) if speed is not None}
        if len(given) != 2 or not np.isfinite(list(given.values())).all():
            raise ValueError("speeds: give those of two of sun, ring and carrier")
        speeds = self.motions @ np.linalg.solve(self.motions[list(given)], list(given.values()))
        speeds[list(given)] = list(given.values())
        return np.asarray(speeds)

    def mesh_positions(self, thickness: float = 0.5, *, sun_drives: bool = True) -> list[tuple[float, float]]:
        """Where each planet's meshes with the sun and the ring are in their cycles, when the first one's is at 0.

        The planets are counted in the sense in which the sun turns past them. `thickness` is that of a planet's
        tooth in pitches, as the mean at its two working circles: the ring meets the other flank, half a turn on.
        """
        across = (thickness if sun_drives else -thickness) - self.planet_teeth / 2
        lags = -self.sun_teeth * np.arange(self.planets) / self.planets
        return [(float(lag % 1), float((lag + across) % 1)) for lag in lags]

    @property
    def motions(self) -> Floats:
        """The four speeds when the sun turns past the carrier at 1, and when all turn as one block. :meta private:"""
        return np.array([[1, 1], [1 / self.basic_ratio, 1], [0, 1], [-self.sun_teeth / self.planet_teeth, 1]])

    @property
    def working_radii(self) -> tuple[float, float, float, float]:
        """Of the sun, the planet against it, the planet against the ring, and the ring. :meta private:"""
        outer, inner = (
            self.carrier_radius / (self.sun_teeth + self.planet_teeth),
            self.carrier_radius / (self.ring_teeth - self.planet_teeth),
        )
        return self.sun_teeth * outer, self.planet_teeth * outer, self.planet_teeth * inner, self.ring_teeth * inner
