"""The compiled time loop of wing and servo. Importing this module loads numba."""

from typing import NamedTuple

import numpy as np

from multibody.checks import Floats
from multibody.compiled import compiled

#: The state. The valve's two stages are in shares of their travel.
HEAVE, PITCH, HEAVE_RATE, PITCH_RATE, FLAP, FLAP_RATE, PRESSURE, SPOOL, FLAPPER, FLAPPER_RATE = range(10)


class Plant(NamedTuple):
    """The rows act on heave, pitch, their rates, the flap, and what the cubes of heave and pitch have gained."""

    heave: Floats  # gives its acceleration, like the next
    pitch: Floats
    hinge: Floats  # the air's moment on the flap
    demand: Floats  # the flapper's, from the control law and the flap's position
    flapper_frequency: float
    flapper_damping_ratio: float
    spring: float
    spool_rate: float
    supply: float
    orifice: float  # flow over the root of the pressure drop, fully open
    leakage: float
    oil: float  # pressure for each volume
    displacement: float  # volume for each radian of the flap
    inertia: float
    damping: float
    friction: float
    travel: float
    trim_heave: float
    trim_pitch: float
    trim_hinge: float


@compiled(error_model="numpy")
def advance(state: Floats, plant: Plant, step: float, stride: int, record: Floats, largest_pitch: float) -> int:
    """Record the state after every `stride` steps, until the pitch grows too large. Returns the rows filled.

    The wing is stepped by Verlet's method. Friction, leakage and damping are implicit, so the jack can stick.
    """
    h, z = step, np.zeros(7)
    heave, pitch, heave_rate, pitch_rate, flap, rate, pressure, spool, flapper, flapper_rate = state
    heaving = pitching = 0.0
    for row in range(len(record)):
        for _ in range(stride):
            heave, pitch = heave + h * (heave_rate + h / 2 * heaving), pitch + h * (pitch_rate + h / 2 * pitching)
            z[0], z[1], z[2], z[3] = heave, pitch, heave_rate + h * heaving, pitch_rate + h * pitching
            z[4], z[5] = flap, (plant.trim_heave + heave) ** 3 - plant.trim_heave**3
            z[6] = (plant.trim_pitch + pitch) ** 3 - plant.trim_pitch**3
            up, nose, hinge, demand = 0.0, 0.0, plant.trim_hinge, 0.0
            for n in range(7):
                up, nose = up + plant.heave[n] * z[n], nose + plant.pitch[n] * z[n]
                hinge, demand = hinge + plant.hinge[n] * z[n], demand + plant.demand[n] * z[n]
            heave_rate, pitch_rate = heave_rate + h / 2 * (heaving + up), pitch_rate + h / 2 * (pitching + nose)
            heaving, pitching = up, nose

            circular = plant.flapper_frequency
            flapper_rate += h * circular**2 * (demand - plant.spring * spool - flapper)
            flapper_rate /= 1 + 2 * h * plant.flapper_damping_ratio * circular
            flapper, flapper_rate = _stopped(flapper + h * flapper_rate, flapper_rate, 1.0)
            spool = min(max(spool + h * plant.spool_rate * flapper, -1.0), 1.0)

            drop = plant.supply - np.sign(spool) * pressure
            flow = plant.orifice * spool * np.sign(drop) * np.sqrt(abs(drop))
            pressure = (pressure + h * plant.oil * (flow - plant.displacement * rate)) / (
                1 + h * plant.oil * plant.leakage
            )
            momentum = plant.inertia * rate + h * (plant.displacement * pressure + hinge)
            rate = (
                np.sign(momentum) * max(abs(momentum) - h * plant.friction, 0.0) / (plant.inertia + h * plant.damping)
            )
            flap, rate = _stopped(flap + h * rate, rate, plant.travel)
        state[:] = (heave, pitch, heave_rate, pitch_rate, flap, rate, pressure, spool, flapper, flapper_rate)
        record[row] = state
        if not abs(pitch) <= largest_pitch:
            return row + 1
    return len(record)


@compiled(forceinline=True)
def _stopped(position: float, rate: float, travel: float) -> tuple[float, float]:
    return (position, rate) if abs(position) < travel else (np.sign(position) * travel, 0.0)
