"""The parts of `[harrow]`: the soil's draft, and the driveline that the rotors make."""

from math import pi
from typing import Any, Literal

from pydantic import Field

from meshes import GearPair
from multibody import DraftLaw, RotorTrain
from multibody.harrow.draft import IMPLEMENTS
from studies.inputs.driveline import DrivelineSection, ExcitationSection, LoadSection, ShaftSection
from studies.inputs.gear_mesh import MeshSection
from studies.inputs.section import AngularSpeed, Inertia, Length, Section, Speed, Three, TorsionalStiffness

PTO_SHAFT = "pto"


class PassSection(Section):
    forward_speed: Speed
    rotor_speed: AngularSpeed


class DraftSection(Section):
    """The equation of ASABE D497, for an `implement` or with your own `coefficients`."""

    implement: Literal[tuple(IMPLEMENTS)] | None = None  # type: ignore[valid-type]
    coefficients: Three[float] | None = Field(None, description="A, B and C, for N, km/h, m of width and cm of depth.")
    soil: Literal["fine", "medium", "coarse"] | None = Field(None, description="By default fine, for which F is 1.")
    soil_factor: float | None = Field(None, gt=0, description="F, instead of `soil`.")
    width: Length | None = Field(None, gt=0, description="By default that over the outer tines.")
    tools: int | None = Field(None, ge=1, description="For an implement rated by tool; by default the number of tines.")

    def draft(self, train: RotorTrain, speed: float, depth: float) -> float:
        if (self.implement is None) == (self.coefficients is None):
            raise ValueError("implement: give it or `coefficients`, but not both")
        if self.soil and self.soil_factor:
            raise ValueError("soil_factor: give it or `soil`, but not both")
        if self.coefficients and (self.coefficients[0] <= 0 or min(self.coefficients) < 0):
            raise ValueError("coefficients: A must be greater than zero, and B and C zero or more")
        law = DraftLaw(*self.coefficients) if self.coefficients else DraftLaw.of(self.implement)  # type: ignore[arg-type]
        wanted, other = ("tools", "width") if law.per_tool else ("width", "tools")
        if getattr(self, other):
            raise ValueError(f"{other}: this draft is rated by {wanted}; give that instead")
        size = getattr(self, wanted) or (train.rotors * train.tines if law.per_tool else train.width)
        return law.draft(speed, depth, size, self.soil_factor or self.soil or "fine")


class TrainSection(Section):
    """Makes the harrow the case's driveline, for `[modes]`, `[sweep]`, `[strike]` and the rest.

    Its inertias are `tractor`, `gearbox`, `rotor_1`, `rotor_2`, ...; its elastic meshes `1-2`, `2-3`, ..., which take
    their force from `[pair]`; and its shaft `pto`.
    """

    tractor_inertia: Inertia = Field(gt=0, description="Of the engine and all that turns with it, at the PTO's speed.")
    gearbox_inertia: Inertia = Field(ge=0, description="At the PTO's speed.")
    rotor_inertia: Inertia = Field(gt=0, description="With its gear and tines.")
    pto_stiffness: TorsionalStiffness = Field(gt=0, description="Of the cardan shaft and the gearbox together.")
    backlash: Length | None = Field(None, ge=0, description="In each mesh; by default that of `[pair]`.")
    damping_ratio: float = Field(0.05, ge=0, description="Of the shaft and the meshes.")
    ripple: float = Field(
        1.0, ge=0, description="Multiplies the tine-passing torque of a force that follows the slice."
    )

    def driveline(self, train: RotorTrain, pair: GearPair, pto_torque: float, ratio: float) -> DrivelineSection:
        rotors = [f"rotor_{n + 1}" for n in range(train.rotors)]
        driven, meshes = train.driven_rotor - 1, []
        for n in range(train.rotors - 1):
            ends, stage = (rotors[n : n + 2], n - driven) if n >= driven else (rotors[n : n + 2][::-1], driven - n - 1)
            # An idler drives half a turn further on, with the other flank of its teeth.
            position = (stage * (pair.pinion.teeth + 1) + (n < driven) * pair.pinion.teeth) / 2 % 1
            given: dict[str, Any] = {"stiffness": "contact", "backlash": self.backlash, "position": position}
            meshes.append(
                MeshSection.model_construct(
                    name=f"{n + 1}-{n + 2}", between=ends, damping_ratio=self.damping_ratio, **given
                )
            )
        meshes.append(MeshSection.model_construct(name="bevel", between=["gearbox", rotors[driven]], ratio=ratio))
        mean = self.ripple * pto_torque * ratio / train.rotors
        excitations = [
            ExcitationSection.model_construct(
                at=rotor, order=order, amplitude=(-1) ** (n - driven) * share * mean, phase=order * n * pi / train.tines
            )
            for n, rotor in enumerate(rotors)
            for order, share in train.torque_ripple().items()
            if share * mean
        ]
        shaft: dict[str, Any] = {"name": PTO_SHAFT, "between": ["tractor", "gearbox"], "stiffness": self.pto_stiffness}
        return DrivelineSection.model_construct(
            inertias={"tractor": self.tractor_inertia, "gearbox": self.gearbox_inertia}
            | dict.fromkeys(rotors, self.rotor_inertia),
            shafts=[ShaftSection.model_construct(damping_ratio=self.damping_ratio, **shaft)],
            meshes=meshes,
            load=LoadSection.model_construct(torque=pto_torque, source="tractor", sink=rotors),
            excitations=excitations,
        )
