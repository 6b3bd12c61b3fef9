"""Isotropic linear elastic materials."""

from dataclasses import dataclass
from math import pi

from meshes.checks import require_between, require_positive


@dataclass(frozen=True)
class Material:
    """Young's modulus in Pa, Poisson's ratio, and density in kg/m³ (that of steel by default)."""

    youngs_modulus: float
    poisson_ratio: float
    density: float = 7830.0

    def __post_init__(self) -> None:
        require_positive(youngs_modulus=self.youngs_modulus, density=self.density)
        # Displacement elements lock as the material becomes incompressible.
        require_between("poisson_ratio", self.poisson_ratio, 0, 0.49)

    @property
    def shear_modulus(self) -> float:
        """E / 2 (1 + ν), Pa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))


STEEL = Material(206e9, 0.3)


def for_each_gear(material: Material | tuple[Material, Material]) -> tuple[Material, Material]:
    return (material, material) if isinstance(material, Material) else material


def hertz_compliance(materials: tuple[Material, Material]) -> float:
    """One over the square of the ratings' elastic coefficient, ZE."""
    return pi * sum((1 - each.poisson_ratio**2) / each.youngs_modulus for each in materials)
