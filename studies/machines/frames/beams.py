"""The parts of `[frame]`."""

from typing import Literal

from pydantic import Field

from fem import Beam, Circle, LineLoad, Outline, PointLoad, Rectangle, Support
from fem.beams.parts import FREEDOMS
from fem.beams.section import CrossSection
from studies.errors import within
from studies.reading.material import MaterialSection
from studies.reading.section import (
    Angle,
    AngularSpeed,
    Force,
    Length,
    LineForce,
    Section,
    Stiffness,
    Three,
    Torque,
    TorsionalStiffness,
    Two,
)


class ShapeSection(Section):
    """Give `width` and `height`, or a `diameter`, or an `outline`."""

    width: Length | None = Field(None, description="Of a rectangle, along the beam's `width_direction`.")
    height: Length | None = Field(None, description="Of that rectangle, square to its width.")
    diameter: Length | None = Field(None, description="Of a round bar or a tube.")
    bore: Length | None = Field(None, description="The tube's inner diameter.")
    outline: list[Two[Length]] | None = Field(
        None,
        description="Points across and up. It needs the extra `sections`.",
        examples=[[["0 mm", "0 mm"], ["40 mm", "0 mm"], ["0 mm", "30 mm"]]],
    )
    holes: list[list[Two[Length]]] | None = Field(
        None,
        description="Outlines inside the `outline`.",
        examples=[[[["5 mm", "5 mm"], ["15 mm", "5 mm"], ["5 mm", "12 mm"]]]],
    )

    def build(self) -> CrossSection:
        given = self.model_dump(exclude_none=True)
        if given.keys() == {"width", "height"}:
            return Rectangle(**given)
        if given.keys() - {"bore"} == {"diameter"}:
            return Circle(**given)
        if given.keys() - {"holes"} == {"outline"}:
            try:
                return Outline(given.pop("outline"), **given)
            except ValueError as error:
                raise ValueError(str(error).replace("points:", "outline:", 1)) from error
        raise ValueError(f"{min(given, default='width')}: give width and height, or a diameter, or an outline")


class BeamSection(Section):
    points: list[Three[Length]] = Field(max_length=10_000, description="Of the centre line.")
    curved: bool = Field(False, description="A spline through the points, instead of straight lines.")
    section: ShapeSection = Field(description="At the start, or all along.")
    end_section: ShapeSection | None = Field(None, description="For a taper.")
    material: MaterialSection = Field(description="Of this beam.")
    width_direction: Three[float] | None = Field(
        None, description="At the start. By default square to z, or else y.", examples=[[0, 1, 0]]
    )
    twist: Angle = Field(0.0, description="Of the section, from start to end.", examples=["30 deg"])
    elements: int = Field(40, description="Along its whole length.")

    def build(self) -> Beam:
        given = self.model_dump(exclude_none=True)
        for key in given.keys() & {"section", "end_section", "material"}:
            with within(key):
                given[key] = getattr(self, key).build()
        return Beam(**given)


class SpringsSection(Section):
    x: Stiffness | None = Field(None, description="Along x.", examples=["10 MN/m"])
    y: Stiffness | None = Field(None, description="Along y.", examples=["10 MN/m"])
    z: Stiffness | None = Field(None, description="Along z.")
    rx: TorsionalStiffness | None = Field(None, description="About x.", examples=["50 kN*m/rad"])
    ry: TorsionalStiffness | None = Field(None, description="About y.", examples=["50 kN*m/rad"])
    rz: TorsionalStiffness | None = Field(None, description="About z.", examples=["50 kN*m/rad"])


class SupportSection(Section):
    """Without `fixed` or `springs` it is a clamp."""

    at: Three[Length] = Field(description="A point on a beam.")
    fixed: list[Literal[FREEDOMS]] = Field([], description="The freedoms that are held rigidly.")  # type: ignore[valid-type]
    springs: SpringsSection | None = Field(None, description="On the others.")

    def build(self) -> Support:
        return Support(**self.model_dump(exclude_none=True))


class PointLoadSection(Section):
    at: Three[Length] = Field(description="A point on a beam.")
    force: Three[Force] | None = Field(None, description="Along x, y and z.")
    moment: Three[Torque] | None = Field(None, description="About x, y and z.", examples=[["0 N*m", "0 N*m", "50 N*m"]])

    def build(self) -> PointLoad:
        return PointLoad(**self.model_dump(exclude_none=True))


class LineLoadSection(Section):
    beam: int = Field(0, description="Counted from 0.", examples=[1])
    intensity: Three[LineForce] = Field(description="In the frame's axes, for each length of centre line.")
    end_intensity: Three[LineForce] | None = Field(
        None, description="For a load that changes linearly.", examples=[["0 N/mm", "0 N/mm", "-2 N/mm"]]
    )
    start: Length | None = Field(None, description="Along the beam; by default its start.", examples=["50 mm"])
    stop: Length | None = Field(None, description="By default its end.", examples=["200 mm"])

    def build(self) -> LineLoad:
        return LineLoad(**self.model_dump(exclude_none=True))


class SpinSection(Section):
    """The frame turns with its supports."""

    speed: AngularSpeed = Field(description="Positive about `axis`.", examples=["450 rpm"])
    axis: Three[float] | None = Field(None, description="By default z.", examples=[[1, 0, 0]])
    through: Three[Length] | None = Field(
        None, description="By default the origin.", examples=[["0 mm", "100 mm", "0 mm"]]
    )
