"""Displacement and strain over the gears, recovered from the contact forces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.gears.wheel import LoadedWheel
from meshes import TriangleMesh
from meshes.arrays import Floats, Indices, as_xy
from meshes.checks import require_count


@dataclass(frozen=True, eq=False)
class StrainField:
    """Nodal results on `mesh`, in the pair's frame. Each tooth's sector has nodes of its own.

    displacement: (nodes, 2) elastic displacement relative to the gear's bore, m.
    strain: (nodes, 3) the components xx, yy and the tensor shear xy.
    von_mises: equivalent stress, Pa.

    Within an element or two of a contact the values are smoothed, since the band is narrower than that.
    """

    mesh: TriangleMesh
    displacement: Floats
    strain: Floats
    von_mises: Floats

    @property
    def principal_strain(self) -> Floats:
        """The in-plane principal strain of greater size, with its sign."""
        xx, yy, xy = self.strain.T
        return np.asarray((xx + yy) / 2 + np.copysign(np.hypot((xx - yy) / 2, xy), xx + yy))


def strain_field(gears: Sequence[LoadedWheel], middles: Sequence[int], teeth: int | None) -> StrainField:
    """The field of `teeth` teeth of each gear, round the tooth given in `middles`."""
    if teeth is not None:
        require_count("teeth", teeth, 1, 2000)
    parts = []
    for gear, middle in zip(gears, middles, strict=True):
        count = min(teeth or gear.wheel.gear.teeth, gear.wheel.gear.teeth)
        parts += _sectors(gear, middle - count // 2 + np.arange(count))
    starts = np.cumsum([0] + [len(part.von_mises) for part in parts])[:-1]
    mesh = TriangleMesh(
        np.vstack([part.mesh.points for part in parts]),
        np.vstack([part.mesh.triangles + start for part, start in zip(parts, starts, strict=True)]),
        {},
    )
    return StrainField(
        mesh,
        np.vstack([part.displacement for part in parts]),
        np.vstack([part.strain for part in parts]),
        np.concatenate([part.von_mises for part in parts]),
    )


def _sectors(gear: LoadedWheel, teeth: Indices) -> list[StrainField]:
    wheel, sectors = gear.wheel, []
    for tooth, displacement in zip(teeth, gear.displacements(teeth), strict=True):
        turn = np.exp(1j * (gear.angle + 2 * np.pi * tooth / wheel.profile.teeth))
        own = wheel.tooth(tooth)
        along_x, along_y = (gradient @ displacement for gradient in own.gradients)
        dilatation = (along_x.real + along_y.imag) / 2
        # Mohr's circle: the deviator (xx - yy) / 2 + i xy turns through twice the angle.
        deviator = turn**2 * (along_x + 1j * along_y) / 2
        strain = np.stack([dilatation + deviator.real, dilatation - deviator.real, deviator.imag], axis=1)
        mesh = TriangleMesh(as_xy(gear.centre + turn * own.points), own.mesh.triangles, {})
        sectors.append(StrainField(mesh, as_xy(turn * displacement), strain, wheel.solid.von_mises(strain)))
    return sectors
