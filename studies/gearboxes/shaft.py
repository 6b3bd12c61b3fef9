"""A gearbox's shafts, with what they carry, and the couplings between them."""

import numpy as np
from pydantic import Field

from fem.shafts.parts import Coupling, Disc, GearShaft, OutsideForce, Segment
from studies.errors import naming
from studies.gearboxes.bearing import BearingSection
from studies.reading.material import MaterialSection
from studies.reading.section import (
    Force,
    Inertia,
    Length,
    Mass,
    Moment,
    OneOrTwo,
    Section,
    Stiffness,
    TorsionalDamping,
    TorsionalStiffness,
    Two,
    built,
    two,
)

MOST_PARTS = 200  # of each kind, on one shaft


class SegmentSection(Section):
    length: Length = Field(description="Along z, from the end of the one before.")
    diameter: Length = Field(description="The outer one.")
    bore: Length = Field(0.0, description="The inner diameter of a hollow one.")

    def build(self) -> Segment:
        return Segment(**self.model_dump())


class DiscSection(Section):
    """A rigid body on one node. One without mass only names a place, for a load."""

    name: str = Field(min_length=1, description="By which a load or an analysis refers to it.")
    at: Length = Field(description="Its z.")
    mass: Mass = Field(0.0, ge=0, description="On top of the shaft's own.")
    polar_inertia: Inertia = Field(0.0, ge=0, description="About z.")
    diametral_inertia: Inertia | None = Field(None, ge=0, description="About x or y; by default half the polar one.")

    def build(self) -> Disc:
        diametral = self.polar_inertia / 2 if self.diametral_inertia is None else self.diametral_inertia
        return Disc(self.name, self.at, self.mass, self.polar_inertia, diametral)


class ForceSection(Section):
    """A steady force from outside, such as a belt's pull. It does not turn with the shaft."""

    at: Length = Field(description="Its z.", examples=["250 mm"])
    x: Force = Field(0.0, description="On the shaft, along x.", examples=["2 kN"])
    y: Force = Field(0.0, description="Along y.", examples=["-1.5 kN"])
    z: Force = Field(0.0, description="Along the shaft.", examples=["500 N"])
    moment_x: Moment = Field(0.0, description="About x.", examples=["50 N*m"])
    moment_y: Moment = Field(0.0, description="About y.", examples=["50 N*m"])

    def build(self) -> OutsideForce:
        return OutsideForce(self.at, np.array([self.x, self.y, self.z, self.moment_x, self.moment_y, 0]))


class GearShaftSection(Section):
    """A shaft along z."""

    start: Length = Field(0.0, description="The z of its first end.")
    segments: list[SegmentSection] = Field(min_length=1, max_length=MOST_PARTS, description="Its steps, towards +z.")
    material: MaterialSection | None = Field(None, description="By default the gearbox's.")
    discs: list[DiscSection] = Field(
        [], max_length=MOST_PARTS, description="Rigid bodies on it, and the places where loads enter."
    )
    bearings: list[BearingSection] = Field([], max_length=MOST_PARTS, description="Its supports.")
    forces: list[ForceSection] = Field([], max_length=MOST_PARTS, description="Steady ones from outside.")

    def build(self, key: str, default: MaterialSection) -> GearShaft:
        with naming(f"{key if self.material else 'gearbox'}.material"):
            material = (self.material or default).build()
        parts = {
            name: built(f"{key}.{name}", getattr(self, name)) for name in ("segments", "discs", "bearings", "forces")
        }
        return GearShaft(start=self.start, material=material, **parts)


class CouplingSection(Section):
    """It joins two shafts that are in line."""

    name: str = Field("", description="By default the two shafts' names.", examples=["clutch"])
    between: Two[str] = Field(description="The shafts.", examples=[["motor", "input"]])
    at: OneOrTwo[Length] = Field(description="One z, or that on each shaft.", examples=["-60 mm"])
    torsional: TorsionalStiffness = Field(gt=0, description="About z.", examples=["50 kN*m/rad"])
    radial: Stiffness = Field(0.0, ge=0, description="Along x and y.", examples=["2 MN/m"])
    axial: Stiffness = Field(0.0, ge=0, description="Along z.", examples=["1 MN/m"])
    tilt: TorsionalStiffness = Field(0.0, ge=0, description="About x and y.", examples=["2 kN*m/rad"])
    damping: TorsionalDamping = Field(0.0, ge=0, description="About z.", examples=["5 N*m*s/rad"])

    def build(self) -> Coupling:
        stiffness = np.diag([self.radial, self.radial, self.axial, self.tilt, self.tilt, self.torsional])
        at, damping = two(np.broadcast_to(self.at, 2).tolist()), self.damping * np.diag(np.eye(6)[5])
        return Coupling(self.name or "-".join(self.between), two(self.between), at, stiffness, damping)
