from math import pi

import pytest

from studies.reading import units
from studies.reading.symbols import COMMON, from_pint
from studies.reading.units import Kind, parse_quantity

POUND, INCH = 4.4482216152605, 0.0254


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[
            (text, "N*m", 150)
            for text in ("150 Nm", "150 N·m", "150 N*m", "150 N m", "150N.m", "150 N-m", "0.15 kNm", "150000 Nmm")
        ],
        *[(text, "m", 12e-6) for text in ("12 µm", "12 μm", "12um", "1.2e-5 m", "0,012 mm", " 12\u00a0micron ")],
        *[(text, "rad", pi / 9) for text in ("20°", "20 deg", "20 degrees")],
        *[(text, "kg*m^2", 4e-4) for text in ("4 kg·cm²", "0,0004 kgm2", "400 kg mm^2", "4e-4 kg*m**2", "4 kgcm^2")],
        *[(text, "Hz", 1) for text in ("60 rpm", "1 Hz", "60 1/min", "60 min⁻¹", "0.001 kHz", "60 RPM", "1 rev/s")],
        *[
            (text, "Pa", 206e9)
            for text in ("206 GPa", "206000 N/mm2", "206 000 MPa", "206,000.0 N/mm²", "206.000,0 MPa")
        ],
        *[(text, "N*m", POUND * INCH * 12) for text in ("1 lbf*ft", "1 ft-lb", "12 lb-in", "12 in·lbf")],
        ("1,5 mm", "m", 1.5e-3),
        ("−5 mm", "m", -5e-3),
        ("1 Hz", "rad/s", 2 * pi),
        ("1 lbf*in*s^2", "kg*m^2", POUND * INCH),
        ("10 kNm/rad", "N*m/rad", 1e4),
        ("1 Nm/deg", "N*m/rad", 180 / pi),
        ("2 Nms/rad", "N*m*s/rad", 2),
        ("14 N/(mm um)", "Pa", 14e9),
        *[(text, "m", 1.5 * INCH) for text in ('1.5"', "1 1/2 in", "1-1/2″", "1½ in", "3/2 inches", "1.5''", "0.125'")],
        *[(text, "rad", 20.5 * pi / 180) for text in ("20°30'", "20° 30′", "20 deg 30 min", "20½°", "20°29'60\"")],
        *[(text, "N*m", 15e3 / (50 * pi)) for text in ("15 kW at 1500 rpm", "15000 W @ 25 Hz")],
        ("-0°30'", "rad", -pi / 360),
        ("5' 6\"", "m", 66 * INCH),
        ("7.5 kmph", "m/s", 7.5 / 3.6),
        ("1 Nm/rpm", "N*m*s/rad", 30 / pi),
        ("1 Nm/krpm", "N*m*s/rad", 0.03 / pi),
        ("25 cNm", "N*m", 0.25),
        ("3×10⁻⁵ kg·m²", "kg*m^2", 3e-5),
        ("2×10⁴ Nm/rad", "N*m/rad", 2e4),
        ("2.06 x 10^11 Pa", "Pa", 206e9),
        ("30 Mpsi", "Pa", 30e6 * POUND / INCH**2),
        ("500 lb/in", "N/m", 500 * POUND / INCH),
        ("2 lb", "kg", 0.90718474),
        ("1 PS", "W", 735.49875),
        ("1 hp", "W", 550 * 12 * INCH * POUND),
        ("1 mil", "m", INCH / 1000),
    ],
)
def test_spellings(text, unit, value):
    assert parse_quantity(text, Kind("it", unit, "1 x")) == pytest.approx(value)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (6, 'write it like "6 mm"'),
        ("6", "needs a unit"),
        ("1,500 mm", "write 1500 or 1.500"),
        ("6 kg", "wrong kind"),
        ("6 mm*rad", "wrong kind"),
        ("6 blorps", "not a unit"),
        ("6 mm)", "not a unit"),
        ("2*3 mm", "not a unit"),
        ("1/0 in", "not a unit"),
        ("6 Mm", "not a unit"),
        ("6 kin", "not a unit"),
        ("6 parsec", "not a unit"),
        ("9**9**9**9 mm", "not a unit"),
        ("1 5 mm", "not a number"),
        ("nan mm", "does not start with a number"),
        ("1e999 mm", "too large"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(ValueError, match=message):
        parse_quantity(given, Kind("a length", "m", "20 mm"))


@pytest.mark.parametrize(
    ("given", "unit"),
    [("0.42 gr", "kg"), ("1 mt", "kg"), ("1 ton", "kg"), ("20 Grad", "rad"), ("206000 mPa", "Pa"), ("1 c", "m/s")],
)
def test_a_unit_that_may_mean_another_is_refused(given, unit):
    with pytest.raises(ValueError, match=given.split()[1]):
        parse_quantity(given, Kind("it", unit, "1 x"))


def test_the_common_symbols_are_pints():
    for symbol, (factor, powers) in COMMON.items():
        assert from_pint(symbol) == (pytest.approx(factor), powers)


@pytest.mark.parametrize(
    ("unit", "si", "factor"),
    [
        ("Ns/m", "N*s/m", 1),
        ("10^-4 kg m^2", "kg*m^2", 1e-4),
        ("x10-4 kg·m2", "kg*m^2", 1e-4),
        ("×10⁻⁴ kg·m²", "kg*m^2", 1e-4),
        ("oz-in-s^2", "kg*m^2", 7.0615518e-3),
        ("plants/ha", "1/m^2", 1e-4),
        ("kg/plant", "kg", 1),
    ],
)
def test_units_of_data_sheets(unit, si, factor):
    assert units.unit_factor(unit, units.Kind("", si, f"1 {si}")) == pytest.approx(factor)
