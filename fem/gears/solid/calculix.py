"""One position of a solid pair as an input deck for CalculiX or Abaqus, in N, mm and MPa.

It has whole wheels of 15-node wedges, refined on the teeth that bear, and the other program's own contact algorithm.
"""

from collections.abc import Iterator
from math import ceil

import numpy as np

from fem.gears.calculix import CONTACT, MATERIAL, MM, STEPS, edges_named, hub_equations, lines
from fem.gears.solid.loaded import LoadedSolid
from fem.gears.state import ContactState
from meshes import GearPair, TriangleMesh
from meshes.arrays import Floats, Indices, Points
from meshes.gears.spot_mesh import mesh_with_spots
from meshes.plane.grading import Spot
from meshes.plane.triangle_mesh import node_points

FLANK_SIZE, LAYER = 0.09, 1.25  # modules, at fineness 1
GROWTH = 0.8
PENALTY = 200  # contact stiffness, in Young's moduli per module

HEAD = """*HEADING
Solid gear pair at {torque:g} Nm and position {position:g}, from Dedendum
** Units: N, mm, MPa. Lead modifications and misalignment are in the coordinates of the nodes.
** In the last step, the first displacement of node set PINION_HUB is the transmission error.
"""


def write_solid_deck(pair: GearPair, state: ContactState, fineness: float) -> str:
    """`state` says where to refine the mesh, and how far to turn the pinion before loading it."""
    text, first, moduli = [HEAD.format(torque=state.torque, position=state.position)], 1, []
    for member, (name, loaded) in enumerate(zip(("PINION", "WHEEL"), state.wheels, strict=True)):
        assert isinstance(loaded, LoadedSolid)
        gear = (pair.pinion, pair.wheel)[member]
        mesh = mesh_with_spots(gear, _spots(pair, member, state, FLANK_SIZE / fineness), GROWTH)
        layers = max(ceil(fineness * pair.face_widths[member] / (LAYER * gear.module)), 2)
        z = loaded.middle + pair.face_widths[member] * np.linspace(-0.5, 0.5, 2 * layers + 1)
        arms = _screwed(pair, member, state.position, node_points(mesh), z[:, None])
        text += _gear(name, mesh, MM * arms, MM * loaded.centre, MM * z, MM * gear.profile.base_radius, first)
        first += arms.size + 1
        moduli.append(loaded.wheel.material.youngs_modulus * 1e-6)
        text.append(MATERIAL.format(name=name, modulus=moduli[-1], poisson=loaded.wheel.material.poisson_ratio))
    text.append(CONTACT.format(penalty=PENALTY * min(moduli) / (MM * pair.pinion.module), friction=""))
    turns = {"first_turn": MM * state.transmission_error, "first_wheel_turn": 0, "wheel_turn": 0}
    return "".join(
        [*text, STEPS.format(options="", increment=1, force=state.torque / pair.pinion.base_radius, **turns)]
    )


def _spots(pair: GearPair, member: int, state: ContactState, size: float) -> dict[int, list[Spot]]:
    profile, spots = pair.profiles[member], {}
    for each in state.pairs:
        assert each.line is not None
        rolls = np.linspace(np.nanmin(each.line.roll), np.nanmax(each.line.roll), 60)
        rolls = (sum(pair.roll_lengths(0)) - rolls if member else rolls).clip(profile.form_roll, profile.tip_roll)
        tooth = (1 - 2 * member) * each.index % abs(profile.teeth)
        spots[tooth] = [Spot(at, size * profile.module) for at in profile.flank(rolls)]
    return spots


def _screwed(pair: GearPair, member: int, position: float, points: Points, z: Floats) -> Points:
    """By level and node. Involutes are parallel, so turning a section by d / base radius takes d off its flank."""
    gear = (pair.pinion, pair.wheel)[member]
    rolls = np.sqrt(np.maximum(np.abs(points) ** 2 - gear.base_radius**2, 0))
    depth = gear.lead_depth(z - pair.face_middles[member], pair.face_widths[member], rolls)
    depth = depth - (member == 0) * pair.misalignment * z / pair.face_width
    turn = pair.angles(position)[member] + gear.twist * z - depth / gear.profile.base_radius
    return np.asarray(points * np.exp(1j * turn))


def _gear(
    name: str, mesh: TriangleMesh, arms: Points, centre: float, z: Floats, base_radius: float, first: int
) -> Iterator[str]:
    """Nodes and elements numbered from `first`. The levels in the middle of a layer have only the corners."""
    numbers, hub = first + np.arange(arms.size).reshape(arms.shape), first + arms.size
    used = np.ones(arms.shape, bool)
    used[1::2] = np.isin(np.arange(arms.shape[1]), mesh.triangles[:, :3])

    def on(edges: Indices) -> Indices:
        return np.asarray(numbers[used & np.isin(np.arange(arms.shape[1]), edges)])

    yield "*NODE\n"
    for number, point, level in zip(numbers[used], arms[used] + centre, z[used.nonzero()[0]], strict=True):
        yield f"{number}, {point.real:.12g}, {point.imag:.12g}, {level:.12g}\n"
    yield f"{hub}, {centre:.12g}, 0, 0\n*ELEMENT, TYPE=C3D15, ELSET={name}\n"
    low, middle, high = (numbers[start : len(z) - 2 + start : 2][:, mesh.triangles] for start in range(3))
    wedges = np.concatenate([low[..., :3], high[..., :3], low[..., 3:], high[..., 3:], middle[..., :3]], axis=2)
    elements = first + np.arange(wedges[..., 0].size).reshape(wedges.shape[:2])
    yield from lines(np.column_stack([elements.ravel(), wedges.reshape(-1, 15)]))
    yield f"*NSET, NSET={name}_HUB\n{hub}\n*NSET, NSET={name}_FILLETS\n"
    yield from lines(on(edges_named(mesh, "loaded_fillet_", "back_fillet_"))[:, None])
    yield f"*SURFACE, NAME={name}_FLANKS, TYPE=ELEMENT\n"
    for triangle, side in np.argwhere(np.isin(mesh.triangles[:, 3:], edges_named(mesh, "loaded_flank_")[:, 2])):
        yield from (f"{element}, S{side + 3}\n" for element in elements[:, triangle])
    bore = on(mesh.boundaries["bore"])
    yield from hub_equations(bore, arms.ravel()[bore - first] / base_radius, hub)
    yield from (f"1\n{node}, 3, 1.\n" for node in bore)
