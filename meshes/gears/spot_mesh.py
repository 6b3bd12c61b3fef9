"""A whole gear meshed finely only where it is loaded, as a general finite-element program needs it."""

from collections.abc import Mapping, Sequence
from math import pi

import numpy as np

from meshes.gears.gear import Gear
from meshes.gears.gear_mesh import tooth_curves, valid_meshes
from meshes.plane.grading import Curve, Spot, circular_arc, place_nodes
from meshes.plane.triangle_mesh import TriangleMesh
from meshes.plane.triangulation import Side, triangulate


def mesh_with_spots(gear: Gear, spots: Mapping[int, Sequence[Spot]], growth: float) -> TriangleMesh:
    """`spots` holds, by tooth and in that tooth's frame, the places to refine. Sizes grow from them by `growth`.

    The boundaries of those teeth have the tooth's number after their names, as in `loaded_flank_0`.
    """
    return valid_meshes(lambda refinement: [triangulate(_outline(gear, spots, refinement, growth), growth)])[0]


def _outline(gear: Gear, spots: Mapping[int, Sequence[Spot]], fineness: float, growth: float) -> list[list[Side]]:
    unit = gear.module / fineness
    coarse = place_nodes(tooth_curves(gear, 2 * unit, 2 * unit, 2 * unit, 1.3 / fineness), [], 1.0)
    fine = tooth_curves(gear, 0.3 * unit, 0.15 * unit, 0.4 * unit, 0.2 / fineness)
    teeth = []
    for tooth in range(gear.teeth):
        turn = np.exp(2j * pi * tooth / gear.profile.teeth)
        sides, suffix = (place_nodes(fine, spots[tooth], growth), f"_{tooth}") if tooth in spots else (coarse, "")
        teeth += [Side(side.name + suffix, turn * side.nodes) for side in sides]
    held, sense = gear.profile.held_radius, gear.profile.sense
    size = min(0.2 * held, 2 * abs(gear.root_radius - held)) / fineness
    circle = place_nodes([Curve("bore", circular_arc(held, 0, -2 * pi * sense), size, pi)], [], growth)
    return [teeth, circle][::sense]
