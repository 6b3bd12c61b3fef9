"""A table that describes an elastic material."""

from pydantic import Field

from fem import Material
from studies.reading.section import Density, Section, Stress


class MaterialSection(Section):
    youngs_modulus: Stress
    poisson_ratio: float
    density: Density = Field(Material.density, description="By default that of steel, 7830 kg/m³.")

    def build(self) -> Material:
        return Material(**self.model_dump())
