"""A mesh of six-node triangles with named boundaries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from meshes.arrays import Floats, Indices, Points, cross
from meshes.brief import brief

#: The four three-node triangles that make up one of six nodes.
QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


@brief
@dataclass(frozen=True, eq=False)
class TriangleMesh:
    """Second-order triangles in the plane.

    points: (nodes, 2) coordinates in metres.
    triangles: (elements, 6) nodes: the corners anticlockwise, then the middles of sides 01, 12, 20.
    boundaries: for each name, (edges, 3) nodes: start, end and middle, with the material on the left.
    """

    points: Floats
    triangles: Indices
    boundaries: Mapping[str, Indices]

    def write(self, path: str | Path) -> None:
        """Write the mesh in the format of the path's suffix: `.msh`, `.vtu`, `.vtk` or `.inp`.

        Boundaries are physical groups in `.msh` and node sets in `.inp`. VTK has no named sets,
        so there each is a point field that is 1 on the boundary. A `.msh` has each boundary edge with three nodes
        and again with two, which is all that scikit-fem reads. The elements of an `.inp` are CPE6, in the set `body`.
        """
        import meshio

        path = Path(path)
        points = np.pad(self.points, ((0, 0), (0, 1)))
        nodes = {name: np.unique(edges) for name, edges in self.boundaries.items()}
        match path.suffix.lower():
            case ".msh":
                # scikit-fem finds the boundaries only if the corners come first.
                order = np.argsort(~np.isin(np.arange(len(points)), self.triangles[:, :3]), kind="stable")
                number = np.argsort(order)
                edges = number[np.vstack(list(self.boundaries.values()))]
                counts = [len(boundary) for boundary in self.boundaries.values()]
                tags = [np.ones(len(self.triangles), int), *[np.repeat(np.arange(len(counts)) + 2, counts)] * 2]
                names = {"body": [1, 2]} | {name: [tag, 1] for tag, name in enumerate(self.boundaries, 2)}
                mesh = meshio.Mesh(
                    points[order],
                    [("triangle6", number[self.triangles]), ("line3", edges), ("line", edges[:, :2])],
                    cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
                    field_data={name: np.array(group) for name, group in names.items()},
                )
                # Binary, because meshio 5.3.5 under NumPy 2 cannot read back its own ASCII data.
                mesh.write(path, file_format="gmsh22", binary=True)
            case ".vtu" | ".vtk":
                flags = {name: np.isin(np.arange(len(points)), on).astype(np.int32) for name, on in nodes.items()}
                meshio.Mesh(points, [("triangle6", self.triangles)], point_data=flags).write(
                    path, "vtu" if path.suffix.lower() == ".vtu" else "vtk42"
                )
            case ".inp":
                path.write_text("".join(_deck(self, nodes)))
            case _:
                raise ValueError(f"path: cannot write {path.name!r}; end it in .msh, .vtu, .vtk or .inp")


def _deck(mesh: TriangleMesh, sets: Mapping[str, Indices]) -> Iterator[str]:
    """CalculiX reads only 20 characters of a number, and meshio writes more."""
    yield "*NODE\n"
    yield from (f"{number}, {x:.12g}, {y:.12g}\n" for number, (x, y) in enumerate(mesh.points, 1))
    yield "*ELEMENT, TYPE=CPE6, ELSET=body\n"
    yield from (f"{number}, {', '.join(map(str, nodes))}\n" for number, nodes in enumerate(mesh.triangles + 1, 1))
    for name, nodes in sets.items():
        yield f"*NSET, NSET={name}\n"
        yield from (f"{node + 1}\n" for node in nodes)


def node_points(mesh: TriangleMesh) -> Points:
    return np.asarray(mesh.points[:, 0] + 1j * mesh.points[:, 1])


def jacobian_ratios(mesh: TriangleMesh) -> Floats:
    """Each element's least corner Jacobian over that of its straight triangle: negative if inside out."""
    nodes = node_points(mesh)[mesh.triangles]
    corner, middle = nodes[:, :3], nodes[:, 3:]
    to_next = 4 * middle - 3 * corner - np.roll(corner, -1, axis=1)
    to_previous = 4 * np.roll(middle, 1, axis=1) - 3 * corner - np.roll(corner, 1, axis=1)
    straight = np.abs(cross(corner[:, 1] - corner[:, 0], corner[:, 2] - corner[:, 0]))
    return np.asarray(cross(to_next, to_previous).min(axis=1) / straight)
