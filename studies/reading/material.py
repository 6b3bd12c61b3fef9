"""A table that describes an elastic material."""

from pydantic import Field

from fem import Material
from studies.reading.section import Density, Section, Stress


class MaterialSection(Section):
    youngs_modulus: Stress = Field(description="In tension.")
    poisson_ratio: float = Field(description="Between 0 and 0.5.")
    density: Density = Field(Material.density, description="By default that of steel, 7830 kg/m³.")

    def build(self) -> Material:
        return Material(**self.model_dump())
