"""Values with units, as engineers spell them.

The number and the shape of the unit are parsed here, and pint is asked only about single symbols.
Left to itself it reads `1,5 mm` as 15 mm and `Nm` as a yarn count, and evaluates arithmetic.
"""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache
from math import pi

from studies.reading.numbers import NUMBER, parse_number, require_sane
from studies.reading.symbols import Reduced, reduced

LONGEST = 80

_SYMBOLS = str.maketrans(
    dict.fromkeys("·⋅•×∙", "*") | dict.fromkeys("µμ", "u") | dict.fromkeys("°º˚", "deg") | {"−": "-", "%": "percent"}
)
_MARKS = str.maketrans(dict.fromkeys("′’´", "'") | dict.fromkeys("″”“", '"') | dict.fromkeys("º˚", "°") | {"⁄": "/"})
# Units that are run together, or that pint takes for something else. An exponent binds to the last part.
_SPELLINGS = (
    (r"\bK(N|g|W|Hz|Pa)", r"k\1"),
    (r"\b([kMG])pa\b", r"\1Pa"),
    (r"\b(HP|bhp)\b", "hp"),
    (r"\b(PS|CV)\b", "metric_horsepower"),
    (r"\bkp\b", "kgf"),
    (r"\bMsi\b", "Mpsi"),
    (r"\bkmp?h\b", "(km/h)"),
    (r"\b([kMGmcu]?N|daN)([mc]?m)(s?)(?![A-Za-z])", r"\1*\2 \3"),
    (r"\b([kM]?N)s\b", r"\1*s"),
    (r"\bozf?[-. *]?in(?![A-Za-z^\d])", "ozf*inch"),
    (r"\bplants\b", "1"),
    (r"/\s*plant\b", ""),
    (r"\b(k?g)([mc]?m)(?=\^?2)", r"\1*\2"),
    (r"\b(?:(lbf)[-. *]?(in|ft)|(lbs?)[-. *]?(in|ft))(?![A-Za-z^\d])", r"lbf*\2\4"),
    (r"\b(in|ft)[-. *]?lb[sf]?\b", r"lbf*\1"),
    (r"\b(k?)(?i:rpm|r/min|U/min)\b", r"(\1turn/min)"),
    (r"\bkilohertz\b", "kHz"),
    (r"\bhertz\b", "Hz"),
    (r"\b([kM]?)Hz\b", r"(\1turn/s)"),
    (r"\brev\b", "turn"),
    (r"(?i)\b(ue|uε|ustrain|microstrain)\b", "um/m"),
    (r"\bsec\b", "s"),
    (r"\bmils?\b", "thou"),
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z])", "*"),
)
_POWER_OF_TEN = re.compile(
    r"\s*[x*]?\s*(?:10\^|10(?=-)|1?[eE])([-+]?\d\d?)(?![\d.,])\s*\*?"
)  # as in the heading of a data sheet
_TOKEN = re.compile(r"\s*(?:([A-Za-z_]+)(?:\^?(-?\d))?|([*/()])|(1)(?=\s*/))")

# A part of a compound value, like the 20° or the 30' of an angle, or 1 1/2 in.
_MIXED = re.compile(r"(?:(\d+)[ -]+)?(\d+)\s*/\s*([1-9]\d*)\s*")
_COMPOUND = re.compile(r"(\d+\s*(?:°|deg|'|ft))[\s-]*(\d.*)")
# One letter's case from the usual unit, and a thousand million times smaller.
_SLIPS = {"mPa": "MPa", "mN/m": "MN/m", "mN*m/rad": "MN*m/rad"}


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: what to call it, the unit in which it is returned, and how one might write it."""

    name: str
    unit: str
    example: str


POWER, SPEED = Kind("a power", "W", "15 kW"), Kind("a speed", "rad/s", "1500 rpm")


def parse_quantity(value: object, kind: Kind) -> float:
    """The value of a string such as "1,5 mm" in the unit of `kind`."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise ValueError(f'needs a unit; write it like "{value:g} {kind.example.split(maxsplit=1)[1]}"')
    advice = f'write {kind.name} like "{kind.example}"'
    if not isinstance(value, str) or len(value) > LONGEST:
        raise ValueError(advice)
    if kind.unit == "N*m" and len(duty := re.split(r"\s+at\s+|\s*@\s*", value)) == 2:
        return torque_of(*duty)
    text = re.sub("[¼½¾⅛⅜⅝⅞]", lambda part: " " + unicodedata.normalize("NFKC", part[0]), value)
    text = protect_reciprocal(text.translate(_MARKS).replace("''", '"')).strip()
    try:
        return require_sane(_signed(text, kind))
    except LookupError as error:
        raise ValueError(f"{value!r} {error}; {advice}") from None


def torque_of(power: object, speed: object) -> float:
    """N·m, from a power and a speed as they were written."""
    if not (turning := parse_quantity(speed, SPEED)):
        raise ValueError("a power gives no torque at a speed of zero")
    return require_sane(parse_quantity(power, POWER) / abs(turning))


def _signed(text: str, kind: Kind) -> float:
    if text.startswith(("-", "−")) and (_MIXED.match(text, 1) or _COMPOUND.match(text, 1)):
        return -_signed(text[1:], kind)
    if (parts := _COMPOUND.fullmatch(text)) and kind.unit in ("m", "rad"):
        rest = parts[2].replace("min", "'") if kind.unit == "rad" else parts[2]
        if rest.endswith(("'", '"', "in")):
            return _signed(parts[1], kind) + _signed(rest, kind)
    if number := _MIXED.match(text):
        size = int(number[1] or 0) + int(number[2]) / int(number[3])
    elif number := re.match(NUMBER, text):
        size = parse_number(number[0])
    else:
        raise LookupError("does not start with a number")
    if not (unit := text[number.end() :].strip()):
        raise LookupError("needs a unit")
    return size * unit_factor(unit, kind)


@cache
def unit_factor(unit: str, kind: Kind) -> float:
    """What one `unit` is in the unit of `kind`."""
    advice = f'write {kind.name} like "{kind.example}"'
    if kind.unit == "m/m" and re.search(r"V\b", unit):
        raise ValueError(f"{unit!r} is a bridge's output; convert it with the gauge factor, and {advice}")
    if unit in _SLIPS:
        raise ValueError(f"{unit!r} is a thousandth; for millions write {_SLIPS[unit]}")
    marks = ("arcminute", "arcsecond") if kind.unit == "rad" else ("foot", "inch")
    spelt, own = (each.translate(_MARKS).replace("'", marks[0]).replace('"', marks[1]) for each in (unit, kind.unit))
    try:
        (factor, powers), (target, wanted) = _reduce(spelt), _reduce(own)
        if powers != wanted:  # pounds and ounces are forces too
            factor, powers = _reduce(re.sub(r"\b(lb|oz)s?\b", r"\1f", spelt))
    except LookupError as error:
        raise ValueError(f"{unit!r} is not a unit that is known; {advice}") from error
    if wanted == {"radian": 1, "second": -1} and powers == {"second": -1}:
        return 2 * pi * factor / target  # 1/min and 1/s count turns
    if powers != wanted:
        raise ValueError(f"{unit!r} is the wrong kind of unit; {advice}")
    return factor / target


def protect_reciprocal(text: str) -> str:
    """Keep the 1 of "1500 1/min" out of the number."""
    return re.sub(r"\s1\s*/(?!\s*\d)", " /", text)


def _reduce(unit: str) -> Reduced:
    """A unit as a factor and powers of base units, the radian among them."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda raised: "^" + unicodedata.normalize("NFKC", raised[0]), unit)
    text = text.translate(_SYMBOLS).replace("**", "^")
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
            scale, base = reduced(symbol)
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
