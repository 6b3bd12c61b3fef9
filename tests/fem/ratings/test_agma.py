from math import pi, sqrt

import pytest

from fem import rate_agma2101
from meshes import Gear, GearPair, Rack

INCH = 0.0254


def tabled(*teeth):
    """AGMA 908's gears: a tool radius of 0.25 modules, fed in to thin the teeth by 0.024."""
    rack, shift = Rack(tip_radius=0.25), -0.024 / (2 * 0.36397)
    gears = [Gear(z, 1e-3, bore=z * 2e-4, shift=shift, tip_diameter=(z + 2) * 1e-3, rack=rack) for z in teeth]
    return GearPair(*gears, 0.01, sum(teeth) * 5e-4)


@pytest.mark.parametrize(
    ("teeth", "table"),
    [((21, 21), (0.33, 0.33)), ((21, 135), (0.35, 0.43)), ((35, 55), (0.40, 0.42)), ((135, 135), (0.49, 0.49))],
)
def test_bending_geometry_factor(teeth, table):
    # The table has two digits. It is second-hand, via nadimasmar/MECH-393.
    rating = rate_agma2101(tabled(*teeth), 1, 1, quality=8)
    assert (rating.pinion.factors["YJ"], rating.wheel.factors["YJ"]) == pytest.approx(table, abs=0.007)


def test_factors_of_shigleys_example_14_4():
    pair = GearPair(Gear(17, INCH / 10, bore=0.015), Gear(52, INCH / 10, bore=0.03), 1.5 * INCH)
    rating = rate_agma2101(pair, 15.8, 60 * pi, quality=6, cycles=1e8, reliability=0.9)
    printed = {
        "Kv": (1.377, 1.377),
        "Ks": (1.043, 1.052),
        "KH": (1.22, 1.22),
        "YN": (0.977, 0.996),
        "ZN": (0.948, 0.973),
    }
    for name, values in (printed | {"YZ": (0.85, 0.85), "KB": (1, 1)}).items():
        assert (rating.pinion.factors[name], rating.wheel.factors[name]) == pytest.approx(values, rel=0.003), name


def test_contact_stress_is_hertzs_at_the_lowest_point_of_single_contact(fzg):
    plain = dict.fromkeys(("Kv", "Ks", "KH"), 1.0)
    rating = rate_agma2101(fzg, 200, 150, quality=8, factors=plain | {"Ko": 2.0}, contact_strength=1.5e9)
    assert rating.wheel.contact_stress == pytest.approx(1442.5e6 * sqrt(2), rel=0.002)  # GEARpie's greatest pressure
    assert rating.pinion.contact_safety == pytest.approx(1500 / 1442.5 / sqrt(2), rel=0.003)


def test_safety_factors_of_shigleys_example_14_4():
    psi, factors = 6894.757, {"YJ": (0.30, 0.40), "ZI": 0.121}
    pair = GearPair(Gear(17, INCH / 10, bore=0.015), Gear(52, INCH / 10, bore=0.03), 1.5 * INCH)
    given = {
        "quality": 6,
        "cycles": 1e8,
        "reliability": 0.9,
        "bending_strength": 31350 * psi,
        "contact_strength": 106400 * psi,
    }
    pinion = rate_agma2101(pair, 15.824, 60 * pi, factors=factors, **given).pinion
    assert (pinion.bending_safety, pinion.contact_safety) == pytest.approx((5.62, 1.69), rel=0.01)
    hot = rate_agma2101(pair, 15.824, 60 * pi, factors=factors | {"Ytheta": 1.25}, **given).pinion
    assert (hot.bending_safety, hot.contact_safety) == pytest.approx((5.62 / 1.25, 1.69 / 1.25), rel=0.01)


@pytest.mark.parametrize(("backup", "chart"), [(0.5, 2.4), (0.8, 1.65), (1.0, 1.29), (1.3, 1.0)])
def test_a_thin_rim_raises_the_bending_stress_as_shigleys_figure_14_16_shows(backup, chart):
    thin, solid = (Gear(40, 2e-3, bore=0.075 - 2 * each * 4.5e-3) for each in (backup, 5))
    rating = rate_agma2101(GearPair(thin, solid, 0.02), 50, 100, quality=8)
    assert rating.pinion.bending_stress / rating.wheel.bending_stress == pytest.approx(chart, rel=0.005)
