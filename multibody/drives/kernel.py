"""The compiled check against torque-speed curves. Importing this module loads numba."""

import numpy as np

from multibody.checks import Floats
from multibody.compiled import compiled

BLOCK = 32


@compiled(error_model="numpy")
def peak_usage(speed: Floats, acceleration: Floats, torque: Floats, inertias: Floats, curves: Floats) -> Floats:
    """Each motor's greatest share of the torque that it has at the speed, behind one reducer.

    `curves` is (motors, 2, points). They never rise, so the extremes of a block of samples bound its share, and most
    blocks need no closer look.
    """
    blocks = -(-len(speed) // BLOCK)
    bounds = np.empty((blocks, 5))
    for block in range(blocks):
        part = slice(block * BLOCK, (block + 1) * BLOCK)
        bounds[block] = (
            speed[part].max(),
            acceleration[part].max(),
            torque[part].max(),
            acceleration[part].min(),
            torque[part].min(),
        )
    usage, worst = np.zeros(len(inertias)), 0
    for motor in range(len(inertias)):
        inertia, curve = inertias[motor], curves[motor]
        found = abs(torque[worst] + inertia * acceleration[worst]) / _available(curve, speed[worst])
        for block in range(blocks):
            fastest, most_rate, most_torque, least_rate, least_torque = bounds[block]
            most = max(most_torque + inertia * most_rate, -least_torque - inertia * least_rate)
            if most > found * _available(curve, fastest):
                for n in range(block * BLOCK, min((block + 1) * BLOCK, len(speed))):
                    share = abs(torque[n] + inertia * acceleration[n]) / _available(curve, speed[n])
                    if share > found:
                        found, worst = share, n
        usage[motor] = found
    return usage


@compiled(error_model="numpy", forceinline=True)
def _available(curve: Floats, speed: float) -> float:
    if speed <= curve[0, 0]:
        return float(curve[1, 0])
    for n in range(1, curve.shape[1]):
        if speed <= curve[0, n]:
            share = (speed - curve[0, n - 1]) / (curve[0, n] - curve[0, n - 1])
            return float(curve[1, n - 1] + share * (curve[1, n] - curve[1, n - 1]))
    return float(curve[1, -1])
