"""Where a gearbox's shafts stand and how fast they turn, and the faults that show in that."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from fem.shafts.parts import Disc, GearboxParts, GearShaft
from meshes import Gear
from meshes.checks import mm

CLOSURE = 2e-3  # of its centre distance, by which a stage may fail to close a loop; directions are rounded
NEAR = 1e-4  # of a shaft's length: parts this near share a node


class MountedGear(NamedTuple):
    """Its face runs over `z`. `key` is the stage's argument."""

    key: str
    shaft: str
    gear: Gear
    z: tuple[float, float]
    disc: Disc

    @property
    def radii(self) -> list[float]:
        return sorted([self.gear.tip_radius, self.gear.profile.held_radius])


class Layout:
    """centres: of each shaft, as x + iy.

    speeds: of each, as a share of that of the `first`.
    gears: an idler, which two stages name at one place, is among them once.
    bodies: the shaft and the z of each disc and gear, by name.
    """

    def __init__(self, parts: GearboxParts, first: str) -> None:
        self._parts = parts
        self._check_places()
        self.centres, self.speeds = {first: 0j}, {first: Fraction(1)}
        self._follow_links()
        self.gears = self._mounted_gears()
        self.bodies = {disc.name: (name, disc.at) for name, shaft in parts.shafts.items() for disc in shaft.discs}
        self.bodies |= {each.disc.name: (each.shaft, each.disc.at) for each in self.gears}

    def check(self) -> None:
        for name in self._parts.shafts.keys() - self.speeds.keys():
            raise ValueError(f"shafts.{name}: no stage or coupling drives it; join it to the others, or remove it")
        for mounted, (name, shaft) in product(self.gears, self._parts.shafts.items()):
            self._check_gear_and_shaft(mounted, name, shaft)
        meshing = [{each.name for each in self.gears_of(index)} for index in range(len(self._parts.stages))]
        for one, other in combinations(self.gears, 2):
            distance = abs(self.centres[one.shaft] - self.centres[other.shaft])
            apart = distance >= one.radii[1] + other.radii[1] or any(
                distance + a.radii[1] <= b.radii[0] for a, b in ((one, other), (other, one))
            )
            if _overlap(one.z, other.z) and not apart and {one.disc.name, other.disc.name} not in meshing:
                raise ValueError(f"{other.key}.at: {other.disc.name!r} collides with {one.disc.name!r}; move one")

    def gears_of(self, stage: int) -> list[Disc]:
        """Its pinion and its wheel, under the names that they first had."""
        own = self._parts.stages[stage]
        return [gear.disc for shaft in own.between if (gear := self._gear_at(self.gears, shaft, own.at))]

    def _places(self) -> Iterator[tuple[str, str, str, float]]:
        """The argument that names a shaft, the one that gives a z on it, and both values."""
        for name, shaft in self._parts.shafts.items():
            for kind in ("discs", "bearings", "forces"):
                for index, part in enumerate(getattr(shaft, kind)):
                    key = f"shafts.{name}.{kind}[{index}]"
                    yield from ((f"{key}.outer", key, on, part.at) for on in (name, getattr(part, "outer", None)) if on)
        for kind in ("stages", "couplings"):
            for index, link in enumerate(getattr(self._parts, kind)):
                if link.between[0] == link.between[1]:
                    raise ValueError(f"{kind}[{index}].between: name two different shafts")
                for name, at in zip(link.between, np.broadcast_to(link.at, 2), strict=True):
                    yield f"{kind}[{index}].between", f"{kind}[{index}]", name, at

    def marks(self, shaft: str) -> list[float]:
        """The z of each part on it."""
        return [at for _, _, name, at in self._places() if name == shaft]

    def _check_places(self) -> None:
        shafts = self._parts.shafts
        for naming_key, key, name, at in self._places():
            if name not in shafts:
                raise ValueError(
                    f"{naming_key}: there is no shaft {name!r}; choose from {', '.join(map(repr, shafts))}"
                )
            start, end = shafts[name].steps[[0, -1]]
            if not start - NEAR * (end - start) <= at <= end + NEAR * (end - start):
                raise ValueError(
                    f"{key}.at: {mm(at)} is beyond the shaft {name!r}, which runs from {mm(start)} to {mm(end)}"
                )

    def _follow_links(self) -> None:
        parts = self._parts
        links = [
            (
                f"stages[{n}]",
                each.between,
                each.pair.centre_distance * np.exp(1j * each.direction),
                Fraction(*each.ratio),
            )
            for n, each in enumerate(parts.stages)
        ] + [(f"couplings[{n}]", each.between, 0j, Fraction(1)) for n, each in enumerate(parts.couplings)]
        while link := next((each for each in links if self.speeds.keys() & each[1]), None):
            links.remove(link)
            key, (known, other), offset, ratio = link
            if known not in self.speeds:
                known, other, offset, ratio = other, known, -offset, 1 / ratio
            centre, speed = self.centres[known] + offset, self.speeds[known] * ratio
            if self.speeds.setdefault(other, speed) != speed:
                raise ValueError(
                    f"{key}: closes a loop whose ratios multiply to {float(speed / self.speeds[other]):.5g} instead of "
                    "1, so the gearbox is locked; correct the teeth round the loop"
                )
            self._check_closes(key, other, self.centres.setdefault(other, centre) - centre)
        for name in self.centres:
            for index, bearing in enumerate(parts.shafts[name].bearings):
                if bearing.outer in self.centres:
                    miss = self.centres[bearing.outer] - self.centres[name]
                    self._check_closes(f"shafts.{name}.bearings[{index}].outer", bearing.outer, miss)

    def _check_closes(self, key: str, shaft: str, miss: complex) -> None:
        if abs(miss) > CLOSURE * max((each.pair.centre_distance for each in self._parts.stages), default=0):
            raise ValueError(
                f"{key}: the loop does not close, since this puts the shaft {shaft!r} {mm(abs(miss))} from where the "
                "other stages do; correct a direction or a centre distance"
            )

    def _mounted_gears(self) -> list[MountedGear]:
        gears: list[MountedGear] = []
        for index, stage in enumerate(self._parts.stages):
            pair = stage.pair
            for member, (shaft, gear) in enumerate(zip(stage.between, (pair.pinion, pair.wheel), strict=True)):
                middle, half = stage.at + pair.face_middles[member], pair.face_widths[member] / 2
                if not (same := self._gear_at(gears, shaft, stage.at)):
                    gears.append(
                        MountedGear(
                            f"stages[{index}]", shaft, gear, (middle - half, middle + half), stage.gears[member]
                        )
                    )
                elif same.gear.teeth != gear.teeth or not np.allclose(
                    (same.gear.base_radius, same.gear.twist), (gear.base_radius, gear.twist)
                ):
                    raise ValueError(
                        f"stages[{index}].at: the shaft {shaft!r} has {same.disc.name!r} there; "
                        "an idler needs the same teeth, module, helix and hand in both stages"
                    )
        return gears

    @staticmethod
    def _gear_at(gears: list[MountedGear], shaft: str, at: float) -> MountedGear | None:
        return next((each for each in gears if each.shaft == shaft and abs(each.disc.at - at) < 1e-6), None)

    def _check_gear_and_shaft(self, mounted: MountedGear, name: str, shaft: GearShaft) -> None:
        distance, (inner, outer) = abs(self.centres[name] - self.centres[mounted.shaft]), mounted.radii
        for segment, start in zip(shaft.segments, shaft.steps, strict=False):
            radius = segment.diameter / 2
            if name == mounted.shaft:  # a pinion may be cut into its shaft, and a ring sits on a hub of its own
                clear = mounted.gear.internal or radius <= outer * (1 + 1e-6)
            else:
                clear = distance - radius >= outer or distance + radius <= inner or distance + outer <= segment.bore / 2
            if not clear and _overlap(mounted.z, (start, start + segment.length)):
                raise ValueError(
                    f"{mounted.key}.at: {mounted.disc.name!r} collides with the shaft {name!r}, which is "
                    f"{mm(segment.diameter)} thick there; move the stage, or make the shaft thinner"
                )


def _overlap(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return min(one[1], other[1]) - max(one[0], other[0]) > 1e-6
