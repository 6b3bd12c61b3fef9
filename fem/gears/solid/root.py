"""Strain in the surface of a solid tooth's fillets, from the displacements of that surface alone."""

import numpy as np

from fem.gears.gauge import Gauge
from fem.gears.root import RootSurface, side_chains
from fem.material import Material
from fem.plane import edges
from fem.solid.elasticity import TURN
from fem.solid.polynomials import FacePolynomials
from meshes import Gear, TriangleMesh
from meshes.arrays import Floats
from meshes.checks import mm

FLANK_ELEMENTS = 2  # beyond the fillet, for a gauge that overhangs it
#: Where a line of contact runs out of an end face it strains the surface beside it, without bound as one nears it.
#: That is no bending of the root, so peaks leave out the fillet within these many modules of both.
BESIDE_CONTACT, BESIDE_END = 0.7, 1.5
LEVELS = 6  # places along the face for each polynomial, among which a peak is looked for


class SolidRoot:
    """Samples up both sides of a tooth. Their strains are across the tooth's trace, along it, and the tensor shear.

    `z` are the places at which `principal` gives them.
    """

    def __init__(self, gear: Gear, mesh: TriangleMesh, face: FacePolynomials, material: Material) -> None:
        self._twist, self._face, self._material, self._plane = gear.twist, face, material, RootSurface(gear, mesh)
        lengths = {side: len(mesh.boundaries[f"{side}_fillet"]) for side in ("loaded", "back")}
        chains = [chain[: lengths[side] + FLANK_ELEMENTS] for side, chain in side_chains(mesh).items()]
        self._sides = {"loaded": slice(0, 2 * len(chains[0])), "back": slice(2 * len(chains[0]), None)}
        self._fillets = {side: own.start + np.arange(2 * lengths[side]) for side, own in self._sides.items()}
        self.nodes, numbers = np.unique(np.vstack(chains), return_inverse=True)
        of_edges = np.eye(len(self.nodes))[numbers.reshape(-1, 3)]
        self._values, self._slopes = (
            (weights @ of_edges).reshape(-1, len(self.nodes))
            for weights in (edges.shape_functions(edges.GAUSS_POINTS), edges.GAUSS_SLOPES)
        )
        self._points = np.pad(mesh.points[self.nodes], ((0, 0), (0, 1)))
        self.z = face.width * np.linspace(-0.5, 0.5, 2 * (LEVELS * face.count // 2) + 1)
        self._at_z, self._module = face(self.z).T, gear.module
        foot = gear.profile.fillet(np.array(1.0))
        self._below_flank = np.abs((self._values @ self._points @ [1, 1j, 0])[self._fillets["loaded"]] - foot)

    def strains(self, displacements: Floats) -> Floats:
        """By case, component, sample and polynomial, from the displacements of `nodes` by case, polynomial and axis."""
        trace = self._twist * self._values @ self._points @ TURN.T + [0, 0, 1]
        speed = np.linalg.norm(trace, axis=1, keepdims=True)
        along, tangent = trace / speed, self._slopes @ self._points
        skew = (tangent * along).sum(axis=1, keepdims=True)
        length = np.linalg.norm(tangent - skew * along, axis=1, keepdims=True)
        across = (tangent - skew * along) / length

        def part(weights: Floats, directions: Floats) -> Floats:
            return np.tensordot(displacements, weights[:, :, None] * directions[:, None], ((1, 3), (1, 2)))

        def slopes(direction: Floats) -> tuple[Floats, Floats]:
            """Of the displacement in that direction, across and along the trace."""
            on_trace = self._face.derivative @ part(self._values / speed, direction)
            on_trace += self._twist * part(self._values / speed, direction @ TURN)
            return (part(self._slopes, direction) - skew.T * on_trace) / length.T, on_trace

        (direct, shear), (other_shear, lengthwise) = slopes(across), slopes(along)
        return np.ascontiguousarray(np.stack([direct, lengthwise, (shear + other_shear) / 2], axis=1).swapaxes(2, 3))

    def principal(self, strains: Floats, side: str) -> tuple[Floats, Floats]:
        """The greater and the lesser strain in a fillet, by case, sample and `z`."""
        across, along, shear = (strains[:, :, self._fillets[side]] @ self._at_z).swapaxes(0, 1)
        mean, radius = (across + along) / 2, np.sqrt((across - along) ** 2 / 4 + shear**2)
        return mean + radius, mean - radius

    def clear_of(self, z: Floats, heights: Floats) -> np.ndarray:
        """By sample of the loaded fillet and `z`: whether it is clear of contacts at these `heights` up the flank."""
        clear, inner = np.ones((len(self._below_flank), len(self.z)), bool), self.z[-1] - BESIDE_END * self._module
        for end in (-1, 1):
            lowest = heights[end * z > inner].min(initial=np.inf)
            clear[np.ix_(self._below_flank + lowest < BESIDE_CONTACT * self._module, end * self.z > inner)] = False
        clear[:2] = True
        return clear

    def stress(self, greater: Floats, lesser: Floats) -> Floats:
        """The greater principal one, on a free surface."""
        ratio = self._material.poisson_ratio
        return self._material.youngs_modulus / (1 - ratio**2) * (greater + ratio * lesser)

    def reading(self, strains: Floats, gauge: Gauge, z: float) -> Floats:
        if abs(z) > self._face.width / 2 * (1 + 1e-9):
            raise ValueError(f"z: {mm(gauge.z)} is beyond the end of the face")
        own = strains[:, 0, self._sides[gauge.side]] @ self._face(np.array([z]))[0]
        weights = self._plane.weights(gauge)[: own.shape[1]]
        return np.asarray(own @ weights / weights.sum())
