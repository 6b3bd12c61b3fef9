"""What a frame is made of, and what loads it. Points and vectors are (x, y, z) in the frame's axes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np

from fem.beams.section import CrossSection
from fem.material import STEEL, Material
from meshes.arrays import Floats
from meshes.checks import require_count, require_finite, require_positive

Vector = Sequence[float] | Floats

FREEDOMS = ("x", "y", "z", "rx", "ry", "rz")
MOST_ELEMENTS = 200_000
ZERO = (0.0, 0.0, 0.0)


def require_vectors(**vectors: Vector) -> None:
    for name, vector in vectors.items():
        if np.shape(vector) != (3,) or not np.isfinite(vector).all():
            raise ValueError(f"{name}: give three finite components, x, y and z")


@dataclass(frozen=True, eq=False)
class Beam:
    """A centre line through `points`: straight between them or, if `curved`, a cubic spline.

    end_section: the dimensions change linearly with length, from those of `section` to these.
    width_direction: that of the section's y at the start, which is carried along the line without turning about it.
        By default it is square to the frame's z, or along its y for a beam that starts along z.
    twist: the angle through which the section turns on top of that, evenly and right-handed.
    elements: none is longer than the beam over this. Corners, supports and loads get nodes of their own.
    """

    points: Sequence[Vector] | Floats
    section: CrossSection
    material: Material = STEEL
    _: KW_ONLY
    end_section: CrossSection | None = None
    width_direction: Vector | None = None
    twist: float = 0.0
    curved: bool = False
    elements: int = 40

    def __post_init__(self) -> None:
        require_vectors(**{f"points[{index}]": point for index, point in enumerate(self.points)})
        require_count("elements", self.elements, 1, MOST_ELEMENTS)
        require_finite(twist=self.twist)
        steps = np.diff(np.array(self.points, float).reshape(-1, 3), axis=0)
        lengths = np.linalg.norm(steps, axis=1)
        if not len(steps) or lengths.min() <= 1e-6 * lengths.sum():
            raise ValueError("points: give two or more, each apart from the one before")
        if np.any((steps[1:] * steps[:-1]).sum(axis=1) < -0.9999 * lengths[1:] * lengths[:-1]):
            raise ValueError("points: the line doubles back on itself")
        if self.end_section is not None and type(self.end_section) is not type(self.section):
            raise ValueError("end_section: must be of the same shape as the section")
        self.sizes(np.zeros(1))
        if self.width_direction is not None:
            require_vectors(width_direction=self.width_direction)
            across = np.linalg.norm(np.cross(steps[0] / lengths[0], self.width_direction))
            if across <= 1e-3 * np.linalg.norm(self.width_direction):
                raise ValueError("width_direction: must point across the beam, not along it")

    @property
    def length(self) -> float:
        """Along the centre line, m."""
        return float(self.polyline[0][-1])

    @cached_property
    def polyline(self) -> tuple[Floats, Floats, Floats]:
        """Distances and points between which the line is straight, and the distances of the given points.

        :meta private:
        """
        points, every = np.array(self.points, float), 1
        if self.curved:
            from scipy.interpolate import CubicSpline

            every, chords = -(-max(20 * self.elements, 4000) // len(points)), _distances(points)
            dense = np.interp(np.arange(every * (len(points) - 1) + 1) / every, np.arange(len(points)), chords)
            points = CubicSpline(chords, points)(dense)
        distances = _distances(points)
        return distances, points, distances[::every]

    def points_at(self, distances: Floats) -> Floats:
        """The points at those distances along the line. :meta private:"""
        return np.column_stack([np.interp(distances, self.polyline[0], axis) for axis in self.polyline[1].T])

    def nearest(self, point: Vector, start: float = -np.inf, stop: float = np.inf) -> tuple[float, float]:
        """How far along the line it comes nearest to `point`, and how near. Only that stretch of it counts.

        :meta private:
        """
        distances, points, _ = self.polyline
        steps, offsets = np.diff(points, axis=0), point - points[:-1]
        shares = ((offsets * steps).sum(axis=1) / np.diff(distances) ** 2).clip(0, 1)
        misses = np.linalg.norm(offsets - shares[:, None] * steps, axis=1)
        along = distances[:-1] + shares * np.diff(distances)
        misses[(along < start) | (along > stop)] = np.inf
        return float(along[misses.argmin()]), float(misses.min())

    def sizes(self, distances: Floats) -> Floats:
        """The section's dimensions at those distances. :meta private:"""
        first, last = (np.array(each.sizes(self.section)) for each in (self.section, self.end_section or self.section))
        return np.asarray(first + np.outer(distances / self.length, last - first))


def _distances(points: Floats) -> Floats:
    return np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())


@dataclass(frozen=True, eq=False)
class Support:
    """Holds the freedoms in `fixed`, of x, y, z, rx, ry and rz. `springs` (N/m or N·m/rad) hold others.

    With neither it is a clamp.
    """

    at: Vector
    fixed: Collection[str] = ()
    springs: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_vectors(at=self.at)
        require_positive(**{f"springs.{name}": value for name, value in self.springs.items()})
        for key, names in {"fixed": self.fixed, "springs": self.springs}.items():
            if unknown := set(names) - set(FREEDOMS):
                raise ValueError(f"{key}: {min(unknown)!r} is not one of {', '.join(FREEDOMS)}")
        if both := set(self.fixed) & set(self.springs):
            raise ValueError(f"springs.{min(both)}: that freedom is also fixed; remove one")

    @property
    def stiffness(self) -> Floats:
        """Of each freedom; infinite where it is fixed. :meta private:"""
        fixed = self.fixed or (() if self.springs else FREEDOMS)
        return np.array([np.inf if name in fixed else self.springs.get(name, 0.0) for name in FREEDOMS])


@dataclass(frozen=True, eq=False)
class PointLoad:
    """A `force` (N) and a `moment` (N·m) in the frame's axes, `at` a point of a beam (m)."""

    at: Vector
    force: Vector = ZERO
    moment: Vector = ZERO

    def __post_init__(self) -> None:
        require_vectors(at=self.at, force=self.force, moment=self.moment)


@dataclass(frozen=True, eq=False)
class LineLoad:
    """A force for each metre of a beam's centre line, between two distances along it; by default all of it.

    With `end_intensity` it changes linearly.
    """

    intensity: Vector
    _: KW_ONLY
    beam: int = 0
    start: float = 0.0
    stop: float | None = None
    end_intensity: Vector | None = None

    def __post_init__(self) -> None:
        require_vectors(
            intensity=self.intensity, end_intensity=ZERO if self.end_intensity is None else self.end_intensity
        )


@dataclass(frozen=True, eq=False)
class Spin:
    """The frame and its supports turn at `speed` (rad/s) about an `axis` that passes `through` a point."""

    speed: float
    axis: Vector = (0.0, 0.0, 1.0)
    through: Vector = ZERO

    def __post_init__(self) -> None:
        require_finite(speed=self.speed)
        require_vectors(axis=self.axis, through=self.through)
        if not np.any(self.axis):
            raise ValueError("axis: must not be zero")

    @property
    def turning(self) -> Floats:
        """The matrix of Ω ×. :meta private:"""
        return np.asarray(np.cross(np.eye(3), self.speed * np.array(self.axis) / np.linalg.norm(self.axis)))
