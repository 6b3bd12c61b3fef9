"""Displacement and strain over the gears, recovered from the contact forces."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from fem.gears.wheel import LoadedWheel
from meshes import TriangleMesh
from meshes.arrays import Floats, Indices, as_xy
from meshes.brief import brief
from meshes.checks import require_count


@brief
@dataclass(frozen=True, eq=False)
class StrainField:
    """Nodal results on `mesh`, in the pair's frame. Each tooth's sector has nodes of its own.

    displacement: (nodes, 2) elastic displacement relative to the gear's bore, m.
    strain: (nodes, 3) the components xx, yy and the tensor shear xy.
    von_mises: equivalent stress, Pa.
    principal_stresses: (nodes, 2) the greatest and the least in the plane, Pa.
    signed_strain: any tension of those plus any compression, over the modulus. At a free surface it is what a gauge
        reads, and unlike `principal_strain` it passes smoothly through zero inside.

    Within an element or two of a contact the values are smoothed, since the band is narrower than that.
    """

    mesh: TriangleMesh
    displacement: Floats
    strain: Floats
    von_mises: Floats
    principal_stresses: Floats = field(default_factory=lambda: np.empty((0, 2)))
    signed_strain: Floats = field(default_factory=lambda: np.empty(0))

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
        mesh, *(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(StrainField)[1:])
    )


def net_stress(principal: Floats) -> Floats:
    return np.asarray(np.maximum(principal[:, 0], 0) + np.minimum(principal[:, -1], 0))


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
        xx, yy, xy = wheel.solid.stress(strain).T
        principal = ((xx + yy) / 2)[:, None] + np.hypot((xx - yy) / 2, xy)[:, None] * [1, -1]
        signed = net_stress(principal) / wheel.solid.modulus
        sectors.append(
            StrainField(mesh, as_xy(turn * displacement), strain, wheel.solid.von_mises(strain), principal, signed)
        )
    return sectors
