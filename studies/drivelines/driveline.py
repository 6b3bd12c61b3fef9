"""The `[driveline]` table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from fem.gears.gauge import Member
from multibody import Driveline, Excitation, Ground, Load, Preload, Shaft
from multibody.checks import require_known
from studies.drivelines.gear_mesh import MeshSection
from studies.drivelines.gear_order import pinion_first
from studies.drivelines.planetary import PlanetarySection
from studies.drivelines.tors import Parts, read_tors
from studies.errors import naming
from studies.gears.pairs import Pairs
from studies.reading.power import Powered
from studies.reading.section import (
    Angle,
    DampingRatio,
    Density,
    Inertia,
    Length,
    OneOrMore,
    Section,
    Stress,
    Torque,
    TorsionalDamping,
    TorsionalStiffness,
    Two,
    built,
    two,
)

ENDS = {"source": "from", "sink": "to"}


class ShaftSection(Section):
    """Give its stiffness, or its dimensions and material."""

    name: str = Field("", description="By default the two inertias' names.", examples=["input"])
    between: Two[str] = Field(description="The two inertias that it joins.")
    stiffness: TorsionalStiffness | None = Field(None, description="In torsion, instead of the dimensions.")
    length: Length | None = Field(None, description="Between those inertias.")
    diameter: Length | None = Field(None, description="The outer one.")
    bore: Length | None = Field(None, description="The inner diameter of a hollow one.")
    shear_modulus: Stress | None = Field(None, description="Of its material.")
    density: Density | None = Field(None, description="Needed with dimensions. Zero leaves out the shaft's inertia.")
    elements: int | None = Field(None, description="Over which that inertia is spread; by default 20.")
    damping_ratio: DampingRatio = 0.0
    damping: TorsionalDamping = Field(0.0, description="On top of what the ratio gives.", examples=["2 N*m*s/rad"])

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

    name: str = Field("", description="For the tables.", examples=["brake"])
    at: str = Field(description="The inertia.")
    stiffness: TorsionalStiffness = Field(0.0, description="In torsion, against the frame.", examples=["5 kN*m/rad"])
    damping: TorsionalDamping = Field(0.0, description="In torsion, against the frame.")

    def build(self) -> Ground:
        return Ground(**self.model_dump())


class ExcitationSection(Section):
    """The torque amplitude × cos(2π × order × turns + phase)."""

    at: str = Field(description="The inertia, disc or gear on which it acts.")
    order: float = Field(description="Cycles in each turn of that inertia.")
    amplitude: Torque = Field(description="Half the torque's range.")
    phase: Angle = Field(0.0, description="In that cosine.", examples=["90 deg"])

    def build(self) -> Excitation:
        return Excitation(**self.model_dump())


class LoadSection(Powered):
    torque: Torque = Field(description="At the inertia where it enters.")
    source: str = Field(alias="from", description="Where the torque enters.")
    sink: OneOrMore[str] = Field(alias="to", description="Several inertias take equal power.")

    def build(self) -> Load:
        return Load(**self.model_dump())


class PreloadSection(Powered):
    mesh: str = Field(description="The loop is wound up until this mesh carries the torque.")
    torque: Torque = Field(description="On the mesh's first gear.")


class DrivelineSection(Section):
    """Inertias, the shafts and meshes that join them, and the torques on them."""

    tors: str | None = Field(
        None, description="A model in openTorsion's TORS JSON, to which the rest is added.", examples=["model.json"]
    )
    inertias: dict[str, Inertia] = Field({}, description="By name.")
    shafts: list[ShaftSection] = Field([], description="Torsional springs between inertias.")
    meshes: list[MeshSection] = Field([], description="Gear pairs between inertias.")
    grounds: list[GroundSection] = Field([], description="Springs and dampers to the frame.")
    planetaries: list[PlanetarySection] = Field([], description="Planetary stages, with elastic meshes.")
    held: list[str] = Field([], description="Inertias fixed to the frame, like a ring or a braked shaft.")
    load: OneOrMore[LoadSection] | None = Field(None, description="One, or a list whose torques add.")
    preload: PreloadSection | None = Field(None, description="The torque locked into a closed loop, as in a test rig.")
    excitations: list[ExcitationSection] = Field([], description="Harmonic torques, such as an engine's orders.")

    def expanded(self, pairs: Pairs, drivers: Mapping[str, Member]) -> "DrivelineSection":
        """With its meshes pinion first, and its epicyclic stages worked in. `drivers` are those known, by mesh."""
        inertias, meshes = dict(self.inertias), []
        for index, mesh in enumerate(self.meshes):
            with naming(f"driveline.meshes[{index}]"):
                meshes.append(pinion_first(mesh, self.meshes, self.inertias, pairs))
                if self.preload and meshes[-1] is not mesh and meshes[-1].name == self.preload.mesh:
                    raise ValueError("between: names the wheel first; name the pinion first, and give its preload")
        for index, stage in enumerate(self.planetaries):
            with naming(f"driveline.planetaries[{index}]"):
                for member in ("sun", "ring", "carrier"):
                    require_known(member, "inertia", getattr(stage, member), self.inertias)
                added, more = stage.parts(pairs, drivers.get(f"{stage.name}_sun_1", pairs.settings.driver))
            inertias |= {name: inertias.get(name, 0.0) + inertia for name, inertia in added.items()}
            meshes += more
        return self.model_copy(update={"inertias": inertias, "meshes": meshes, "planetaries": []})

    def build(self, folder: Path, pairs: Pairs, solved: Mapping[int, Mapping[str, Any]]) -> Driveline:
        """`solved` holds what the contact model gives each mesh, by its index."""
        imported = read_tors(folder / self.tors) if self.tors else Parts()
        shafts, grounds, meshes = built("driveline.shafts", self.shafts), built("driveline.grounds", self.grounds), []
        for index, mesh in enumerate(self.meshes):
            with naming(f"driveline.meshes[{index}]"):
                meshes.append(mesh.build(folder, pairs, solved.get(index, {})))
        keys = [f"load[{n}]" for n in range(len(self.load))] if isinstance(self.load, list) else ["load"]
        ends = {f"{key}.{end}": f"driveline.{key}.{name}" for key in keys for end, name in ENDS.items()}
        with naming("driveline", sink="driveline.load.to", **ends):
            return Driveline(
                imported.inertias | self.inertias,
                shafts + imported.shafts,
                meshes + imported.meshes,
                grounds=grounds + imported.grounds,
                held=self.held,
                load=[each.build() for each in self.load]
                if isinstance(self.load, list)
                else (self.load.build() if self.load else None),
                preload=Preload(**self.preload.model_dump()) if self.preload else None,
                excitations=built("driveline.excitations", self.excitations),
            )
