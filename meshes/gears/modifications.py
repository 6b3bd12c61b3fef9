"""How real teeth depart from the involute. Depths are normal to it, and positive where material is missing."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sin
from typing import Any, Literal

import numpy as np

from meshes.arrays import Floats
from meshes.checks import mm, require_finite, require_positive
from meshes.gears.profile import Modification, Profile

Shape = Literal["linear", "parabolic"]

ROUNDED_THROUGH = np.radians(40)  # no mate bears further round a tip than this


@dataclass(frozen=True)
class _Relief(Modification):
    amount: float
    start_diameter: float
    shape: Shape = "linear"

    def __post_init__(self) -> None:
        if not self.amount >= 0:
            raise ValueError("amount: relief removes material, so give zero or more")
        require_positive(start_diameter=self.start_diameter)
        if self.shape not in ("linear", "parabolic"):
            raise ValueError(f"shape: write 'linear' or 'parabolic', not {self.shape!r}")

    @abstractmethod
    def _end(self, profile: Profile) -> float: ...

    def depth(self, profile: Profile, roll: Floats) -> tuple[Floats, Floats]:
        start = profile.roll_at(self.start_diameter / 2)
        span = self._end(profile) - start
        share = np.maximum((roll - start) / span, 0)
        if self.shape == "linear":
            return self.amount * share, np.where(share > 0, self.amount / span, 0.0)
        return self.amount * share**2, 2 * self.amount / span * share

    def corners(self, profile: Profile) -> list[float]:
        return [profile.roll_at(self.start_diameter / 2)] if self.shape == "linear" and self.amount else []

    def check(self, profile: Profile) -> None:
        low, high = profile.flank_diameters
        if not low <= self.start_diameter <= high or profile.roll_at(self.start_diameter / 2) == self._end(profile):
            raise ValueError(
                f"start_diameter: {mm(self.start_diameter)} is off the flank; give a diameter between "
                f"{mm(low)} and {mm(high)}"
            )
        super().check(profile)


@dataclass(frozen=True)
class TipRelief(_Relief):
    """None at `start_diameter` and `amount` at the tip. In between it grows with the roll angle, or its square."""

    def _end(self, profile: Profile) -> float:
        return profile.tip_roll


@dataclass(frozen=True)
class RootRelief(_Relief):
    """None at `start_diameter` and `amount` where the involute meets the fillet."""

    def _end(self, profile: Profile) -> float:
        return profile.form_roll


@dataclass(frozen=True)
class _WholeFlank(Modification):
    amount: float

    def __post_init__(self) -> None:
        require_finite(amount=self.amount)


@dataclass(frozen=True)
class Crowning(_WholeFlank):
    """A parabola in roll angle: none halfway up the involute, and `amount` at both of its ends."""

    def depth(self, profile: Profile, roll: Floats) -> tuple[Floats, Floats]:
        half = (profile.tip_roll - profile.form_roll) / 2
        share = (roll - profile.form_roll) / half - 1
        return self.amount * share**2, 2 * self.amount / half * share


@dataclass(frozen=True)
class ProfileSlope(_WholeFlank):
    """A straight line in roll angle: none at the foot of the involute, and `amount` at the tip."""

    def depth(self, profile: Profile, roll: Floats) -> tuple[Floats, Floats]:
        slope = self.amount / (profile.tip_roll - profile.form_roll)
        return slope * (roll - profile.form_roll), np.full_like(roll, slope)


@dataclass(frozen=True)
class TipRounding(Modification):
    """An arc of `radius` between flank and tip."""

    radius: float

    def depth(self, profile: Profile, roll: Floats) -> tuple[Floats, Floats]:
        """A point at angle a round the arc is r (1 - cos a) deep, and r (sin(a + tip) - sin tip) further out."""
        tip = float(np.arctan(profile.tip_roll / profile.base_radius))
        last = min(ROUNDED_THROUGH, 0.8 * (np.pi / 2 - tip))
        radius = np.hypot(profile.base_radius, roll)
        short_of_tip = profile.sense * (profile.tip_radius - radius)
        angle = np.arcsin(np.clip(sin(tip + last) - short_of_tip / self.radius, sin(tip), sin(tip + last))) - tip
        return self.radius * (1 - np.cos(angle)), np.sin(angle) / np.cos(angle + tip) * np.abs(roll) / radius

    def check(self, profile: Profile) -> None:
        if not 0 < self.radius <= 0.5 * profile.module:
            raise ValueError(f"radius: give more than zero, and at most half the module, {mm(profile.module / 2)}")


@dataclass(frozen=True)
class MeasuredProfile(Modification):
    """Deviations at diameters, positive where there is more material, as an inspection chart has them.

    Monotone cubics join the points, and beyond the ends the last values hold.
    """

    diameters: Sequence[float]
    deviations: Sequence[float]

    def __post_init__(self) -> None:
        if len(self.diameters) != len(self.deviations) or len(set(self.diameters)) < max(len(self.diameters), 2):
            raise ValueError("diameters: give two or more, all different, with a deviation for each")
        require_finite(diameters=sum(self.diameters), deviations=sum(self.deviations))
        order = np.argsort(self.diameters)
        for key in ("diameters", "deviations"):
            object.__setattr__(self, key, tuple(np.array(getattr(self, key), float)[order].tolist()))

    @cached_property
    def _curve(self) -> Any:
        from scipy.interpolate import PchipInterpolator

        return PchipInterpolator(self.diameters, self.deviations)

    def depth(self, profile: Profile, roll: Floats) -> tuple[Floats, Floats]:
        diameter = 2 * np.hypot(profile.base_radius, roll)
        within = diameter.clip(self.diameters[0], self.diameters[-1])
        return -self._curve(within), -self._curve(within, 1) * 4 * roll / diameter * (within == diameter)

    def check(self, profile: Profile) -> None:
        low, high = profile.flank_diameters
        if min(high, self.diameters[-1]) - max(low, self.diameters[0]) < (high - low) / 4:
            raise ValueError(f"diameters: must cover the flank, which runs from {mm(low)} to {mm(high)}")
        super().check(profile)
