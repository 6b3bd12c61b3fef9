"""A tyre's size, and the layers of its crown. Axial positions are from the mid-plane."""

import re
from dataclasses import KW_ONLY, dataclass
from math import pi

from multibody.checks import require_finite, require_not_negative, require_positive

INCH = 0.0254
_MARKING = re.compile(
    r"(?i)(?:P|LT|ST|T)?\s*([1-9]\d{1,3})\s*/\s*([1-9]\d{1,2})\s*(?:[HVZ]?RF?|[BD-])\s*([1-9]\d?(?:[.,]5)?)(?![\d.,])"
)


@dataclass(frozen=True)
class TyreSize:
    """The `width` and the `rim_diameter` are in metres. `aspect_ratio` is the sidewall's height over the width."""

    width: float
    aspect_ratio: float
    rim_diameter: float

    def __post_init__(self) -> None:
        require_positive(width=self.width, aspect_ratio=self.aspect_ratio, rim_diameter=self.rim_diameter)

    @classmethod
    def from_marking(cls, marking: str) -> "TyreSize":
        """A metric marking such as "195/60R15" or "P225/45 ZR 17 94W"."""
        if not (match := _MARKING.match(marking.strip())):
            raise ValueError(f"marking: {marking[:40]!r} is not a metric tyre size; write it like '195/60R15'")
        return cls(int(match[1]) * 1e-3, int(match[2]) / 100, float(match[3].replace(",", ".")) * INCH)

    @property
    def radius(self) -> float:
        """The outer one, unloaded, m."""
        return self.rim_diameter / 2 + self.width * self.aspect_ratio


@dataclass(frozen=True)
class TyreLayer:
    """A band of `thickness` outside `radius`. Its `youngs_modulus` is the one along the circumference."""

    radius: float
    width: float
    thickness: float
    density: float
    _: KW_ONLY
    offset: float = 0.0
    youngs_modulus: float = 0.0

    def __post_init__(self) -> None:
        require_positive(thickness=self.thickness, radius=self.radius, width=self.width, density=self.density)
        require_not_negative(youngs_modulus=self.youngs_modulus)
        require_finite(offset=self.offset)

    @property
    def mass(self) -> float:
        """Of the whole band, kg."""
        return 2 * pi * (self.radius + self.thickness / 2) * self.width * self.thickness * self.density

    @property
    def polar_inertia(self) -> float:
        """About the axle, kg·m²."""
        return self.mass * (self.radius**2 + (self.radius + self.thickness) ** 2) / 2

    @property
    def diametral_inertia(self) -> float:
        """About a diameter of the mid-plane."""
        return self.polar_inertia / 2 + self.mass * (self.width**2 / 12 + self.offset**2)
