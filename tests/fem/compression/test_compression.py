from math import cos, pi, radians

import numpy as np
import pytest

from fem import Material, apparent_modulus, hertz_approach, press_sphere


@pytest.mark.parametrize(("angle", "constant"), [(50, 1.198), (60, 1.267), (75, 1.330), (90, 1.351)])
def test_the_constants_of_asae_s368(angle, constant):
    least, greatest = 2 / (1 + cos(radians(angle))), 2 / (1 - cos(radians(angle)))  # the curvatures add up to 1
    assert hertz_approach(1, 1, 0, [(greatest, least)]) == pytest.approx(constant * 0.338 ** (2 / 3), rel=1e-3)


def test_the_fit_finds_the_touch_and_stops_before_the_burst():
    radii, force = [(3e-3, 5e-3)] * 2, np.linspace(0, 0.2, 200)
    deflection = np.append(4e-4 + hertz_approach(force, 6e4, 0.4, radii), 3e-3)
    fit = apparent_modulus(deflection, np.append(force, 0.05), 0.4, radii, 1.0)
    assert (fit.modulus, fit.touch) == pytest.approx((6e4, 4e-4))


@pytest.mark.parametrize(("contact", "tolerance"), [(0.01, 0.001), (0.2, 0.01)])
def test_a_sphere_tends_to_hertz_with_tataras_correction(contact, tolerance):
    nu, force = 0.35, 4 / 3 * 1e6 / (1 - 0.35**2) * contact**3
    hertz = hertz_approach(force, 1e6, nu, [(1, 1)] * 2)
    assert hertz == pytest.approx(2 * contact**2)
    # The other plate's force, after Tatara, J. Eng. Mater. Technol. 111 (1989), which is itself an approximation.
    relief = 2 * force / (pi * 1e6) * ((1 + nu) / 4 + (1 - nu**2) / 2)
    assert press_sphere(2.0, Material(1e6, nu), force) == pytest.approx([hertz - relief], rel=tolerance)
