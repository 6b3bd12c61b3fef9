"""Tolerances of an accuracy grade, by ISO 1328-1:1995.

The formulas and ranges were not checked against the standard's text. They give the 31 and 33 µm that
KISSsoft prints for a grade 6 gear of module 45.
"""

from bisect import bisect_left
from math import cos, sqrt

from meshes import Gear

MODULES = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
WIDTHS = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)
DIAMETERS = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10_000)


def allowed_deviations(gear: Gear, grade: int) -> tuple[float, float]:
    """The base pitch deviation and the profile form deviation, m."""
    module, diameter = _range_mean(gear.module * 1e3, MODULES), _range_mean(gear.pitch_radius * 2e3, DIAMETERS)
    factor = sqrt(2) ** (grade - 5)
    pitch = _rounded(factor * (0.3 * (module + 0.4 * sqrt(diameter)) + 4))
    form = _rounded(factor * (2.5 * sqrt(module) + 0.17 * sqrt(diameter) + 0.5))
    return 1e-6 * pitch * cos(gear.transverse_pressure_angle), 1e-6 * form


def allowed_slopes(gear: Gear, face_width: float, grade: int) -> tuple[float, float]:
    """The slope deviations of the profile and of the helix, m. The second is that of the helix's form too."""
    module, diameter = _range_mean(gear.module * 1e3, MODULES), _range_mean(gear.pitch_radius * 2e3, DIAMETERS)
    factor = sqrt(2) ** (grade - 5)
    profile = _rounded(factor * (2 * sqrt(module) + 0.14 * sqrt(diameter) + 0.5))
    helix = _rounded(factor * (0.07 * sqrt(diameter) + 0.45 * sqrt(_range_mean(face_width * 1e3, WIDTHS)) + 3))
    return 1e-6 * profile, 1e-6 * helix


def _range_mean(value: float, limits: tuple[float, ...]) -> float:
    """The geometric mean of the range that holds the value; outside them all, the value itself."""
    if not limits[0] <= value <= limits[-1]:
        return value
    upper = max(bisect_left(limits, round(value, 9)), 1)
    return sqrt(limits[upper - 1] * limits[upper])


def _rounded(micrometres: float) -> float:
    step = 1 if micrometres > 10 else 0.5 if micrometres > 5 else 0.1
    return step * round(micrometres / step)
