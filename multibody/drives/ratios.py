"""The transmission ratios that a motor's RMS torque and top speed allow, for one direction of power throughout."""

from dataclasses import dataclass, replace
from math import nan, sqrt

import numpy as np

from multibody.checks import Floats, require_not_negative
from multibody.drives.motion import DutyCycle
from multibody.drives.parts import Motor


@dataclass(frozen=True)
class RatioRange:
    """Values of τ: eqs. (27), (31) and (17). `least` and `greatest` are NaN if no ratio keeps the motor cool enough.

    That is so when the forward efficiency is under `efficiency_limit`.
    """

    least: float
    greatest: float
    optimum: float
    kinematic: float
    efficiency_limit: float
    _power_rate: float

    def extra_power_rate(self, transmission_ratio: Floats) -> Floats:
        """γ, W/s: what a ratio other than the optimum adds to the accelerating factor that is needed. Eq. (45)."""
        return self._power_rate * (transmission_ratio / self.optimum - self.optimum / transmission_ratio) ** 2


def ratio_range(
    cycle: DutyCycle, motor: Motor, efficiency: float = 1.0, *, reverse: bool = False, output_inertia: float = 0.0
) -> RatioRange:
    """For a reducer of that `efficiency` and inertia. With `reverse` the load drives the motor."""
    if not 0 < efficiency <= 1:
        raise ValueError("efficiency: must be more than 0, and at most 1")
    require_not_negative(output_inertia=output_inertia)
    cycle, eta = replace(cycle, inertia=cycle.inertia + output_inertia), 1 / efficiency if reverse else efficiency
    torque, acceleration = cycle.rms(cycle.load_torque) / eta, cycle.rms(cycle.acceleration)
    spare = motor.accelerating_factor - cycle.load_factor / eta
    half = sqrt(spare) if spare >= 0 else nan
    middle, scale = sqrt(half**2 + 4 * acceleration * torque), sqrt(motor.inertia) / (2 * torque)
    return RatioRange(
        least=scale * (middle - half),
        greatest=scale * (middle + half),
        optimum=sqrt(motor.inertia * acceleration / torque) or nan,
        kinematic=float(np.abs(cycle.speed).max() / motor.max_speed),
        efficiency_limit=cycle.load_factor / motor.accelerating_factor,
        _power_rate=acceleration * torque,
    )
