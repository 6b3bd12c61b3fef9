"""A screwed solid: its section turns about z by `twist` along each metre.

Displacements v are taken in the frame that turns with it. Their gradient there is G0 v + G1 dv/dz, with the same G0
and G1 at every z, so the stiffness is a sum of Kronecker products of matrices of the section and of the face.
"""

import numpy as np
from skfem import Basis, ElementTriP2

from fem.material import Material
from fem.plane.elasticity import PlaneSolid, skfem_mesh
from fem.solid.polynomials import FacePolynomials
from meshes import TriangleMesh
from meshes.arrays import Floats, Indices

#: Gives the cross product of the z axis with a vector.
TURN = np.array([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 0.0]])


class ScrewedStiffness:
    """A block for each two nodes that share an element. A node's freedoms are x, y and z of each polynomial in turn."""

    def __init__(self, mesh: TriangleMesh, material: Material, twist: float, face: FacePolynomials) -> None:
        nodes = len(mesh.points)
        keys, place = np.unique(nodes * mesh.triangles[:, :, None] + mesh.triangles[:, None, :], return_inverse=True)
        #: The two nodes of each block, in rising order of the first.
        self.rows, self.columns = np.divmod(keys, nodes)
        self._section = np.zeros((len(keys), 3, 3, 4))
        np.add.at(self._section, place.ravel(), _element_matrices(mesh, material, twist).reshape(-1, 3, 3, 4))
        slope = face.derivative
        self._face = np.array([np.eye(face.count), slope, slope.T, slope.T @ slope])

    def blocks(self, chosen: Indices, count: int) -> Floats:
        """For the first `count` polynomials."""
        products = np.tensordot(self._section[chosen], self._face[:, :count, :count], 1)
        return products.transpose(0, 3, 1, 4, 2).reshape(len(chosen), 3 * count, 3 * count)


def stress_of(strain: Floats, material: Material) -> Floats:
    """Of tensors in the last two axes."""
    lam, mu = PlaneSolid(material, "strain").lame
    return np.asarray(2 * mu * strain + lam * np.einsum("...ii", strain)[..., None, None] * np.eye(3))


def _element_matrices(mesh: TriangleMesh, material: Material, twist: float) -> Floats:
    """By element, node, node, axis, axis, and which of the two factors are slopes along z."""
    basis = Basis(skfem_mesh(mesh), ElementTriP2(), intorder=4)
    x, y = np.asarray(basis.global_coordinates())
    value = np.array([np.asarray(shape[0]) for shape in basis.basis])  # node, element, point
    along_x, along_y = np.array([shape[0].grad for shape in basis.basis]).swapaxes(0, 1)
    of_value = np.array([along_x, along_y, twist * (y * along_x - x * along_y)])
    gradient = np.zeros((len(mesh.triangles), 6, 3, 2, value.shape[-1], 3, 3))
    gradient[:, :, :, 0] = np.einsum("ca,dnep->enapcd", np.eye(3), of_value)
    gradient[:, :, :, 0, :, :, 2] += np.einsum("ca,nep->enapc", twist * TURN, value)
    gradient[:, :, :, 1, :, :, 2] = np.einsum("ca,nep->enapc", np.eye(3), value)
    strain = (gradient + gradient.swapaxes(-1, -2)) / 2
    stress = stress_of(strain, material) * basis.dx[:, None, None, None, :, None, None]
    energy = strain.reshape(len(strain), 36, -1) @ stress.reshape(len(strain), 36, -1).swapaxes(1, 2)
    return np.asarray(energy.reshape(-1, 6, 3, 2, 6, 3, 2).transpose(0, 1, 4, 2, 5, 3, 6))
