"""Costly figures over a duty of many bins, from a few solves."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from meshes.arrays import Floats

MOST_SOLVES = 6  # in each direction


def over_torques(solve: Callable[[float], ArrayLike], torques: Floats) -> Floats:
    """By bin. Up to a few torques each way are solved as they are; more are interpolated between that many of them."""
    found = {}
    for own in (np.unique(torques[np.sign(torques) == sign]) for sign in (-1, 0, 1)):
        # The lightest loads are picked closer together, since the contact changes fastest there.
        ranks = np.unique(np.rint(np.linspace(0, 1, MOST_SOLVES) ** 1.5 * (len(own) - 1)).astype(int))
        solved = own if len(own) <= MOST_SOLVES else np.sort(own[np.argsort(np.abs(own))][ranks])
        values = np.array([solve(float(each)) for each in solved])
        for torque in own:
            found[torque] = np.tensordot([np.interp(torque, solved, unit) for unit in np.eye(len(solved))], values, 1)
    return np.array([found[torque] for torque in torques])
