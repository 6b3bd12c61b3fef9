"""The `[driveline]` table."""

from collections.abc import Callable
from math import isclose
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from meshes import GearPair
from multibody import Driveline, ForceTable, GearMesh, Harmonic, Load, Preload, Shaft
from studies.errors import InputError, naming
from studies.inputs.section import Angle, Inertia, Length, Section, Stiffness, Torque, TorsionalStiffness, Two, two


class StiffnessHarmonic(Section):
    order: int
    amplitude: Stiffness
    phase: Angle = 0.0


class ErrorHarmonic(Section):
    order: int
    amplitude: Length
    phase: Angle = 0.0


class ShaftSection(Section):
    name: str = Field("", description="By default the two inertias' names.")
    between: Two[str]
    stiffness: TorsionalStiffness
    damping_ratio: float = 0.0

    def build(self) -> Shaft:
        return Shaft(two(self.between), self.stiffness, damping_ratio=self.damping_ratio, name=self.name)


MeshStiffness = Annotated[
    Annotated[Stiffness, Tag("<value>")] | Annotated[Literal["contact"], Tag("<model>")],
    Discriminator(lambda value: "<model>" if str(value).lower().startswith("c") else "<value>"),
]


class MeshSection(Section):
    name: str = Field("", description="By default the two inertias' names.")
    between: Two[str] = Field(description='With "contact", the pinion comes first.')
    stiffness: MeshStiffness | None = Field(
        None, description='Without it the mesh is rigid. "contact" takes radii, teeth and force from `[pair]`.'
    )
    base_radii: Two[Length] | None = None
    teeth: Two[int] | None = None
    ratio: float | None = Field(None, description="First speed over second; enough for a rigid mesh.")
    internal: bool = Field(False, description="One gear is a ring, so both turn the same way.")
    stiffness_harmonics: list[StiffnessHarmonic] = []
    error_harmonics: list[ErrorHarmonic] = []
    damping_ratio: float = 0.0
    backlash: Length | None = Field(
        None, description='The whole gap. Without it the mesh can pull, or with "contact" has the gap of `[pair]`.'
    )
    position: float = Field(0.0, description="Where the mesh starts in its cycle.")

    def build(self, pair: Callable[[], GearPair], table: ForceTable | None) -> GearMesh:
        """Until its force table has been solved, a mesh from `[pair]` has a typical stiffness."""
        given: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in self}
        for key in ("stiffness_harmonics", "error_harmonics"):
            given[key] = [_harmonic(each, f"{key}[{index}]") for index, each in enumerate(given[key])]
        if self.stiffness == "contact":
            given |= self._from_pair(pair(), table)
        return GearMesh(**given)

    def _from_pair(self, pair: GearPair, table: ForceTable | None) -> dict[str, Any]:
        gears = (pair.pinion, pair.wheel)
        sizes: dict[str, list[float]] = {
            "base_radii": [gear.base_radius for gear in gears],
            "teeth": [gear.teeth for gear in gears],
        }
        for key, own in sizes.items():
            given = getattr(self, key) or own
            if not all(isclose(a, b, rel_tol=0.005) for a, b in zip(given, own, strict=True)):
                raise ValueError(f'{key}: differ from those of [pair], which "contact" uses; remove them')
        return {key: tuple(own) for key, own in sizes.items()} | {
            "stiffness": table or ForceTable([0, 2e10 * pair.face_width], [[0, 1]]),  # type: ignore[arg-type]
            "backlash": pair.backlash if self.backlash is None else self.backlash,
        }


class LoadSection(Section):
    torque: Torque = Field(description="At the inertia where it enters.")
    source: str = Field(alias="from")
    sink: str = Field(alias="to")


class PreloadSection(Section):
    mesh: str = Field(description="The loop is wound up until this mesh carries the torque.")
    torque: Torque = Field(description="On the mesh's first gear.")


class DrivelineSection(Section):
    """Inertias, and the shafts and meshes that join them."""

    inertias: dict[str, Inertia] = Field(description="By name.")
    shafts: list[ShaftSection] = []
    meshes: list[MeshSection] = []
    load: LoadSection | None = None
    preload: PreloadSection | None = None

    def build(self, pair: Callable[[], GearPair], tables: dict[int, ForceTable]) -> Driveline:
        shafts, meshes = [], []
        for index, shaft in enumerate(self.shafts):
            with naming(f"driveline.shafts[{index}]"):
                shafts.append(shaft.build())
        for index, mesh in enumerate(self.meshes):
            with naming(f"driveline.meshes[{index}]"):
                meshes.append(mesh.build(pair, tables.get(index)))
        if self.load and self.load.source == self.load.sink:
            raise InputError("driveline.load.to: is the same as `from`; name the inertia where the torque leaves")
        with naming("driveline", **{"load.source": "driveline.load.from", "load.sink": "driveline.load.to"}):
            return Driveline(
                self.inertias,
                shafts,
                meshes,
                load=Load(**self.load.model_dump()) if self.load else None,
                preload=Preload(**self.preload.model_dump()) if self.preload else None,
            )


def _harmonic(section: StiffnessHarmonic | ErrorHarmonic, key: str) -> Harmonic:
    try:
        return Harmonic(**section.model_dump())
    except ValueError as error:
        raise ValueError(f"{key}.{error}") from error
