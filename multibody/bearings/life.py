"""The life of rolling bearings by ISO 281. Loads are in newtons, and a life is in revolutions."""

from math import tan
from typing import NamedTuple

import numpy as np

from multibody.checks import Floats

#: Deep-groove ball bearings with normal clearance: f0 Fa / C0, e and Y.
_DEEP_GROOVE = (
    (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89),
    (0.19, 0.22, 0.26, 0.28, 0.30, 0.34, 0.38, 0.42, 0.44),
    (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00),
)


class LoadFactors(NamedTuple):
    """The equivalent load is X Fr + Y Fa where Fa / Fr is over e, and Fr + Y1 Fa elsewhere."""

    e: float | Floats
    X: float
    Y: float | Floats
    Y1: float = 0.0

    @classmethod
    def deep_groove(cls, relative_thrust: Floats) -> "LoadFactors":
        """At f0 Fa / C0."""
        known, limits, factors = _DEEP_GROOVE
        return cls(np.interp(relative_thrust, known, limits), 0.56, np.interp(relative_thrust, known, factors))

    @classmethod
    def tapered(cls, contact_angle: float) -> "LoadFactors":
        return cls(1.5 * tan(contact_angle), 0.4, 0.4 / tan(contact_angle))

    def load(self, radial: Floats, axial: Floats) -> Floats:
        return np.where(axial > self.e * radial, self.X * radial + self.Y * axial, radial + self.Y1 * axial)


def life_exponent(balls: bool) -> float:
    return 3 if balls else 10 / 3


def mean_load(loads: Floats, revolutions: Floats, balls: bool) -> float:
    """The steady one that gives the same life."""
    return float(np.average(loads ** life_exponent(balls), weights=revolutions) ** (1 / life_exponent(balls)))


def rating_life(dynamic_rating: float, load: float | Floats, balls: bool) -> Floats:
    """L10: that which nine in ten reach."""
    return np.asarray(1e6 * (dynamic_rating / np.maximum(load, 1e-30)) ** life_exponent(balls))


def opposed_thrusts(radial: Floats, factors: tuple[float, float], thrust: Floats) -> Floats:
    """The axial loads of two bearings that are set against each other, with no play or preload.

    Each one's radial load induces Fr / (2 Y). `thrust` is the shaft's, positive towards the first.
    """
    first = np.maximum(radial[0] / (2 * factors[0]), radial[1] / (2 * factors[1]) + thrust)
    return np.array([first, first - thrust])


def reference_viscosity(speed: Floats, pitch_diameter: float) -> Floats:
    """ν1 in m²/s, at a speed in turns a second."""
    rpm = 60 * np.maximum(speed, 1e-9)
    return np.asarray(1e-6 * np.where(rpm < 1000, 45000 * rpm**-0.83, 4500 * rpm**-0.5) / np.sqrt(pitch_diameter * 1e3))


def life_modification(viscosity_ratio: Floats, relative_limit: Floats, balls: bool) -> Floats:
    """aISO of a radial bearing, at κ and eC Cu / P. Under a κ of 0.1 the standard has none, so that is NaN."""
    kappa, (top, low, high) = (
        np.clip(viscosity_ratio, 0.1, 4),
        (2.5671, 2.2649, 1.9987) if balls else (1.5859, 1.3993, 1.2348),
    )
    film = top - np.select(
        [kappa < 0.4, kappa < 1], [low / kappa**0.054381, high / kappa**0.19087], high / kappa**0.071739
    )
    film, limit = np.maximum(film, 0), np.minimum(relative_limit, 5)
    rest = 1 - (film**0.83 * limit ** (1 / 3) if balls else film * limit**0.4)
    factor = np.minimum(0.1 * np.maximum(rest, 0.01) ** (-9.3 if balls else -9.185), 50)
    return np.where(viscosity_ratio < 0.1, np.nan, factor)
