"""Graded meshes of one tooth's sector, and of a whole gear made of them."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, pi
from typing import NamedTuple

import numpy as np

from meshes.arrays import Floats, Points, as_xy
from meshes.checks import require_between
from meshes.gears.gear import Gear
from meshes.plane.grading import Curve, Spot, circular_arc, place_nodes
from meshes.plane.slit import Slit
from meshes.plane.triangle_mesh import TriangleMesh, jacobian_ratios, node_points
from meshes.plane.triangulation import Side, triangulate


class Sizes(NamedTuple):
    """Of the elements at fineness 1, in modules.

    turn: the angle that one may turn through, rad.
    growth: of size with distance.
    body: strain there varies on the scale of the radius, so this is a share of it.
    """

    flank: float
    fillet: float
    back: float
    corner: float
    turn: float
    growth: float
    body: float


PLANE = Sizes(flank=0.07, fillet=0.09, back=0.3, corner=0.006, turn=0.13, growth=0.3, body=0.12)
SOLID = Sizes(flank=0.3, fillet=0.25, back=1.0, corner=0.08, turn=0.3, growth=0.9, body=0.4)


def mesh_gear(gear: Gear, fineness: float = 1.0) -> TriangleMesh:
    """Mesh a whole gear's transverse section about the origin, with tooth 0 pointing along +x.

    Element sizes scale as 1 / `fineness`. The boundaries are `bore` (for a ring, its rim), `tip`, `loaded_flank`,
    `loaded_fillet`, `back_flank`, `back_fillet` and any `crack`. The loaded side of tooth 0 faces +y. Pitch errors
    and runout are not in the mesh.
    """
    first, others = mesh_sectors(gear, fineness)
    sectors = [first] + [others] * (gear.teeth - 1)
    cuts = {id(sector): cut_nodes(sector) for sector in (first, others)}
    # The nodes of a sector's cut behind come first. Those of its cut ahead belong to the next sector.
    starts = np.cumsum([0] + [len(sector.points) - len(cuts[id(sector)][1]) for sector in sectors])
    points, triangles = [], []
    boundaries: dict[str, list[np.ndarray]] = {name: [] for name in first.boundaries if not name.startswith("cut")}
    for tooth, sector in enumerate(sectors):
        behind, ahead = cuts[id(sector)]
        own = np.append(behind, np.setdiff1d(np.arange(len(sector.points)), [behind, ahead]))
        number = np.empty(len(sector.points), dtype=np.intp)
        number[own], number[ahead] = (
            starts[tooth] + np.arange(len(own)),
            starts[tooth + 1] % starts[-1] + np.arange(len(ahead)),
        )
        points.append(np.exp(2j * pi * tooth / gear.profile.teeth) * node_points(sector)[own])
        triangles.append(number[sector.triangles])
        for name in boundaries.keys() & sector.boundaries.keys():
            boundaries[name].append(number[sector.boundaries[name]])
    return TriangleMesh(
        as_xy(np.concatenate(points)),
        np.vstack(triangles),
        {name: np.vstack(edges) for name, edges in boundaries.items()},
    )


def mesh_sectors(gear: Gear, fineness: float) -> tuple[TriangleMesh, TriangleMesh]:
    """A tooth and the wedge under it, between radial cuts whose nodes match: tooth 0, and each other one.

    They are one mesh unless tooth 0 is cracked, and then differ neither on the cuts nor on the flanks.
    """
    require_fineness(fineness)

    def make(refinement: float) -> list[TriangleMesh]:
        outline = _sector_outline(gear, fineness * refinement)
        return [*([_cracked(gear, outline, fineness * refinement)] if gear.crack else []), triangulate([outline])]

    meshes = valid_meshes(make)
    return meshes[0], meshes[-1]


def mesh_solid_sector(gear: Gear, face_width: float, fineness: float) -> TriangleMesh:
    """The coarser section of a solid model. The body bends like a plate, so no element is much longer than the face."""
    longest = max(2 * face_width, 0.1 * gear.root_radius)
    return valid_meshes(lambda more: [triangulate([_sector_outline(gear, fineness * more, SOLID, longest)])])[0]


def require_fineness(fineness: float) -> None:
    require_between("fineness", fineness, 0.25, 8)


def cut_nodes(sector: TriangleMesh) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of a sector's cuts behind and ahead, in matching order."""
    radius = np.abs(node_points(sector))
    behind, ahead = (np.unique(sector.boundaries[name]) for name in ("cut_behind", "cut_ahead"))
    return behind[np.argsort(radius[behind])], ahead[np.argsort(radius[ahead])]


def valid_meshes(make: Callable[[float], list[TriangleMesh]]) -> list[TriangleMesh]:
    """Refine until no curved element is close to turning inside out."""
    for refinement in (1.0, 1.3, 1.7, 2.5):
        meshes = make(refinement)
        if all(jacobian_ratios(mesh).min() > 0.2 for mesh in meshes):
            return meshes
    raise RuntimeError("the mesh has inverted elements even after refinement; raise the fineness")


def tooth_curves(gear: Gear, flank_size: float, fillet_size: float, back_size: float, turn: float) -> list[Curve]:
    """The outline of tooth 0, from mid-gap to mid-gap with the material on the left."""
    profile = gear.profile
    foot, top = profile.arc(np.array([profile.form_roll, profile.tip_roll]))

    def flank(share: Floats) -> Points:
        return profile.flank(profile.roll_of_arc(foot + share * (top - foot)))

    tip_angle = float(np.angle(profile.sense * flank(np.array(1.0))))
    return [
        Curve("back_fillet", lambda share: profile.fillet(share).conj(), fillet_size, turn),
        Curve("back_flank", lambda share: flank(share).conj(), back_size, 0.5 if gear.tip_rounding else pi),
        Curve("tip", circular_arc(profile.sense * gear.tip_radius, -tip_angle, tip_angle), back_size, pi),
        Curve("loaded_flank", lambda share: flank(1 - share), flank_size, pi),
        Curve("loaded_fillet", lambda share: profile.fillet(1 - share), fillet_size, turn),
    ]


def _sector_curves(gear: Gear, fineness: float, sizes: Sizes = PLANE) -> list[Curve]:
    unit = gear.module / fineness
    return tooth_curves(gear, sizes.flank * unit, sizes.fillet * unit, sizes.back * unit, sizes.turn / fineness)


def _sector_outline(gear: Gear, fineness: float, sizes: Sizes = PLANE, longest: float = inf) -> list[Side]:
    sense, half_angle, held = gear.profile.sense, pi / gear.profile.teeth, gear.profile.held_radius
    tooth = _sector_curves(gear, fineness, sizes)
    corners = tooth[3].point(np.array([0.0, 1.0] if gear.undercut else [0.0]))

    def cut(share: Floats) -> Points:
        return np.asarray(sense * held * (gear.root_radius / held) ** share * np.exp(-1j * half_angle))

    body_size, rim = sizes.body / fineness, abs(gear.root_radius - held)
    spots = [Spot(corner, sizes.corner * gear.module / fineness) for corner in corners]
    spots += [Spot(point, body_size * abs(point)) for point in cut(np.linspace(0, 1, 60))]
    bore = Curve("bore", circular_arc(sense * held, half_angle, -half_angle), min(body_size * held, 2 * rim), pi)
    *sides, bore_side = place_nodes(
        [Curve("cut_behind", cut, min(rim / 2, longest / fineness), pi), *tooth, bore],
        spots,
        sizes.growth / fineness**0.5,
    )
    return [*sides, Side("cut_ahead", sides[0].nodes[::-1].conj()), bore_side]


def _cracked(gear: Gear, outline: list[Side], fineness: float) -> TriangleMesh:
    """The sector with both fillets divided afresh, round the slit and opposite its tip."""
    assert gear.crack is not None
    profile, (back, *_, loaded) = gear.profile, _sector_curves(gear, fineness)
    share = profile.crack_mouth()
    mouth = profile.fillet(np.array(share)).item()
    slit = Slit(mouth, mouth - gear.crack.depth * np.exp(1j * gear.crack.angle), fineness)
    above = replace(loaded, point=lambda along: profile.fillet(1 - along * (1 - share)))
    below = replace(loaded, point=lambda along: profile.fillet(share * (1 - along)))
    back_side, *sides = place_nodes([back, above, slit.curve, below], [slit.spot], PLANE.growth / fineness**0.5)
    return slit.closed(triangulate([[outline[0], back_side, *outline[2:5], *slit.opened(*sides), *outline[6:]]]))
