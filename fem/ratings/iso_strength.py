"""ISO 6336: what a steel can bear, for how long, and how it runs in. Stresses are in Pa."""

from dataclasses import dataclass
from math import sqrt
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meshes.arrays import Floats
from meshes.checks import require_between

Treatment = Literal["through-hardened", "case-hardened", "nitrided"]


class LifeCurve(NamedTuple):
    """A life factor, straight on log axes: `top` up to `static` cycles, 1 at the `knee`, and 0.85 at 1e10."""

    static: float
    top: float
    knee: float

    def factor(self, cycles: float) -> float:
        return float(np.exp(np.interp(np.log(cycles), *self._corners)))

    def cycles(self, factor: ArrayLike) -> Floats:
        """To failure at that share of the endurance limit. For Miner's sum the lines go on beyond both ends."""
        (static, knee, last), (top, _, low) = self._corners
        level = np.log(np.maximum(factor, 1e-6))
        return np.asarray(np.exp(knee + level * np.where(level > 0, (static - knee) / top, (last - knee) / low)))

    def damage(self, factors: Floats, cycles: Floats) -> Floats:
        """Of each bin, by ISO 6336-6."""
        return cycles / self.cycles(factors)

    def safety(self, factors: Floats, cycles: Floats) -> float:
        """By which all the stresses could grow before the damage is 1."""
        from scipy.optimize import brentq

        if not (factors * cycles).any():
            return np.inf
        return float(np.exp(brentq(lambda log: np.log(self.damage(factors * np.exp(log), cycles).sum()), -12, 12)))

    @property
    def _corners(self) -> tuple[Floats, Floats]:
        return np.log([self.static, self.knee, 1e10]), np.log([self.top, 1, 0.85])


@dataclass(frozen=True)
class GearSteel:
    """The endurance limits σH lim and σF lim, and the roughness Rz of flank and root in metres.

    `yield_strength` and the Brinell `hardness` are needed for through-hardened steel only.
    """

    treatment: Treatment
    contact_limit: float
    bending_limit: float
    flank_roughness: float
    root_roughness: float
    yield_strength: float | None = None
    hardness: float | None = None

    def __post_init__(self) -> None:
        for key, (low, high) in {"contact_limit": (200, 2500), "bending_limit": (50, 1000)}.items():
            if not low <= getattr(self, key) * 1e-6 <= high:
                raise ValueError(f"{key}: is no steel's; give from {low} to {high} MPa")
        for key in ("flank_roughness", "root_roughness"):
            if not 1e-8 <= getattr(self, key) <= 2e-4:
                raise ValueError(f"{key}: give from 0.01 to 200 µm; check the unit")
        require_between("hardness", self.hardness or 200, 50, 800)

    @property
    def soft(self) -> bool:
        return self.treatment == "through-hardened"

    @property
    def pitting_curve(self) -> LifeCurve:
        """With no pitting allowed."""
        return LifeCurve(1e5, 1.3, 2e6) if self.treatment == "nitrided" else LifeCurve(1e5, 1.6, 5e7)

    @property
    def bending_curve(self) -> LifeCurve:
        return LifeCurve(1e4 if self.soft else 1e3, 1.6 if self.treatment == "nitrided" else 2.5, 3e6)

    @property
    def worn_relief(self) -> float:
        """Cay: the tip relief that running in gives, m."""
        return 1e-6 * ((self.contact_limit / 97e6 - 18.45) ** 2 / 18 + 1.5)

    def profile_wear(self, deviation: float, speed: float) -> float:
        """yα: what running in takes off a deviation, at that pitch-line speed."""
        return self._soft_wear(deviation, speed, 160) if self.soft else min(0.075 * deviation, 3e-6)

    def lead_wear(self, misalignment: float, speed: float) -> float:
        """yβ."""
        return self._soft_wear(misalignment, speed, 320) if self.soft else min(0.15 * misalignment, 6e-6)

    def notch_sensitivity(self, notch_parameter: float) -> float:
        """Yδ rel T, from the thickness of the slip layer."""
        layer = 0.1005 if self.treatment == "nitrided" else 0.003
        if self.soft:
            if self.yield_strength is None:
                raise ValueError("yield_strength: is missing; Ydelta of through-hardened steel needs it")
            layer = np.interp(self.yield_strength * 1e-6, [500, 600, 800, 1000], [0.0281, 0.0194, 0.0064, 0.0014])
        return (1 + sqrt(layer * (1 + 2 * notch_parameter) / 5)) / (1 + sqrt(layer * 1.2))

    @property
    def surface_factor(self) -> float:
        """YR rel T."""
        roughness, nitrided = self.root_roughness * 1e6, self.treatment == "nitrided"
        if roughness < 1:
            return 1.025 if nitrided else 1.12
        return float(4.299 - 3.259 * (roughness + 1) ** 0.005 if nitrided else 1.674 - 0.529 * (roughness + 1) ** 0.1)

    def size_factor(self, module: float) -> float:
        """YX."""
        return float(np.interp(module * 1e3, *(([5, 30], [1, 0.85]) if self.soft else ([5, 25], [1, 0.8]))))

    def _soft_wear(self, deviation: float, speed: float, rate: float) -> float:
        counted = min(deviation, np.inf if speed <= 5 else 80e-6 if speed <= 10 else 40e-6)
        return min(rate * 1e6 / self.contact_limit * counted, deviation)


CASE_HARDENED = GearSteel("case-hardened", 1500e6, 500e6, 6e-6, 18e-6)


def film_factors(steels: tuple[GearSteel, GearSteel], viscosity: float, speed: float, radius: float) -> Floats:
    """ZL, ZV and ZR, from the viscosity at 40 °C, the pitch-line speed and the relative radius of curvature."""
    limit = min(steel.contact_limit for steel in steels) * 1e-6
    lubricant, exponent = np.interp(limit, [850, 1200], [0.83, 0.91]), np.interp(limit, [850, 1200], [0.15, 0.08])
    roughness = sum(steel.flank_roughness for steel in steels) / 2 * (0.01 / radius) ** (1 / 3)
    return np.array(
        [
            lubricant + 4 * (1 - lubricant) / (1.2 + 134e-6 / viscosity) ** 2,
            lubricant + 0.02 + 2 * (0.98 - lubricant) / sqrt(0.8 + 32 / speed),
            (3e-6 / roughness) ** exponent,
        ]
    )


def work_hardening(steel: GearSteel, mate: GearSteel, viscosity: float, speed: float, radius: float) -> float:
    """ZW: 1 unless a through-hardened gear runs with a surface-hardened one."""
    if not steel.soft or mate.soft:
        return 1.0
    if steel.hardness is None:
        raise ValueError("hardness: is missing; ZW needs it for a through-hardened gear with a harder mate")
    roughness = (
        1e6 * mate.flank_roughness * (0.01 / radius) ** 0.33 * (mate.flank_roughness / steel.flank_roughness) ** 0.66
    )
    roughness = np.clip(roughness / (viscosity * 1e6 * speed / 1500) ** 0.33, 3, 16)
    return float((1.2 - (np.clip(steel.hardness, 130, 470) - 130) / 1700) * (3 / roughness) ** 0.15)
