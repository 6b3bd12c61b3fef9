"""The tables that describe gears: `[pair]`, `[[gauges]]`, and the settings of the contact model."""

from typing import Literal

from pydantic import Field

from fem import Gauge, Material
from fem.gears.contact import MOST_POSITIONS
from fem.gears.gauge import Member, grid_span
from meshes import Gear, GearPair, Rack, TipRelief
from studies.errors import naming
from studies.inputs.section import Angle, Density, Length, Section, Stress


class MaterialSection(Section):
    youngs_modulus: Stress
    poisson_ratio: float
    density: Density = Field(Material.density, description="By default that of steel, 7830 kg/m³.")

    def build(self, key: str) -> Material:
        with naming(key):
            return Material(**self.model_dump())


class RackSection(Section):
    addendum: float = Field(1.0, description="In modules.")
    dedendum: float = Field(1.25, description="In modules.")
    tip_radius: float | None = Field(None, description="In modules. By default 0.38, or a full round if less.")


class ReliefSection(Section):
    amount: Length = Field(description="At the tip, normal to the involute.")
    start_diameter: Length
    shape: Literal["linear", "parabolic"] = Field("linear", description="How it grows with roll angle.")


class GearSection(Section):
    teeth: int
    bore: Length = Field(description="The diameter at which the gear is held rigidly.")
    shift: float = Field(0.0, description="Profile shift, in modules.")
    tip_diameter: Length | None = Field(None, description="By default d + 2 m (addendum + shift).")
    tip_relief: ReliefSection | None = None


class PairSection(Section):
    """A spur gear pair. The pinion drives."""

    module: Length
    pressure_angle: Angle
    face_width: Length = Field(gt=0)
    centre_distance: Length | None = Field(None, description="By default where the backlash just closes.")
    plane: Literal["strain", "stress"] = Field("strain", description="Plane stress suits faces under a module wide.")
    material: MaterialSection
    rack: RackSection = RackSection.model_construct()
    pinion: GearSection
    wheel: GearSection | None = Field(None, description="By default a copy of the pinion.")

    def gear(self, member: Member) -> Gear:
        given = member == "wheel" and self.wheel is not None
        section, key = (self.wheel, "pair.wheel") if self.wheel and given else (self.pinion, "pair.pinion")
        with naming("pair.rack"):
            rack = Rack(**self.rack.model_dump())
        with naming(f"{key}.tip_relief"):
            relief = TipRelief(**section.tip_relief.model_dump()) if section.tip_relief else None
        with naming(key, module="pair.module", pressure_angle="pair.pressure_angle", rack="pair.rack"):
            return Gear(
                module=self.module,
                pressure_angle=self.pressure_angle,
                rack=rack,
                tip_relief=relief,
                **section.model_dump(exclude={"tip_relief"}),
            )

    def build(self) -> GearPair:
        pinion, wheel = self.gear("pinion"), self.gear("wheel")
        with naming("pair", wheel="pair.wheel" if self.wheel else "pair.pinion"):
            return GearPair(pinion, wheel, self.face_width, self.centre_distance)


class GaugeSection(Section):
    """A strain gauge on tooth 0."""

    name: str = Field(min_length=1)
    gear: Member = "pinion"
    side: Literal["loaded", "back"] = "loaded"
    diameter: Length = Field(description="Where the centre of the grid sits on the fillet.")
    length: Length = Field(description="Of the grid, along the fillet.")

    def build(self, pair: PairSection, key: str) -> Gauge:
        with naming(key):
            gauge = Gauge(**self.model_dump(exclude={"name"}))
            grid_span(gauge, pair.gear(self.gear))
        return gauge


class ContactSettings(Section):
    """The keys of `[contact]` that every use of the contact model shares."""

    positions: int = Field(40, ge=1, le=MOST_POSITIONS, description="In each mesh cycle.")
    friction: float = Field(0.0, description="Coulomb's coefficient.")
    fineness: float = Field(1.0, description="Element sizes scale as 1 / fineness.")
