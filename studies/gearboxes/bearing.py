"""A bearing of a gearbox's shaft."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from fem.shafts.parts import Bearing
from multibody.bearings.rolling import Kind, RollingBearing
from multibody.checks import require_not_negative
from studies.errors import within
from studies.reading.section import (
    Angle,
    Damping,
    Force,
    Length,
    OneOrTwo,
    Section,
    Stiffness,
    TorsionalStiffness,
    Two,
    two,
)


class RollingSection(Section):
    """One row of steel balls or rollers."""

    elements: int = Field(description="How many balls or rollers there are.", examples=[9])
    element_diameter: Length = Field(description="Of a ball, or the mean of a roller.", examples=["12 mm"])
    pitch_diameter: Length = Field(description="Of the circle through their centres.", examples=["60 mm"])
    length: Length = Field(0.0, description="The effective one of a roller.", examples=["14 mm"])
    contact_angle: Angle = Field(0.0, description="Of an angular-contact or tapered bearing.", examples=["15 deg"])
    clearance: Length = Field(
        0.0,
        description="The whole radial one or, with a contact angle, the axial one. A negative one preloads.",
        examples=["10 um"],
    )
    preload: Force = Field(
        0.0, description="Instead, with a contact angle: the axial force on rigid seats.", examples=["500 N"]
    )
    conformity: Two[float] = Field(
        [0.52, 0.53], description="The inner and outer groove's radius, in ball diameters.", examples=[[0.52, 0.53]]
    )


class CatalogueSection(Section):
    """What `[life]` needs of a bearing. Where the load factors are left out they follow from its `type`."""

    dynamic_rating: Force = Field(gt=0, description="C.")
    static_rating: Force | None = Field(None, gt=0, description="C0, for a deep-groove bearing under thrust.")
    f0: float = Field(13.0, gt=0, description="With that: the maker's calculation factor.")
    e: float | None = Field(None, ge=0, description="The ratio of axial to radial load above which X and Y hold.")
    X: float | None = Field(None, ge=0, description="The radial load factor there.")
    Y: float | None = Field(None, ge=0, description="The axial one.")
    Y1: float = Field(0.0, ge=0, description="The axial factor under e, of a bearing with two rows.")
    fatigue_limit: Force | None = Field(None, gt=0, description="Cu, for the modified life.", examples=["1 kN"])
    pitch_diameter: Length | None = Field(
        None, gt=0, description="With that, if there is no `geometry`.", examples=["60 mm"]
    )


class BearingSection(Section):
    """Give its stiffness, or its `type` and `geometry`."""

    name: str = Field(min_length=1, description="For the tables.")
    at: Length = Field(description="The z of its middle.")
    radial: OneOrTwo[Stiffness] | None = Field(None, description="One value, or those along x and y.")
    axial: Stiffness = Field(0.0, ge=0, description="Without any it lets the shaft slide.")
    tilt: TorsionalStiffness = Field(0.0, ge=0, description="About x and y.")
    damping: Damping = Field(0.0, ge=0, description="On each translation in which it has stiffness.")
    outer: str | None = Field(
        None, description="The shaft that holds its outer ring; by default the housing does.", examples=["output"]
    )
    type: Kind | Literal["spherical roller"] | None = Field(None, description="Of a rolling bearing.")
    thrust: Literal["+z", "-z"] | None = Field(
        None, description="The way in which the shaft can push an angular-contact or tapered bearing."
    )
    geometry: RollingSection | None = Field(None, description="Its rolling elements, from which its stiffness follows.")
    catalogue: CatalogueSection | None = Field(None, description="Its ratings, for `[life]`.")

    @property
    def thrust_sign(self) -> int:
        return {"+z": 1, "-z": -1, None: 0}[self.thrust]

    def rolling(self) -> RollingBearing | None:
        if self.geometry is None:
            return None
        if self.type is None or self.type == "spherical roller":
            raise ValueError("type: a geometry needs one with a single row")
        if extra := {"radial", "axial", "tilt"} & self.model_fields_set:
            raise ValueError(f"{min(extra)}: give the bearing its stiffness or its geometry, not both")
        if (self.thrust is None) == (self.type in ("angular-contact ball", "tapered roller")):
            raise ValueError('thrust: give "+z" or "-z" for an angular-contact or tapered bearing, and for no other')
        given: dict[str, Any] = self.geometry.model_dump() | {"conformity": two(self.geometry.conformity)}
        with within("geometry"):
            return RollingBearing(self.type, thrust=self.thrust_sign, **given)

    def build(self) -> Bearing:
        if law := self.rolling():
            stiffness = np.pad(law.typical_stiffness, (0, 1))
        elif self.radial is None and not self.axial:
            raise ValueError("radial: is missing; give the bearing a stiffness, or its type and geometry")
        else:
            require_not_negative(radial=self.radial or 0.0)
            stiffness = np.diag([*np.broadcast_to(self.radial or 0.0, 2), self.axial, self.tilt, self.tilt, 0])
        damping = self.damping * np.diag([*(np.diag(stiffness)[:3] > 0), 0, 0, 0])
        return Bearing(self.name, self.at, stiffness, damping, self.outer, law, law.thrust if law else 0)
