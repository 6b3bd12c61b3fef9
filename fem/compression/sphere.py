"""An axisymmetric finite-element sphere between rigid plates without friction. Its strains are small."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem.compression.hertz import hertz_approach
from fem.material import Material
from fem.plane.elasticity import PlaneSolid, skfem_mesh
from fem.plane.unilateral import close_gaps
from meshes.arrays import Floats
from meshes.checks import require_positive
from meshes.plane.sphere_mesh import mesh_sphere


def press_sphere(diameter: float, material: Material, forces: ArrayLike) -> Floats:
    """The approach of the plates under each force. The mesh suits forces down to a hundredth of the greatest."""
    from scipy.sparse.linalg import splu
    from skfem import Basis, BilinearForm, ElementTriP2, ElementVector

    # It is solved for a unit radius and modulus.
    loads = np.atleast_1d(np.asarray(forces, float)) / (material.youngs_modulus * diameter**2 / 4)
    require_positive(diameter=diameter, forces=loads.min())
    contact = float(np.sqrt(hertz_approach(loads.max(), 1.0, material.poisson_ratio, [(1, 1)])))
    if not 1e-3 < contact < 0.6:
        raise ValueError("forces: the greatest must flatten a circle of 0.001 to 0.6 of the sphere's diameter")
    mesh = mesh_sphere(1.25 * contact)
    basis = Basis(skfem_mesh(mesh), ElementVector(ElementTriP2()), intorder=4)
    dofs = np.empty((len(mesh.points), 2), np.intp)
    dofs[mesh.triangles] = basis.element_dofs.T.reshape(-1, 6, 2)
    lam, mu = PlaneSolid(Material(1.0, material.poisson_ratio), "strain").lame

    def energy(u: Any, v: Any, w: Any) -> Any:
        own, other = (
            np.array([f.grad[0, 0], f.grad[1, 1], f[0] / w.x[0], (f.grad[0, 1] + f.grad[1, 0]) / np.sqrt(2)])
            for f in (u, v)
        )
        return (
            2
            * np.pi
            * w.x[0]
            * (lam * own[:3].sum(axis=0) * other[:3].sum(axis=0) + 2 * mu * (own * other).sum(axis=0))
        )

    held = np.append(dofs[mesh.boundaries["axis"], 0], dofs[mesh.boundaries["equator"], 1])
    free, nodes = np.setdiff1d(np.arange(basis.N), held), np.unique(mesh.boundaries["contact"])
    pushes = (free[:, None] == dofs[nodes, 1]).astype(float)
    compliance = pushes.T @ splu(BilinearForm(energy).assemble(basis)[free][:, free].tocsc()).solve(pushes)
    gaps, ones = 1 - mesh.points[nodes, 1], np.ones(len(nodes))
    return np.array([diameter * close_gaps(compliance, gaps, ones, ones, load, ones > 0).approach for load in loads])
