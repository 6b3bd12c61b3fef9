"""A solid gear on its rigid bore, reduced to what a load on its flank does.

As in the plane, a flank's response is a half-plane's singular one plus a smooth remainder, which the finite elements
supply. Their loads are splines up the flank times polynomials along the face. A load is a force along the transverse
line of action, with the axial force that the helix adds to it; friction is a force along the profile.

The model is always of the right hand, and its z runs from the middle of its own face.
"""

from functools import cached_property, lru_cache
from math import cos, pi
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fem.gears.flank import Flank
from fem.gears.solid.root import SolidRoot
from fem.material import Material
from fem.plane import half_plane
from fem.plane.cyclic import ring_motion
from fem.plane.elasticity import PlaneSolid, gradient_matrices
from fem.solid.dissection import Condensation
from fem.solid.elasticity import ScrewedStiffness
from fem.solid.polynomials import FacePolynomials
from meshes import Gear
from meshes.arrays import Floats, Indices
from meshes.gears.gear_mesh import cut_nodes, mesh_solid_sector
from meshes.plane.triangle_mesh import node_points

ELEMENTS_PER_SPAN = 2
MOST_POLYNOMIALS = 24  # at fineness 1
#: In modules. Waves of load too short for the polynomials meet a half-plane that is held at about this depth.
HELD_DEPTH = 1.6
_SHAPE = ("teeth", "module", "bore", "rim_diameter", "pressure_angle", "shift", "tip_diameter", "rack", "helix_angle")


class SolidWheel:
    """Its matrices have a column for each load: normal and then any `sliding`, by spline and by polynomial.

    flattening: the singular part of a flank's motion is this times the line load, times ln(depth / distance).
    """

    def __init__(self, gear: Gear, width: float, material: Material, fineness: float, sliding: bool) -> None:
        self._arguments = gear, width, material, fineness, sliding
        self.gear, self.material, self.mesh = gear, material, mesh_solid_sector(gear, width, fineness)
        self.flank, self._counts = Flank(gear, self.mesh, ELEMENTS_PER_SPAN), self._polynomials(width, fineness)
        self.face = FacePolynomials(width, int(self._counts.max()))
        self.flattening = half_plane.direct_compliance(PlaneSolid(material, "strain")) / cos(gear.base_helix_angle)

        behind, ahead = cut_nodes(self.mesh)
        self._counts[ahead] = self._counts[behind]
        kept = np.array([node for node in (*behind, *ahead) if self._counts[node]])
        stiffness = ScrewedStiffness(self.mesh, material, gear.twist, self.face)
        self._sector = sector = Condensation(stiffness, self.mesh, self._counts, kept)
        self._inner = inner = sector.size - len(sector.condensed)
        # The cut ahead is the next sector's cut behind, whose freedoms are in that one's frame.
        pitch, cut = 2 * pi / gear.profile.teeth, len(sector.condensed) // 2
        turn = [[np.cos(pitch), -np.sin(pitch), 0], [np.sin(pitch), np.cos(pitch), 0], [0, 0, 1]]
        self._to_sector = np.eye(2 * cut)
        self._to_sector[cut:, cut:] = np.kron(np.eye(cut // 3), turn)

        self._reduced = sector.reduce(self._loads(sliding))
        cut_loads = self._to_sector.T @ self._reduced[inner:-1]
        motion = ring_motion(gear.teeth, self._to_sector.T @ sector.condensed @ self._to_sector, cut_loads)
        self._cut_motion = np.concatenate([motion, np.roll(motion, -1, axis=0)], axis=1)
        normal = len(self.flank.duals.T) * self.face.count
        #: The smooth part of the normal motion of each tooth's flank, under the loads on tooth 0.
        self.compliances: Floats = cut_loads[:, :normal].T @ self._cut_motion
        self.compliances[0] += self._reduced[:inner, :normal].T @ self._reduced[:inner]
        logarithm = half_plane.mean_logarithm(self.flank.cell_ends) - np.log(HELD_DEPTH * gear.module)
        singular = -self.flattening * self.flank.duals.T @ logarithm @ self.flank.duals
        self.compliances[0, :, :normal] -= np.kron(singular, np.eye(self.face.count))

    def __reduce__(self) -> tuple[Any, ...]:
        """Its factors are large, and take little time to make again."""
        return solid_wheel, self._arguments

    def expand(self, arcs: Floats, polynomials: Floats) -> Floats:
        """Unit loads as rows of coefficients, from their places up the flank and the polynomials' values at their z."""
        splines = self.flank.splines(arcs.clip(*self.flank.ends[[0, -1]]))
        return np.asarray(splines[:, :, None] * polynomials[:, None, :]).reshape(len(arcs), -1)

    @cached_property
    def root(self) -> SolidRoot:
        return SolidRoot(self.gear, self.mesh, self.face, self.material)

    @cached_property
    def gradients(self) -> tuple[csr_array, csr_array]:
        return gradient_matrices(self.mesh)

    def root_strain(self, teeth: Indices, loads: dict[int, Floats]) -> Floats:
        """The coefficients of `root`'s strains in each of `teeth`, under the `loads` on some."""
        cuts, own = self._spread(teeth, loads)
        return np.tensordot(np.hstack([cuts, own]).astype(np.float32), self._root_influence, 1).astype(float)

    def displacements(self, teeth: Indices, loads: dict[int, Floats]) -> Floats:
        """By tooth, node, polynomial and axis."""
        cuts, own = self._spread(teeth, loads)
        return self._displacements(self._reduced @ own.T, cuts.T, np.arange(len(self.mesh.points)))

    def _spread(self, teeth: Indices, loads: dict[int, Floats]) -> tuple[Floats, Floats]:
        """For each of `teeth`, the motion of its cuts and its own load."""
        cuts, own = np.zeros((len(teeth), len(self._to_sector))), np.zeros((len(teeth), self._reduced.shape[1]))
        # Cut off sharply, the series of a slanting line of load rings at the ends of the face, and strains them.
        taper = np.exp(-3 * (np.arange(self.face.count) / self.face.count) ** 6)
        for loaded, load in loads.items():
            steps, load = (teeth - loaded) % self.gear.teeth, (load.reshape(-1, len(taper)) * taper).ravel()
            cuts += [self._cut_motion[step] @ load for step in steps]
            own[steps == 0] += load
        return cuts, own

    @cached_property
    def _root_influence(self) -> np.ndarray:
        cuts, loads = len(self._to_sector), self._reduced.shape[1]
        reduced = np.zeros((len(self._reduced), cuts + loads))
        reduced[:, cuts:] = self._reduced
        motion = self._displacements(reduced, np.eye(cuts, cuts + loads), self.root.nodes)
        return self.root.strains(motion).astype(np.float32)  # each use reads all of it from memory

    def _displacements(self, reduced: Floats, cuts: Floats, nodes: Indices) -> Floats:
        freedoms = self._sector.freedoms(nodes, self.face.count)
        reduced[self._inner : -1] = self._to_sector @ cuts
        return np.moveaxis(self._sector.expand(reduced, freedoms.ravel())[freedoms], -1, 0)

    def _polynomials(self, width: float, fineness: float) -> Indices:
        """How many each node has: all in the tooth, and fewer with depth, where short waves have died away."""
        gear, radii = self.gear, np.abs(node_points(self.mesh))
        depth = np.maximum(gear.profile.sense * (gear.root_radius - radii) - 0.3 * gear.module, 0)
        fewest, slender = 3 + abs(gear.twist) * width, width / (gear.module + 2 * depth)
        counts = fineness**0.5 * np.minimum(fewest + np.minimum(0.6 * slender, 1.9 * slender**0.5), MOST_POLYNOMIALS)
        counts[self.mesh.boundaries["bore"]] = 0
        return np.asarray(np.ceil(counts), np.intp)

    def _loads(self, sliding: bool) -> Floats:
        """With a last row of zeros."""
        profile, flank, count = self.gear.profile, self.flank, self.face.count
        normals = profile.normal(profile.roll_of_arc(flank.centres))
        axial = np.full(len(normals), self.gear.twist * profile.base_radius)
        directions = [(-normals.real, -normals.imag, axial), (normals.imag, -normals.real, 0 * axial)][: 1 + sliding]
        nodes = np.unique(self.mesh.boundaries["loaded_flank"])
        nodal = np.einsum("cn,dac,cs->nads", flank.at(flank.centres)[:, nodes].toarray(), directions, flank.duals)
        loads = np.zeros((self._sector.size + 1, nodal[0, 0].size * count))
        by_polynomial = np.einsum("nads,pq->npadsq", nodal, np.eye(count))
        loads[self._sector.freedoms(nodes, count)] = by_polynomial.reshape(len(nodes), count, 3, -1)
        return loads


def solid_wheel(gear: Gear, width: float, material: Material, fineness: float, sliding: bool) -> SolidWheel:
    """Modifications and errors change the gaps but not the compliance, so gears that differ only in them share one."""
    return _shared(tuple(getattr(gear, name) for name in _SHAPE), width, material, fineness, sliding)


@lru_cache(maxsize=6)
def _shared(shape: tuple[Any, ...], width: float, material: Material, fineness: float, sliding: bool) -> SolidWheel:
    return SolidWheel(Gear(**dict(zip(_SHAPE, shape, strict=True)), hand="right"), width, material, fineness, sliding)
