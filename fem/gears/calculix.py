"""One position of a gear pair as an input deck for CalculiX or Abaqus, in N, mm and MPa.

The deck shares the geometry with our model and nothing else: it has whole wheels, a mesh that
resolves the bands of contact, and the other program's own contact algorithm.
"""

from collections.abc import Iterable, Iterator
from math import pi

import numpy as np

from fem.gears.state import ContactState
from fem.gears.wheel import LoadedWheel
from meshes import GearPair, TriangleMesh
from meshes.arrays import Indices, Points
from meshes.gears.spot_mesh import mesh_with_spots
from meshes.plane.grading import Spot
from meshes.plane.triangle_mesh import node_points

MM = 1e3
SLICE = 0.02  # modules thick: CalculiX extrudes plane elements, and plane stress needs them thin
PENALTY = 600  # contact stiffness, in Young's moduli per module; the overlap adds about 0.1 % to the STE
FARTHEST_ROLL = 0.03  # base pitches
GROWTH = 0.5  # of the elements, with distance from a contact
RING_GROWTH = 0.25  # with the usual growth, CalculiX makes a pinion in a ring up to 2 % too stiff

HEAD = """*HEADING
Spur gear pair at {torque:g} Nm and position {position:g}, from Dedendum
** Units: N, mm, MPa. A slice {thickness:.6g} mm thick carries its share of the torque.
** The first displacement of node set PINION_HUB is the pinion's rotation times its base radius.
** In the last step: transmission error = that displacement - ({roll:.9g}) mm.
"""
MATERIAL = """*MATERIAL, NAME={name}
*ELASTIC
{modulus:.9g}, {poisson:.9g}
*SOLID SECTION, ELSET={name}, MATERIAL={name}
"""
CONTACT = """*SURFACE INTERACTION, NAME=TEETH
*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR
{penalty:.6g}
{friction}*CONTACT PAIR, INTERACTION=TEETH, TYPE=SURFACE TO SURFACE
PINION_FLANKS, WHEEL_FLANKS
"""
STEPS = """** Turn the pinion until the teeth bear, since a torque on free teeth has no equilibrium.
*STEP{options}
*STATIC
1., 1.
*BOUNDARY
PINION_HUB, 1, 1, {first_turn:.9g}
WHEEL_HUB, 1, 1, {first_wheel_turn:.9g}
*END STEP
** Release it under the torque. With friction the gears roll into position, so that the flanks slide.
*STEP{options}
*STATIC
{increment:g}, 1., 1e-4, {increment:g}
*BOUNDARY, OP=NEW
WHEEL_HUB, 1, 1, {wheel_turn:.9g}
*CLOAD
PINION_HUB, 1, {force:.9g}
*NODE PRINT, NSET=PINION_HUB
U
*NODE PRINT, NSET=PINION_FILLETS
U
*NODE FILE
U
*EL FILE
S, E
*END STEP
"""


def require_exportable(pair: GearPair) -> None:
    if pair.period > 1:
        raise ValueError("pair: a deck has teeth that are all alike; remove pitch errors, runout and crack")


def write_deck(pair: GearPair, friction: float, state: ContactState) -> str:
    """`state` says where to refine the mesh, and how far to turn the pinion before loading it.

    `friction` is negative if the wheel drives.
    """
    module, roll = pair.pinion.module, _roll(pair, abs(friction), state) * np.sign(friction)
    travel, thickness = MM * roll * pair.pinion.base_pitch, MM * SLICE * module
    text, first = [HEAD.format(torque=state.torque, position=state.position, thickness=thickness, roll=travel)], 1
    angles, growth = pair.angles(state.position - roll), RING_GROWTH if pair.wheel.internal else GROWTH
    gears = [each for each in state.wheels if isinstance(each, LoadedWheel)]
    for name, gear, angle, width in zip(("PINION", "WHEEL"), gears, angles, pair.face_widths, strict=True):
        mesh, solid = mesh_with_spots(gear.wheel.gear, _spots(gear, abs(roll)), growth), gear.wheel.solid
        text += _gear(name, gear, mesh, angle, {"strain": "CPE6", "stress": "CPS6"}[solid.plane], first)
        first += len(mesh.points) + 1
        constants = {"modulus": solid.material.youngs_modulus * 1e-6, "poisson": solid.material.poisson_ratio}
        text += [MATERIAL.format(name=name, **constants), f"{thickness * width / pair.face_width:.9g}\n"]
    penalty = PENALTY * min(gear.wheel.solid.material.youngs_modulus for gear in gears) * 1e-6 / (MM * module)
    sliding = f"*FRICTION\n{abs(friction):g}, {penalty / 20:.6g}\n" if friction else ""
    text.append(CONTACT.format(penalty=penalty, friction=sliding))
    steps = STEPS.format(
        options=", NLGEOM" if roll else "",
        first_turn=0.9 * MM * state.transmission_error + travel / 4,
        first_wheel_turn=-travel / 4,
        wheel_turn=-travel,
        increment=0.25 if roll else 1.0,
        force=state.torque / pair.pinion.base_radius * SLICE * module / pair.face_width,
    )
    return "".join([*text, steps])


def _roll(pair: GearPair, friction: float, state: ContactState) -> float:
    """Base pitches of rolling that make the flanks slip further than friction shears them."""
    nearest = min(abs(state.position + each.index) for each in state.pairs)
    if not friction or not nearest:
        return 0.0
    slip_per_pitch = 2 * pi * (1 / pair.pinion.teeth + 1 / pair.profiles[1].teeth) * nearest * pair.pinion.base_pitch
    return min(4 * friction * state.transmission_error / slip_per_pitch, nearest / 2, FARTHEST_ROLL)


def _spots(gear: LoadedWheel, roll: float) -> dict[int, list[Spot]]:
    profile, dimensions = gear.wheel.profile, gear.wheel.gear
    spots = {}
    for load in gear.loads:
        width = max(float(np.ptp(load.arcs)), 0.01 * dimensions.module)
        margin = width / 4 + roll * 2 * pi / dimensions.teeth * max(abs(profile.tip_roll), abs(profile.form_roll))
        arcs = np.linspace(load.arcs.min() - margin, load.arcs.max() + margin, 40).clip(gear.wheel.foot, gear.wheel.top)
        spots[load.tooth % dimensions.teeth] = [Spot(at, width / 5) for at in profile.flank(profile.roll_of_arc(arcs))]
    return spots


def _gear(name: str, gear: LoadedWheel, mesh: TriangleMesh, angle: float, element: str, first: int) -> Iterator[str]:
    """Nodes and elements numbered from `first`, sets, and the equations that make the bore rigid."""
    arms, hub = MM * node_points(mesh) * np.exp(1j * angle), first + len(mesh.points)
    yield "*NODE\n"
    for number, point in enumerate([*(arms + MM * gear.centre), MM * complex(gear.centre)], first):
        yield f"{number}, {point.real:.12g}, {point.imag:.12g}\n"
    yield f"*ELEMENT, TYPE={element}, ELSET={name}\n"
    yield from lines(np.column_stack([np.arange(len(mesh.triangles)), mesh.triangles]) + first)
    yield f"*NSET, NSET={name}_HUB\n{hub}\n*NSET, NSET={name}_FILLETS\n"
    yield from lines(np.unique(edges_named(mesh, "loaded_fillet_", "back_fillet_"))[:, None] + first)
    yield f"*SURFACE, NAME={name}_FLANKS, TYPE=ELEMENT\n"
    for number, side in np.argwhere(np.isin(mesh.triangles[:, 3:], edges_named(mesh, "loaded_flank_")[:, 2])):
        yield f"{number + first}, S{side + 1}\n"
    bore = np.unique(mesh.boundaries["bore"])
    yield from hub_equations(bore + first, arms[bore] / (MM * gear.wheel.profile.base_radius), hub)


def hub_equations(nodes: Indices, arms: Points, hub: int) -> Iterator[str]:
    """They turn with the hub's first displacement. `arms` are in base radii."""
    yield "*EQUATION\n"
    for node, motion in zip(nodes, 1j * arms, strict=True):
        for axis, share in ((1, motion.real), (2, motion.imag)):
            yield f"2\n{node}, {axis}, 1., {hub}, 1, {-share:.12g}\n"


def edges_named(mesh: TriangleMesh, *prefixes: str) -> Indices:
    return np.vstack([edges for name, edges in mesh.boundaries.items() if name.startswith(prefixes)])


def lines(rows: Iterable[Indices]) -> Iterator[str]:
    return (", ".join(map(str, row)) + "\n" for row in rows)
