"""Motors and reducers, as their data sheets describe them. Speeds are in rad/s."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from math import inf, nan

import numpy as np

from multibody.checks import Floats, require_not_negative, require_positive
from multibody.drives.motion import DutyCycle


@dataclass(frozen=True)
class Motor:
    """`curve` has points of speed and peak torque, where that falls with speed. `rated_torque` limits the RMS."""

    name: str
    inertia: float
    rated_torque: float
    peak_torque: float
    max_speed: float
    _: KW_ONLY
    curve: Sequence[tuple[float, float]] = ()
    cost: float = nan
    mass: float = nan

    def __post_init__(self) -> None:
        require_positive(
            inertia=self.inertia, rated_torque=self.rated_torque, peak_torque=self.peak_torque, max_speed=self.max_speed
        )
        _check_price(self)
        if self.peak_torque < self.rated_torque:
            raise ValueError("peak_torque: is less than the rated torque")
        require_not_negative(curve=self.curve)
        if np.any(np.diff(np.reshape(self.curve, (-1, 2)), axis=0) * [1, -1] < 0):
            raise ValueError("curve: its speeds must rise, and its torques must not")

    @property
    def accelerating_factor(self) -> float:
        """α, W/s."""
        return self.rated_torque**2 / self.inertia

    @property
    def envelope(self) -> tuple[Floats, Floats]:
        """Speeds and the torques available at them. It is level before the first point and after the last."""
        speeds, torques = np.array(self.curve if len(self.curve) else [(0.0, self.peak_torque)], float).T
        return speeds, torques.clip(1e-9 * self.peak_torque, self.peak_torque)


@dataclass(frozen=True)
class Reducer:
    """`transmission_ratio` is τ, the output's speed over the input's. Torques are the output's, and speeds the input's.

    The rated torque limits the RMS, and the rated speed the mean. `reverse_efficiency` defaults to the forward one.
    """

    name: str
    _: KW_ONLY
    transmission_ratio: float
    efficiency: float = 1.0
    reverse_efficiency: float | None = None
    input_inertia: float = 0.0
    output_inertia: float = 0.0
    rated_torque: float = inf
    peak_torque: float = inf
    rated_speed: float = inf
    max_speed: float = inf
    cost: float = nan
    mass: float = nan

    def __post_init__(self) -> None:
        require_positive(transmission_ratio=self.transmission_ratio)
        require_not_negative(input_inertia=self.input_inertia, output_inertia=self.output_inertia)
        require_positive(
            **{key: min(getattr(self, key), 1) for key in ("rated_torque", "peak_torque", "rated_speed", "max_speed")}
        )
        _check_price(self)
        if not 0 < self.efficiency <= 1:
            raise ValueError("efficiency: must be more than 0, and at most 1")
        if not 0 <= (self.reverse_efficiency or 0) <= 1:
            raise ValueError("reverse_efficiency: must be from 0 to 1")

    def input_torque(self, cycle: DutyCycle) -> Floats:
        """With the efficiency of each instant's direction of power. Holding a load still has no losses."""
        output = cycle.load_torque + self.output_inertia * cycle.acceleration
        losses = np.array([self.backward_efficiency, 1, 1 / self.efficiency])[
            np.sign(output * cycle.direction).astype(int) + 1
        ]
        return np.asarray(
            self.transmission_ratio * output * losses
            + self.input_inertia * cycle.acceleration / self.transmission_ratio
        )

    def motor_torque(self, cycle: DutyCycle, motor: Motor) -> Floats:
        """What that motor must give at each sample, with its own inertia, N·m."""
        return self.input_torque(cycle) + motor.inertia * cycle.acceleration / self.transmission_ratio

    @property
    def backward_efficiency(self) -> float:
        """The reverse efficiency, given or not. :meta private:"""
        return self.efficiency if self.reverse_efficiency is None else self.reverse_efficiency


def _check_price(part: Motor | Reducer) -> None:
    require_not_negative(**{key: value for key in ("cost", "mass") if not np.isnan(value := getattr(part, key))})
