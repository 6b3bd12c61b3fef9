"""What sliding costs: the power lost in a mesh, and the flash temperature of its flanks."""

from math import cos, pi

import numpy as np

from fem.gears.cycle import MeshCycle
from fem.gears.solid.pattern import ContactPattern
from meshes import GearPair
from meshes.arrays import Floats


def loss_factor(pair: GearPair, cycle: MeshCycle) -> float:
    """HV: the share of the power that is lost, for each unit of the coefficient of friction."""
    lines = [
        (state.face.widths, each.line) for state in cycle.states for each in state.pairs if state.face and each.line
    ]
    lost = sum(
        widths * line.load @ np.abs(np.subtract(*_rolling(pair, np.nan_to_num(line.roll)))) for widths, line in lines
    )
    return float(lost / (len(cycle.states) * cycle.torque * cos(pair.pinion.base_helix_angle)))


def mean_friction(
    pair: GearPair, torque: float, speed: float, viscosity: float, roughness: float, lubricant: float
) -> float:
    """Schlenk's, as in ISO/TR 14179-2, from the dynamic viscosity (Pa·s), the flanks' mean Ra (m) and the oil's XL."""
    rolls, pinion = pair.roll_lengths(0), pair.pinion
    radius = 1e3 / sum(1 / roll for roll in rolls) / cos(pinion.base_helix_angle)
    load, both = 1e-3 * torque / pinion.base_radius / pair.face_width, 2 * speed * rolls[0]
    return float(
        0.048 * (load / (both * radius)) ** 0.2 * (viscosity * 1e3) ** -0.05 * (roughness * 1e6) ** 0.25 * lubricant
    )


def flash_temperature(
    pair: GearPair, pattern: ContactPattern, speed: float, friction: float, effusivities: Floats
) -> Floats:
    """Blok's rise over the bulk temperature (K) at each point of the pattern, at that speed of the pinion (rad/s).

    An effusivity is the root of conductivity times density times specific heat.
    """
    velocities = speed * _rolling(pair, pattern.roll)
    width = 4 * pattern.load / (pi * np.maximum(pattern.pressure, 1))
    cooling = np.tensordot(effusivities, np.sqrt(np.abs(velocities)), 1) * np.sqrt(np.maximum(width, 1e-15))
    return np.asarray(1.11 * friction * pattern.load * np.abs(velocities[0] - velocities[1]) / cooling)


def _rolling(pair: GearPair, roll: Floats) -> Floats:
    """The speeds of both flanks past the contact, when the pinion turns at 1 rad/s."""
    return np.array([roll, (sum(pair.roll_lengths(0)) - roll) * pair.pinion.teeth / pair.profiles[1].teeth])
