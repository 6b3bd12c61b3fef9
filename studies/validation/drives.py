"""An epicyclic stage, and the drive of a wire bender."""

from math import pi

from multibody import DutyCycle, EpicyclicSet, EpicyclicTrain, Move
from studies.reading.section import RPM


def nrel_stage() -> dict[str, float]:
    """The mesh efficiencies are the printout's losses for each planet, over its share of the meshing power."""
    sun, ring = (1 - loss / (3733.333 / 3) for loss in (9.272, 8.986))
    train = EpicyclicTrain(EpicyclicSet(19, 17, 56, 3, 0.045, 0.863), (sun, sun), (ring, ring))
    flow = train.steady({"carrier": 12.1 / RPM, "ring": 0.0}, ("carrier", 5e6 / (12.1 / RPM)))
    return {"epicyclic.nrel.efficiency": flow.efficiency}


def wire_bender() -> dict[str, float]:
    cycle = DutyCycle.from_moves([Move("cubic", 0.6, pi), Move("dwell", 0.2)], 1.97 + 26.5).geared(5, 0.0076)
    return {
        "drive.load_inertia": cycle.inertia,
        "drive.load_factor": cycle.load_factor,
        "drive.peak_acceleration": cycle.acceleration.max(),
        "drive.peak_speed": cycle.speed.max(),
        "drive.reducer.peak_torque": cycle.load_torque.max(),
        "drive.reducer.rms_torque": cycle.rms(cycle.load_torque),
        "drive.reducer.peak_speed": 10 * cycle.speed.max() * RPM,
        "drive.reducer.mean_speed": 10 * float(cycle.weights @ cycle.speed) * RPM,
    }


CHECKS = (nrel_stage, wire_bender)
