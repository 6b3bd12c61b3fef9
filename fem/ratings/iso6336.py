"""ISO 6336:2006 method B for external spur gears: stiffness, dynamic factor and nominal stresses.

The formulas are second-hand, from gfsReboucas/Drivetrain, python-gearbox and GEARpie; where those disagree,
these are the forms that reproduce KISSsoft's printouts. Only the subcritical Kv has such a check.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import acos, cos, exp, hypot, log, pi, radians, sin, sqrt, tan

import numpy as np
from numpy.typing import ArrayLike

from fem.material import STEEL, Material, for_each_gear, hertz_compliance
from fem.ratings.iso1328 import allowed_deviations
from meshes import Gear, GearPair
from meshes.arrays import Floats
from meshes.checks import require_between, require_count, require_positive
from meshes.gears.involute import involute

STIFFNESS_UNIT = 1e9  # N/(mm µm) in Pa
LIGHT_LOAD = 100e3  # N/m: below it the teeth do not bed down fully
RUNNING_IN_RELIEF = 2e-6  # m, for case-hardened steel with an endurance limit of 1500 MPa


@dataclass(frozen=True)
class RootRating:
    """The form factor YF, the stress correction factor YS, and the nominal root stress σF0 in Pa.

    That includes `rim_factor`, YB.
    """

    form_factor: float
    stress_correction: float
    nominal_stress: float
    rim_factor: float = 1.0


@dataclass(frozen=True)
class Iso6336Rating:
    """A rating at one torque.

    single_stiffness, mesh_stiffness: c' and cγα, N/m for each metre of face width.
    reduced_mass: kg for each metre of face width.
    resonance_frequency: the mesh frequency at which the two gears alone resonate, Hz.
    base_pitch_deviation, form_deviation: those that enter Kv, before running in, m.
    zone_factor, elasticity_factor, contact_ratio_factor: ZH, ZE in √Pa, and Zε.
    contact_stress: the nominal σH0, Pa.
    notes: where a formula was used outside its range.
    """

    single_stiffness: float
    mesh_stiffness: float
    reduced_mass: float
    resonance_frequency: float
    base_pitch_deviation: float
    form_deviation: float
    zone_factor: float
    elasticity_factor: float
    contact_ratio_factor: float
    contact_stress: float
    pinion: RootRating
    wheel: RootRating
    _kv_corners: tuple[tuple[float, ...], tuple[float, ...]] = field(repr=False)
    notes: tuple[str, ...] = ()

    def kv(self, mesh_frequency: ArrayLike) -> Floats:
        """The dynamic factor, through the subcritical, resonant, intermediate and supercritical ranges."""
        return np.asarray(np.interp(np.asarray(mesh_frequency) / self.resonance_frequency, *self._kv_corners))


def rate_iso6336(
    pair: GearPair,
    torque: float,
    *,
    accuracy_grade: int,
    material: Material | tuple[Material, Material] = STEEL,
    application_factor: float = 1.0,
    base_pitch_deviation: float | None = None,
    form_deviation: float | None = None,
    web_width: float | None = None,
    rim_thickness: float | None = None,
) -> Iso6336Rating:
    """Rate a pair of case-hardened gears under `torque` on the pinion.

    The deviations default to the tolerances of `accuracy_grade`. Without `web_width` and `rim_thickness`
    the blanks are solid.
    """
    require_positive(torque=torque)
    require_between("application_factor", application_factor, 1, 10)
    if pair.wheel.internal:
        raise ValueError("pair: these formulas are for external gears")
    materials = for_each_gear(material)
    require_count("accuracy_grade", accuracy_grade, 0, 12)
    gears, ratio = (pair.pinion, pair.wheel), pair.contact_ratio
    line_force = torque / pair.pinion.pitch_radius / pair.face_width
    load = application_factor * line_force
    allowed = np.max([allowed_deviations(gear, accuracy_grade) for gear in gears], axis=0)
    pitch = allowed[0] if base_pitch_deviation is None else base_pitch_deviation
    form = allowed[1] if form_deviation is None else form_deviation
    for key, deviation in (("base_pitch_deviation", pitch), ("form_deviation", form)):
        if not 0 <= deviation <= pair.pinion.module:
            raise ValueError(f"{key}: must be from zero to a module; check the unit, which is usually µm")

    single = _single_stiffness(pair, load) * _blank_factor(pair, web_width, rim_thickness)
    single *= 2 / sum(1 / each.youngs_modulus for each in materials) / STEEL.youngs_modulus
    mesh = single * (0.75 * ratio + 0.25)
    rims = [min(gear.root_radius - gear.profile.held_radius, rim_thickness or np.inf) for gear in gears]
    mass = 1 / sum(1 / _equivalent_mass(gears[n], rims[n], materials[n].density) for n in (0, 1))
    relief = min(gear.tip_relief.amount if gear.tip_relief else RUNNING_IN_RELIEF for gear in gears)
    pitch_term, form_term = (single * (each - min(0.075 * each, 3e-6)) / load for each in (pitch, form))
    relief_term = 1.0 if accuracy_grade >= 6 else abs(1 - single * relief / load)

    working = pair.working_pressure_angle
    zone = sqrt(2 / tan(working)) / cos(pair.pinion.pressure_angle)
    elasticity = 1 / sqrt(hertz_compliance(materials))
    sharing = sqrt((4 - ratio) / 3)
    curvature = sum(1 / (2 * gear.pitch_radius) for gear in gears)
    return Iso6336Rating(
        single_stiffness=single,
        mesh_stiffness=mesh,
        reduced_mass=mass,
        resonance_frequency=sqrt(mesh / mass) / (2 * pi),
        base_pitch_deviation=float(pitch),
        form_deviation=float(form),
        zone_factor=zone,
        elasticity_factor=elasticity,
        contact_ratio_factor=sharing,
        contact_stress=zone * elasticity * sharing * sqrt(line_force * curvature),
        pinion=_root_rating(pair.pinion, rims[0], ratio, line_force * pair.face_width / root_width(pair, 0)),
        wheel=_root_rating(pair.wheel, rims[1], ratio, line_force * pair.face_width / root_width(pair, 1)),
        _kv_corners=_kv_corners(ratio, load, pitch_term, form_term, relief_term),
        notes=tuple(_out_of_range(pair, rims)),
    )


def _out_of_range(pair: GearPair, rims: list[float]) -> Iterator[str]:
    for name, gear, rim in zip(("pinion", "wheel"), (pair.pinion, pair.wheel), rims, strict=True):
        if rim < 0.5 * (gear.tip_radius - gear.root_radius):
            yield f"YB of the {name} is outside the standard: its rim is under half the height of a tooth."
    if pair.contact_ratio >= 2:
        yield "The contact ratio is 2 or more, for which these formulas for YF and YS do not hold."
    if not radians(14.99) <= pair.pinion.pressure_angle <= radians(25.01):
        yield "The pressure angle is outside the standard's range of 15° to 25°."
    if not -0.5 <= pair.pinion.shift + pair.wheel.shift <= 2:
        yield "The stiffness is outside its range: the formula holds for shifts that add up to between -0.5 and 2."


def _single_stiffness(pair: GearPair, load: float) -> float:
    (z1, x1), (z2, x2) = sorted((gear.teeth, gear.shift) for gear in (pair.pinion, pair.wheel))
    flexibility = 0.04723 + 0.15551 / z1 + 0.25791 / z2
    flexibility += -0.00635 * x1 - 0.11654 * x1 / z1 + 0.00529 * x1**2
    flexibility += -0.00193 * x2 - 0.24188 * x2 / z2 + 0.00182 * x2**2
    dedendum = (pair.pinion.rack.dedendum + pair.wheel.rack.dedendum) / 2
    rack = (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - pair.pinion.pressure_angle / radians(1)))
    return float(STIFFNESS_UNIT * 0.8 * rack / flexibility * min(load / LIGHT_LOAD, 1) ** 0.25)


def _blank_factor(pair: GearPair, web_width: float | None, rim_thickness: float | None) -> float:
    if web_width is None and rim_thickness is None:
        return 1.0
    if web_width is None or rim_thickness is None:
        raise ValueError("web_width: give it together with rim_thickness, or neither for solid blanks")
    require_positive(web_width=web_width, rim_thickness=rim_thickness)
    web, rim = min(max(web_width / pair.face_width, 0.2), 1.2), max(rim_thickness / pair.pinion.module, 1)
    return 1 + log(web) / 5 * exp(-rim / 5)


def _equivalent_mass(gear: Gear, rim: float, density: float) -> float:
    """Of a ring from under the rim to half the height of the teeth. A web counts for nothing."""
    outer, inner = (gear.tip_radius + gear.root_radius) / 2, gear.root_radius - rim
    return pi / 2 * density * (outer**4 - inner**4) / gear.base_radius**2


def _kv_corners(
    ratio: float, load: float, pitch: float, form: float, relief: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Kv is piecewise linear in the ratio of speed to resonance, with a jump where the resonant range starts."""
    c2, c3, c4, c6 = 0.34, 0.23, 0.90, 0.47
    if ratio > 2:
        c2, c3, c6 = 0.57 / (ratio - 0.3), 0.096 / (ratio - 1.56), 0.12 / (ratio - 1.74)
        c4 = (0.57 - 0.05 * ratio) / (ratio - 1.44)
    c7 = 0.875 + 0.125 * sin(pi * (min(max(ratio, 1.5), 2.5) - 2))
    start = 0.5 + 0.35 * sqrt(min(load / LIGHT_LOAD, 1))
    subcritical = 1 + start * (0.32 * pitch + c2 * form + c3 * relief)
    resonant = 1 + 0.32 * pitch + c2 * form + c4 * relief
    return (0, start, start + 1e-12, 1.15, 1.5), (1, subcritical, resonant, resonant, 0.47 * pitch + c6 * form + c7)


def root_width(pair: GearPair, member: int) -> float:
    """A module of overhang counts on each side, at most."""
    return min(pair.face_widths[member], pair.face_width + 2 * pair.pinion.module)


def _root_rating(gear: Gear, rim: float, contact_ratio: float, line_force: float) -> RootRating:
    """At the 30° tangent, with the load at the highest point of single-pair contact. Lengths are in modules."""
    z, angle, rounding = gear.teeth, gear.pressure_angle, gear.cutter_radius / gear.module
    e = pi / 4 - gear.rack.dedendum * tan(angle) - (1 - sin(angle)) * rounding / cos(angle)
    g, h = rounding - gear.rack.dedendum + gear.shift, 2 / z * (pi / 2 - e) - pi / 3
    theta = pi / 6
    for _ in range(20):
        theta -= (theta - 2 * g / z * tan(theta) + h) / (1 - 2 * g / z / cos(theta) ** 2)
    chord = z * sin(pi / 3 - theta) + sqrt(3) * (g / cos(theta) - rounding)
    fillet = rounding + 2 * g**2 / (cos(theta) * (z * cos(theta) ** 2 - 2 * g))

    base = gear.base_radius / gear.module
    radius = hypot(sqrt((gear.tip_radius / gear.module) ** 2 - base**2) - pi * cos(angle) * (contact_ratio - 1), base)
    pressure = acos(base / radius)
    half_angle = (pi / 2 + 2 * gear.shift * tan(angle)) / z + involute(angle) - involute(pressure)
    load_angle = pressure - half_angle
    height = (cos(half_angle) - sin(half_angle) * tan(load_angle)) * radius
    arm = height - (z * cos(pi / 3 - theta) + g / cos(theta) - rounding) / 2

    form = 6 * arm * cos(load_angle) / (chord**2 * cos(angle))
    correction = (1.2 + 0.13 * chord / arm) * (chord / (2 * fillet)) ** (1 / (1.21 + 2.3 * arm / chord))
    backup = rim / (gear.tip_radius - gear.root_radius)
    rim_factor = 1.6 * log(2.242 / backup) if backup < 1.2 else 1.0
    return RootRating(form, correction, line_force / gear.module * form * correction * rim_factor, rim_factor)
