"""`[pair.pinion]` and `[pair.wheel]`: one gear, with its modifications and faults."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Discriminator, Field, Tag

from meshes import Crack, EndRelief, Gear, MeasuredLead, MeasuredProfile, RootRelief, Runout, TipRelief
from meshes.gears.modifications import Shape
from studies.errors import InputError, naming
from studies.reading.material import MaterialSection
from studies.reading.section import LENGTH, Angle, Length, Section
from studies.reading.sheet import Sheet


class ReliefSection(Section):
    amount: Length = Field(description="At the end of the involute, normal to it.", examples=["20 um"])
    start_diameter: Length = Field(description="Where the relief begins, with no depth.")
    shape: Shape = Field("linear", description="How it grows with roll angle.")


class EndReliefSection(Section):
    """At both ends of the face."""

    amount: Length = Field(description="The depth at each end.", examples=["10 um"])
    length: Length = Field(description="From each end, to where it starts.", examples=["4 mm"])
    shape: Shape = Field("linear", description="How it grows towards the end.")


class RunoutSection(Section):
    amount: Length = Field(description="The whole indicator reading: twice the eccentricity.")
    high_tooth: float = Field(0.0, description="The one that stands furthest towards its mate.")


class CrackSection(Section):
    """A straight slit in tooth 0, from where its loaded fillet's tangent is at 30° to its centre line."""

    depth: Length = Field(description="Its length from the surface.")
    angle: Angle = Field(Crack.angle, description="From that centre line: 90° runs straight across. By default 60°.")


PitchErrors = Annotated[
    Annotated[list[Length], Tag("<list>")] | Annotated[str, Tag("<file>")],
    Discriminator(lambda value: "<file>" if isinstance(value, str) else "<list>"),
]


class GearSection(Section):
    teeth: int = Field(description="Positive for an internal gear too.")
    bore: Length | None = Field(None, description="The diameter at which an external gear is held rigidly.")
    rim_diameter: Length | None = Field(None, description="Instead of `bore`: that at which an internal one is.")
    shift: float = Field(0.0, description="Profile shift, in modules. A positive one thickens the teeth.")
    tip_diameter: Length | None = Field(None, description="By default d ± 2 m (addendum + shift).")
    face_width: Length | None = Field(None, gt=0, description="By default the pair's.")
    material: MaterialSection | None = Field(None, description="By default the pair's.")
    tip_relief: ReliefSection | None = Field(None, description="Material taken off towards the tip.")
    root_relief: ReliefSection | None = Field(None, description="Material taken off towards the foot of the involute.")
    crowning: Length = Field(
        0.0, description="Of the profile: none halfway, and this deep at both ends.", examples=["5 um"]
    )
    profile_slope: Length = Field(
        0.0, description="None at the involute's foot, and this deep at the tip.", examples=["4 um"]
    )
    tip_rounding: Length = Field(0.0, description="The radius between flank and tip.", examples=["0.3 mm"])
    measured_profile: str | None = Field(
        None,
        description="A table of `diameter` and `deviation`, which is positive for more material.",
        examples=["profile.csv"],
    )
    pitch_errors: PitchErrors = Field(
        [],
        description="Cumulative: the excess material on each tooth. Or a table of `pitch error`, and any `tooth`.",
        examples=["pitch.csv"],
    )
    runout: RunoutSection | None = Field(None, description="An eccentricity of the teeth on the bore.")
    crack: CrackSection | None = Field(None, description="In the root of one tooth.")
    lead_crowning: Length = Field(
        0.0, description="None in the middle of its face, and this deep at both ends.", examples=["10 um"]
    )
    lead_slope: Length = Field(
        0.0, description="How much deeper the flank lies at the +z end of its face.", examples=["10 um"]
    )
    end_relief: EndReliefSection | None = Field(None, description="Material taken off towards both ends of the face.")
    measured_lead: str | None = Field(
        None,
        description="A table of `z` from the middle of its face, and `deviation`, which is positive for more material. "
        "With `diameter` too, it is a grid over the flank.",
        examples=["lead.csv"],
    )

    def build(self, key: str, folder: Path, **shared: Any) -> Gear:
        given = self.model_dump(exclude={"face_width", "material"}, exclude_none=True)
        parts = {
            "tip_relief": TipRelief,
            "root_relief": RootRelief,
            "runout": Runout,
            "crack": Crack,
            "end_relief": EndRelief,
        }
        for name in parts.keys() & given.keys():
            with naming(f"{key}.{name}"):
                given[name] = parts[name](**given[name])
        if self.measured_profile is not None:
            given["measured_profile"] = _read_profile(folder / self.measured_profile)
        if self.measured_lead is not None:
            given["measured_lead"] = _read_lead(folder / self.measured_lead)
        if isinstance(self.pitch_errors, str):
            given["pitch_errors"] = _read_pitch_errors(folder / self.pitch_errors)
        return Gear(**given, **shared)


def _read_profile(path: Path) -> MeasuredProfile:
    sheet = Sheet(path)
    diameters, deviations = (sheet.numbers(column, LENGTH).tolist() for column in ("diameter", "deviation"))
    try:
        return MeasuredProfile(diameters, deviations)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _read_lead(path: Path) -> MeasuredLead:
    sheet = Sheet(path)
    z, deviations = (sheet.numbers(column, LENGTH) for column in ("z", "deviation"))
    diameters = sheet.numbers("diameter", LENGTH) if sheet.has("diameter") else 0 * z
    (levels, rows), (places, columns) = (np.unique(each, return_inverse=True) for each in (diameters, z))
    if len(places) < 2 or not len(z) == len(set(zip(rows, columns, strict=True))) == len(levels) * len(places):
        raise InputError(f"{path}: a point is missing or repeated; give two or more z, the same at each diameter")
    grid = deviations[np.lexsort((columns, rows))].reshape(len(levels), -1)
    return MeasuredLead(places.tolist(), grid.tolist(), levels.tolist())


def _read_pitch_errors(path: Path) -> list[float]:
    """In the order of the rows, or of the column `tooth` if there is one."""
    sheet = Sheet(path)
    errors = sheet.numbers("pitch error", LENGTH)
    if not sheet.has("tooth"):
        return list(errors)
    teeth = sheet.numbers("tooth")
    if sorted(teeth - teeth.min()) != list(range(len(teeth))):
        raise InputError(f"{path}: a tooth is missing or repeated; give one row for each")
    return list(errors[teeth.argsort()])
