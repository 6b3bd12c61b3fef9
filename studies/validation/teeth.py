"""Root stress and tooth stiffness. docs/validation.md gives the sources, and what each of them assumed."""

from itertools import product
from math import cos, hypot, radians

import numpy as np

from fem import Gauge, Material, ToothContact, load_tooth
from meshes import Gear, GearPair, Rack
from studies.runner import run_case


def lisle_tooth() -> dict[str, float]:
    tooth = run_case("single-tooth")["tooth_load"]
    return {"root.lisle.gauge_a": tooth["gauges"]["A"]["stress_MPa"], "root.lisle.peak": tooth["peak_stress_MPa"]}


def nasa_tooth() -> dict[str, float]:
    """One pair carries 61 N·m at 20° of roll. The gauge is where the fillet's tangent is at 30° to the tooth."""
    gear = Gear(28, 3.175e-3, bore=25.4e-3, tip_diameter=94.9452e-3, rack=Rack(tip_radius=0.4))
    diameter = 2 * gear.base_radius * hypot(1, radians(20))
    tooth = load_tooth(gear, 6.35e-3, diameter=diameter, force=61 / gear.base_radius, material=Material(206.8e9, 0.3))
    points = tooth.points @ [1, 1j]
    radius = np.interp(radians(-30), np.angle(np.diff(points)), np.abs(points[1:] + points[:-1]) / 2)
    return {"root.nasa.tension": 1e6 * tooth.gauge_strain(Gauge(2 * float(radius), 0.38e-3))}


def boundary_element_fillets() -> dict[str, float]:
    """Peak stress over Ft / (b m), under load at the highest point of single-pair contact."""
    found = {}
    for (label, shift, radius), rounding in product((("x0", 0.0, 8.6459), ("x05", 0.5, 9.2275)), (38, 25)):
        gear = Gear(17, 1.0, bore=0.5 * (8.5 - 1.25 + shift), shift=shift, rack=Rack(tip_radius=rounding / 100))
        tooth = load_tooth(gear, 1.0, diameter=2 * radius, force=1 / cos(radians(20)))
        found[f"root.bem.z17.{label}.r{rounding}"] = tooth.peak_stress
    return found


def munro_stiffness() -> dict[str, float]:
    """Single-pair stiffness between 26 and 520 N/mm, reduced as the measurement was.

    One pair deflects by N / c and two, each half a pitch from the pitch point, by N / 2c. The blanks and
    bearings add the same to both, and drop out of the difference.
    """
    rack = Rack(dedendum=1.652, tip_radius=0.25)
    gear = Gear(54, 3.738e-3, pressure_angle=radians(18), shift=0.1434, tip_diameter=0.212344, bore=0.1682, rack=rack)
    contact = ToothContact(GearPair(gear, gear, 0.011, 0.2032), Material(207e9, 0.3))

    def compliance(position: float, *pairs: int) -> float:
        light, heavy = (contact.solve(11 * load * gear.base_radius, position, pairs=pairs) for load in (26, 520))
        return 1e6 * (heavy.transmission_error - light.transmission_error) / (520 - 26)

    one = (compliance(0.5, 0) + compliance(0.5, -1)) / 2
    half_pitch = 2 * (one - compliance(0.5, 0, -1))
    return {
        "root.munro.stiffness.pitch": 1 / (half_pitch + compliance(0, 0) - one),
        "root.munro.stiffness.half_pitch": 1 / half_pitch,
    }


CHECKS = (lisle_tooth, nasa_tooth, boundary_element_fillets, munro_stiffness)
