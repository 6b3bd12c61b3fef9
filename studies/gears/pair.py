"""The tables that describe gears: `[pair]`, `[pairs.NAME]`, `[[gauges]]`, and the settings of the contact model."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, model_validator

from fem import Gauge
from fem.gears.contact import MOST_POSITIONS
from fem.gears.gauge import Member, grid_span
from meshes import Gear
from meshes.gears.gear import Hand
from studies.errors import naming
from studies.gears.gear import GearSection
from studies.reading.material import MaterialSection
from studies.reading.messages import KeyFault
from studies.reading.section import Angle, Length, Section

Part = Member | Literal["ring"]

MOST_PAIRS = 100
POSITION = "Position (base pitches past the pitch point)"


class RackSection(Section):
    addendum: float = Field(1.0, description="In modules.")
    dedendum: float = Field(1.25, description="In modules.")
    tip_radius: float | None = Field(
        None, description="In modules. By default 0.38, or less if that does not fit the rack or the mate."
    )


class PairSection(Section):
    """A spur or helical gear pair. Module, pressure angle, shift and rack are those of the normal section."""

    module: Length = Field(description="The reference diameter for each tooth, in the normal section.")
    diametral_pitch: float | None = Field(
        None, gt=0, description="Instead of `module`: teeth for each inch of diameter.", examples=[8]
    )
    pressure_angle: Angle = Field(description="Of the basic rack, from 5° to 45°.")
    helix_angle: Angle = Field(0.0, description="At the reference circle, up to 45°.")
    hand: Hand | None = Field(None, description="The pinion's. A right hand winds positively about z as z grows.")
    face_width: Length = Field(gt=0, description="Of each gear that does not give its own.")
    misalignment: Length = Field(0.0, description="By how much less the gap is at the +z end of the face.")
    axial_offset: Length = Field(
        0.0, description="The z of the middle of the wheel's face, less the pinion's.", examples=["2 mm"]
    )
    centre_distance: Length | None = Field(None, description="By default where the backlash just closes.")
    plane: Literal["strain", "stress"] = Field("strain", description="Plane stress suits faces under a module wide.")
    material: MaterialSection = Field(description="Of each gear that does not give its own.")
    rack: RackSection = Field(RackSection.model_construct(), description="The basic rack; by default ISO 53 profile A.")
    pinion: GearSection = Field(description="The first gear, whose torque is given. It is always external.")
    wheel: GearSection | None = Field(None, description="By default a copy of the pinion.")
    ring: GearSection | None = Field(None, description="For an epicyclic set, whose sun and planet are those two.")

    @model_validator(mode="before")
    @classmethod
    def _module_from_pitch(cls, table: Any) -> Any:
        if not isinstance(table, dict) or "diametral_pitch" not in table:
            return table
        if "module" in table:
            raise KeyFault("diametral_pitch", "give it or `module`, but not both")
        if type(pitch := table["diametral_pitch"]) not in (int, float) or not 0 < pitch < 1e4:
            raise KeyFault("diametral_pitch", "write a plain number of teeth for each inch of diameter, like 8")
        return table | {"module": f"{25.4 / pitch!r} mm"}


def _fit_for_a_folder(pairs: dict[str, PairSection]) -> dict[str, PairSection]:
    for name in pairs:
        if not re.fullmatch(r"\w([\w -]{0,58}\w)?", name):
            raise ValueError(
                f"{name!r} also names a folder; use up to 60 letters and digits, with _, - or spaces between"
            )
    return pairs


NamedPairs = Annotated[
    dict[str, PairSection],
    Field(min_length=1, max_length=MOST_PAIRS, description="Instead of `pair`: `[pairs.NAME]` for each of several."),
    AfterValidator(_fit_for_a_folder),
]


class PairChoice(Section):
    """For a table that takes one gear pair."""

    pair: str | None = Field(None, description="The name of one of `[pairs]`, if there are several.")


class GaugeSection(PairChoice):
    """A strain gauge on tooth 0."""

    name: str = Field(min_length=1, description="For the tables.")
    gear: Member = Field("pinion", description="The one that carries it.")
    side: Literal["loaded", "back"] = Field(
        "loaded", description="The fillet under the loaded flank, or the other one."
    )
    diameter: Length = Field(description="Where the centre of the grid sits on the fillet.")
    length: Length = Field(description="Of the grid, along the fillet.")
    z: Length = Field(0.0, description="From the middle of the face, in three dimensions.", examples=["5 mm"])

    def build(self, gear: Gear, key: str) -> Gauge:
        with naming(key):
            gauge = Gauge(**self.model_dump(exclude={"name", "pair"}))
            grid_span(gauge, gear)
        return gauge


Gauges = list[GaugeSection]


class ContactSettings(Section):
    """The keys of `[contact]` that every use of the contact model shares."""

    positions: int = Field(40, ge=1, le=MOST_POSITIONS, description="In each mesh cycle.")
    friction: float = Field(0.0, description="Coulomb's coefficient.")
    fineness: float = Field(1.0, description="Element sizes scale as 1 / fineness.")
    dimensions: Literal[2, 3] | None = Field(
        None, description="By default 2, or 3 with a helix, a lead modification, a misalignment or an offset."
    )
    driver: Member = Field(
        "pinion", description="The gear that drives, where no driveline's load says so. Torques are still the pinion's."
    )
