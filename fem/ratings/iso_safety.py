"""ISO 6336: from the nominal stresses, through the load factors and the strength, to the safety factors."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import hypot, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from fem.ratings.iso1328 import allowed_slopes
from fem.ratings.iso6336 import LIGHT_LOAD, Iso6336Rating, run_in
from fem.ratings.iso_strength import GearSteel, film_factors, work_hardening
from meshes import GearPair
from meshes.arrays import Floats

FACTORS = (
    *("Kv", "KHbeta", "KFbeta", "KHalpha", "KFalpha", "Kgamma"),
    *("ZH", "ZE", "Zepsilon", "Zbeta", "ZB", "ZD", "ZNT", "ZL", "ZV", "ZR", "ZW", "ZX"),
    *("YF", "YS", "Ybeta", "YB", "YDT", "YST", "YNT", "Ydelta", "YR", "YX", "YM"),
)
#: Those that may differ between the gears.
OF_EACH_GEAR = ("ZNT", "ZW", "ZX", *FACTORS[FACTORS.index("YF") :])
IDLER = 0.7  # YM, for a root that is bent both ways in each turn


@dataclass(frozen=True)
class Service:
    """How a pair runs. `life` is in seconds, and `viscosity` that at 40 °C in m²/s.

    shaft_term: K' l s d1² / dsh⁴ of method C, for a pinion that is off the middle of its bearings.
    given: factors instead of the computed ones. ZE is in √MPa.
    idlers: whether each gear is one.
    """

    steels: tuple[GearSteel, GearSteel]
    life: float
    viscosity: float
    accuracy_grade: int
    application_factor: float
    shaft_term: float
    given: Mapping[str, float | list[float]]
    idlers: tuple[bool, bool] = (False, False)


class Safety:
    """At a `torque` and a `speed` (rad/s) of the pinion. `modelled` factors stand instead of the computed ones.

    Arrays are for pinion and wheel. `factors` has each value, and whether it is computed, given or from the model.
    The endurance limits are the stresses that can be borne where the life factor is 1.
    """

    def __init__(
        self,
        pair: GearPair,
        rating: Iso6336Rating,
        torque: float,
        speed: float,
        service: Service,
        modelled: Mapping[str, float],
    ) -> None:
        self._pair, self._service, self._modelled = pair, service, modelled
        self.factors: dict[str, tuple[Floats, str]] = {}
        self._velocity = speed * pair.pinion.pitch_radius
        load = service.application_factor * torque / pair.pinion.pitch_radius / pair.face_width
        self.rating = run_in(rating, pair, load, service.accuracy_grade, service.steels, self._velocity)
        on_flank, on_root = self._load_factors(load, speed * pair.pinion.teeth / (2 * pi))

        nominal = {
            "ZH": rating.zone_factor,
            "ZE": rating.elasticity_factor * 1e-3,
            "Zepsilon": rating.contact_ratio_factor,
            "Zbeta": rating.helix_factor,
        }
        self.nominal_contact_stress = rating.contact_stress * self._changed(nominal)[0]
        inner = [self._take(name, own)[0] for name, own in zip(("ZB", "ZD"), _single_contact(pair), strict=True)]
        self.contact_stress: Floats = self.nominal_contact_stress * np.array(inner) * sqrt(on_flank)
        roots = rating.pinion, rating.wheel
        names = {
            "YF": "form_factor",
            "YS": "stress_correction",
            "Ybeta": "helix_factor",
            "YB": "rim_factor",
            "YDT": "deep_tooth_factor",
        }
        changed = self._changed({name: [getattr(root, own) for root in roots] for name, own in names.items()})
        self.nominal_root_stress: Floats = changed * [root.nominal_stress for root in roots]
        self.root_stress: Floats = self.nominal_root_stress * on_root

        self.contact_endurance, self.bending_endurance = self._endurance()
        cycles = service.life * speed / (2 * pi) * np.array([1, pair.pinion.teeth / pair.wheel.teeth])
        lives = list(zip(service.steels, cycles, strict=True))
        self.contact_strength = self.contact_endurance * self._take(
            "ZNT", [s.pitting_curve.factor(n) for s, n in lives]
        )
        self.bending_strength = self.bending_endurance * self._take(
            "YNT", [s.bending_curve.factor(n) for s, n in lives]
        )

    @property
    def contact_safety(self) -> Floats:
        return self.contact_strength / self.contact_stress

    @property
    def bending_safety(self) -> Floats:
        return self.bending_strength / self.root_stress

    def notes(self) -> Iterator[str]:
        """Where a formula is outside its range."""
        pair, rating, computed = self._pair, self.rating, self.factors["KHbeta"][1] == "computed"
        for name, steel, root in zip(
            ("pinion", "wheel"), self._service.steels, (rating.pinion, rating.wheel), strict=True
        ):
            if steel.root_roughness > 40e-6:
                yield f"YR of the {name} is outside the standard: its root is rougher than 40 µm."
            if not 1 <= root.notch_parameter < 8:
                yield f"YS of the {name} is outside the standard: its notch parameter is not between 1 and 8."
        if computed and _lead_constants(pair) != (1, 1):
            yield "The standard's KHbeta takes the lead modifications to be of the right size, whatever they are."

    def _take(self, name: str, computed: ArrayLike | Callable[[], ArrayLike]) -> Floats:
        """One that may be refused comes as a function, which is not called if the factor is given."""
        if name in self._service.given:
            value, source = np.array(self._service.given[name]), "given"
        elif name in self._modelled:
            value, source = np.array(self._modelled[name]), "model"
        else:
            value, source = np.array(computed() if callable(computed) else computed), "computed"
        self.factors[name] = np.ones(2) * value, source
        return self.factors[name][0]

    def _changed(self, computed: Mapping[str, ArrayLike]) -> Floats:
        """By how much those that are given change the product of these."""
        return np.asarray(np.prod([self._take(name, own) / np.array(own) for name, own in computed.items()], axis=0))

    def _load_factors(self, load: float, mesh_frequency: float) -> tuple[float, float]:
        """Their products for the flank and for the root. `load` is KA Ft / b."""
        pair, rating = self._pair, self.rating
        common = self._take("Kv", max(float(rating.kv(mesh_frequency)), 1))[0] * self._take("Kgamma", 1)[0]
        mean = max(load * common, LIGHT_LOAD)
        face = self._take("KHbeta", self._face_load_factor(mean))[0]
        gears = zip((pair.pinion, pair.wheel), pair.face_widths, strict=True)
        slender = max(min(width / abs(gear.tip_radius - gear.root_radius) for gear, width in gears), 3)
        root_face = self._take("KFbeta", face ** (slender**2 / (1 + slender + slender**2)))[0]

        ratio, total = pair.contact_ratio, pair.contact_ratio + pair.overlap_ratio
        wear = sum(each.profile_wear(rating.base_pitch_deviation, self._velocity) for each in self._service.steels) / 2
        error = rating.mesh_stiffness * (rating.base_pitch_deviation - wear) / (load * common * face)
        transverse = (
            total / 2 * (0.9 + 0.4 * error) if total <= 2 else 0.9 + 0.4 * sqrt(2 * (total - 1) / total) * error
        )
        flank = self._take("KHalpha", np.clip(transverse, 1, max(total / (ratio * rating.contact_ratio_factor**2), 1)))[
            0
        ]
        root = self._take("KFalpha", np.clip(transverse, 1, total / (0.25 * ratio + 0.75)))[0]
        common *= self._service.application_factor
        return common * face * flank, common * root_face * root

    def _face_load_factor(self, mean: float) -> float:
        """By method C. `mean` is Fm / b. A misalignment that the pair is known to have is added to the estimate."""
        pair, service = self._pair, self._service
        bending = (
            0.023e-9
            * mean
            * (abs(0.7 + service.shaft_term) + 0.3)
            * (pair.face_width / (2 * pair.pinion.pitch_radius)) ** 2
        )
        slopes = [
            allowed_slopes(*own, service.accuracy_grade)[1]
            for own in zip((pair.pinion, pair.wheel), pair.face_widths, strict=True)
        ]
        first, second = _lead_constants(pair)
        gap = 1.33 * first * bending + second * hypot(*slopes) + abs(pair.lead_error) * bool(pair.misalignment)
        gap = max(gap, 0.005e-9 * mean, max(slopes) / 2)
        gap -= sum(steel.lead_wear(gap, self._velocity) for steel in service.steels) / 2
        share = gap * 0.85 * self.rating.mesh_stiffness / (2 * mean)
        return 1 + share if share < 1 else 2 * sqrt(share)

    def _endurance(self) -> tuple[Floats, Floats]:
        pair, service, (first, second) = self._pair, self._service, self._service.steels
        running = service.viscosity, self._velocity, 1 / sum(1 / roll for roll in pair.roll_lengths(0))
        flank = [
            self._take(*each) for each in zip(("ZL", "ZV", "ZR"), film_factors(service.steels, *running), strict=True)
        ]
        flank.append(
            self._take("ZW", lambda: [work_hardening(first, second, *running), work_hardening(second, first, *running)])
        )
        flank += [self._take("ZX", 1), np.array([first.contact_limit, second.contact_limit])]
        notches = zip(service.steels, (self.rating.pinion, self.rating.wheel), strict=True)
        root = [
            self._take("YST", 2),
            self._take("Ydelta", lambda: [steel.notch_sensitivity(own.notch_parameter) for steel, own in notches]),
            self._take("YR", [first.surface_factor, second.surface_factor]),
            self._take("YX", [steel.size_factor(pair.pinion.module) for steel in service.steels]),
            self._take("YM", np.where(service.idlers, IDLER, 1)),
            np.array([first.bending_limit, second.bending_limit]),
        ]
        return np.prod(flank, axis=0), np.prod(root, axis=0)


def _single_contact(pair: GearPair) -> list[float]:
    """ZB and ZD: from the pitch point to each gear's lowest point of single-pair contact."""
    first, last = pair.path_of_contact
    ratios = [sqrt(np.prod(pair.roll_lengths(0)) / np.prod(pair.roll_lengths(at))) for at in (last - 1, first + 1)]
    pinion, wheel = (max(each - min(pair.overlap_ratio, 1) * (each - 1), 1) for each in ratios)
    return [pinion, 1.0 if pair.wheel.internal else wheel]


def _lead_constants(pair: GearPair) -> tuple[float, float]:
    """B1 and B2."""
    slope, crowning, relief = (
        any(getattr(gear, key) for gear in (pair.pinion, pair.wheel))
        for key in ("lead_slope", "lead_crowning", "end_relief")
    )
    if relief and not (slope or crowning):
        return 0.7, 0.7
    return 0.1 if slope and not pair.misalignment else 1, 0.5 if crowning else 1
