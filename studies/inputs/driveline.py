"""The `[driveline]` table."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from meshes import GearPair
from multibody import Driveline, Excitation, Ground, Load, Preload, Shaft
from studies.errors import InputError, naming
from studies.inputs.gear_mesh import MeshSection
from studies.inputs.section import (
    Angle,
    Density,
    Inertia,
    Length,
    Section,
    Stress,
    Torque,
    TorsionalDamping,
    TorsionalStiffness,
    Two,
    two,
)
from studies.inputs.tors import Parts, read_tors


class ShaftSection(Section):
    """Give its stiffness, or its dimensions and material."""

    name: str = Field("", description="By default the two inertias' names.")
    between: Two[str]
    stiffness: TorsionalStiffness | None = None
    length: Length | None = None
    diameter: Length | None = None
    bore: Length | None = None
    shear_modulus: Stress | None = None
    density: Density | None = Field(None, description="Gives the shaft an inertia of its own.")
    elements: int | None = Field(None, description="Over which that inertia is spread; by default 20.")
    damping_ratio: float = 0.0
    damping: TorsionalDamping = Field(0.0, description="On top of what the ratio gives.")

    def build(self) -> Shaft:
        given = self.model_dump(exclude_none=True, exclude={"between"})
        if self.stiffness is not None:
            if extra := given.keys() - {"name", "stiffness", "damping_ratio", "damping"}:
                raise ValueError(f"{min(extra)}: give the shaft a stiffness or dimensions, not both")
            return Shaft(two(self.between), **given)
        for key in ("length", "diameter", "shear_modulus", "density"):
            if key not in given:
                missing = key if {"length", "diameter"} & given.keys() else "stiffness"
                raise ValueError(
                    f"{missing}: is missing; give a stiffness, or length, diameter, shear_modulus and density"
                )
        return Shaft.from_dimensions(two(self.between), **given)


class GroundSection(Section):
    """A spring and a damper on an inertia's vibration. They carry no steady torque."""

    name: str = ""
    at: str
    stiffness: TorsionalStiffness = 0.0
    damping: TorsionalDamping = 0.0


class ExcitationSection(Section):
    """The torque amplitude × cos(2π × order × turns + phase)."""

    at: str
    order: float = Field(description="Cycles in each turn of that inertia.")
    amplitude: Torque
    phase: Angle = 0.0


class LoadSection(Section):
    torque: Torque = Field(description="At the inertia where it enters.")
    source: str = Field(alias="from")
    sink: str = Field(alias="to")


class PreloadSection(Section):
    mesh: str = Field(description="The loop is wound up until this mesh carries the torque.")
    torque: Torque = Field(description="On the mesh's first gear.")


class DrivelineSection(Section):
    """Inertias, the shafts and meshes that join them, and the torques on them."""

    tors: str | None = Field(None, description="A model in openTorsion's TORS JSON, to which the rest is added.")
    inertias: dict[str, Inertia] = Field({}, description="By name.")
    shafts: list[ShaftSection] = []
    meshes: list[MeshSection] = []
    grounds: list[GroundSection] = []
    load: LoadSection | None = None
    preload: PreloadSection | None = None
    excitations: list[ExcitationSection] = []

    def build(self, folder: Path, pair: Callable[[], GearPair], solved: Mapping[int, Mapping[str, Any]]) -> Driveline:
        """`solved` holds what the contact model gives each mesh, by its index."""
        imported = read_tors(folder / self.tors) if self.tors else Parts()
        shafts = _each("shafts", self.shafts, lambda _, shaft: shaft.build())
        meshes = _each("meshes", self.meshes, lambda index, mesh: mesh.build(folder, pair, solved.get(index, {})))
        grounds = _each("grounds", self.grounds, lambda _, ground: Ground(**ground.model_dump()))
        if self.load and self.load.source == self.load.sink:
            raise InputError("driveline.load.to: is the same as `from`; name the inertia where the torque leaves")
        with naming("driveline", **{"load.source": "driveline.load.from", "load.sink": "driveline.load.to"}):
            return Driveline(
                imported.inertias | self.inertias,
                shafts + imported.shafts,
                meshes + imported.meshes,
                grounds=grounds + imported.grounds,
                load=Load(**self.load.model_dump()) if self.load else None,
                preload=Preload(**self.preload.model_dump()) if self.preload else None,
                excitations=_each("excitations", self.excitations, lambda _, each: Excitation(**each.model_dump())),
            )


def _each(key: str, sections: list[Any], build: Callable[[int, Any], Any]) -> list[Any]:
    built = []
    for index, section in enumerate(sections):
        with naming(f"driveline.{key}[{index}]"):
            built.append(build(index, section))
    return built
