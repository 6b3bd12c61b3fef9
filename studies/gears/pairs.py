"""A case's gear pairs as models: their geometry, their gauges and their tooth contact."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from fem import Gauge, Material, MeshCycle, ToothContact
from fem.gears.gauge import Member, member_index
from fem.gears.revolution import turn_cycles
from meshes import Gear, GearPair, Rack
from meshes.checks import mm
from studies.case import Case
from studies.errors import InputError, naming
from studies.gears.gear import GearSection
from studies.gears.gear_data import gear_data
from studies.gears.pair import ContactSettings, PairSection, Part
from studies.gears.remedies import with_remedy
from studies.output.findings import Findings
from studies.output.progress import Progress

OVERHANG_NOTE = "The wider gear overhangs by over a module a side. All of it carries load here, which flatters it."
CRACK_NOTE = "A crack unloads the fillet beside it, so that tooth's root strain says nothing of its strength."


class Pair:
    """One pair. Each model is built on first use. `[pair]` has no `name`."""

    def __init__(self, name: str, section: PairSection, settings: ContactSettings, files: Path) -> None:
        self.name, self.section, self.settings, self._files = name, section, settings, files
        #: Its key in the case, and the folder of its own results.
        self.key, self.folder = (f"pairs.{name}", f"pairs/{name}") if name else ("pair", "")

    def titled(self, title: str) -> str:
        return f"{title}: {self.name}" if self.name else title

    def gear(self, member: Part) -> Gear:
        """One gear, whether or not it can mesh."""
        (own, key), pair = self._part(member), self.section
        with naming(f"{self.key}.rack"):
            rack = Rack(**pair.rack.model_dump())
        shared = pair.model_dump(include={"module", "pressure_angle", "helix_angle", "hand"}) | {"rack": rack}
        if pair.hand and member != "pinion" and not self._part("wheel")[0].rim_diameter:
            shared["hand"] = "left" if pair.hand == "right" else "right"
        with naming(key, **{name: f"{self.key}.{name}" for name in shared}):
            return own.build(key, self._files, **shared)

    def face_width(self, member: Part) -> float:
        return self._part(member)[0].face_width or self.section.face_width

    def material(self, member: Part) -> Material:
        own, key = self._part(member)
        with naming(f"{key if own.material else self.key}.material"):
            return (own.material or self.section.material).build()

    @property
    def materials(self) -> tuple[Material, Material]:
        return self.material("pinion"), self.material("wheel")

    @cached_property
    def geometry(self) -> GearPair:
        return self._fitted(Pair._mesh)

    @cached_property
    def ring_geometry(self) -> GearPair:
        """A planet in the ring of an epicyclic set."""
        _ = self.geometry
        return self._fitted(Pair._ring_mesh)

    def _fitted(self, build: Callable[["Pair"], GearPair]) -> GearPair:
        try:
            return build(self)
        except InputError as refusal:
            raise with_remedy(
                refusal, self.key, self.section, lambda other: build(Pair(self.name, other, self.settings, self._files))
            ) from None

    def _mesh(self) -> GearPair:
        pinion, wheel = self.gear("pinion"), self.gear("wheel")
        widths = self.face_width("pinion"), self.face_width("wheel")
        with naming(self.key, wheel=self._part("wheel")[1]):
            placing = self.section.model_dump(include={"centre_distance", "misalignment", "axial_offset"})
            return GearPair(pinion, wheel, widths, **placing)

    def _ring_mesh(self) -> GearPair:
        outer, ring, key = self._mesh(), self.gear("ring"), f"{self.key}.ring"
        if not ring.internal:
            raise InputError(f"{key}.rim_diameter: is missing; a ring has it instead of a bore")
        widths = self.face_width("wheel"), self.face_width("ring")
        with naming(self.key, pinion=self._part("wheel")[1], wheel=key, centre_distance=f"{key}.shift"):
            return GearPair(outer.wheel, ring, widths, outer.centre_distance)

    @cached_property
    def contact(self) -> ToothContact:
        return self.contact_model(self.geometry, self.materials)

    @cached_property
    def ring_contact(self) -> ToothContact:
        return self.contact_model(self.ring_geometry, (self.material("wheel"), self.material("ring")))

    def contact_model(
        self, geometry: GearPair, materials: tuple[Material, Material], refinement: float = 1.0, *, solid: bool = False
    ) -> ToothContact:
        """With the settings of `[contact]`, or a multiple of its fineness. `solid` asks for three dimensions."""
        settings, own = self.settings, {name: f"{self.key}.{name}" for name in ("pinion", "plane", "face_width")}
        with naming("contact", wheel=self._part("wheel")[1], **own):
            return ToothContact(
                geometry,
                materials,
                friction=settings.friction,
                plane=self.section.plane,
                fineness=settings.fineness * refinement,
                driver=settings.driver,
                dimensions=3 if solid else settings.dimensions,
            )

    def cycles(self, torques: Sequence[float], progress: Progress) -> list[MeshCycle]:
        positions = self.settings.positions
        tick = progress.task(self.titled("Tooth contact"), len(torques) * positions * turn_cycles(self.geometry))
        with naming("contact"):
            return [self.contact.cycle(torque, positions, progress=tick) for torque in torques]

    def check_torques(self, key: str, torques: Sequence[float]) -> None:
        for index, torque in enumerate(torques):
            with naming(key, torque=f"{key}[{index}]"):
                self.contact.check_torque(torque)

    def check_on_face(self, member: Member, z: float) -> None:
        if self.contact.dimensions == 2:
            raise ValueError("z: a plane model has none; remove it, or give contact.dimensions = 3")
        middle, half = self.geometry.face_middles[member_index(member)], self.face_width(member) / 2
        if abs(z - middle) > half * (1 + 1e-9):
            raise ValueError(f"z: is off the face, which runs from {mm(middle - half)} to {mm(middle + half)}")

    @property
    def limit_notes(self) -> list[str]:
        pair = self.geometry
        overhangs, cracked = np.ptp(pair.face_widths) > 2 * pair.pinion.module, pair.pinion.crack or pair.wheel.crack
        return [OVERHANG_NOTE] * bool(overhangs and self.contact.dimensions == 2) + [CRACK_NOTE] * bool(cracked)

    def describe(self) -> Findings:
        """Its gear data, with the gears as they mesh if an analysis has put them in mesh."""
        pair: GearPair | None = vars(self).get("geometry")
        members: list[Part] = ["pinion", "wheel", "ring"]
        try:
            gears = {
                str(name): (getattr(pair, name, None) or self.gear(name), self.face_width(name), self.material(name))
                for name in members
                if getattr(self.section, name) or hasattr(pair, name)
            }
        except InputError:  # no analysis takes this pair
            return Findings.of()
        title = self.titled("Gear data")
        return Findings.of(tables={title: gear_data(gears, pair)}, shown=(title,))

    def _part(self, member: Part) -> tuple[GearSection, str]:
        if own := getattr(self.section, member):
            return own, f"{self.key}.{member}"
        if member == "ring":
            raise InputError(f"{self.key}.ring: is missing; add it, as in `dedendum examples epicyclic-train`")
        return self._part("pinion")


class Pairs:
    """Those of a case, by name. None stands for the only one."""

    def __init__(self, case: Case) -> None:
        if {"pair", "pairs"} <= case.tables.keys():
            raise InputError("pair: cannot stand beside [pairs]; give it a name too, as [pairs.NAME]")
        sections = {"": case.tables["pair"]} if "pair" in case.tables else case.tables.get("pairs", {})
        self.settings: ContactSettings = case.tables.get("contact", ContactSettings.model_construct())
        self._pairs = {name: Pair(name, section, self.settings, case.folder) for name, section in sections.items()}
        self._gauges = case.tables.get("gauges", [])

    def __getitem__(self, name: str | None) -> Pair:
        if not self._pairs:
            raise InputError("pair: is missing; add a [pair] table, as in `dedendum examples harrow-pair`")
        if name is None and len(self._pairs) == 1:
            return next(iter(self._pairs.values()))
        if "" in self._pairs:
            raise ValueError(f"pair: there is no pair named {name!r}, only [pair]; remove this key")
        if name not in self._pairs:
            trouble = "is missing" if name is None else f"there is no pair named {name!r}"
            raise ValueError(f"pair: {trouble}; choose from {', '.join(map(repr, self._pairs))}")
        return self._pairs[name]

    @cached_property
    def gauges(self) -> dict[str, tuple[Pair, Gauge]]:
        gauges: dict[str, tuple[Pair, Gauge]] = {}
        for index, section in enumerate(self._gauges):
            if section.name in gauges:
                raise InputError(f"gauges[{index}].name: {section.name!r} is used twice; give each gauge its own")
            with naming(f"gauges[{index}]"):
                pair = self[section.pair]
                if section.z:
                    pair.check_on_face(section.gear, section.z)
            gauges[section.name] = pair, section.build(pair.gear(section.gear), f"gauges[{index}]")
        return gauges

    def describe(self) -> Findings:
        return sum((pair.describe() for pair in self._pairs.values()), Findings.of())

    def gauges_on(self, pair: Pair) -> dict[str, Gauge]:
        return {name: gauge for name, (own, gauge) in self.gauges.items() if own is pair}


def pairs_of(case: Case) -> Pairs:
    return case.model(Pairs)
