"""Place nodes along curves so that the element size changes gently."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from meshes.arrays import Floats, Points
from meshes.plane.triangulation import Side

# Closer together at the ends, where the curves meet and the sizes change fastest.
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 121))) / 2


@dataclass(frozen=True)
class Curve:
    """A named curve over the parameter range 0 to 1, and the largest element wanted along it.

    No element turns through more than `turn` radians.
    """

    name: str
    point: Callable[[Floats], Points]
    size: float
    turn: float


@dataclass(frozen=True)
class Spot:
    """A place that needs elements of a given size."""

    point: complex
    size: float


def place_nodes(curves: Sequence[Curve], spots: Sequence[Spot], growth: float) -> list[Side]:
    """Divide the curves into elements, whose size rises by at most `growth` per unit of distance."""
    samples = [curve.point(_SAMPLES) for curve in curves]
    wanted = [_wanted_sizes(curve, points) for curve, points in zip(curves, samples, strict=True)]
    sources = np.concatenate([points[::3] for points in samples] + [[spot.point for spot in spots]])
    source_sizes = np.concatenate([sizes[::3] for sizes in wanted] + [[spot.size for spot in spots]])
    sides = []
    for curve, points, sizes in zip(curves, samples, wanted, strict=True):
        graded = (source_sizes + growth * np.abs(points[:, None] - sources)).min(axis=1)
        sides.append(Side(curve.name, curve.point(_divide(points, np.minimum(sizes, graded)))))
    return sides


def _wanted_sizes(curve: Curve, points: Points) -> Floats:
    steps = np.diff(points)
    curvature = np.abs(np.angle(steps[1:] / steps[:-1])) / np.abs(points[2:] - points[:-2]) * 2
    # The floor is for the involute, whose curvature is infinite at the base circle.
    sizes = np.clip(curve.turn / np.maximum(curvature, 1e-300), curve.size / 20, curve.size)
    return np.pad(sizes, 1, mode="edge")


def _divide(points: Points, sizes: Floats) -> Floats:
    """Parameters of the corner and mid-side nodes of elements that follow `sizes`."""
    steps = np.abs(np.diff(points))
    length = np.cumulative_sum(steps, include_initial=True)
    elements = np.cumulative_sum(2 * steps / (sizes[1:] + sizes[:-1]), include_initial=True)
    count = int(np.ceil(elements[-1]))
    corners = np.interp(np.linspace(0, elements[-1], count + 1), elements, length)
    nodes = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), corners)
    return np.asarray(np.interp(nodes, length, _SAMPLES))


def circular_arc(radius: float, start: float, end: float) -> Callable[[Floats], Points]:
    return lambda share: radius * np.exp(1j * (start + share * (end - start)))
