"""A spur gear as its drawing describes it."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import cos, degrees, pi, radians, sin, tan
from typing import Literal

import numpy as np

from meshes.checks import mm, require_between, require_count, require_positive
from meshes.profile import Profile

STANDARD_TIP_RADIUS = 0.38  # modules: ISO 53 profile A
THINNEST_RIM = 0.05  # modules of material between bore and root


@dataclass(frozen=True, kw_only=True)
class Rack:
    """The basic rack, in modules.

    `tip_radius` rounds the cutter's tip and so shapes the gear's fillet. It defaults to 0.38, or
    to a full round where the pressure angle leaves no room for that.
    """

    addendum: float = 1.0
    dedendum: float = 1.25
    tip_radius: float | None = None

    def __post_init__(self) -> None:
        require_positive(addendum=self.addendum, dedendum=self.dedendum)
        if self.tip_radius is not None:
            require_between("tip_radius", self.tip_radius, 0, 2)


@dataclass(frozen=True)
class TipRelief:
    """Material removed normal to the involute: none at `start_diameter`, `amount` at the tip.

    In between it grows with the roll angle, or with its square.
    """

    amount: float
    start_diameter: float
    shape: Literal["linear", "parabolic"] = "linear"

    def __post_init__(self) -> None:
        if not self.amount >= 0:
            raise ValueError("amount: relief removes material, so give zero or more")
        require_positive(start_diameter=self.start_diameter)
        if self.shape not in ("linear", "parabolic"):
            raise ValueError(f"shape: write 'linear' or 'parabolic', not {self.shape!r}")


@dataclass(frozen=True)
class Gear:
    """A rack-cut involute spur gear.

    `bore` is the diameter at which it is held. `shift` is the profile shift in modules.
    `tip_diameter` defaults to d + 2 m (addendum + shift).
    """

    teeth: int
    module: float
    _: KW_ONLY
    bore: float
    pressure_angle: float = radians(20)
    shift: float = 0.0
    tip_diameter: float | None = None
    rack: Rack = Rack()
    tip_relief: TipRelief | None = None

    def __post_init__(self) -> None:
        require_count("teeth", self.teeth, 5, 2000)
        require_positive(module=self.module, bore=self.bore)
        require_between("shift", self.shift, -3, 3)
        if self.tip_diameter is not None:
            require_positive(tip_diameter=self.tip_diameter)
        if not radians(5) <= self.pressure_angle <= radians(45):
            raise ValueError(f"pressure_angle: {degrees(self.pressure_angle):g}° is not between 5° and 45°")
        self._check_rack()
        self._check_root()
        self._check_relief()
        self._check_tip()

    @property
    def pitch_radius(self) -> float:
        """Radius of the reference circle."""
        return self.teeth * self.module / 2

    @property
    def base_radius(self) -> float:
        return self.pitch_radius * cos(self.pressure_angle)

    @property
    def root_radius(self) -> float:
        return self.pitch_radius - (self.rack.dedendum - self.shift) * self.module

    @property
    def form_radius(self) -> float:
        """Where the involute meets the fillet."""
        return float(np.hypot(self.base_radius, self._profile.form_roll))

    @property
    def tip_radius(self) -> float:
        if self.tip_diameter is not None:
            return self.tip_diameter / 2
        return self.pitch_radius + (self.rack.addendum + self.shift) * self.module

    @property
    def base_pitch(self) -> float:
        return pi * self.module * cos(self.pressure_angle)

    @property
    def cutter_radius(self) -> float:
        """Radius of the rounding on the rack's tip, in metres."""
        given = self.rack.tip_radius
        return self.module * min(STANDARD_TIP_RADIUS if given is None else given, self._full_round)

    @property
    def undercut(self) -> bool:
        """Whether the cutter's tip has removed the foot of the involute."""
        return self._profile.undercut

    @cached_property
    def _profile(self) -> Profile:
        return Profile(self)

    @property
    def _full_round(self) -> float:
        """The largest rounding that fits the rack's tip, in modules."""
        angle = self.pressure_angle
        return (pi / 4 - self.rack.dedendum * tan(angle)) * cos(angle) / (1 - sin(angle))

    def _check_rack(self) -> None:
        if self._full_round < 0:
            raise ValueError(
                "rack.dedendum: the rack's tooth comes to a point before it is this deep; "
                f"give less than {pi / 4 / tan(self.pressure_angle):.3f}"
            )
        # A full round is printed to three decimals, and may be rounded up.
        if (self.rack.tip_radius or 0) > self._full_round + 5e-4:
            raise ValueError(
                f"rack.tip_radius: {self.rack.tip_radius:g} does not fit on the rack's tip; "
                f"give {self._full_round:.3f} (a full round) or less"
            )

    def _check_root(self) -> None:
        largest_bore = 2 * (self.root_radius - THINNEST_RIM * self.module)
        if largest_bore <= 0:
            raise ValueError("shift: the roots reach the gear's centre; give more shift or more teeth")
        if self.bore > largest_bore:
            raise ValueError(
                f"bore: {mm(self.bore)} breaks through the roots, whose diameter is "
                f"{mm(2 * self.root_radius)}; give less than {mm(largest_bore)}"
            )
        fillet = self._profile.fillet(np.linspace(0, 1, 200))
        if np.angle(fillet).min() <= 0:
            raise ValueError("shift: the undercut severs the tooth; give more shift or more teeth")
        if self.tip_radius <= self.form_radius + 0.05 * self.module:
            raise ValueError(
                f"tip_diameter: {mm(2 * self.tip_radius)} leaves no involute, which starts at "
                f"{mm(2 * self.form_radius)}; give a larger diameter"
            )

    def _check_relief(self) -> None:
        if (relief := self.tip_relief) is None:
            return
        if not self.form_radius <= relief.start_diameter / 2 < self.tip_radius:
            raise ValueError(
                f"tip_relief.start_diameter: {mm(relief.start_diameter)} is off the flank; give a "
                f"diameter between {mm(2 * self.form_radius)} and {mm(2 * self.tip_radius)}"
            )
        if relief.amount > 0.2 * self.module:
            raise ValueError(
                f"tip_relief.amount: {mm(relief.amount)} is over a fifth of the module; "
                "check the unit, as relief is usually some tens of µm"
            )

    def _check_tip(self) -> None:
        profile = self._profile
        flank = profile.flank(np.linspace(profile.form_roll, profile.tip_roll, 500))
        # The angle is unwrapped because a far too large tip takes the involute round the gear.
        thick = 2 * np.abs(flank) * np.unwrap(np.angle(flank)) > 0.01 * self.module
        if not thick.all():
            largest = mm(2 * abs(flank[max(int(thick.argmin()) - 1, 0)]))
            if self.tip_diameter is not None:
                raise ValueError(f"tip_diameter: the tooth is pointed; give less than {largest}")
            raise ValueError(f"shift: the tooth is pointed; give less shift, or a tip_diameter under {largest}")
