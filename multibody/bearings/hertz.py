"""Hertz's point contact (Johnson, Contact Mechanics, section 4.2)."""

from math import log, pi, sqrt

import numpy as np


def point_contact(curvatures: tuple[float, float], modulus: float) -> tuple[float, float]:
    """K and P of: force = K approach^(3/2), and peak pressure = P force^(1/3).

    `curvatures` are the two principal relative ones, and 1 / `modulus` is the sum of the bodies' (1 - ν²) / E.
    """
    from scipy.optimize import brentq
    from scipy.special import ellipe, ellipk

    small, large = sorted(curvatures)

    def ratio(slenderness: float) -> float:
        m = 1 - slenderness**-2
        return float((slenderness**2 * ellipe(m) - ellipk(m)) / (ellipk(m) - ellipe(m)))

    wanted = max(large / small, 1.001)
    slenderness = float(np.exp(brentq(lambda each: log(ratio(np.exp(each)) / wanted), 1e-4, 12)))
    first, second = (float(each(1 - slenderness**-2)) for each in (ellipk, ellipe))
    major = (3 * slenderness**2 * second / (pi * (small + large) * modulus)) ** (1 / 3)  # under a unit force
    approach = 3 * first / (2 * pi * major * modulus)
    return 1 / sqrt(approach**3), 1.5 * slenderness / (pi * major**2)
