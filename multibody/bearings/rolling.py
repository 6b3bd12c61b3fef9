"""One row of steel balls or rollers between rigid rings, at rest.

A motion is that of the inner ring against the outer: x, y, z, and the tilts about x and y. A force is the one that the
shaft puts on the bearing, in the same order.
"""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from math import cos, pi, radians, sin
from typing import Literal

import numpy as np

from multibody.bearings.hertz import point_contact
from multibody.checks import Floats, require_count, require_finite, require_not_negative, require_positive

Kind = Literal["deep-groove ball", "angular-contact ball", "cylindrical roller", "tapered roller"]

MODULUS = 207e9 / (2 * (1 - 0.3**2))
#: ISO/TS 16281: a roller's force is this, times its length^(8/9), times its approach^(10/9). It is 35948 N/mm².
ROLLER_STIFFNESS = 35948e6
LAMINAE = 15
CAGE_POSITIONS = 4  # over which force and stiffness are averaged


@dataclass(frozen=True)
class RollingBearing:
    """Lengths are in metres. `elements` of `element_diameter` run on a circle of `pitch_diameter`.

    length: of a roller, which is taken as straight.
    contact_angle, thrust: of an angular-contact or tapered bearing, and the sign along z of the thrust that it takes.
    clearance: the whole radial one or, with a contact angle, the axial one. A negative one preloads.
    preload: instead, the axial force with which it is mounted on rigid seats, N.
    conformity: the radii of the inner and the outer groove, in ball diameters.
    """

    kind: Kind
    elements: int
    element_diameter: float
    pitch_diameter: float
    _: KW_ONLY
    length: float = 0.0
    contact_angle: float = 0.0
    thrust: int = 0
    clearance: float = 0.0
    preload: float = 0.0
    conformity: tuple[float, float] = (0.52, 0.53)

    def __post_init__(self) -> None:
        require_count("elements", self.elements, 5, 500)
        require_positive(element_diameter=self.element_diameter, pitch_diameter=self.pitch_diameter)
        require_not_negative(preload=self.preload)
        require_finite(clearance=self.clearance)
        angular = self.kind in ("angular-contact ball", "tapered roller")
        if self.element_diameter > self.pitch_diameter * sin(pi / self.elements):
            raise ValueError("elements: so many of this diameter do not fit round the pitch circle")
        if self.length < 0 or (self.length > 0) == self.has_balls:
            raise ValueError("length: give it for rollers, and not for balls")
        if angular and not (radians(1) <= self.contact_angle <= radians(60) and self.thrust in (-1, 1)):
            key = "contact_angle" if self.thrust else "thrust"
            raise ValueError(f"{key}: this kind needs a contact angle from 1° to 60°, and the direction of its thrust")
        for key in ("contact_angle", "thrust", "preload"):
            if getattr(self, key) and not angular:
                raise ValueError(f"{key}: is for angular-contact and tapered bearings; a negative clearance preloads")
        if self.preload and self.clearance:
            raise ValueError("preload: give it or a clearance, but not both")
        if abs(self.clearance) > 0.03 * self.element_diameter:
            raise ValueError("clearance: is over 3 % of the elements' diameter; check the unit, which is usually µm")
        if not all(0.505 <= each <= 0.6 for each in self.conformity):
            raise ValueError("conformity: give values from 0.505 to 0.6")

    @property
    def has_balls(self) -> bool:
        return self.kind.endswith("ball")

    @property
    def typical_stiffness(self) -> Floats:
        """Under a light, even preload: good for a first guess, and to tell which motions it resists."""
        stiffness = self._loads(np.zeros(5), self._cage, extra=1e-3 * self.element_diameter)[2]
        return np.diag(np.diag(stiffness)) / CAGE_POSITIONS

    def __call__(self, motion: Floats) -> tuple[Floats, Floats]:
        """The force, and its slopes (5 × 5)."""
        _, force, stiffness = self._loads(motion, self._cage)
        return force / CAGE_POSITIONS, stiffness / CAGE_POSITIONS

    def element_loads(self, motion: Floats) -> tuple[Floats, Floats]:
        """The angle about z of each element and its normal force, when one lies where the shaft moves to."""
        angles = np.arctan2(motion[1], motion[0]) + 2 * pi * np.arange(self.elements) / self.elements
        return angles % (2 * pi), self._loads(motion, angles)[0]

    def peak_pressure(self, load: float) -> float:
        """On the inner raceway under an element's `load`, Pa; for a roller, if that is spread evenly."""
        if self.has_balls:
            return float(self._ball_contacts[0][1] * load ** (1 / 3))
        return float(np.sqrt(load / self.length * MODULUS * self._rolling_curvature(-1) / pi))

    @property
    def _cage(self) -> Floats:
        return np.linspace(0, 2 * pi, CAGE_POSITIONS * self.elements, endpoint=False)

    def _rolling_curvature(self, side: int) -> float:
        """Against the inner raceway at -1, and the outer at 1."""
        return (
            2
            / self.element_diameter
            / (1 + side * self.element_diameter * cos(self.contact_angle) / self.pitch_diameter)
        )

    @cached_property
    def _ball_contacts(self) -> list[tuple[float, float]]:
        return [
            point_contact((self._rolling_curvature(side), (2 - 1 / groove) / self.element_diameter), MODULUS)
            for side, groove in zip((-1, 1), self.conformity, strict=True)
        ]

    @cached_property
    def _offset(self) -> Floats:
        """Radial and axial, of the inner ring at each element as it is mounted."""
        if not self.preload:
            return np.array([0, -self.thrust * self.clearance] if self.thrust else [-self.clearance / 2, 0])
        from scipy.optimize import brentq

        free = replace(self, preload=0.0)
        way, most = self.thrust * np.eye(5)[2], 0.1 * self.element_diameter
        if free(most * way)[0] @ way < self.preload:
            raise ValueError("preload: would crush this bearing; check the unit")
        return np.array([0, self.thrust * brentq(lambda z: free(z * way)[0] @ way - self.preload, 0, most, xtol=1e-15)])

    def _loads(self, motion: Floats, angles: Floats, extra: float = 0.0) -> tuple[Floats, Floats, Floats]:
        """Each element's load, and the force and stiffness of all. With `extra` each has just that approach."""
        normal = np.array([cos(self.contact_angle), self.thrust * sin(self.contact_angle)])
        along = np.zeros(1) if self.has_balls else self.length * ((np.arange(LAMINAE) + 0.5) / LAMINAE - 0.5)
        radii, z = self.pitch_diameter / 2 - along * normal[1], along * normal[0]
        c, s = np.cos(angles)[:, None] + 0 * z, np.sin(angles)[:, None] + 0 * z
        rows = np.array([[c, s, 0 * c, -z * s, z * c], [0 * c, 0 * c, 1 + 0 * c, radii * s, -radii * c]])
        rows = rows.reshape(2, 5, -1).transpose(2, 0, 1)  # the radial and axial motion of each ball or lamina
        moved = rows @ motion + self._offset
        if self.has_balls:
            # A ball is squeezed as the centres of the two grooves move apart, and its contact angle follows them.
            apart = (sum(self.conformity) - 1) * self.element_diameter
            between = np.maximum(moved + apart * normal, [1e-6 * apart, -np.inf])
            span = np.linalg.norm(between, axis=1)
            approach, normals, exponent = span - apart, between / span[:, None], 1.5
            constant = sum(each ** (-2 / 3) for each, _ in self._ball_contacts) ** -1.5
            approach = np.where(between[:, 1] * self.thrust < 0, 0, approach)  # its groove has one shoulder
        else:
            approach, normals, exponent, span = moved @ normal, np.tile(normal, (len(rows), 1)), 10 / 9, np.inf
            constant = ROLLER_STIFFNESS * self.length ** (8 / 9) / LAMINAE
        approach = np.full(len(rows), extra) if extra else np.maximum(approach, 0)
        loads, slopes = constant * approach**exponent, exponent * constant * approach ** (exponent - 1)
        direct, across = (np.einsum("ea,eai->ei", each, rows) for each in (normals, normals[:, ::-1] * [-1, 1]))
        stiffness = direct.T * slopes @ direct + across.T * (loads / span) @ across
        return loads.reshape(len(angles), -1).sum(axis=1), loads @ direct, stiffness
