"""Where root strain is sampled, and how peaks and gauge readings follow from the samples."""

import numpy as np
from scipy.sparse import csr_array, vstack

from fem.gears.gauge import Gauge, grid_span
from fem.plane import edges
from meshes import Gear, TriangleMesh
from meshes.arrays import Floats, Points
from meshes.triangle_mesh import node_points


class RootSurface:
    """Both sides of a tooth, each sampled from mid-gap up the fillet and along the flank."""

    def __init__(self, gear: Gear, mesh: TriangleMesh) -> None:
        self.gear = gear
        points, sides = node_points(mesh), mesh.boundaries
        chains = {
            "loaded": edges.reverse(np.vstack([sides["loaded_flank"], sides["loaded_fillet"]])),
            "back": np.vstack([sides["back_fillet"], sides["back_flank"]]),
        }
        matrices: list[csr_array] = []
        self._columns, self._fillet, self._arcs, self._samples = {}, {}, {}, {}
        for side, chain in chains.items():
            matrix, samples = edges.surface_strain_matrix(points, chain)
            first = sum(other.shape[0] for other in matrices)
            matrices.append(matrix)
            self._columns[side] = slice(first, first + len(samples))
            self._fillet[side] = 2 * len(sides[f"{side}_fillet"])
            self._arcs[side] = np.cumsum(np.abs(np.diff(samples, prepend=points[chain[0, 0]])))
            self._samples[side] = samples
        self.strain_matrix = vstack(matrices)

    def fillet(self, strains: Floats, side: str) -> tuple[Points, Floats]:
        """The samples on one fillet, and those columns of `strains`."""
        count = self._fillet[side]
        return self._samples[side][:count], strains[..., self._columns[side]][..., :count]

    def peaks(self, strains: Floats) -> tuple[Floats, Floats]:
        """The largest strain in the loaded fillet and the most negative in the back one."""
        return self.fillet(strains, "loaded")[1].max(axis=-1), self.fillet(strains, "back")[1].min(axis=-1)

    def reading(self, strains: Floats, gauge: Gauge) -> Floats:
        """The mean of the strain over the gauge's grid."""
        start, end = grid_span(gauge, self.gear)
        places = start + (end - start) * (np.arange(50) + 0.5) / 50
        arcs = self._arcs[gauge.side]
        weights = [np.interp(places, arcs, sample).mean() for sample in np.eye(len(arcs))]
        return np.asarray(strains[..., self._columns[gauge.side]] @ weights)
