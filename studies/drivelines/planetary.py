"""The gears of an epicyclic set, and such a set as a stage of `[driveline]`."""

import re
from math import cos, pi, sin
from typing import Any, Literal

from pydantic import Field

from fem.gears.gauge import Member
from meshes.gears.involute import involute
from multibody import EpicyclicSet
from studies.drivelines.gear_mesh import MeshSection, StiffnessHarmonic
from studies.gears.pair import PairChoice
from studies.gears.pairs import Pair, Pairs
from studies.reading.section import Angle, DampingRatio, Inertia, Length, Mass, Stiffness, Three, Two


class GearSetSection(PairChoice):
    planets: int = Field(description="How many there are, evenly spaced.")
    teeth: Three[int] | None = Field(
        None, description="Of sun, planet and ring. By default they are the pinion, the wheel and the ring of the pair."
    )
    module: Length | None = Field(None, description="With `teeth`.")
    centre_distance: Length | None = Field(None, description="With `teeth`, if they are shifted.", examples=["48.5 mm"])
    planet_mass: Mass = Field(0.0, ge=0, description="Of each.")

    def gear_set(self, pairs: Pairs) -> EpicyclicSet:
        if (self.teeth is None) != (self.module is None) or (self.centre_distance and not self.teeth):
            raise ValueError(
                "teeth: give them with a module, or leave out all three of teeth, module and centre_distance"
            )
        if self.teeth and self.pair is not None:
            raise ValueError("pair: give it or `teeth`, but not both")
        if self.teeth and self.module is not None:
            sun, planet, ring = self.teeth
            try:
                return EpicyclicSet(sun, planet, ring, self.planets, self.module, self.centre_distance)
            except ValueError as error:
                raise ValueError(re.sub(r"^(\w+)_teeth:", r"teeth: for the \1,", str(error))) from error
        pair, ring = pairs[self.pair].geometry, pairs[self.pair].ring_geometry.wheel.teeth
        gears = EpicyclicSet(
            pair.pinion.teeth, pair.wheel.teeth, ring, self.planets, pair.pinion.transverse_module, pair.centre_distance
        )
        if self.planets > 1 and pair.centre_distance * sin(pi / self.planets) <= pair.wheel.tip_radius:
            raise ValueError(f"planets: the tips of {self.planets} would collide; use fewer")
        return gears


class PlanetarySection(GearSetSection):
    """It adds the inertias `NAME_planet_1`, ... and the meshes `NAME_sun_1`, `NAME_ring_1`, ..., correctly phased."""

    name: str = Field(min_length=1, description="With which the names of its planets and meshes start.")
    sun: str = Field(description="An inertia of the driveline, like the next two.")
    ring: str = Field(description="The inertia that is its ring gear.")
    carrier: str = Field(description="The planets' mass is added to it.")
    planet_inertia: Inertia = Field(gt=0, description="Of each, about its own axis.")
    stiffness: Two[Stiffness] | None = Field(
        None,
        description="With `teeth`: of a sun mesh and a ring mesh. Otherwise they come from the contact model.",
        examples=[["400 MN/m", "500 MN/m"]],
    )
    stiffness_variation: float = Field(
        0.0, ge=0, lt=1, description="With those: the first harmonic, as a share.", examples=[0.2]
    )
    pressure_angle: Angle | None = Field(None, description="With `teeth`; by default 20°.", examples=["25 deg"])
    damping_ratio: DampingRatio = 0.0
    backlash: Length | None = Field(
        None, description="The whole gap of each mesh, along its line of action.", examples=["0.1 mm"]
    )

    def parts(self, pairs: Pairs, driver: Member) -> tuple[dict[str, float], list[MeshSection]]:
        """The inertias to add, by name, and the meshes. The sun is the pinion."""
        gears = self.gear_set(pairs)
        if (self.teeth is None) != (self.stiffness is None) or (
            not self.teeth and (self.pressure_angle or self.stiffness_variation)
        ):
            raise ValueError("stiffness: goes with `teeth`, like its variation and the pressure angle")
        thickness = 0.5 if self.teeth else _planet_thickness(pairs[self.pair])
        positions = gears.mesh_positions(thickness, sun_drives=driver == "pinion")
        inertias, meshes = {self.carrier: self.planets * self.planet_mass * gears.carrier_radius**2}, []
        for number, (at_sun, at_ring) in enumerate(positions, 1):
            inertias[planet := f"{self.name}_planet_{number}"] = self.planet_inertia
            meshes.append(self._mesh("sun", number, [self.sun, planet], at_sun))
            meshes.append(self._mesh("ring", number, [planet, self.ring], at_ring))
        return inertias, meshes

    def _mesh(self, kind: Literal["sun", "ring"], number: int, between: list[str], position: float) -> MeshSection:
        inside = kind == "ring"
        given: dict[str, Any] = self.model_dump(include={"pair", "carrier", "damping_ratio", "backlash"}) | {
            "stiffness": "contact"
        }
        if self.teeth and self.module and self.stiffness:
            teeth, mean = self.teeth[inside : inside + 2], self.stiffness[inside]
            radii = [count * self.module / 2 * cos(self.pressure_angle or pi / 9) for count in teeth]
            # It is least at the pitch point, where one pair of teeth bears.
            wave = StiffnessHarmonic.model_construct(order=1, amplitude=-mean * self.stiffness_variation)
            given |= {
                "teeth": teeth,
                "base_radii": radii,
                "stiffness": mean,
                "stiffness_harmonics": [wave] * bool(wave.amplitude),
            }
        return MeshSection.model_construct(
            name=f"{self.name}_{kind}_{number}", between=between, internal=inside, position=position, **given
        )


def _planet_thickness(pair: Pair) -> float:
    """In pitches, as the mean at its two working circles."""
    planet, angles = pair.geometry.wheel, [each.working_pressure_angle for each in (pair.geometry, pair.ring_geometry)]
    return planet.teeth * (2 * planet.profile.base_angle - sum(map(involute, angles))) / (2 * pi)
