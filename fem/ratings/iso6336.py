"""ISO 6336 method B: stiffness, dynamic factor and nominal stresses.

The formulas are second-hand, from gfsReboucas/Drivetrain, python-gearbox and GEARpie; where those disagree,
these are the forms that reproduce KISSsoft's printouts. Only the subcritical Kv has such a check.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import cos, exp, log, pi, radians, sin, sqrt, tan

import numpy as np
from numpy.typing import ArrayLike

from fem.material import STEEL, Material, for_each_gear, hertz_compliance
from fem.ratings.iso1328 import allowed_deviations
from fem.ratings.iso_root import RootRating, rate_root, virtual_teeth
from fem.ratings.iso_strength import CASE_HARDENED, GearSteel
from meshes import Gear, GearPair
from meshes.arrays import Floats
from meshes.checks import require_between, require_count, require_positive

STIFFNESS_UNIT = 1e9  # N/(mm µm) in Pa
LIGHT_LOAD = 100e3  # N/m: below it the teeth do not bed down fully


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
    helix_factor: Zβ.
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
    helix_factor: float = 1.0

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
    edition: int = 2006,
    generating_shifts: tuple[float, float] | None = None,
) -> Iso6336Rating:
    """Rate a pair of case-hardened gears under `torque` on the pinion.

    The deviations default to the tolerances of `accuracy_grade`. Without `web_width` and `rim_thickness`
    the blanks are solid. `edition` is 2006 or 2019. `generating_shifts` are those with which the teeth were cut.
    """
    require_positive(torque=torque)
    require_between("application_factor", application_factor, 1, 10)
    require_count("accuracy_grade", accuracy_grade, 0, 12)
    if edition not in (2006, 2019):
        raise ValueError("edition: give 2006 or 2019")
    materials, gears, ratio = for_each_gear(material), (pair.pinion, pair.wheel), pair.contact_ratio
    shifts = generating_shifts or (pair.pinion.shift, pair.wheel.shift)
    if not all(-0.3 <= cut - gear.shift <= 0.05 for cut, gear in zip(shifts, gears, strict=True)):
        raise ValueError("generating_shifts: give each gear's shift, less what thins its teeth")
    if ratio < 1:
        raise ValueError("pair: the standard needs a transverse contact ratio of 1 or more")
    force = torque / pair.pinion.pitch_radius
    load = application_factor * force / pair.face_width
    allowed = np.max([allowed_deviations(gear, accuracy_grade) for gear in gears], axis=0)
    pitch = allowed[0] if base_pitch_deviation is None else base_pitch_deviation
    form = allowed[1] if form_deviation is None else form_deviation
    for key, deviation in (("base_pitch_deviation", pitch), ("form_deviation", form)):
        if not 0 <= deviation <= pair.pinion.module:
            raise ValueError(f"{key}: must be from zero to a module; check the unit, which is usually µm")

    single = _single_stiffness(pair, load) * _blank_factor(pair, web_width, rim_thickness)
    single *= 2 / sum(1 / each.youngs_modulus for each in materials) / STEEL.youngs_modulus
    mesh = single * (0.75 * ratio + 0.25)
    rims = [min(abs(gear.root_radius - gear.profile.held_radius), rim_thickness or np.inf) for gear in gears]
    mass = 1 / sum(1 / _equivalent_mass(gears[n], rims[n], materials[n].density) for n in (0, 1))

    pinion, overlap = pair.pinion, min(pair.overlap_ratio, 1)
    zone = sqrt(2 * cos(pinion.base_helix_angle) / tan(pair.working_pressure_angle)) / cos(
        pinion.transverse_pressure_angle
    )
    elasticity, helix = 1 / sqrt(hertz_compliance(materials)), 1 / sqrt(cos(pinion.helix_angle))
    sharing = sqrt((4 - ratio) / 3 * (1 - overlap) + overlap / ratio)
    curvature = sum(1 / (2 * profile.pitch_radius) for profile in pair.profiles)
    roots = [rate_root(pair, n, force, rims[n], shifts[n], accuracy_grade, edition) for n in (0, 1)]
    rating = Iso6336Rating(
        single_stiffness=single,
        mesh_stiffness=mesh,
        reduced_mass=mass,
        resonance_frequency=sqrt(mesh / mass) / (2 * pi),
        base_pitch_deviation=float(pitch),
        form_deviation=float(form),
        zone_factor=zone,
        elasticity_factor=elasticity,
        contact_ratio_factor=sharing,
        contact_stress=zone * elasticity * sharing * helix * sqrt(force / pair.face_width * curvature),
        pinion=roots[0],
        wheel=roots[1],
        _kv_corners=((), ()),
        notes=tuple(_out_of_range(pair, rims)),
        helix_factor=helix,
    )
    return run_in(rating, pair, load, accuracy_grade, (CASE_HARDENED, CASE_HARDENED), 0.0)


def run_in(
    rating: Iso6336Rating, pair: GearPair, load: float, grade: int, steels: Sequence[GearSteel], speed: float
) -> Iso6336Rating:
    """With the Kv of these steels, once they have run in at that pitch-line speed. `load` is KA Ft / b."""
    gears = zip((pair.pinion, pair.wheel), steels, strict=True)
    relief = float(np.min([gear.tip_relief.amount if gear.tip_relief else steel.worn_relief for gear, steel in gears]))
    pitch, form = (
        rating.single_stiffness * (each - sum(steel.profile_wear(each, speed) for steel in steels) / 2) / load
        for each in (rating.base_pitch_deviation, rating.form_deviation)
    )
    relief = 1.0 if grade >= 6 else abs(1 - rating.single_stiffness * relief / load)
    return replace(rating, _kv_corners=_kv_corners(pair.contact_ratio + pair.overlap_ratio, load, pitch, form, relief))


def _out_of_range(pair: GearPair, rims: list[float]) -> Iterator[str]:
    for name, gear, rim in zip(("pinion", "wheel"), (pair.pinion, pair.wheel), rims, strict=True):
        if rim < (1.75 * gear.module if gear.internal else 0.5 * (gear.tip_radius - gear.root_radius)):
            least = "1.75 modules" if gear.internal else "half the height of a tooth"
            yield f"YB of the {name} is outside the standard: its rim is under {least}."
    if pair.pinion.helix_angle > radians(30.01):
        yield "The helix angle is outside the standard's range, which ends at 30°."
    if pair.contact_ratio / cos(pair.pinion.base_helix_angle) ** 2 >= 2:
        yield "The contact ratio is 2 or more, for which these formulas for YF and YS do not hold."
    if not radians(14.99) <= pair.pinion.pressure_angle <= radians(25.01):
        yield "The pressure angle is outside the standard's range of 15° to 25°."
    if not -0.5 <= pair.pinion.shift + pair.wheel.shift <= 2:
        yield "The stiffness is outside its range: the formula holds for shifts that add up to between -0.5 and 2."


def _single_stiffness(pair: GearPair, load: float) -> float:
    gears = [
        (np.inf, 0.0) if gear.internal else (virtual_teeth(gear), gear.shift) for gear in (pair.pinion, pair.wheel)
    ]
    (z1, x1), (z2, x2) = sorted(gears)
    flexibility = 0.04723 + 0.15551 / z1 + 0.25791 / z2
    flexibility += -0.00635 * x1 - 0.11654 * x1 / z1 + 0.00529 * x1**2
    flexibility += -0.00193 * x2 - 0.24188 * x2 / z2 + 0.00182 * x2**2
    dedendum = (pair.pinion.rack.dedendum + pair.wheel.rack.dedendum) / 2
    rack = (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - pair.pinion.pressure_angle / radians(1)))
    return float(
        STIFFNESS_UNIT * 0.8 * rack * cos(pair.pinion.helix_angle) / flexibility * min(load / LIGHT_LOAD, 1) ** 0.25
    )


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
    outer, inner = (gear.tip_radius + gear.root_radius) / 2, gear.root_radius - gear.profile.sense * rim
    return pi / 2 * density * abs(outer**4 - inner**4) / gear.base_radius**2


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
