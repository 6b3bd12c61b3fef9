"""Transmission error against force at one position, from few solves.

The curve is smooth but for a kink wherever another tooth pair takes up load. Each solve gives a point
and its slope; more are made round the kinks, and cubics join them.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from fem.gears.state import ContactState
from meshes.arrays import Floats

LIGHTEST, HEAVIEST = 0.02, 4.0  # times the nominal torque
FIRST_SOLVES = 6
TABLE_STEP = 1.05  # from one torque of the table to the next
KINK = 0.08  # a relative change of slope that is more than the flanks' Hertzian stiffening


def table_torques(nominal: float, include: Iterable[float], limit: float) -> Floats:
    """Torques in a geometric series, among them the nominal one and those to `include`."""
    given = np.array(sorted({nominal, *include}))
    low, high = min(LIGHTEST * nominal, given[0]), max(min(HEAVIEST * nominal, limit), given[-1])
    series = np.geomspace(low, high, int(np.log(high / low) / np.log(TABLE_STEP)) + 2)
    return np.union1d(given, series[np.abs(series[:, None] / given - 1).min(axis=1) > 0.01])


def deflection_curve(
    solve: Callable[[float], ContactState], torques: Floats, exact: Iterable[float], base_radius: float
) -> Floats:
    """The transmission error at `torques`. Those in `exact` are solved, and not interpolated."""
    from scipy.interpolate import CubicHermiteSpline

    first = np.linspace(0, len(torques) - 1, FIRST_SOLVES).astype(int)
    states = {int(index): solve(torques[index]) for index in np.union1d(first, np.searchsorted(torques, list(exact)))}
    while middles := [
        (low + high) // 2
        for low, high in pairwise(sorted(states))
        if high - low > 2 and abs(states[high].tangent_stiffness / states[low].tangent_stiffness - 1) > KINK
    ]:
        states |= {index: solve(torques[index]) for index in middles}
    solved = [states[index] for index in sorted(states)]
    curve = CubicHermiteSpline(
        [state.torque for state in solved],
        [state.transmission_error for state in solved],
        [1 / base_radius / state.tangent_stiffness for state in solved],
    )
    return np.asarray(curve(torques))
