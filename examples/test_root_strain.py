"""A regression test of your own gear against a published strain. Run it with pytest."""

from math import radians

import pytest

from dedendum import Gauge, Gear, Material, Rack, load_tooth

# Lisle, Shaw and Frazer (2017), gauge A on a module 50 tooth: 115.7 MPa, with E = 207 GPa.
MEASURED = 115.7e6 / 207e9


def test_root_strain_is_that_of_the_gauge():
    rack = Rack(dedendum=1.58212, tip_radius=0.298)
    gear = Gear(23, 0.05, pressure_angle=radians(20), shift=0.08577, bore=0.75036, tip_diameter=1.283593, rack=rack)
    tooth = load_tooth(gear, 0.01, diameter=1.27, force=15e3, material=Material(207e9, 0.3), plane="stress")
    assert tooth.gauge_strain(Gauge(diameter=1.0418, length=0.001)) == pytest.approx(MEASURED, rel=0.03)
