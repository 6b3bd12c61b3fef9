"""How flanks depart from the helix. Depths are along the transverse line of action, and positive where material is
missing. Here z runs from the middle of the gear's own face.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from meshes.arrays import Floats
from meshes.checks import mm, require_finite, require_positive
from meshes.gears.modifications import Shape


@dataclass(frozen=True)
class EndRelief:
    """`amount` deep at both ends of the face, and none at `length` from them; both in metres."""

    amount: float
    length: float
    shape: Shape = "linear"

    def __post_init__(self) -> None:
        if not 0 <= self.amount < np.inf:
            raise ValueError("amount: relief removes material, so give zero or more")
        require_positive(length=self.length)
        if self.shape not in ("linear", "parabolic"):
            raise ValueError(f"shape: write 'linear' or 'parabolic', not {self.shape!r}")

    def depth(self, z: Floats, face_width: float) -> Floats:
        """:meta private:"""
        share = np.maximum(1 - (face_width / 2 - np.abs(z)) / self.length, 0)
        return np.asarray(self.amount * share ** (1 if self.shape == "linear" else 2))


@dataclass(frozen=True)
class MeasuredLead:
    """Deviations in metres, positive where there is more material, at `z` from the middle of the gear's face.

    A trace has one for each z. A grid has a row of them for each of `diameters`. Straight lines join the points,
    and beyond the edges the last values hold.
    """

    z: Sequence[float]
    deviations: Sequence[float] | Sequence[Sequence[float]]
    diameters: Sequence[float] = ()

    def __post_init__(self) -> None:
        z, diameters, grid = np.array(self.z, float), np.array(self.diameters, float), np.atleast_2d(self.deviations)
        if len(set(z)) < max(len(z), 2) or len(set(diameters)) < len(diameters):
            raise ValueError("z: give two or more, and no point twice")
        if grid.shape != (len(diameters) or 1, len(z)):
            raise ValueError("deviations: give one for each z, at each diameter")
        require_finite(z=z.sum(), diameters=diameters.sum(), deviations=grid.sum())
        grid = grid[diameters.argsort() if len(diameters) else [0]][:, z.argsort()]
        object.__setattr__(self, "deviations", tuple(map(tuple, grid.tolist())))
        object.__setattr__(self, "z", tuple(sorted(z.tolist())))
        object.__setattr__(self, "diameters", tuple(sorted(diameters.tolist())))

    def depth(self, z: Floats, diameter: Floats) -> Floats:
        """:meta private:"""
        known = self.diameters or (0.0,)
        rows = zip(np.eye(len(known)), np.array(self.deviations), strict=True)
        return -np.asarray(sum(np.interp(diameter, known, unit) * np.interp(z, self.z, row) for unit, row in rows))

    def check(self, face_width: float, flank_diameters: Sequence[float]) -> None:
        """:meta private:"""
        half, (low, high) = face_width / 2, flank_diameters
        if max(-self.z[0], self.z[-1]) > 1.2 * half or min(-self.z[0], self.z[-1]) < half / 2:
            raise ValueError(f"measured_lead: z runs from the middle of the face, and must cover about ±{mm(half)}")
        if len(self.diameters) > 1 and min(high, self.diameters[-1]) - max(low, self.diameters[0]) < (high - low) / 4:
            raise ValueError(f"measured_lead: the diameters must cover the flank, from {mm(low)} to {mm(high)}")
