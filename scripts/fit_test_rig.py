"""Fit the unpublished inputs of the test rig's gears: python scripts/fit_test_rig.py

The bore and the amount of tip relief are fitted to the published least and greatest mesh stiffness, and
then the gauge's place to the measured peak-to-peak strain. Three numbers are fitted to three figures,
so the match proves nothing. The results are in studies/examples/test-rig.toml.
Last, the scale of the error in rig-paper.toml is fitted to the published peak of Kv.
"""

from math import radians

import numpy as np
from scipy.optimize import brentq, least_squares

from fem import STEEL, Gauge, ToothContact
from meshes import Gear, GearPair, Rack, TipRelief
from studies import run_case

TORQUE, OVERLOAD = 150.0, 1.36
STIFFNESS_RANGE = np.array([28.6e6, 33.1e6])
PEAK_TO_PEAK = 1017e-6
PEAK_KV = 1.81
GRID_LENGTH = 0.8e-3  # assumed


def model(bore, relief):
    gear = Gear(
        teeth=28,
        module=5.08e-3,
        pressure_angle=radians(25),
        bore=bore,
        rack=Rack(tip_radius=0.3),
        tip_relief=TipRelief(relief, start_diameter=0.14224, shape="parabolic"),
    )
    return ToothContact(GearPair(gear, gear, face_width=3e-3), STEEL, friction=0.2)


def stiffness_misfit(scaled):
    stiffness = model(scaled[0] * 1e-3, scaled[1] * 1e-6).cycle(TORQUE).secant_stiffness
    return np.array([stiffness.min(), stiffness.max()]) / STIFFNESS_RANGE - 1


def swing(cycle, gear, diameter):
    return np.ptp(cycle.gauge_signal(Gauge(diameter, GRID_LENGTH, gear)).strain)


def fit():
    """The bore (mm), the relief (µm), and the gauge's gear and diameter (mm)."""
    bore, relief = least_squares(stiffness_misfit, [40, 60], diff_step=0.01, xtol=1e-3).x.round(1)
    contact = model(bore * 1e-3, relief * 1e-6)
    cycle, gear = contact.cycle(TORQUE), contact.pair.pinion
    bottom, top = 2.002 * gear.root_radius, 2 * gear.form_radius
    print(f"bore {bore} mm, relief {relief} µm")
    for member in ("pinion", "wheel"):
        most, least = swing(cycle, member, bottom), swing(cycle, member, top)
        print(f"on the {member}'s fillet: {most * 1e6:.0f} µε at the bottom, {least * 1e6:.0f} µε at the top")
        if least < PEAK_TO_PEAK < most:
            diameter = brentq(lambda at, on=member: swing(cycle, on, at) - PEAK_TO_PEAK, bottom, top)
            ratio = swing(contact.cycle(OVERLOAD * TORQUE), member, diameter) / PEAK_TO_PEAK
            print(f"gauge on the {member} at {diameter * 1e3:.2f} mm: {ratio:.3f} times the strain at {OVERLOAD} T")
            return bore, relief, member, diameter * 1e3
    raise SystemExit("no place on a loaded fillet gives the measured strain")


def fit_error_scale():
    """The size of the error with which the paper's formulation has the paper's peak Kv."""
    band = {"start": "2600 Hz", "stop": "2700 Hz", "points": 51}

    def peak(scale):
        settings = {"driveline.meshes.test.error_scale": scale, "sweep.frequencies": band, "modes.torques": []}
        return run_case("rig-paper", settings=settings)["sweep"]["max_kv"]

    print(f"peak Kv: {peak(0.0):.3f} with the stiffness alone, {peak(1.0):.3f} with the error too")
    print(f"error_scale {brentq(lambda scale: peak(scale) - PEAK_KV, 1, 4, xtol=1e-3):.2f} for {PEAK_KV}")


if __name__ == "__main__":
    fit()
    fit_error_scale()
