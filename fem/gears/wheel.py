"""A whole gear on its rigid bore: its teeth, joined in a ring. Forces are per metre of its face width."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from fem.gears.field import StrainField, net_stress
from fem.gears.gauge import Gauge
from fem.gears.loaded import LoadedGear, RootPeaks
from fem.gears.root import RootSurface
from fem.gears.tooth import Tooth
from fem.plane.cyclic import Ring
from fem.plane.elasticity import PlaneSolid
from meshes import Gear, TriangleMesh
from meshes.arrays import Floats, Indices, Points, as_xy
from meshes.gears.gear_mesh import mesh_sectors


class Wheel:
    """The finite-element model of a gear. Its flanks run from `foot` to `top`, along the involute."""

    def __init__(self, gear: Gear, solid: PlaneSolid, fineness: float) -> None:
        self.gear, self.solid, self.profile, self._fineness = gear, solid, gear.profile, fineness
        first, usual = mesh_sectors(gear, fineness)
        self.root = RootSurface(gear, usual)
        self._usual = Tooth(gear, solid, usual, self.root)
        self._first = self._usual if first is usual else Tooth(gear, solid, first, self.root)
        self.ring = Ring(gear.teeth, self._first.sector.condensed, self._usual.sector.condensed)
        self._motion = {tooth: self.ring.uniform_motion(tooth.cut_loads) for tooth in {self._first, self._usual}}
        self._compliances: dict[tuple[int, int], Floats] = {}
        self.foot, self.top = map(float, self._usual.flank.ends[[0, -1]])

    def __reduce__(self) -> tuple[Any, ...]:
        """Its factors cannot be pickled, and take less time to make again than to load."""
        return wheel_model, (self.gear, self.solid, self._fineness)

    def tooth(self, number: int) -> Tooth:
        return self._usual if number % self.gear.teeth else self._first

    def expand(self, arcs: Floats, directions: Points) -> Floats:
        """Unit forces on a flank as rows of spline coefficients, to use with the influence matrices."""
        return np.asarray(self._usual.flank.splines(arcs)[:, :, None] * as_xy(directions)[:, None, :]).reshape(
            len(arcs), -1
        )

    def compliance(self, moved: int, loaded: int) -> Floats:
        """The smooth part of one flank's motion under spline loads on the same or another."""
        if self._first is self._usual:
            moved, loaded = moved - loaded, 0
        moved, loaded = key = moved % self.gear.teeth, loaded % self.gear.teeth
        if key not in self._compliances:
            through_cuts = self.tooth(moved).cut_loads.T @ self._cut_motion(loaded, np.array([moved]))[0]
            self._compliances[key] = through_cuts + (moved == loaded) * self.tooth(moved).compliance
        return self._compliances[key]

    def root_strain(self, teeth: Indices, loaded: int, coefficients: Floats) -> Floats:
        """Strain at the samples of `root`, one row for each of `teeth`, under a load on one tooth."""
        motion, teeth = self._cut_motion(loaded, teeth) @ coefficients, teeth % self.gear.teeth
        strain = motion @ self._usual.root_strain_of_shapes.T
        if self._first is not self._usual:
            strain[teeth == 0] = motion[teeth == 0] @ self._first.root_strain_of_shapes.T
        strain[teeth == loaded % self.gear.teeth] += self.tooth(loaded).root_strain @ coefficients
        return strain

    def _cut_motion(self, loaded: int, teeth: Indices) -> Floats:
        return self.ring.motion(self._motion[self.tooth(loaded)], loaded, teeth)


def wheel_model(gear: Gear, solid: PlaneSolid, fineness: float) -> Wheel:
    """Gears of one shape share a model, and so do successive analyses. Errors of spacing are not in it."""
    return _shared_model(replace(gear, pitch_errors=(), runout=None), solid, fineness)


_IN_USE: WeakValueDictionary[tuple[Gear, PlaneSolid, float], Wheel] = WeakValueDictionary()


@lru_cache(maxsize=4)
def _shared_model(gear: Gear, solid: PlaneSolid, fineness: float) -> Wheel:
    key = gear, solid, fineness
    return _IN_USE.get(key) or _IN_USE.setdefault(key, Wheel(*key))


@dataclass(frozen=True, eq=False)
class FlankLoad:
    """Forces on the loaded flank of one tooth."""

    tooth: int
    arcs: Floats
    forces: Points


@dataclass(frozen=True, eq=False)
class LoadedWheel(LoadedGear):
    """A gear in its place, with tooth 0 at `angle`, and the loads on its flanks."""

    wheel: Wheel
    centre: complex
    angle: float
    loads: tuple[FlankLoad, ...]

    @property
    def gear(self) -> Gear:
        return self.wheel.gear

    @property
    def loaded_teeth(self) -> list[int]:
        return [load.tooth for load in self.loads]

    def root_peaks(self, teeth: Indices) -> RootPeaks:
        tension, compression = self.wheel.root.peaks(self.surface_strain(teeth))
        return RootPeaks(tension, compression, self.wheel.solid.modulus * tension, np.full(len(teeth), np.nan))

    def reading(self, teeth: Indices, gauge: Gauge) -> Floats:
        if gauge.z:
            raise ValueError("z: a plane model has none; give 3 dimensions")
        return self.wheel.root.reading(self.surface_strain(teeth), gauge)

    def sectors(self, teeth: Indices) -> list[StrainField]:
        wheel, sectors = self.wheel, []
        for tooth, displacement in zip(teeth, self.displacements(teeth), strict=True):
            turn = np.exp(1j * (self.angle + 2 * np.pi * tooth / wheel.profile.teeth))
            own = wheel.tooth(tooth)
            along_x, along_y = (gradient @ displacement for gradient in own.gradients)
            dilatation = (along_x.real + along_y.imag) / 2
            # Mohr's circle: the deviator (xx - yy) / 2 + i xy turns through twice the angle.
            deviator = turn**2 * (along_x + 1j * along_y) / 2
            strain = np.stack([dilatation + deviator.real, dilatation - deviator.real, deviator.imag], axis=1)
            mesh = TriangleMesh(as_xy(self.centre + turn * own.points), own.mesh.triangles, {})
            xx, yy, xy = wheel.solid.stress(strain).T
            principal = ((xx + yy) / 2)[:, None] + np.hypot((xx - yy) / 2, xy)[:, None] * [1, -1]
            signed = net_stress(principal) / wheel.solid.modulus
            sectors.append(
                StrainField(mesh, as_xy(turn * displacement), strain, wheel.solid.von_mises(strain), principal, signed)
            )
        return sectors

    def surface_strain(self, teeth: Indices) -> Floats:
        """Strain at the sample points of `wheel.root`, one row for each of `teeth`."""
        return np.asarray(sum(self.wheel.root_strain(teeth, *load) for load in self._spline_loads))

    @cached_property
    def _spline_loads(self) -> list[tuple[int, Floats]]:
        return [(load.tooth, self.wheel.expand(load.arcs, load.forces).sum(axis=0)) for load in self.loads]

    def displacements(self, teeth: Indices) -> list[Points]:
        """Nodal displacements by back-substitution, for each of `teeth`."""
        wheel = self.wheel
        totals = [np.zeros(2 * len(wheel.tooth(tooth).points)) for tooth in teeth]
        for load in self.loads:
            loaded = wheel.tooth(load.tooth)
            forces = loaded.nodal_forces(load.arcs, load.forces)[:, None]
            motion = wheel.ring.motion(wheel.ring.uniform_motion(loaded.sector.shapes.T @ forces), load.tooth, teeth)
            for tooth, total, weights in zip(teeth, totals, motion, strict=True):
                total += wheel.tooth(tooth).sector.shapes @ weights[:, 0]
                if (tooth - load.tooth) % wheel.gear.teeth == 0:
                    total += loaded.sector.with_cuts_held(forces)[:, 0]
        return [total.view(np.complex128) for total in totals]
