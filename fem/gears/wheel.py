"""One gear as a linear elastic body on a rigid bore, reduced to what a load on its flanks does.

The response of a flank to a point load is Flamant's singular solution plus a smooth remainder, which
holds all that is particular to the gear: bending, shear, the fillet, the body and the tip's edge.
The finite elements supply the remainder. They are loaded with B-splines a few elements wide, which
they resolve well; the half-plane's response to the same loads is subtracted, and what is left is
expanded in those splines. So one mesh serves any load, however narrow the band of contact.

Everything here is per metre of face width, in the frame of the tooth concerned.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array

from fem.gears.root import RootSurface
from fem.plane import edges, half_plane
from fem.plane.cyclic import CyclicBody
from fem.plane.elasticity import PlaneSolid, gradient_matrices, stiffness_matrix
from fem.plane.splines import CubicSplines
from meshes import Gear
from meshes.arrays import Floats, Points, as_xy
from meshes.gear_mesh import cut_nodes, mesh_sector
from meshes.profile import Profile
from meshes.triangle_mesh import node_points

ELEMENTS_PER_SPAN = 3
CELLS_PER_ELEMENT = 8


class Wheel:
    """The finite-element model of a gear. Places on a flank are lengths along the involute."""

    def __init__(self, gear: Gear, solid: PlaneSolid, fineness: float) -> None:
        self.gear, self.solid, self.profile = gear, solid, Profile(gear)
        self.mesh = mesh_sector(gear, fineness)
        self.points = node_points(self.mesh)
        bore = np.unique(self.mesh.boundaries["bore"])
        self.body = CyclicBody(stiffness_matrix(self.mesh, solid), gear.teeth, *cut_nodes(self.mesh), bore)
        self.root = RootSurface(gear, self.mesh)

        self._flank = edges.reverse(self.mesh.boundaries["loaded_flank"])
        radii = np.abs(self.points[np.append(self._flank[:, 0], self._flank[-1, 1])])
        self._flank_ends = np.maximum(radii**2 - gear.base_radius**2, 0) / (2 * gear.base_radius)
        self.foot, self.top = float(self._flank_ends[0]), float(self._flank_ends[-1])

        self._splines = CubicSplines(_subdivide(self._flank_ends, max(len(self._flank) // ELEMENTS_PER_SPAN, 1)))
        cell_ends = _subdivide(self._flank_ends, CELLS_PER_ELEMENT * len(self._flank))
        centres = (cell_ends[1:] + cell_ends[:-1]) / 2
        # The dual splines: as loads on the cells, they do the work of a point load on any spline.
        values = self._splines(centres)
        weighted = np.diff(cell_ends)[:, None] * values
        duals = weighted @ np.linalg.inv(values.T @ weighted)

        loads = np.kron(self._at(centres).T @ duals, np.eye(2))
        readings = self.body.influence(np.vstack([loads.T, self.root.strain_matrix.toarray()]), loads)
        #: For a load on tooth 0, by tooth: the smooth part of its flank's motion, and its root strain.
        self.compliance, self.root_strain = np.split(readings, [loads.shape[1]], axis=1)
        self.compliance[0] -= self._singular_part(cell_ends, duals)

    def expand(self, arcs: Floats, directions: Points) -> Floats:
        """Unit forces on a flank as rows of spline coefficients, to use with the influence matrices."""
        return np.asarray(self._splines(arcs)[:, :, None] * as_xy(directions)[:, None, :]).reshape(len(arcs), -1)

    def nodal_forces(self, arcs: Floats, forces: Points) -> Floats:
        return np.asarray(self._at(arcs).T @ as_xy(forces)).ravel()

    @cached_property
    def gradients(self) -> tuple[csr_array, csr_array]:
        return gradient_matrices(self.mesh)

    def _at(self, arcs: Floats) -> csr_array:
        return edges.interpolation_matrix(self._flank, self._flank_ends, arcs, len(self.points))

    def _singular_part(self, cell_ends: Floats, duals: Floats) -> Floats:
        direct = -half_plane.direct_compliance(self.solid) * half_plane.mean_logarithm(cell_ends)
        crossed = half_plane.crossed_compliance(self.solid) * half_plane.mean_sign(len(duals))
        clockwise = np.array([[0.0, 1.0], [-1.0, 0.0]])
        return np.asarray(np.kron(duals.T @ direct @ duals, np.eye(2)) + np.kron(duals.T @ crossed @ duals, clockwise))


@lru_cache(maxsize=4)
def wheel_model(gear: Gear, solid: PlaneSolid, fineness: float) -> Wheel:
    """Equal gears share one model, and so do successive analyses of the same gear."""
    return Wheel(gear, solid, fineness)


@dataclass(frozen=True, eq=False)
class FlankLoad:
    """Forces per metre of face width on the loaded flank of one tooth."""

    tooth: int
    arcs: Floats
    forces: Points


@dataclass(frozen=True, eq=False)
class LoadedWheel:
    """A gear in its place, with tooth 0 at `angle`, and the loads on its flanks."""

    wheel: Wheel
    centre: complex
    angle: float
    loads: tuple[FlankLoad, ...]

    def surface_strain(self, teeth: np.ndarray) -> Floats:
        """Strain at the sample points of `wheel.root`, one row for each of `teeth`."""
        wheel = self.wheel
        strains: Floats = np.sum(
            [
                wheel.root_strain[(teeth - load.tooth) % wheel.gear.teeth]
                @ wheel.expand(load.arcs, load.forces).sum(axis=0)
                for load in self.loads
            ],
            axis=0,
        )
        return strains

    def displacements(self, teeth: np.ndarray) -> Points:
        """Nodal displacements by back-substitution, one row for each of `teeth`."""
        body = self.wheel.body
        forces = np.stack([self.wheel.nodal_forces(load.arcs, load.forces) for load in self.loads], axis=1)
        motion, local = body.cut_motion(forces), body.with_cuts_held(forces)
        total = np.zeros((len(teeth), len(forces)))
        for case, load in enumerate(self.loads):
            offsets = (teeth - load.tooth) % body.sectors
            total += motion[offsets, :, case] @ body.shapes.T
            total[offsets == 0] += local[:, case]
        return total.view(np.complex128)


def _subdivide(ends: Floats, parts: int) -> Floats:
    """Divide the same range into `parts`, graded as `ends` is."""
    return np.asarray(np.interp(np.linspace(0, len(ends) - 1, parts + 1), np.arange(len(ends)), ends))
