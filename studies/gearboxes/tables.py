"""The keys of `[gearbox]`."""

from collections import Counter
from typing import Literal

from pydantic import Field

from fem.shafts.parts import GearboxParts
from studies.drivelines.driveline import ExcitationSection, LoadSection
from studies.errors import InputError, naming
from studies.gearboxes.shaft import CouplingSection, GearShaftSection
from studies.gearboxes.stage import StageSection
from studies.gears.pairs import Pairs
from studies.reading.material import MaterialSection
from studies.reading.section import Length, OneOrMore, Section, built

MOST_SHAFTS = 30


class GearboxKeys(Section):
    material: MaterialSection = Field(description="Of each shaft that does not give its own.")
    shafts: dict[str, GearShaftSection] = Field(min_length=1, max_length=MOST_SHAFTS, description="By name.")
    stages: list[StageSection] = Field([], max_length=MOST_SHAFTS, description="The gear pairs between them.")
    couplings: list[CouplingSection] = Field([], max_length=MOST_SHAFTS, description="Between shafts that are in line.")
    load: OneOrMore[LoadSection] | None = Field(
        None, description="From one disc or gear to another. A positive torque turns its source positively about z."
    )
    excitations: list[ExcitationSection] = Field([], description="Harmonic torques, such as an engine's orders.")
    gravity: Literal["+x", "-x", "+y", "-y", "+z", "-z"] | None = Field(
        None, description="The way that weight acts. By default it is left out."
    )
    element_length: Length | None = Field(
        None,
        gt=0,
        description="The longest; by default a quarter of the diameter, with 12 to 80 in a shaft.",
        examples=["10 mm"],
    )

    @property
    def loads(self) -> dict[str, LoadSection]:
        """By key."""
        if isinstance(self.load, list):
            return {f"load[{index}]": each for index, each in enumerate(self.load)}
        return {"load": self.load} if self.load else {}

    def parts(self, pairs: Pairs) -> GearboxParts:
        shafts = {name: each.build(f"gearbox.shafts.{name}", self.material) for name, each in self.shafts.items()}
        stages = []
        for index, section in enumerate(self.stages):
            with naming(f"gearbox.stages[{index}]"):
                stages.append(section.build(pairs))
        couplings = built("gearbox.couplings", self.couplings)
        links = [each.name for shaft in shafts.values() for each in shaft.bearings] + [each.name for each in couplings]
        bodies = [each.name for shaft in shafts.values() for each in shaft.discs]
        links += [stage.name for stage in stages]
        for names in (links, bodies + [gear.name for stage in stages for gear in stage.gears]):
            for name, uses in Counter(names).items():
                if uses > 1:
                    raise InputError(f"gearbox: the name {name!r} is used twice; give each part its own")
        return GearboxParts(shafts, stages, couplings)
