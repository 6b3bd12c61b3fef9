"""Values with units, as engineers spell them.

The number and the shape of the unit are parsed here, and pint is asked only about single symbols.
Left to itself it reads `1,5 mm` as 15 mm and `Nm` as a yarn count, and evaluates arithmetic.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from math import pi
from typing import Any

from studies.reading.numbers import NUMBER, parse_number, require_sane

LONGEST = 80

_SYMBOLS = str.maketrans(
    dict.fromkeys("·⋅•×∙", "*")
    | dict.fromkeys("µμ", "u")
    | dict.fromkeys("°º˚", "deg")
    | {"−": "-", "⁻": "-"}
    | {"%": "percent", "¹": "1", "²": "2", "³": "3", "⁴": "4"}
)
# Units that are run together, or that pint takes for something else. An exponent binds to the last part.
_SPELLINGS = (
    (r"\b([kMGm]?N|daN)([mc]?m)(s?)(?![A-Za-z])", r"\1*\2 \3"),
    (r"\b([kM]?N)s\b", r"\1*s"),
    (r"\bozf?[-. *]?in(?![A-Za-z^\d])", "ozf*inch"),
    (r"\bplants\b", "1"),
    (r"/\s*plant\b", ""),
    (r"\b(k?g)([mc]?m)(?=\^?2)", r"\1*\2"),
    (r"\b(?:(lbf)[-. *]?(in|ft)|(lbs?)[-. *]?(in|ft))(?![A-Za-z^\d])", r"lbf*\2\4"),
    (r"\b(in|ft)[-. *]?lb[sf]?\b", r"lbf*\1"),
    (r"(?i)\b(rpm|r/min|U/min)\b", "turn/min"),
    (r"\b([kM]?)Hz\b", r"(\1turn/s)"),
    (r"\brev\b", "turn"),
    (r"(?i)\b(ue|uε|ustrain|microstrain)\b", "um/m"),
    (r"\bsec\b", "s"),
    (r"\bmils?\b", "thou"),
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z])", "*"),
)
_POWER_OF_TEN = re.compile(
    r"\s*[x*]?\s*(?:10\^|10(?=-)|1?[eE])(-?\d)(?![\d.,])\s*\*?"
)  # as in the heading of a data sheet
_TOKEN = re.compile(r"\s*(?:([A-Za-z_]+)(?:\^?(-?\d))?|([*/()])|(1)(?=\s*/))")

# Loading pint takes longer than solving a mesh cycle, so it is spared the plainest symbols.
# Its base unit of mass is the gram.
_PLAIN: dict[str, tuple[float, dict[str, int]]] = {
    "m": (1, {"meter": 1}),
    "g": (1, {"gram": 1}),
    "s": (1, {"second": 1}),
    "N": (1e3, {"gram": 1, "meter": 1, "second": -2}),
    "Pa": (1e3, {"gram": 1, "meter": -1, "second": -2}),
    "rad": (1, {"radian": 1}),
    "deg": (pi / 180, {"radian": 1}),
    "turn": (2 * pi, {"radian": 1}),
}
COMMON = {
    prefix + symbol: (scale * factor, powers)
    for symbol, (factor, powers) in _PLAIN.items()
    for prefix, scale in {"u": 1e-6, "m": 1e-3, "": 1, "k": 1e3, "M": 1e6, "G": 1e9}.items()
} | {"cm": (0.01, {"meter": 1}), "min": (60, {"second": 1}), "h": (3600, {"second": 1})}


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: what to call it, the unit in which it is returned, and how one might write it."""

    name: str
    unit: str
    example: str


def parse_quantity(value: object, kind: Kind) -> float:
    """The value of a string such as "1,5 mm" in the unit of `kind`."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise ValueError(f'needs a unit; write it like "{value:g} {kind.example.split(maxsplit=1)[1]}"')
    advice = f'write {kind.name} like "{kind.example}"'
    if not isinstance(value, str) or len(value) > LONGEST:
        raise ValueError(advice)
    if not (match := re.fullmatch(rf"\s*({NUMBER})\s*(.*?)\s*", protect_reciprocal(value), re.DOTALL)):
        raise ValueError(f"{value!r} does not start with a number; {advice}")
    if not match[2]:
        raise ValueError(f"{value!r} needs a unit; {advice}")
    return require_sane(parse_number(match[1]) * unit_factor(match[2], kind))


@cache
def unit_factor(unit: str, kind: Kind) -> float:
    """What one `unit` is in the unit of `kind`."""
    advice = f'write {kind.name} like "{kind.example}"'
    try:
        (factor, powers), (target, wanted) = _reduce(unit), _reduce(kind.unit)
    except LookupError as error:
        raise ValueError(f"{unit!r} is not a unit that is known; {advice}") from error
    if kind.unit == "m/m" and re.search(r"V\b", unit):
        raise ValueError(f"{unit!r} is a bridge's output; convert it with the gauge factor, and {advice}")
    if wanted == {"radian": 1, "second": -1} and powers == {"second": -1}:
        return 2 * pi * factor / target  # 1/min and 1/s count turns
    if powers != wanted:
        raise ValueError(f"{unit!r} is the wrong kind of unit; {advice}")
    return factor / target


def protect_reciprocal(text: str) -> str:
    """Keep the 1 of "1500 1/min" out of the number."""
    return re.sub(r"\s1\s*/", " /", text)


def _reduce(unit: str) -> tuple[float, dict[str, int]]:
    """A unit as a factor and powers of base units, the radian among them."""
    text = unit.translate(_SYMBOLS).replace("**", "^")
    scaled = _POWER_OF_TEN.match(text)
    text = text[scaled.end() :] if scaled else text
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    factor, powers = 10.0 ** int(scaled[1]) if scaled else 1.0, Counter[str]()
    groups, divide, at, text = [1], False, 0, text.strip()
    while at < len(text):
        if not (token := _TOKEN.match(text, at)):
            raise LookupError(unit)
        at, (symbol, exponent, operator, _) = token.end(), token.groups()
        sign = -groups[-1] if divide else groups[-1]
        if symbol:
            scale, base = _symbol(symbol)
            power = sign * int(exponent or 1)
            factor *= scale**power
            powers.update({name: power * own for name, own in base.items()})
        elif operator == "(":
            groups.append(sign)
        elif operator == ")" and (groups.pop(), groups) == (sign, []):
            raise LookupError(unit)
        divide = operator == "/"
    if len(groups) != 1 or divide:
        raise LookupError(unit)
    return factor, {name: power for name, power in powers.items() if power}


def _symbol(symbol: str) -> tuple[float, dict[str, int]]:
    return COMMON.get(symbol) or from_pint(symbol)


@cache
def from_pint(symbol: str) -> tuple[float, dict[str, int]]:
    import pint

    registry = _registry()
    try:
        one = registry.Quantity(1.0, registry.get_name(symbol)).to_root_units()
    except pint.PintError as error:
        raise LookupError(symbol) from error
    return float(one.magnitude), dict(one.unit_items())


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
