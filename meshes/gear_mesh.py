"""Graded meshes of one tooth's sector, and of a whole gear made of copies of it."""

from collections.abc import Callable
from math import pi

import numpy as np

from meshes.arrays import Floats, Points, as_xy
from meshes.checks import require_between
from meshes.gear import Gear
from meshes.grading import Curve, Spot, place_nodes
from meshes.profile import Profile
from meshes.triangle_mesh import TriangleMesh, jacobian_ratios, node_points
from meshes.triangulation import Side, triangulate

# Element sizes at fineness 1, in modules.
FLANK_SIZE = 0.07
FILLET_SIZE = 0.09
BACK_SIZE = 0.3
CORNER_SIZE = 0.006
# The angle that one element may turn through, in radians, and the growth of size with distance.
TURN = 0.13
GROWTH = 0.3


def mesh_gear(gear: Gear, fineness: float = 1.0) -> TriangleMesh:
    """Mesh a whole gear about the origin, with tooth 0 along +x. Element sizes scale as 1 / `fineness`.

    The boundaries are `bore`, `tip`, `loaded_flank`, `loaded_fillet`, `back_flank` and `back_fillet`.
    The loaded side of a tooth is its anticlockwise one.
    """
    sector = mesh_sector(gear, fineness)
    points = node_points(sector)
    behind, ahead = cut_nodes(sector)
    own = np.setdiff1d(np.arange(len(points)), ahead)
    # A node on the cut ahead belongs to the next sector.
    number = np.empty(len(points), dtype=np.intp)
    number[own] = np.arange(len(own))
    number[ahead] = number[behind] + len(own)
    teeth = np.arange(gear.teeth)
    numbers = (number + len(own) * teeth[:, None]) % (len(own) * gear.teeth)
    return TriangleMesh(
        as_xy(np.outer(np.exp(2j * pi * teeth / gear.teeth), points[own]).ravel()),
        numbers[:, sector.triangles].reshape(-1, 6),
        {
            name: numbers[:, edges].reshape(-1, 3)
            for name, edges in sector.boundaries.items()
            if not name.startswith("cut")
        },
    )


def mesh_sector(gear: Gear, fineness: float) -> TriangleMesh:
    """Mesh tooth 0 and the wedge under it, between radial cuts whose nodes match."""
    require_fineness(fineness)
    return valid_mesh(lambda refinement: triangulate([_sector_outline(gear, fineness * refinement)]))


def require_fineness(fineness: float) -> None:
    require_between("fineness", fineness, 0.25, 8)


def cut_nodes(sector: TriangleMesh) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of a sector's clockwise and anticlockwise cuts, both from the bore outwards."""
    radius = np.abs(node_points(sector))
    behind, ahead = (np.unique(sector.boundaries[name]) for name in ("cut_behind", "cut_ahead"))
    return behind[np.argsort(radius[behind])], ahead[np.argsort(radius[ahead])]


def valid_mesh(make: Callable[[float], TriangleMesh]) -> TriangleMesh:
    """Refine until no curved element is close to turning inside out."""
    for refinement in (1.0, 1.3, 1.7, 2.5):
        mesh = make(refinement)
        if jacobian_ratios(mesh).min() > 0.2:
            return mesh
    raise RuntimeError("the mesh has inverted elements even after refinement; raise the fineness")


def tooth_curves(gear: Gear, flank_size: float, fillet_size: float, back_size: float, turn: float) -> list[Curve]:
    """The outline of tooth 0, anticlockwise from mid-gap to mid-gap."""
    profile = Profile(gear)
    foot, top = profile.arc(np.array([profile.form_roll, profile.tip_roll]))

    def flank(share: Floats) -> Points:
        return profile.flank(profile.roll_of_arc(foot + share * (top - foot)))

    tip_angle = float(np.angle(flank(np.array(1.0))))
    return [
        Curve("back_fillet", lambda share: profile.fillet(share).conj(), fillet_size, turn),
        Curve("back_flank", lambda share: flank(share).conj(), back_size, pi),
        Curve("tip", circular_arc(gear.tip_radius, -tip_angle, tip_angle), back_size, pi),
        Curve("loaded_flank", lambda share: flank(1 - share), flank_size, pi),
        Curve("loaded_fillet", lambda share: profile.fillet(1 - share), fillet_size, turn),
    ]


def circular_arc(radius: float, start: float, end: float) -> Callable[[Floats], Points]:
    return lambda share: radius * np.exp(1j * (start + share * (end - start)))


def _sector_outline(gear: Gear, fineness: float) -> list[Side]:
    unit, half_angle, bore = gear.module / fineness, pi / gear.teeth, gear.bore / 2
    tooth = tooth_curves(gear, FLANK_SIZE * unit, FILLET_SIZE * unit, BACK_SIZE * unit, TURN / fineness)
    corners = tooth[3].point(np.array([0.0, 1.0] if gear.undercut else [0.0]))

    def cut(share: Floats) -> Points:
        return np.asarray(bore * (gear.root_radius / bore) ** share * np.exp(-1j * half_angle))

    # Strain in the body varies on the scale of the radius. Its elements keep in proportion to it.
    body_size = 0.12 / fineness
    spots = [Spot(corner, CORNER_SIZE * unit) for corner in corners]
    spots += [Spot(point, body_size * abs(point)) for point in cut(np.linspace(0, 1, 60))]
    rim = gear.root_radius - bore
    curves = [
        Curve("cut_behind", cut, rim / 2, pi),
        *tooth,
        Curve("bore", circular_arc(bore, half_angle, -half_angle), min(body_size * bore, 2 * rim), pi),
    ]
    *sides, bore_side = place_nodes(curves, spots, GROWTH / np.sqrt(fineness))
    return [*sides, Side("cut_ahead", sides[0].nodes[::-1].conj()), bore_side]
