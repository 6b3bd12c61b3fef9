"""The motions that a set of links allows without deflecting."""

from collections.abc import Sequence

import numpy as np

from multibody.checks import Floats

# Ratios round a loop may differ by this much, since base radii are rounded; the last link is trimmed.
CLOSURE_TOLERANCE = 1e-4


def free_motions(arms: Floats, keys: Sequence[str]) -> tuple[Floats, Floats]:
    """A basis (inertias, motions) of the null space of `arms`, and `arms` trimmed so that loops close exactly.

    Links are added one by one, so a loop that locks is blamed on the key of the link that closes it.
    """
    motions, arms = np.eye(arms.shape[1]), arms.copy()
    for row, key in zip(arms, keys, strict=True):
        ends = np.flatnonzero(row)
        terms = row[ends, None] * motions[ends]
        deflection, size = terms.sum(axis=0), np.abs(terms).max(axis=0)
        if not size.any():
            continue
        pivot = int(np.abs(deflection).argmax())
        if np.all(np.abs(deflection) <= CLOSURE_TOLERANCE * size):
            last = int(np.abs(terms[:, pivot]).argmax())
            if deflection[pivot]:
                row[ends[last]] -= deflection[pivot] / motions[ends[last], pivot]
            continue
        others = np.flatnonzero(deflection)
        motions[:, others] -= np.outer(motions[:, pivot], deflection[others] / deflection[pivot])
        motions = np.delete(motions, pivot, axis=1)
        motions[np.abs(motions) < 1e-13 * np.abs(motions).max(axis=0)] = 0
        # A link with one moving end only ties that to something at rest.
        if terms.any(axis=1).sum() > 1 and not motions[ends].any():
            raise ValueError(
                f"{key}: closes a loop whose ratios multiply to {-terms[0, pivot] / terms[1:, pivot].sum():.5g} "
                "instead of 1, so the driveline is locked; correct the teeth, radii or ratios round the loop"
            )
    return motions, arms
