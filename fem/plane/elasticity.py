"""Plane strain and plane stress on six-node triangles, per metre of thickness.

Node n has the degrees of freedom 2n and 2n + 1, so a real displacement vector viewed as complex
is the displacement of each node.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.sparse import coo_array, csr_array
from skfem import Basis, BilinearForm, ElementTriP2, MeshTri2

from fem.material import Material
from meshes import TriangleMesh
from meshes.arrays import Floats, Indices

Plane = Literal["strain", "stress"]


@dataclass(frozen=True)
class PlaneSolid:
    """A material in plane strain or plane stress."""

    material: Material
    plane: Plane

    def __post_init__(self) -> None:
        if self.plane not in ("strain", "stress"):
            raise ValueError(f"plane: write 'strain' or 'stress', not {self.plane!r}")

    @property
    def modulus(self) -> float:
        """Stress over strain along a free edge."""
        return self.material.youngs_modulus / (1 - self._constraint * self.material.poisson_ratio)

    @property
    def poisson_ratio(self) -> float:
        """The ratio with which the plane-stress formulas hold."""
        return self.material.poisson_ratio / (1 - self._constraint)

    @property
    def lame(self) -> tuple[float, float]:
        ratio = self.poisson_ratio
        return self.modulus * ratio / (1 - ratio**2), self.material.shear_modulus

    def stress(self, strain: Floats) -> Floats:
        """Of strains whose last axis is xx, yy and the tensor shear xy."""
        lam, mu = self.lame
        return np.asarray(2 * mu * strain + lam * (strain[..., :1] + strain[..., 1:2]) * [1, 1, 0])

    def von_mises(self, strain: Floats) -> Floats:
        xx, yy, xy = np.moveaxis(self.stress(strain), -1, 0)
        zz = self._constraint * (xx + yy)
        return np.asarray(np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2))

    @property
    def _constraint(self) -> float:
        """Out-of-plane stress over the sum of the in-plane ones."""
        return self.material.poisson_ratio if self.plane == "strain" else 0.0


def dofs(nodes: Indices) -> Indices:
    return (2 * nodes[:, None] + np.arange(2)).ravel()


def stiffness_matrix(mesh: TriangleMesh, solid: PlaneSolid) -> csr_array:
    """The form λ div u div v + 2 μ ε(u) : ε(v).

    It is built from three scalar forms, which assembles ten times faster than the vector one.
    """
    basis = Basis(skfem_mesh(mesh), ElementTriP2(), intorder=4)
    node = np.empty(basis.N, dtype=np.intp)
    node[basis.element_dofs] = mesh.triangles.T

    def gradients(i: int, j: int) -> Any:
        return BilinearForm(lambda u, v, _: v.grad[i] * u.grad[j]).assemble(basis)

    lam, mu = solid.lame
    xx, yy, xy = gradients(0, 0), gradients(1, 1), gradients(0, 1)
    coupling = lam * xy + mu * xy.T
    blocks = [(lam + 2 * mu) * xx + mu * yy, coupling, coupling.T, (lam + 2 * mu) * yy + mu * xx]
    parts = [coo_array(block) for block in blocks]
    rows = np.concatenate([2 * node[part.row] + index // 2 for index, part in enumerate(parts)])
    columns = np.concatenate([2 * node[part.col] + index % 2 for index, part in enumerate(parts)])
    return csr_array((np.concatenate([part.data for part in parts]), (rows, columns)))


def gradient_matrices(mesh: TriangleMesh) -> tuple[csr_array, csr_array]:
    """The x and y derivatives at the nodes, averaged over the elements that meet there."""
    element = ElementTriP2()
    basis = Basis(skfem_mesh(mesh), element, quadrature=(element.doflocs.T, np.ones(6)))
    gradient = np.array([shape[0].grad for shape in basis.basis])  # shape function, axis, element, node
    rows, columns = np.broadcast_arrays(mesh.triangles[None], mesh.triangles.T[:, :, None])
    weight = 1 / np.bincount(mesh.triangles.ravel())[rows]
    dx, dy = (csr_array(((weight * gradient[:, axis]).ravel(), (rows.ravel(), columns.ravel()))) for axis in (0, 1))
    return dx, dy


def skfem_mesh(mesh: TriangleMesh) -> MeshTri2:
    return MeshTri2(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.triangles.T))
