"""The symbols of units that engineers use, each as a factor and powers of pint's base units.

pint puts any prefix on anything, and so reads `kmph` as a thousand miles an hour and `Grad` as gigaradians.
Only the units and prefixes listed here are taken from it.
"""

from functools import cache
from math import pi
from typing import Any

Reduced = tuple[float, dict[str, int]]

_SCALES = {"n": 1e-9, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1, "da": 10, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9}
_UNPREFIXED = """
    micron thou foot yard mile hectare acre cubic_centimeter cubic_inch cubic_foot square_inch square_foot gallon
    metric_ton pound ounce slug slinch minute hour day week year arcminute arcsecond force_kilogram force_ounce
    force_metric_ton kip dyne foot_pound kip_per_square_inch standard_atmosphere horsepower metric_horsepower
    mile_per_hour kilometer_per_hour meter_per_second foot_per_second knot revolutions_per_minute
    revolutions_per_second percent permille ppm
"""
#: By pint's name, with the prefixes that suit each.
_UNITS = {
    "meter": "n u m c d k",
    "gram": "u m k M",
    "second": "n u m",
    "newton": "u m c da k M G",
    "pascal": "m h k M G",
    "radian": "u m",
    "degree": "m",
    "turn": "k M",
    "watt": "m k M G",
    "joule": "m k M",
    "liter": "u m c d",
    "inch": "u",
    "bar": "m k",
    "force_gram": "k",
    "force_pound": "k M",
    "pound_force_per_square_inch": "k M",
    "stokes": "c",
    "poise": "c",
} | dict.fromkeys(_UNPREFIXED.split(), "")
# Loading pint takes longer than solving a mesh cycle, so it is spared the plainest symbols.
_PLAIN: dict[str, tuple[str, Reduced]] = {
    "m": ("meter", (1, {"meter": 1})),
    "g": ("gram", (1, {"gram": 1})),
    "s": ("second", (1, {"second": 1})),
    "N": ("newton", (1e3, {"gram": 1, "meter": 1, "second": -2})),
    "Pa": ("pascal", (1e3, {"gram": 1, "meter": -1, "second": -2})),
    "W": ("watt", (1e3, {"gram": 1, "meter": 2, "second": -3})),
    "rad": ("radian", (1, {"radian": 1})),
    "deg": ("degree", (pi / 180, {"radian": 1})),
    "turn": ("turn", (2 * pi, {"radian": 1})),
    "min": ("minute", (60, {"second": 1})),
    "h": ("hour", (3600, {"second": 1})),
}
COMMON = {
    prefix + symbol: (_SCALES.get(prefix, 1) * factor, powers)
    for symbol, (name, (factor, powers)) in _PLAIN.items()
    for prefix in ["", *_UNITS[name].split()]
}


def reduced(symbol: str) -> Reduced:
    """Raises `LookupError` for one that is not known."""
    return COMMON.get(symbol) or from_pint(symbol)


@cache
def from_pint(symbol: str) -> Reduced:
    registry = _registry()
    for prefix, name, _ in sorted(registry.parse_unit_name(symbol)):
        short = registry.get_symbol(f"{prefix}meter")[:-1].replace("µ", "u").replace("μ", "u")
        if name in _UNITS and short in ["", *_UNITS[name].split()]:
            one = registry.Quantity(1.0, prefix + name).to_root_units()
            return float(one.magnitude), dict(one.unit_items())
    raise LookupError(symbol)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
