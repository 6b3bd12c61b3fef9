"""A spur or helical gear as its drawing describes it."""

import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import atan, cos, degrees, hypot, pi, radians, sin, tan
from typing import Literal

import numpy as np

from meshes.arrays import Floats
from meshes.checks import mm, require_between, require_count, require_positive
from meshes.gears.faults import Crack, Runout
from meshes.gears.involute import transverse_angle
from meshes.gears.lead import EndRelief, MeasuredLead
from meshes.gears.modifications import Crowning, MeasuredProfile, ProfileSlope, RootRelief, TipRelief, TipRounding
from meshes.gears.profile import DEEPEST, Profile

Hand = Literal["right", "left"]

STANDARD_TIP_RADIUS = 0.38  # modules: ISO 53 profile A
THINNEST = 0.05  # modules of material in a rim, or beside a crack
LARGEST_ERROR = 0.04  # modules, of a pitch error or an eccentricity
WIDEST, COARSEST = 15, 0.2  # diameters of face width, and metres of module, beyond which the unit is in doubt
SMALLEST_CRACK = 0.001  # modules; a smaller one changes nothing that can be resolved


@dataclass(frozen=True, kw_only=True)
class Rack:
    """The basic rack, in modules.

    `tip_radius` rounds the cutter's tip and so shapes the gear's fillet. It defaults to 0.38, or
    to a full round where the pressure angle leaves no room for that. If the mate's tips would then strike
    the fillet, a `GearPair` takes clearance / (1 - sin α) instead.
    """

    addendum: float = 1.0
    dedendum: float = 1.25
    tip_radius: float | None = None

    def __post_init__(self) -> None:
        require_positive(addendum=self.addendum, dedendum=self.dedendum)
        if self.tip_radius is not None:
            require_between("tip_radius", self.tip_radius, 0, 2)


@dataclass(frozen=True)
class Gear:
    """An involute gear: a rack-cut one held at its `bore`, or an internal one held at its `rim_diameter`.

    `module`, `pressure_angle`, `shift` and `rack` are those of the normal section. Modifications and errors are
    along the transverse line of action.

    shift: the profile shift in modules. A positive one thickens the teeth, of either kind.
    tip_diameter: by default an addendum, with the shift, from the reference circle.
    crowning: depth at both ends of the involute of a parabola that is zero halfway.
    profile_slope: depth at the tip of a line that is zero at the involute's foot.
    tip_rounding: the radius between flank and tip.
    pitch_errors: for each tooth, the excess material on its loaded flank, along the reference circle.
    helix_angle, hand: at the reference circle. A right hand winds positively about z as z grows.
    lead_crowning: depth at both ends of the face of a parabola that is zero in its middle.
    lead_slope: how much deeper the flank lies at the +z end of the face than at the other.
    """

    teeth: int
    module: float
    _: KW_ONLY
    bore: float | None = None
    rim_diameter: float | None = None
    pressure_angle: float = radians(20)
    shift: float = 0.0
    tip_diameter: float | None = None
    rack: Rack = Rack()
    tip_relief: TipRelief | None = None
    root_relief: RootRelief | None = None
    crowning: float = 0.0
    profile_slope: float = 0.0
    tip_rounding: float = 0.0
    measured_profile: MeasuredProfile | None = None
    pitch_errors: Sequence[float] = ()
    runout: Runout | None = None
    crack: Crack | None = None
    helix_angle: float = 0.0
    hand: Hand | None = None
    lead_crowning: float = 0.0
    lead_slope: float = 0.0
    end_relief: EndRelief | None = None
    measured_lead: MeasuredLead | None = None

    def __post_init__(self) -> None:
        require_count("teeth", self.teeth, 5, 2000)
        require_between("module", self.module, 1e-6, 10)
        require_between("shift", self.shift, -3, 3)
        if (self.bore is None) == (self.rim_diameter is None):
            raise ValueError("bore: give it for an external gear, or rim_diameter for an internal one")
        for key in ("bore", "rim_diameter", "tip_diameter"):
            if getattr(self, key) is not None:
                require_positive(**{key: getattr(self, key)})
        if not radians(5) <= self.pressure_angle <= radians(45):
            raise ValueError(f"pressure_angle: {degrees(self.pressure_angle):g}° is not between 5° and 45°")
        object.__setattr__(self, "pitch_errors", tuple(map(float, self.pitch_errors)))
        if self.crack and self.crack.depth < SMALLEST_CRACK * self.module:
            object.__setattr__(self, "crack", None)
        self._check_lead()
        self._check_rack()
        self._check_body()
        self._check_flank()
        self._check_faults()

    @property
    def internal(self) -> bool:
        """Whether it is a ring, with its teeth inside."""
        return self.rim_diameter is not None

    @property
    def pitch_radius(self) -> float:
        """Radius of the reference circle."""
        return self.teeth * self.transverse_module / 2

    @property
    def transverse_module(self) -> float:
        """The reference diameter for each tooth, m."""
        return self.module / cos(self.helix_angle)

    @property
    def transverse_pressure_angle(self) -> float:
        """At the reference circle, rad."""
        return transverse_angle(self.pressure_angle, self.helix_angle)

    @property
    def base_helix_angle(self) -> float:
        """At the base circle, rad. It is never negative."""
        return atan(tan(self.helix_angle) * cos(self.transverse_pressure_angle))

    @property
    def twist(self) -> float:
        """By which the section turns about z along each metre of it, rad/m; negative for a left hand."""
        return (-1 if self.hand == "left" else 1) * tan(self.helix_angle) / self.pitch_radius

    @property
    def base_radius(self) -> float:
        """Radius of the circle from which the involute unwinds, m."""
        return self.pitch_radius * cos(self.transverse_pressure_angle)

    @property
    def root_radius(self) -> float:
        """Of the root circle, m."""
        return self.pitch_radius - (self.rack.dedendum - self.shift) * self._outwards

    @property
    def form_radius(self) -> float:
        """Where the involute meets the fillet."""
        return hypot(self.base_radius, self.profile.form_roll)

    @property
    def tip_radius(self) -> float:
        """Of the tip circle, m."""
        if self.tip_diameter is not None:
            return self.tip_diameter / 2
        return self.pitch_radius + (self.rack.addendum + self.shift) * self._outwards

    @property
    def base_pitch(self) -> float:
        """In the transverse section, m."""
        return pi * self.transverse_module * cos(self.transverse_pressure_angle)

    @property
    def cutter_radius(self) -> float:
        """Radius of the rounding on the rack's tip, in metres."""
        given = self.rack.tip_radius
        return self.module * min(STANDARD_TIP_RADIUS if given is None else given, self._full_round)

    @property
    def undercut(self) -> bool:
        """Whether the cutter's tip has removed the foot of the involute."""
        return self.profile.undercut

    @cached_property
    def profile(self) -> Profile:
        """The curves of a tooth. :meta private:"""
        given = {key: getattr(self, key) for key in ("tip_relief", "root_relief", "measured_profile")}
        for key, kind in (("crowning", Crowning), ("profile_slope", ProfileSlope), ("tip_rounding", TipRounding)):
            given[key] = getattr(self, key) and kind(getattr(self, key))
        return Profile(
            -self.teeth if self.internal else self.teeth,
            self.module,
            self.pressure_angle,
            self.shift,
            self.rack.dedendum,
            self.cutter_radius,
            self.root_radius,
            self.tip_radius,
            self._held_radius,
            self.helix_angle,
            {key: modification for key, modification in given.items() if modification},
        )

    def lead_depth(self, z: Floats, face_width: float, roll: Floats) -> Floats:
        """What the lead modifications remove, at `z` from the middle of the face. :meta private:"""
        depth = self.lead_crowning * (2 * z / face_width) ** 2 + self.lead_slope * z / face_width
        if self.end_relief:
            depth = depth + self.end_relief.depth(z, face_width)
        if self.measured_lead:
            depth = depth + self.measured_lead.depth(z, 2 * np.hypot(self.base_radius, roll))
        return depth

    @property
    def _held_radius(self) -> float:
        return (self.bore or self.rim_diameter or 0.0) / 2

    @property
    def _outwards(self) -> float:
        """The change of radius over one module from root to tip."""
        return -self.module if self.internal else self.module

    @property
    def _full_round(self) -> float:
        """The largest rounding that fits the rack's tip, in modules."""
        angle = self.pressure_angle
        return (pi / 4 - self.rack.dedendum * tan(angle)) * cos(angle) / (1 - sin(angle))

    def _check_lead(self) -> None:
        if not 0 <= self.helix_angle <= radians(45) + 1e-12:
            raise ValueError(
                f"helix_angle: {degrees(self.helix_angle):g}° is not between 0° and 45°; `hand` gives its direction"
            )
        if self.hand not in ("right", "left") and (self.helix_angle or self.hand is not None):
            raise ValueError('hand: a helix needs one; write "right" or "left"')
        depths = {
            "lead_crowning": self.lead_crowning,
            "lead_slope": self.lead_slope,
            "end_relief.amount": self.end_relief.amount if self.end_relief else 0.0,
            "measured_lead": np.abs(self.measured_lead.deviations).max() if self.measured_lead else 0.0,
        }
        for key, depth in depths.items():
            if not abs(depth) <= DEEPEST * self.module:
                raise ValueError(f"{key}: {mm(depth)} is over a fifth of the module; check the unit, usually µm")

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

    def _check_body(self) -> None:
        limit = self.root_radius - THINNEST * self._outwards
        if limit <= 0:
            raise ValueError("shift: the roots reach the gear's centre; give more shift or more teeth")
        if (limit - self._held_radius) * self._outwards < 0:
            key, remedy = ("rim_diameter", "more") if self.internal else ("bore", "less")
            raise ValueError(
                f"{key}: {mm(2 * self._held_radius)} breaks through the roots, whose diameter is "
                f"{mm(2 * self.root_radius)}; give {remedy} than {mm(2 * limit)}"
            )
        if not 0.01 * self.root_radius <= self._held_radius <= 100 * self.root_radius:
            raise ValueError(f"{'rim_diameter' if self.internal else 'bore'}: is out of all proportion; check its unit")
        if self.internal and min(self.tip_radius, self.root_radius - self.module) <= self.base_radius:
            raise ValueError(
                f"tip_diameter: the tips are inside the base circle; give more than {mm(2 * self.base_radius)}"
            )

    def _check_flank(self) -> None:
        profile = self.profile
        if (self.tip_radius - self.form_radius) / self._outwards <= 0.05:
            raise ValueError(
                f"tip_diameter: {mm(2 * self.tip_radius)} leaves no involute, which starts at "
                f"{mm(2 * self.form_radius)}; give a taller tooth"
            )
        for key, modification in profile.modifications.items():
            try:
                modification.check(profile)
            except ValueError as error:
                argument, message = str(error).split(": ", 1)
                raise ValueError(f"{key}.{argument}: {message}" if "relief" in key else f"{key}: {message}") from None
        if profile.half_angle(profile.fillet(np.linspace(0, 1, 200))).min() <= 0:
            raise ValueError("shift: the undercut severs the tooth; give more shift or more teeth")
        flank = profile.flank(np.linspace(profile.form_roll, profile.tip_roll, 500))
        thick = 2 * np.abs(flank) * profile.half_angle(flank) > 0.01 * self.module
        if not thick.all():
            limit = f"{'over' if self.internal else 'under'} {mm(2 * abs(flank[max(int(thick.argmin()) - 1, 0)]))}"
            if self.tip_diameter is not None:
                raise ValueError(f"tip_diameter: the tooth is pointed; give one {limit}")
            raise ValueError(f"shift: the tooth is pointed; give less shift, or a tip_diameter {limit}")

    def _check_faults(self) -> None:
        largest = LARGEST_ERROR * self.module
        if len(self.pitch_errors) not in (0, self.teeth):
            raise ValueError(f"pitch_errors: give one for each of the {self.teeth} teeth, not {len(self.pitch_errors)}")
        if not all(abs(error) <= largest / 2 for error in self.pitch_errors):
            raise ValueError(f"pitch_errors: must be within ±{mm(largest / 2)}; check the unit, which is usually µm")
        if self.runout and self.runout.amount > largest:
            raise ValueError(f"runout.amount: must be under {mm(largest)}; check the unit, which is usually µm")
        if self.crack and self.crack.depth > (deepest := self._deepest_crack(self.crack.angle)):
            raise ValueError(
                f"crack.depth: at this angle it would cut the tooth off or leave it; give under {mm(deepest)}"
            )

    def _deepest_crack(self, angle: float) -> float:
        """How far a crack can run before it nears the back of the tooth, a neighbour or the bore."""
        profile, depths = self.profile, np.linspace(0, 10 * self.module, 1001)
        path = profile.fillet(np.array(profile.crack_mouth())) - depths * np.exp(1j * angle)
        rolls = np.linspace(profile.form_roll, profile.tip_roll, 200)
        back = np.concatenate([profile.fillet(np.linspace(0, 1, 200)), profile.flank(rolls)]).conj()
        room = np.minimum.reduce(
            [
                np.abs(path[:, None] - back).min(axis=1),
                np.abs(path) * (pi / self.teeth - np.abs(profile.half_angle(path))),
                profile.sense * (np.abs(path) - self._held_radius),
            ]
        )
        return float(depths[np.append(room[1:] < THINNEST * self.module, True).argmax()])


def warn_of_millimetres(gear: Gear, face_width: float) -> None:
    if face_width > WIDEST * 2 * gear.tip_radius or gear.module >= COARSEST:
        sizes = f"a module of {gear.module:g} m and a face width of {face_width:g} m"
        warnings.warn(f"{sizes} make no likely gear; plain numbers for lengths are in metres", stacklevel=3)


def varies_along_face(gear: Gear) -> bool:
    return bool(gear.helix_angle or gear.lead_crowning or gear.lead_slope or gear.end_relief or gear.measured_lead)


def teeth_differ(gear: Gear) -> bool:
    return bool(gear.pitch_errors or gear.runout or gear.crack)


def spacing_deviation(gear: Gear, tooth: int, tooth_angle: float, normal: complex) -> float:
    """The excess material along the normal of a tooth's loaded flank, from pitch error and runout.

    The tooth points along `tooth_angle`, in the frame in which `normal` is given.
    """
    excess = gear.pitch_errors[tooth % gear.teeth] * cos(gear.transverse_pressure_angle) if gear.pitch_errors else 0.0
    if gear.runout:
        high = tooth_angle + 2 * pi * (gear.runout.high_tooth - tooth) / gear.profile.teeth
        excess += gear.runout.amount / 2 * cos(high - np.angle(normal))
    return excess
