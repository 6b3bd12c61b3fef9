"""The apparent modulus of a convex body, from Hertz's theory (Johnson, Contact Mechanics, section 4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from meshes.arrays import Floats
from meshes.brief import brief
from meshes.checks import require_between, require_positive

Radii = tuple[float, float]

LEAST_FORCE = 0.05  # of the greatest that is fitted: below it the body is still settling


def hertz_approach(force: ArrayLike, modulus: float, poisson_ratio: float, contacts: Sequence[Radii]) -> Floats:
    """Of the plates. Each of `contacts` has the body's two principal radii there."""
    require_positive(modulus=modulus)
    require_between("poisson_ratio", poisson_ratio, 0, 0.5)
    return np.asarray(
        sum(map(_shape_factor, contacts)) * (np.asarray(force) * (1 - poisson_ratio**2) / modulus) ** (2 / 3)
    )


@brief
@dataclass(frozen=True, eq=False)
class HertzFit:
    """`touch` is the deflection at which the force would be zero. `fitted` marks the samples used.

    `misfit` is their RMS difference in force from the fit, over the greatest of them.
    """

    modulus: float
    touch: float
    fitted: np.ndarray
    misfit: float


def apparent_modulus(
    deflection: ArrayLike, force: ArrayLike, poisson_ratio: float, contacts: Sequence[Radii], max_deflection: float
) -> HertzFit:
    """By a straight line through force^(2/3), up to the greatest force or to `max_deflection` past the first touch.

    Both rise in compression. The deflection need not start at the touch.
    """
    require_positive(max_deflection=max_deflection)
    travel, load = np.asarray(deflection, float), np.asarray(force, float)
    if travel.shape != load.shape or not np.isfinite([travel, load]).all():
        raise ValueError("force: give one for each deflection")
    if not load.max(initial=0) > -load.min(initial=0):
        raise ValueError("force: must be positive in compression; change its sign")
    rising = np.arange(len(load)) <= load.argmax()
    touch = travel[np.argmax(load > 0.01 * load.max())]
    for _ in range(5):
        within = rising & (travel <= touch + max_deflection)
        fitted = within & (load > LEAST_FORCE * load[within].max(initial=0))
        if len(np.unique(travel[fitted])) < 4:
            raise ValueError("force: fewer than four samples rise within the deflection to be fitted")
        slope, intercept = np.polyfit(travel[fitted], load[fitted] ** (2 / 3), 1)
        if slope <= 0:
            raise ValueError("force: must rise with the deflection")
        touch = -intercept / slope
    error = (slope * (travel - touch).clip(0))[fitted] ** 1.5 - load[fitted]
    modulus = (slope * hertz_approach(1.0, 1.0, poisson_ratio, contacts)) ** 1.5
    return HertzFit(float(modulus), float(touch), fitted, float(np.sqrt(np.mean(error**2)) / load[fitted].max()))


def _shape_factor(radii: Radii) -> float:
    """The approach at one contact over (force / plane-strain modulus)^(2/3), with Carlson's elliptic integrals."""
    from scipy.optimize import brentq
    from scipy.special import elliprd, elliprf

    least, greatest = sorted(radii)
    require_positive(contacts=least)
    require_between("contacts", greatest / least, 1, 1e4)
    # The square of the ratio of the axes of the ellipse of contact.
    squared = brentq(lambda each: elliprd(0, 1, each) / elliprd(0, each, 1) - greatest / least, 1e-9, 1.001)
    major = (elliprd(0, squared, 1) * greatest / np.pi) ** (1 / 3)
    return float(3 * elliprf(0, squared, 1) / (2 * np.pi * major))
