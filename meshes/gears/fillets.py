"""The root and fillet of a tooth, in the frame and with the signs of `Involute`."""

from collections.abc import Callable
from math import cos, pi, sin, tan

import numpy as np

from meshes.arrays import Floats, Points
from meshes.gears.involute import Involute


class Trochoid:
    """What the rounded tip of a rack cuts. `share` runs from mid-gap at 0 to the involute at 1."""

    def __init__(self, profile: Involute) -> None:
        self._profile, self._pitch_radius = profile, profile.pitch_radius
        angle, rounding = profile.pressure_angle, profile.cutter_radius
        # The centre of the cutter's rounding: below the rolling line, and off the cutter's centre line.
        self._depth = self._pitch_radius - profile.root_radius - rounding
        sharp_half_width = profile.module * (pi / 4 - profile.dedendum * tan(angle))
        self._offset = max(sharp_half_width - rounding * (1 - sin(angle)) / cos(angle), 0.0)

        self._last_cut = pi / 2 - angle
        self._stretch, sine = 1 / cos(profile.helix_angle), sin(profile.transverse_angle)
        self.form_roll = self._pitch_radius * sine - (self._depth + rounding * sin(angle)) / sine
        self.undercut = self.form_roll < 0
        if self.undercut:
            self._last_cut = _first_true(self._outside_involute, 0.0, self._last_cut)
            self.form_roll = profile.roll_at(abs(self._cut(np.array(self._last_cut)).item()))

        length = np.abs(np.diff(self._cut(np.linspace(0, self._last_cut, 50)))).sum()
        if length < 0.01 * profile.module:
            raise ValueError("rack.tip_radius: the cutter leaves a sharp corner at the root; give a larger radius")
        self._root_angle = self._stretch * self._offset / self._pitch_radius
        root_length = self._root_angle * profile.root_radius
        self._root_share = root_length / (root_length + length)

    def point(self, share: Floats) -> Points:
        fillet, root = _split(share, self._root_share)
        return np.asarray(self._cut(fillet * self._last_cut) * np.exp(1j * root * self._root_angle))

    def _cut(self, cut: Floats) -> Points:
        """The point cut by the rounding where its normal is at the angle `cut` to the rack's depth.

        That normal passes through the pitch point, which fixes how far the rack has rolled. A helix stretches the
        rack along its pitch line, and the rounding into an ellipse.
        """
        profile = self._profile
        depth, slope = self._depth + profile.cutter_radius * np.cos(cut), np.tan(cut) / self._stretch
        along = self._stretch * (self._offset + profile.cutter_radius * np.sin(cut))
        point, rolled = self._pitch_radius - depth * (1 + 1j * slope), (along - depth * slope) / self._pitch_radius
        return np.asarray(point * np.exp(1j * (pi / profile.teeth - rolled)))

    def _outside_involute(self, cuts: Floats) -> np.ndarray:
        points = self._cut(cuts)
        pressure = np.arccos(np.minimum(self._profile.base_radius / np.abs(points), 1))
        return np.asarray((pressure > 0) & (np.angle(points) > self._profile.base_angle - np.tan(pressure) + pressure))


class CircularFillet:
    """An internal gear's: an arc that touches involute and root circle, or a full round if that is smaller."""

    undercut = False

    def __init__(self, profile: Involute) -> None:
        self._profile = profile
        if profile.cutter_radius < 0.01 * profile.module or self._past_mid_gap(np.array(0.01 * profile.module)):
            raise ValueError("rack.tip_radius: leaves the ring no fillet; give a larger one, or less dedendum")
        radius = _first_true(self._past_mid_gap, 0.01 * profile.module, profile.cutter_radius)
        roll, centre = self._centre(np.array(radius))
        self.form_roll, self._middle = float(roll) - radius, complex(centre)
        self._from_root = self._middle / abs(self._middle) * radius
        self._turn = float(np.angle((profile.involute(np.array(self.form_roll)) - self._middle) / self._from_root))
        self._root_angle = min(pi / profile.teeth - float(np.angle(-self._middle)), 0.0)
        root_length = abs(self._root_angle) * profile.root_radius
        self._root_share = root_length / (root_length + abs(self._turn) * radius)

    def point(self, share: Floats) -> Points:
        fillet, root = _split(share, self._root_share)
        point = self._middle + self._from_root * np.exp(1j * fillet * self._turn)
        return np.asarray(point * np.exp(1j * root * self._root_angle))

    def _centre(self, radius: Floats) -> tuple[Floats, Points]:
        """The arc's centre lies on the involute's normal, so its roll length is the foot's plus the radius."""
        profile = self._profile
        roll = -np.sqrt((profile.root_radius - radius) ** 2 - profile.base_radius**2)
        tangency = profile.base_angle - (roll - radius) / profile.base_radius
        return roll, np.asarray(np.exp(1j * tangency) * (profile.base_radius + 1j * roll))

    def _past_mid_gap(self, radius: Floats) -> np.ndarray:
        return np.asarray(np.angle(-self._centre(radius)[1]) < pi / self._profile.teeth)


def _split(share: Floats, root_share: float) -> tuple[Floats, Floats]:
    """How far along the fillet a point is, and how much of the root it still has to cross."""
    root = np.maximum(1 - share / root_share, 0) if root_share > 1e-9 else np.zeros_like(share)
    return np.maximum(share - root_share, 0) / (1 - root_share), root


def _first_true(test: Callable[[Floats], np.ndarray], low: float, high: float) -> float:
    """Where `test` first holds, to twelve digits; `high` if it never does."""
    for _ in range(6):
        values = np.linspace(low, high, 101)
        holds = test(values)
        first = int(holds.argmax()) if holds.any() else 100
        low, high = values[max(first - 1, 0)], values[first]
    return high
