"""Numbers as people type them, with a decimal point or a decimal comma."""

import re
from math import isfinite

NUMBER = r"[+\-−]?(?:\d+(?:[.,'’ \u00a0\u202f\u2009]\d+)*[.,]?|[.,]\d+)(?:[eE][+\-−]?\d+)?"
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*")
_PLAIN = str.maketrans({"−": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "E": "e"})


def parse_number(text: str) -> float:
    """The value of text that matches `NUMBER`. A comma that could mark decimals or thousands is refused."""
    mantissa, _, exponent = text.translate(_PLAIN).partition("e")
    digits = mantissa.lstrip("+-")
    marks = re.findall(r"\D", digits)
    if marks == [","] and not exponent and _GROUPED.fullmatch(digits):
        raise ValueError(f"{text!r} is ambiguous; write {text.replace(',', '')} or {text.replace(',', '.')}")
    whole, fraction = digits, ""
    if marks and marks[-1] in ".," and marks.count(marks[-1]) == 1:
        whole, fraction = digits.split(marks[-1])
    if whole and not whole.isdigit() and not _GROUPED.fullmatch(whole):
        raise ValueError(f"{text!r} is not a number; write it without separators, like 1234.5")
    value = float(f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction}e{exponent or 0}")
    if not isfinite(value):
        raise ValueError(f"{text!r} is too large")
    return -value if mantissa.startswith("-") else value
