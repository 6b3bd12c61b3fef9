"""The tables that describe gears: `[pair]`, `[[gauges]]`, and the settings of the contact model."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from fem import Gauge, Material
from fem.gears.contact import MOST_POSITIONS
from fem.gears.gauge import Member, grid_span
from meshes import Gear, GearPair, Rack
from studies.errors import InputError, naming
from studies.inputs.gear import GearSection
from studies.inputs.material import MaterialSection
from studies.inputs.section import Angle, Length, Section

Part = Member | Literal["ring"]

POSITION = "Position (base pitches past the pitch point)"


class RackSection(Section):
    addendum: float = Field(1.0, description="In modules.")
    dedendum: float = Field(1.25, description="In modules.")
    tip_radius: float | None = Field(None, description="In modules. By default 0.38, or a full round if less.")


class PairSection(Section):
    """A spur gear pair."""

    module: Length
    pressure_angle: Angle
    face_width: Length = Field(gt=0)
    centre_distance: Length | None = Field(None, description="By default where the backlash just closes.")
    plane: Literal["strain", "stress"] = Field("strain", description="Plane stress suits faces under a module wide.")
    material: MaterialSection
    rack: RackSection = RackSection.model_construct()
    pinion: GearSection
    wheel: GearSection | None = Field(None, description="By default a copy of the pinion.")
    ring: GearSection | None = Field(None, description="For an epicyclic set, whose sun and planet are those two.")

    def gear(self, member: Part, folder: Path) -> Gear:
        section, key = self._section(member)
        with naming("pair.rack"):
            rack = Rack(**self.rack.model_dump())
        with naming(key, module="pair.module", pressure_angle="pair.pressure_angle", rack="pair.rack"):
            return section.build(key, folder, module=self.module, pressure_angle=self.pressure_angle, rack=rack)

    def face_width_of(self, member: Part) -> float:
        return self._section(member)[0].face_width or self.face_width

    def material_of(self, member: Part) -> Material:
        section, key = self._section(member)
        with naming(f"{key}.material" if section.material else "pair.material"):
            return (section.material or self.material).build()

    def build(self, folder: Path) -> GearPair:
        pinion, wheel = self.gear("pinion", folder), self.gear("wheel", folder)
        widths = self.face_width_of("pinion"), self.face_width_of("wheel")
        with naming("pair", wheel=self._section("wheel")[1]):
            return GearPair(pinion, wheel, widths, self.centre_distance)

    def build_ring_pair(self, folder: Path, centre_distance: float) -> GearPair:
        planet, ring = self.gear("wheel", folder), self.gear("ring", folder)
        if not ring.internal:
            raise InputError("pair.ring.rim_diameter: is missing; a ring has it instead of a bore")
        widths = self.face_width_of("wheel"), self.face_width_of("ring")
        with naming("pair", pinion=self._section("wheel")[1], wheel="pair.ring", centre_distance="pair.ring"):
            return GearPair(planet, ring, widths, centre_distance)

    def _section(self, member: Part) -> tuple[GearSection, str]:
        if member == "ring":
            if self.ring is None:
                raise InputError("pair.ring: is missing; add it, as in `dedendum examples epicyclic-train`")
            return self.ring, "pair.ring"
        return (self.wheel, "pair.wheel") if member == "wheel" and self.wheel else (self.pinion, "pair.pinion")


class GaugeSection(Section):
    """A strain gauge on tooth 0."""

    name: str = Field(min_length=1)
    gear: Member = "pinion"
    side: Literal["loaded", "back"] = "loaded"
    diameter: Length = Field(description="Where the centre of the grid sits on the fillet.")
    length: Length = Field(description="Of the grid, along the fillet.")

    def build(self, gear: Gear, key: str) -> Gauge:
        with naming(key):
            gauge = Gauge(**self.model_dump(exclude={"name"}))
            grid_span(gauge, gear)
        return gauge


class ContactSettings(Section):
    """The keys of `[contact]` that every use of the contact model shares."""

    positions: int = Field(40, ge=1, le=MOST_POSITIONS, description="In each mesh cycle.")
    friction: float = Field(0.0, description="Coulomb's coefficient.")
    fineness: float = Field(1.0, description="Element sizes scale as 1 / fineness.")
    driver: Member = Field("pinion", description="The gear that drives. Torques are still those on the pinion.")
