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

    width: Length | None = None
    height: Length | None = None
    diameter: Length | None = None
    bore: Length | None = None
    outline: list[Two[Length]] | None = Field(None, description="Points across and up. It needs the extra `sections`.")
    holes: list[list[Two[Length]]] | None = None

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
    section: ShapeSection
    end_section: ShapeSection | None = Field(None, description="For a taper.")
    material: MaterialSection
    width_direction: Three[float] | None = Field(None, description="At the start. By default square to z, or else y.")
    twist: Angle = Field(0.0, description="Of the section, from start to end.")
    elements: int = 40

    def build(self) -> Beam:
        given = self.model_dump(exclude_none=True)
        for key in given.keys() & {"section", "end_section", "material"}:
            with within(key):
                given[key] = getattr(self, key).build()
        return Beam(**given)


class SpringsSection(Section):
    x: Stiffness | None = None
    y: Stiffness | None = None
    z: Stiffness | None = None
    rx: TorsionalStiffness | None = None
    ry: TorsionalStiffness | None = None
    rz: TorsionalStiffness | None = None


class SupportSection(Section):
    """Without `fixed` or `springs` it is a clamp."""

    at: Three[Length]
    fixed: list[Literal[FREEDOMS]] = []  # type: ignore[valid-type]
    springs: SpringsSection | None = None

    def build(self) -> Support:
        return Support(**self.model_dump(exclude_none=True))


class PointLoadSection(Section):
    at: Three[Length]
    force: Three[Force] | None = None
    moment: Three[Torque] | None = None

    def build(self) -> PointLoad:
        return PointLoad(**self.model_dump(exclude_none=True))


class LineLoadSection(Section):
    beam: int = Field(0, description="Counted from 0.")
    intensity: Three[LineForce] = Field(description="In the frame's axes, for each length of centre line.")
    end_intensity: Three[LineForce] | None = Field(None, description="For a load that changes linearly.")
    start: Length | None = Field(None, description="Along the beam; by default its start.")
    stop: Length | None = Field(None, description="By default its end.")

    def build(self) -> LineLoad:
        return LineLoad(**self.model_dump(exclude_none=True))


class SpinSection(Section):
    """The frame turns with its supports."""

    speed: AngularSpeed
    axis: Three[float] | None = Field(None, description="By default z.")
    through: Three[Length] | None = Field(None, description="By default the origin.")
