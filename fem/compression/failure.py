"""Where a compressed fruit yields and where it bursts, as ASAE S368 marks them on its curve."""

import numpy as np

from meshes.arrays import Floats

RUPTURE = 0.8  # of the greatest force, to which it must fall afterwards
FLAT = 0.2  # of the steepest slope so far, under which the tissue is yielding
WINDOW = 0.03  # of the travel under load, over which slopes are taken


def failure_points(deflection: Floats, force: Floats) -> tuple[int | None, int | None]:
    """The samples at the yield point and at rupture, where the curve shows them.

    At the first the force levels off or dips. At the second it is greatest, and then collapses as the plates go on.
    """
    peak = int(force.argmax())
    further = np.flatnonzero(deflection[peak:] > np.maximum.accumulate(deflection)[peak]) + peak
    further = further[further <= deflection.argmax()]  # unloading is no rupture
    rupture = peak if (force[further] < RUPTURE * force[peak]).any() else None
    start = int(np.argmax(force > 0.1 * force[peak]))
    width = max(round(WINDOW * (peak - start)), 1)
    if peak - start < 4 * width:
        return None, rupture
    travel, load = (
        np.convolve(each[start : peak + 1], np.ones(width) / width, "valid") for each in (deflection, force)
    )
    slopes = (load[width:] - load[:-width]) / np.maximum(travel[width:] - travel[:-width], 1e-300)
    steepest = np.maximum.accumulate(slopes)
    if not (flat := np.flatnonzero((slopes < FLAT * steepest)[: len(slopes) - width])).size:
        return None, rupture
    near = slice(start + flat[0], start + flat[0] + 2 * width)
    return near.start + int((force[near] - FLAT * steepest[flat[0]] * deflection[near]).argmax()), rupture
