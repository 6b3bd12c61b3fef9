"""Where root strain is sampled, and how peaks and gauge readings follow from the samples."""

import numpy as np
from scipy.sparse import csr_array, vstack

from fem.gears.gauge import Gauge, grid_span
from fem.plane import edges
from meshes import Gear, TriangleMesh
from meshes.arrays import Floats, Indices, Points
from meshes.plane.triangle_mesh import node_points


class RootSurface:
    """Both sides of a tooth, each sampled from mid-gap up the fillet and along the flank."""

    def __init__(self, gear: Gear, mesh: TriangleMesh) -> None:
        self.gear = gear
        self._samples, self._arcs, self._columns, self._fillet = {}, {}, {}, {}
        first = 0
        for side, (_, samples, arcs) in _sampled_sides(mesh).items():
            self._samples[side], self._arcs[side], self._columns[side] = samples, arcs, slice(first, first + len(arcs))
            self._fillet[side], first = 2 * len(mesh.boundaries[f"{side}_fillet"]), first + len(arcs)

    def strain_matrix(self, mesh: TriangleMesh) -> csr_array:
        """Strain at these samples from the nodal displacements of a mesh of the tooth, which may be another."""
        blocks = []
        for side, (matrix, _, arcs) in _sampled_sides(mesh).items():
            blocks.append(csr_array(_interpolation(self._arcs[side], arcs)) @ matrix)
        return vstack(blocks).tocsr()

    def fillet(self, strains: Floats, side: str) -> tuple[Points, Floats]:
        """The samples on one fillet, and those columns of `strains`."""
        count = self._fillet[side]
        return self._samples[side][:count], strains[..., self._columns[side]][..., :count]

    def peaks(self, strains: Floats) -> tuple[Floats, Floats]:
        """The largest strain in the loaded fillet and the most negative in the back one."""
        return self.fillet(strains, "loaded")[1].max(axis=-1), self.fillet(strains, "back")[1].min(axis=-1)

    def reading(self, strains: Floats, gauge: Gauge) -> Floats:
        """The mean of the strain over the gauge's grid."""
        return np.asarray(strains[..., self._columns[gauge.side]] @ self.weights(gauge))

    def weights(self, gauge: Gauge) -> Floats:
        """Of the samples on its side, in that mean."""
        start, end = grid_span(gauge, self.gear)
        places = start + (end - start) * (np.arange(50) + 0.5) / 50
        return np.asarray(_interpolation(places, self._arcs[gauge.side]).mean(axis=0))


def side_chains(mesh: TriangleMesh) -> dict[str, Indices]:
    """The edges of each side, from mid-gap to the tip."""
    sides = mesh.boundaries
    return {
        "loaded": edges.reverse(np.vstack([sides["loaded_flank"], sides["loaded_fillet"]])),
        "back": np.vstack([sides["back_fillet"], sides["back_flank"]]),
    }


def _sampled_sides(mesh: TriangleMesh) -> dict[str, tuple[csr_array, Points, Floats]]:
    """For each side: the strain matrix, its sample points, and their distances from mid-gap along the surface."""
    points, sampled = node_points(mesh), {}
    for side, chain in side_chains(mesh).items():
        matrix, samples = edges.surface_strain_matrix(points, chain)
        sampled[side] = matrix, samples, np.cumsum(np.abs(np.diff(samples, prepend=points[chain[0, 0]])))
    return sampled


def _interpolation(places: Floats, known: Floats) -> Floats:
    return np.transpose([np.interp(places, known, unit) for unit in np.eye(len(known))])
