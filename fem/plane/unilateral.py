"""Contact between two bodies, one of which is free to approach the other under a given load."""

from dataclasses import dataclass

import numpy as np

from meshes.arrays import Floats, Mask

BLOCK_PIVOTS = 25
PIVOTS = 2000


@dataclass(frozen=True, eq=False)
class Closure:
    """The cells' forces and remaining gaps, the approach, and the slope of load against approach."""

    forces: Floats
    gaps: Floats
    approach: float
    stiffness: float


def close_gaps(compliance: Floats, gaps: Floats, closing: Floats, arms: Floats, load: float, guess: Mask) -> Closure:
    """Find forces f ≥ 0 and the approach d such that `arms` · f = `load`, and each cell's gap,

        gaps + compliance f - closing d,

    is zero where it carries force and open elsewhere. Friction makes `compliance` unsymmetric.
    """
    touching, sides = guess.copy(), np.stack([closing, gaps], axis=1)
    for pivot in range(PIVOTS):
        cells = np.flatnonzero(touching)
        if len(cells) == 0:
            break
        per_approach, at_rest = np.linalg.solve(compliance[cells][:, cells], sides[cells]).T
        stiffness = arms[cells] @ per_approach
        if not stiffness > 0:
            raise RuntimeError("friction locks the contact, so that no load can be carried; lower the friction")
        approach = (load + arms[cells] @ at_rest) / stiffness
        forces = np.zeros(len(gaps))
        forces[cells] = approach * per_approach - at_rest
        remaining = gaps + compliance @ forces - closing * approach
        wrong = np.flatnonzero(np.where(touching, forces < 0, remaining < -1e-10 * load / stiffness))
        if len(wrong) == 0:
            return Closure(forces, remaining, float(approach), float(stiffness))
        # Changing all wrong cells at once is fast but can cycle. Murty's one at a time cannot.
        touching[wrong if pivot < BLOCK_PIVOTS else wrong[0]] ^= True
    raise RuntimeError("the contact did not converge: the set of touching cells keeps changing")
