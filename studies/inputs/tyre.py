"""The parts of `[tyre]`."""

from dataclasses import MISSING, fields
from typing import Literal

from pydantic import Field

from multibody import (
    CentringDefect,
    DepositionDefect,
    JunctionDefect,
    LocalDefect,
    OverlapDefect,
    ShiftDefect,
    SpreadingDefect,
    TensioningDefect,
    TyreLayer,
)
from multibody.tyres.defects import TyreDefect
from studies.inputs.section import Angle, Density, Length, Mass, Section, Stress, Two

KINDS: dict[str, type[TyreDefect]] = {
    "overlap": OverlapDefect,
    "junction": JunctionDefect,
    "local": LocalDefect,
    "tensioning": TensioningDefect,
    "spreading": SpreadingDefect,
    "shift": ShiftDefect,
    "deposition": DepositionDefect,
    "centring": CentringDefect,
}


class LayerSection(Section):
    name: str
    thickness: Length
    density: Density
    width: Length | None = Field(None, description="By default the tyre's.")
    radius: Length | None = Field(None, description="Of its inner face. By default it lies under the one before.")
    offset: Length = Field(0.0, description="Of its middle from the mid-plane.")
    youngs_modulus: Stress = Field(0.0, description="Along the circumference, for `[tyre_ring]`.")

    def build(self, outside: float, width: float) -> TyreLayer:
        given = self.model_dump(exclude={"name"}, exclude_none=True)
        return TyreLayer(**{"radius": outside - self.thickness, "width": width} | given)


class DimensionsSection(Section):
    """[Tyres](tyres.md#defects) says which of these each kind of defect has."""

    angle: Angle | None = Field(None, description="From the tyre's mark, in the sense of rotation.")
    length: Length | None = None
    end_length: Length | None = None
    gap: Length | None = None
    end_gap: Length | None = None
    width: Length | None = None
    from_edge: Length | None = None
    change: Length | None = None
    shift: Length | None = None
    tilt: Angle | None = None


class DefectSection(DimensionsSection):
    name: str = Field(min_length=1)
    layer: str
    kind: Literal[tuple(KINDS)]  # type: ignore[valid-type]
    missing: bool | None = None
    sideways: bool | None = None
    moved: bool | None = None
    tolerance: DimensionsSection | None = Field(
        None, description="± on each, for `[tyre_production]`. 180° is anywhere."
    )

    def build(self, layer: TyreLayer) -> TyreDefect:
        given = self.model_dump(exclude={"name", "layer", "kind", "tolerance"}, exclude_none=True)
        own = {each.name: each.default is MISSING for each in fields(KINDS[self.kind])[1:]}
        if extra := given.keys() - own.keys():
            raise ValueError(f"{min(extra)}: a defect of this kind has only {', '.join(own)}")
        if missing := [name for name, needed in own.items() if needed and name not in given]:
            raise ValueError(f"{missing[0]}: is missing; add it")
        return KINDS[self.kind](layer, **given)


class CorrectionSection(Section):
    """Where balance weights go, and what they are."""

    planes: Two[Length] | None = Field(None, description="By default 0.4 of the tyre's width to each side.")
    radius: Length | None = Field(None, description="By default the rim's.")
    step: Mass = Field(0.005, gt=0, description="In which weights come; by default 5 g.")
    section: Two[Length] = Field([0.019, 0.004], description="Of a strip of them; by default 19 by 4 mm.")
