"""Fill an outline with second-order triangles. This is the only code that talks to gmsh."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from meshes.arrays import Indices, Points, as_xy
from meshes.plane.triangle_mesh import TriangleMesh
from meshes.system_libraries import import_gmsh

OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 2,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.SecondOrderLinear": 1,
}
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, eq=False)
class Side:
    """A named stretch of outline: its corner and mid-side nodes in turn, with the material on the left."""

    name: str
    nodes: Points


def triangulate(loops: Sequence[Sequence[Side]], growth: float | None = None) -> TriangleMesh:
    """Mesh the area inside the first loop and outside the others.

    Inside, element sizes are interpolated between those of the outline or, with `growth`, rise at
    that rate with distance from it.
    """
    with _ONE_AT_A_TIME:
        return _elsewhere(loops, growth) if import_gmsh().isInitialized() else _triangulate(loops, growth)


def _triangulate(loops: Sequence[Sequence[Side]], growth: float | None) -> TriangleMesh:
    outlines = [np.concatenate([side.nodes[:-1] for side in loop]) for loop in loops]
    # gmsh's tolerances suit a model about one unit across, near the origin.
    centre = outlines[0].mean()
    scale = np.abs(outlines[0] - centre).max()
    with _session() as gmsh:
        polygons = [(outline[::2] - centre) / scale for outline in outlines]
        lines = _add_surface(gmsh.model.geo, polygons)
        if growth is not None:
            _grow_inwards(gmsh, polygons, growth)
        try:
            gmsh.model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing narrower
            raise RuntimeError(f"gmsh could not mesh the gear: {error}") from error
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        triangles = gmsh.model.mesh.getElementsByType(9)[1].reshape(-1, 6)
        edges = np.array([gmsh.model.mesh.getElementsByType(8, line)[1] for line in lines])
    if len(triangles) == 0:
        raise RuntimeError("gmsh could not mesh the gear: it made no elements")

    index = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    index[tags] = np.arange(len(tags))
    triangles, edges = index[triangles], index[edges]
    points = centre + scale * (coordinates[0::3] + 1j * coordinates[1::3])
    points[edges[:, [0, 2]].ravel()] = np.concatenate(outlines)  # bends the straight sides onto the curves
    return TriangleMesh(as_xy(points), triangles, _by_name([side for loop in loops for side in loop], edges))


def _add_surface(geo: Any, polygons: Sequence[Points]) -> list[int]:
    """Add the surface that the polygons bound, with one element on each side; return the sides' tags."""
    lines, loops = [], []
    for polygon in polygons:
        corners = [geo.addPoint(point.real, point.imag, 0) for point in polygon]
        sides = [geo.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        loops.append(geo.addCurveLoop(sides))
        lines += sides
    for line in lines:
        geo.mesh.setTransfiniteCurve(line, 2)
    geo.addPlaneSurface(loops)
    geo.synchronize()
    return lines


def _grow_inwards(gmsh: Any, polygons: Sequence[Points], growth: float) -> None:
    """One size field for each class of sides of about one length. Corner n has the tag n + 1."""
    classes = np.round(np.log2(np.concatenate([np.abs(np.roll(each, -1) - each) for each in polygons])) * 2)
    field, sizes = gmsh.model.mesh.field, []
    for each in np.unique(classes):
        distance, size = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", np.flatnonzero(classes == each) + 1)
        least = 2 ** (each / 2)
        ramp = {"InField": distance, "DistMin": 0, "DistMax": 2, "SizeMin": least, "SizeMax": least + 2 * growth}
        for name, value in ramp.items():
            field.setNumber(size, name, value)
        sizes.append(size)
    smallest = field.add("Min")
    field.setNumbers(smallest, "FieldsList", sizes)
    field.setAsBackgroundMesh(smallest)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)


def _by_name(sides: Sequence[Side], edges: Indices) -> dict[str, Indices]:
    names = np.repeat([side.name for side in sides], [len(side.nodes) // 2 for side in sides])
    return {side.name: edges[names == side.name] for side in sides}


@contextmanager
def _session() -> Iterator[Any]:
    gmsh = import_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        yield gmsh
    finally:
        gmsh.finalize()


def _elsewhere(loops: Sequence[Sequence[Side]], growth: float | None) -> TriangleMesh:
    """In another process. gmsh has one global state, so a caller's session and ours would change each other."""
    script = f"import {__name__} as own, pickle, sys; own._serve(*pickle.load(sys.stdin.buffer))"
    done = subprocess.run(
        [sys.executable, "-P", "-c", script],
        input=pickle.dumps((loops, growth)),
        capture_output=True,
        check=False,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    if done.returncode:
        raise RuntimeError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "gmsh crashed")
    mesh: TriangleMesh = pickle.loads(done.stdout)
    return mesh


def _serve(loops: Sequence[Sequence[Side]], growth: float | None) -> None:
    pickle.dump(_triangulate(loops, growth), sys.stdout.buffer)
