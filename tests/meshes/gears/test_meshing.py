from math import pi, radians

import meshio
import numpy as np
import pytest

from meshes import Gear, mesh_gear
from meshes.arrays import cross
from meshes.plane.triangle_mesh import jacobian_ratios, node_points
from meshes.system_libraries import import_gmsh

SMALL = Gear(12, 2e-3, bore=8e-3, shift=0.3)
NAMES = {"bore", "tip", "loaded_flank", "loaded_fillet", "back_flank", "back_fillet"}


@pytest.mark.parametrize("gear", [SMALL, Gear(8, 1.0, bore=2.0), Gear(20, 1.0, bore=17.0, pressure_angle=radians(25))])
@pytest.mark.parametrize("fineness", [0.25, 1])
def test_mesh_is_one_valid_ring(gear, fineness):
    mesh = mesh_gear(gear, fineness)
    sides, uses = np.unique(mesh.triangles[:, 3:], return_counts=True)
    assert len(np.unique(mesh.triangles[:, :3])) - len(sides) + len(mesh.triangles) == 0  # Euler's, with one hole
    assert set(sides[uses == 1]) == {node for edges in mesh.boundaries.values() for node in edges[:, 2]}
    assert jacobian_ratios(mesh).min() > 0


def test_curved_boundary_encloses_the_exact_area():
    profile = SMALL.profile
    side = np.concatenate(
        [profile.fillet(np.linspace(0, 1, 5000)), profile.flank(np.linspace(profile.form_roll, profile.tip_roll, 5000))]
    )
    tooth = cross(side[1:], side[:-1]).sum() + SMALL.tip_radius**2 * np.angle(side[-1])
    mesh = mesh_gear(SMALL)
    start, end, middle = node_points(mesh)[np.vstack(list(mesh.boundaries.values()))].T
    area = (cross(start, end) / 2 + 2 / 3 * cross(middle - start, end - start)).sum()
    assert area == pytest.approx(SMALL.teeth * tooth - pi * 4e-3**2, rel=1e-6)


def test_files_keep_the_named_boundaries(tmp_path):
    mesh = mesh_gear(SMALL, 0.4)
    for suffix in ("msh", "vtu", "inp"):
        mesh.write(tmp_path / f"gear.{suffix}")
    msh = meshio.read(tmp_path / "gear.msh", "gmsh")
    bore = msh.cells_dict["line3"][msh.cell_data_dict["gmsh:physical"]["line3"] == msh.field_data["bore"][0]]
    assert np.linalg.norm(msh.points[bore], axis=-1) == pytest.approx(4e-3)
    assert set(msh.field_data) == NAMES | {"body"}
    assert set(meshio.read(tmp_path / "gear.vtu").point_data) == NAMES
    assert set(meshio.read(tmp_path / "gear.inp").point_sets) == NAMES


def test_a_callers_gmsh_session_is_left_alone():
    alone = mesh_gear(SMALL, 0.5)
    gmsh = import_gmsh()
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("mine")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.model.geo.synchronize()
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.001)
        assert mesh_gear(SMALL, 0.5).points == pytest.approx(alone.points)
        assert gmsh.model.getCurrent() == "mine"
        assert gmsh.model.getEntities() == [(0, 1)]
        assert gmsh.option.getNumber("Mesh.RecombineAll") == 1
    finally:
        gmsh.finalize()
