"""Argument checks. Each message starts with the argument's name, so a caller can say where it came from."""

from collections.abc import Collection
from difflib import get_close_matches

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def require_positive(**values: ArrayLike) -> None:
    for name, value in values.items():
        if not np.all(np.isfinite(value) & (np.asarray(value) > 0)):
            raise ValueError(f"{name}: must be greater than zero")


def require_not_negative(**values: ArrayLike) -> None:
    for name, value in values.items():
        if not np.all(np.isfinite(value) & (np.asarray(value) >= 0)):
            raise ValueError(f"{name}: must be zero or more")


def require_finite(**values: ArrayLike) -> None:
    for name, value in values.items():
        if not np.all(np.isfinite(value)):
            raise ValueError(f"{name}: must be finite")


def require_count(name: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high or value != int(value):
        raise ValueError(f"{name}: give a whole number from {low} to {high}")


def require_known(argument: str, kind: str, name: str, known: Collection[str]) -> None:
    if name in known:
        return
    if close := get_close_matches(name, known, n=1):
        remedy = f"did you mean {close[0]!r}?"
    else:
        remedy = "choose from " + ", ".join(map(repr, list(known)[:20])) if known else "add one"
    raise ValueError(f"{argument}: there is no {kind} named {name!r}; {remedy}")
