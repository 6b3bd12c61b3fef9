"""The parts of `[epicyclic]`."""

from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from multibody import Attachment, EpicyclicTrain
from multibody.epicyclic.gear_set import MEMBERS
from multibody.epicyclic.simulation import Run
from studies.errors import naming
from studies.reading.section import (
    LISTED,
    AngularSpeed,
    Inertia,
    Quantity,
    Section,
    Some,
    Time,
    Torque,
    TorsionalDamping,
    TorsionalStiffness,
)

Member = Literal["sun", "ring", "carrier"]


class SpeedPoint(Section):
    time: Time = Field(description="From the start.")
    value: AngularSpeed = Field(description="The speed then.")


class TorquePoint(Section):
    time: Time = Field(description="From the start.")
    value: Torque = Field(description="The torque then.")


class SteadySection(Section):
    name: str = Field("", description="For the tables; by default its number.")
    speeds: dict[Member, AngularSpeed] = Field(min_length=2, max_length=2, description="Of two members.")
    torque: dict[Member, Torque] = Field(min_length=1, max_length=1, description="On one.")


class ControllerSection(Section):
    """The gains of a PID controller, on the error in speed."""

    proportional: TorsionalDamping = Field(0.0, ge=0, description="On the error.", examples=["2 N*m*s/rad"])
    integral: TorsionalStiffness = Field(0.0, ge=0, description="On its integral.", examples=["10 N*m/rad"])
    derivative: Inertia = Field(0.0, ge=0, description="On its rate.", examples=["0.001 kg*m^2"])


class AttachmentSection(Section):
    """What is joined to a member. A speed or a torque is a constant, or points joined by straight lines."""

    speed: (
        Annotated[Annotated[AngularSpeed, Tag("<one>")] | Annotated[Some[SpeedPoint], Tag("<list>")], LISTED] | None
    ) = Field(None, description="Controls it, or at zero holds it.")
    torque: Annotated[Annotated[Torque, Tag("<one>")] | Annotated[Some[TorquePoint], Tag("<list>")], LISTED] = Field(
        0.0, description="On the member, in the sense of positive speeds."
    )
    inertia: Inertia = Field(0.0, description="That turns with the member.")
    friction: Torque = Field(0.0, description="A load against the motion, like the next two.")
    damping: TorsionalDamping = Field(0.0, description="A torque for each unit of speed.")
    drag: Annotated[float, Quantity("a torque for each speed squared", "N*m*s^2/rad^2", "0.01 N*m*s^2/rad^2")] = Field(
        0.0, description="A torque for the square of the speed past `drag_speed`.", examples=["0.01 N*m*s^2/rad^2"]
    )
    drag_speed: AngularSpeed = Field(0.0, description="At which the drag is zero.", examples=["700 rpm"])
    controller: ControllerSection | None = Field(
        None, description="It follows `speed`, with `torque` as its feed-forward. Without it control is ideal."
    )

    def build(self) -> Attachment:
        given: dict[str, Any] = dict(self)
        for key in ("speed", "torque"):
            if isinstance(given[key], list):
                given[key] = [(point.time, point.value) for point in given[key]]
        controller = given.pop("controller")
        return Attachment(
            **given, gains=controller and (controller.proportional, controller.integral, controller.derivative)
        )


class RunSection(Section):
    """A member that is left out is free."""

    duration: Time = Field(description="Of the run.")
    steps: int = Field(4000, description="Over which the inputs are held.")
    sun: AttachmentSection | None = Field(None, description="What is joined to the sun.")
    ring: AttachmentSection | None = Field(None, description="What is joined to the ring.")
    carrier: AttachmentSection | None = Field(None, description="What is joined to the carrier.")
    initial_speeds: dict[Member, AngularSpeed] = Field(
        {}, description="Any not fixed otherwise are zero.", examples=[{"sun": "1000 rpm"}]
    )

    def build(self, train: EpicyclicTrain) -> Run:
        members = {}
        for name in MEMBERS:
            if section := getattr(self, name):
                with naming(f"epicyclic.run.{name}", gains=f"epicyclic.run.{name}.controller"):
                    members[name] = section.build()
        with naming("epicyclic.run", members="epicyclic.run"):
            return Run(
                train,
                members,
                self.duration,
                {str(name): each for name, each in self.initial_speeds.items()},
                self.steps,
            )
