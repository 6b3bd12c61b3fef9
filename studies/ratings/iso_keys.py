"""The keys of `[iso6336]` that describe a pair's making and its service, and the rating that they give."""

from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field

from fem import Iso6336Rating, rate_iso6336
from fem.ratings.iso_safety import FACTORS, OF_EACH_GEAR, Safety, Service
from fem.ratings.iso_strength import GearSteel, Treatment
from multibody.checks import require_known
from studies.errors import naming
from studies.gears.pairs import Pair
from studies.reading.section import Length, OneOrTwo, Section, Stress, Time, Two, Viscosity, two

_STEEL = ("treatment", "contact_limit", "bending_limit", "flank_roughness", "root_roughness")
_NEEDED = ("life", "viscosity_40", *_STEEL)
_NOMINAL = {
    "accuracy_grade",
    "application_factor",
    "base_pitch_deviation",
    "form_deviation",
    "web_width",
    "rim_thickness",
    "edition",
}


class PinionShaftSection(Section):
    """For the standard's KHβ, if the pinion is off the middle of its bearings."""

    span: Length = Field(gt=0, description="l, between the bearings.", examples=["200 mm"])
    offset: Length = Field(ge=0, description="s, as the standard's figure has it.", examples=["30 mm"])
    diameter: Length = Field(gt=0, description="dsh, of the shaft.", examples=["45 mm"])
    constant: float = Field(ge=-1, le=1.33, description="K', from that figure.", examples=[0.8])


class IsoKeys(Section):
    """A list of two is the pinion's value and the wheel's. With `treatment` the safety factors are rated too."""

    edition: Literal[2006, 2019] = Field(2006, description="They differ in YF and Yβ.")
    application_factor: float = Field(1.0, description="KA. A load spectrum stands instead of it.")
    accuracy_grade: int | None = Field(None, description="By ISO 1328-1:1995. It must be given.")
    base_pitch_deviation: Length | None = Field(
        None, description="By default the grade's tolerance.", examples=["8 um"]
    )
    form_deviation: Length | None = Field(None, description="By default the grade's tolerance.", examples=["9 um"])
    web_width: Length | None = Field(
        None, description="With `rim_thickness`, for blanks that are not solid.", examples=["12 mm"]
    )
    rim_thickness: Length | None = Field(
        None, description="Under the roots. By default it reaches to the bore.", examples=["15 mm"]
    )
    generating_shifts: Two[float] | None = Field(
        None, description="xE, if the teeth were cut thinner than `shift` says.", examples=[[0.12, -0.03]]
    )
    life: Time | None = Field(None, gt=0, description="That is asked for.")
    viscosity_40: Viscosity | None = Field(None, ge=1e-6, le=1e-2, description="Of the oil at 40 °C.")
    treatment: OneOrTwo[Treatment] | None = Field(None, description="Of the steel.")
    contact_limit: OneOrTwo[Stress] | None = Field(None, description="σH lim.")
    bending_limit: OneOrTwo[Stress] | None = Field(None, description="σF lim, which is half of σFE.")
    flank_roughness: OneOrTwo[Length] | None = Field(None, description="Rz.")
    root_roughness: OneOrTwo[Length] | None = Field(None, description="Rz.")
    yield_strength: OneOrTwo[Stress] | None = Field(
        None, description="Of through-hardened steel.", examples=["700 MPa"]
    )
    hardness: OneOrTwo[float] | None = Field(
        None, description="Brinell's, of through-hardened steel with a harder mate.", examples=[300]
    )
    shaft: PinionShaftSection | None = Field(
        None, description="The pinion's, for the standard's KHβ. By default the pinion is at mid-span."
    )
    factors: dict[str, OneOrTwo[float]] = Field({}, description=f"Instead of the computed {', '.join(FACTORS)}.")

    @property
    def rates_safety(self) -> bool:
        return any(getattr(self, key) for key in (*_NEEDED, "yield_strength", "hardness", "shaft", "factors"))

    def changed_by(self, other: "IsoKeys") -> Self:
        own = {key: getattr(other, key) for key in other.model_fields_set}
        return self.model_copy(update=own | {"factors": self.factors | other.factors})

    def rating(self, pair: Pair, torque: float) -> Iso6336Rating:
        with naming("iso6336", pair=pair.key):
            if self.accuracy_grade is None:
                raise ValueError("accuracy_grade: is missing; add it, like 6")
            given: dict[str, Any] = {key: getattr(self, key) for key in _NOMINAL}
            shifts = two(self.generating_shifts) if self.generating_shifts else None
            return rate_iso6336(pair.geometry, torque, material=pair.materials, generating_shifts=shifts, **given)

    def safety(
        self,
        pair: Pair,
        torque: float,
        speed: float,
        modelled: Mapping[str, float] = {},
        idlers: tuple[bool, bool] = (False, False),
    ) -> Safety:
        """`speed` is in turns a second."""
        rating = self.rating(pair, torque)
        with naming("iso6336"):
            return Safety(pair.geometry, rating, torque, 2 * np.pi * speed, self.service(pair, idlers), modelled)

    def service(self, pair: Pair, idlers: tuple[bool, bool] = (False, False)) -> Service:
        for key in _NEEDED:
            if getattr(self, key) is None:
                raise ValueError(f"{key}: is missing; the safety factors need {', '.join(_NEEDED)}")
        for name, value in self.factors.items():
            require_known(f"factors.{name}", "factor", name, FACTORS)
            if np.min(value) <= 0 or (isinstance(value, list) and name not in OF_EACH_GEAR):
                raise ValueError(
                    f"factors.{name}: give a positive number" + ", or one for each gear" * (name in OF_EACH_GEAR)
                )
        values = [getattr(self, key) for key in (*_STEEL, "yield_strength", "hardness")]
        steels = [
            GearSteel(*(each[member] if isinstance(each, list) else each for each in values)) for member in (0, 1)
        ]
        shaft, diameter = self.shaft, 2 * pair.geometry.pinion.pitch_radius
        term = shaft.constant * shaft.span * shaft.offset * diameter**2 / shaft.diameter**4 if shaft else 0.0
        life, viscosity, grade = self.life or 0.0, self.viscosity_40 or 0.0, self.accuracy_grade or 0
        return Service(two(steels), life, viscosity, grade, self.application_factor, term, self.factors, idlers)
