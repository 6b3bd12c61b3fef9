"""Which of a mesh's two inertias is its pinion. The wrong order would turn the ratio over."""

import re
import warnings
from collections.abc import Mapping, Sequence
from math import pi

from meshes import Gear
from studies.drivelines.gear_mesh import MeshSection
from studies.gears.pairs import Pairs

LIGHTEST = 0.05  # of a solid blank's inertia: no web or spokes make a wheel lighter than this


def pinion_first(
    mesh: MeshSection, meshes: Sequence[MeshSection], inertias: Mapping[str, float], pairs: Pairs
) -> MeshSection:
    """The mesh itself or, where its sizes or its names leave no doubt that the wheel comes first, turned round."""
    sizes = mesh.teeth or mesh.base_radii or ([1.0, mesh.ratio] if mesh.ratio else None)
    roles = [_role(name, meshes) for name in mesh.between]
    if mesh.stiffness != "contact":
        large = int(sizes[1] > sizes[0]) if sizes and sizes[0] != sizes[1] else None
        if large is not None and roles[large].endswith("pinion") and roles[1 - large].endswith("wheel"):
            advice = "sizes go in the order of `between`"
            warnings.warn(f"{mesh.between[large]!r} is the larger gear of its mesh; {advice}", stacklevel=1)
        return mesh
    pair = mesh.contact(pairs).pair
    if pair.pinion.teeth == pair.wheel.teeth:
        return mesh
    if sizes:
        backwards = (sizes[0] < sizes[1]) != (pair.pinion.teeth < pair.wheel.teeth)
    elif mesh.internal and pairs[mesh.pair].section.ring:  # whose planet is the pair's wheel
        backwards = "ring" in _words(mesh.between[0]) - _words(mesh.between[1])
    elif not (backwards := roles == ["wheel", "pinion"] or roles[0] == "the wheel" or roles[1] == "the pinion"):
        first, second = (inertias.get(name, 0.0) for name in mesh.between)
        own, steel = pairs[mesh.pair], pairs[mesh.pair].material("wheel").youngs_modulus > 100e9
        least = LIGHTEST * _blank_inertia(pair.wheel, pair.face_widths[1], own.material("wheel").density)
        if steel and 0 < second < least < first and roles[1] != "the wheel":
            raise ValueError(
                f"between: {mesh.between[1]!r} is far too light to be the wheel; name the pinion first or, "
                f"if this order is right, add teeth = [{pair.pinion.teeth}, {pair.wheel.teeth}]"
            )
    if not backwards:
        return mesh
    turned = {key: both[::-1] for key in ("between", "teeth", "base_radii") if (both := getattr(mesh, key))}
    name = mesh.name or "-".join(mesh.between)
    return mesh.model_copy(update={**turned, "ratio": mesh.ratio and 1 / mesh.ratio, "name": name})


def _role(name: str, meshes: Sequence[MeshSection]) -> str:
    """With "the" if it is called nothing else and has one mesh; otherwise it may be that gear of another stage."""
    roles = _words(name) & {"pinion", "wheel"}
    if len(roles) != 1:
        return ""
    alone = name.casefold() in roles and sum(name in mesh.between for mesh in meshes) == 1
    return "the " * alone + roles.pop()


def _words(name: str) -> set[str]:
    return set(re.findall("[a-z]+", name.casefold()))


def _blank_inertia(gear: Gear, width: float, density: float) -> float:
    return pi / 2 * density * width * abs(gear.pitch_radius**4 - gear.profile.held_radius**4)
