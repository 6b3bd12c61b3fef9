"""Synthetic strain gauge recordings of the test rig, and a case that reads them.

    python scripts/synthetic_recordings.py FOLDER [SECONDS]
    dedendum run FOLDER/measurement.toml

Nothing here is measured. The signal is the contact model's, times the simulated dynamic force over the
static one, with noise, drift and a wandering speed added.
"""

import sys
from pathlib import Path

import numpy as np

from multibody import steady_sweep
from studies.case import Case
from studies.drivelines.model import driveline_of
from studies.gears.pairs import pairs_of
from studies.output.progress import Progress

SAMPLE_RATE, TEETH, TORQUE = 1e5, 28, 150.0
NOISE, DRIFT, WANDER = 15e-6, 200e-6, 0.003
GAUGED_TEETH = (0, 9, 19)
LOW_SPEED, AT_SPEED = 140.0, (2665.0, 6533.0)
CASE = """format = 1
title = "Kv from synthetic strain gauge recordings"
base = "test-rig"

[contact]
friction = 0.2

[measurement]
low_speed = "synthetic-140.csv"
at_speed = ["synthetic-2665.csv", "synthetic-6533.csv"]
overlay = { gauge = "root", torque = "150 N*m" }
"""


def write_recordings(folder, seconds):
    """Returns the true peak-to-peak strain at each mesh frequency."""
    case, random = Case.read("test-rig"), np.random.default_rng(0)
    static = pairs_of(case)[None].contact.cycle(TORQUE).gauge_signal(pairs_of(case).gauges["root"][1])
    states = steady_sweep(driveline_of(case).solved(Progress()), "test", AT_SPEED).states
    nominal = TORQUE / pairs_of(case)[None].geometry.pinion.base_radius
    factors = {LOW_SPEED: 1.0} | {
        state.frequency: np.interp(static.position, state.position, state.force / nominal, period=1) for state in states
    }
    time = np.arange(round(seconds * SAMPLE_RATE)) / SAMPLE_RATE
    for frequency, factor in factors.items():
        position = np.cumsum(frequency * (1 + WANDER * np.sin(3 * time))) / SAMPLE_RATE
        columns = [
            np.interp(position - tooth, static.position, static.strain * factor, period=TEETH)
            + NOISE * random.standard_normal(len(time))
            + DRIFT * (np.sin(2 * time / seconds + tooth) + 1)
            for tooth in GAUGED_TEETH
        ]
        header = ",".join(["time (s)", *(f"tooth {tooth} (microstrain)" for tooth in GAUGED_TEETH)])
        table, path = np.column_stack([time, 1e6 * np.transpose(columns)]), folder / f"synthetic-{frequency:g}.csv"
        np.savetxt(path, table, ["%.5f"] + ["%.1f"] * len(columns), ",", header=header, comments="")
    (folder / "measurement.toml").write_text(CASE)
    return {frequency: np.ptp(static.strain * factor) for frequency, factor in factors.items()}


if __name__ == "__main__":
    out = Path(sys.argv[1])
    out.mkdir(parents=True, exist_ok=True)
    swings = write_recordings(out, float(sys.argv[2]) if len(sys.argv) > 2 else 3.0)
    for speed in AT_SPEED:
        print(f"true ratio at {speed:g} Hz: {swings[speed] / swings[LOW_SPEED]:.3f}")
