from dataclasses import replace
from math import pi, radians, sqrt

import numpy as np
import pytest

from multibody import ControlLaw, ServoFailure, Wing
from studies import run_case
from studies.case import Case

SYSTEM = Case.read("flutter-failures").analyses["flutter"].system()
LINEAR = replace(
    SYSTEM, wing=replace(SYSTEM.wing, cubic_pitch_stiffness=0.0), servo=replace(SYSTEM.servo, friction=0.0)
)


def test_frequency_coalescence_of_hodges_and_pierce():
    # Introduction to Structural Dynamics and Aeroelasticity, 5.2: a = -1/5, e = -1/10, μ = 20, r² = 6/25, σ = 2/5.
    mass = 20 * pi * 1.225
    wing = Wing(
        chord=2,
        span=1,
        elastic_axis=0.4,
        centre_of_mass=0.45,
        mass=mass,
        inertia=0.24 * mass,
        heave_stiffness=0.16 * mass,
        pitch_stiffness=0.24 * mass,
        quasi_steady=False,
    )
    speed, frequency = wing.flutter()
    assert (speed, 2 * pi * frequency) == pytest.approx((1.843, 0.5568), rel=3e-4)
    # With the centre of mass ahead of the axis it diverges instead, at r √(μ / (1 + 2a)).
    assert replace(wing, centre_of_mass=0.25).flutter() == pytest.approx((sqrt(0.24 * 20 / 0.6), 0))


@pytest.mark.parametrize("airspeed", [45.0, 50.0])
def test_growth_in_time_is_that_of_the_eigenvalues(airspeed):
    history = LINEAR.simulate(airspeed, 6, 1e-3, [ServoFailure(time=0, friction=1e6)])
    assert history.growth_rate(2) == pytest.approx(LINEAR.wing.roots(airspeed).real.max(), rel=0.01)


@pytest.mark.parametrize(
    "gain", [{"pitch_rate": 2e-4}, {"heave_rate": 2e-3}, {"heave_acceleration": 2e-5}, {"pitch_acceleration": -2e-6}]
)
def test_small_motions_of_the_flap_follow_the_servos_transfer_function(gain):
    servo = replace(LINEAR.servo, leakage=0.0, damping=5e3, oil_stiffness=1e9)
    system = replace(LINEAR, servo=servo, law=ControlLaw(**gain), flap=replace(LINEAR.flap, area=1e-9))
    history = system.simulate(48.5, 3, 1e-3)
    s = max(system.wing.roots(48.5), key=np.real)
    wave = np.hanning(len(history.time)) * np.exp(-1j * abs(s.imag) * history.time)
    s, ((name, size),) = 1j * abs(s.imag), gain.items()
    demand = size * s ** (1 if name.endswith("rate") else 2) * (wave @ getattr(history, name.split("_")[0]))
    flapper = 1 + 2 * 0.6 * s / (2 * pi * 800) + (s / (2 * pi * 800)) ** 2
    loop = (
        servo.rated_flow / (servo.piston_area * servo.lever * servo.full_error) / s / (1 + flapper * s * 0.65e-3 / 0.6)
    )
    assert wave @ history.flap == pytest.approx(demand * loop / (1 + loop), rel=0.01)


def test_a_hardening_spring_raises_the_frequency_as_duffing_has_it():
    wing = replace(SYSTEM.wing, centre_of_mass=0.32, damping_ratio=0.0, air_density=1e-9, cubic_pitch_stiffness=2e4)
    history = replace(SYSTEM, wing=wing).simulate(1.0, 10, 0.1)
    crossings = history.time[1:][np.diff(history.pitch > 0)]
    assert pi / np.diff(crossings).mean() == pytest.approx(sqrt((10130 + 0.75 * 2e4 * 0.1**2) / 2), rel=2e-4)


def test_the_stops_hold():
    history = replace(SYSTEM, flap=replace(SYSTEM.flap, travel=radians(0.1))).simulate(49, 1, 0.1)
    assert (history.spool.min(), history.spool.max()) == (-1, 1)
    assert (history.flap.min(), history.flap.max()) == (-radians(0.1), radians(0.1))
    assert np.mean(np.abs(history.flap) > radians(0.09)) > 0.5  # a demand that large keeps it on them


def test_the_trim_is_the_textbook_one_of_a_section_on_springs():
    wing = replace(LINEAR.wing, incidence=0.03, gravity=9.81)
    lift, weight = wing.air_density * 40**2 / 2 * wing.span * wing.chord * wing.lift_slope, wing.mass * 9.81
    ahead, behind = (wing.elastic_axis - 0.25) * wing.chord, (wing.centre_of_mass - wing.elastic_axis) * wing.chord
    pitch = (lift * ahead * 0.03 + weight * behind) / (wing.pitch_stiffness - lift * ahead)
    assert wing.trim(40) == pytest.approx(((lift * (0.03 + pitch) - weight) / wing.heave_stiffness, pitch))
    assert wing.flutter() == pytest.approx(LINEAR.wing.flutter())  # linear springs do not care


def test_a_trimmed_wing_swings_on_the_tangent_of_its_cubic_spring():
    springs = {"cubic_pitch_stiffness": 2e5, "damping_ratio": 0.0, "air_density": 1e-9, "heave_stiffness": 1e9}
    wing = replace(SYSTEM.wing, gravity=2e3, **springs)
    pitch = wing.trim(1.0)[1]
    arm = (wing.centre_of_mass - wing.elastic_axis) * wing.chord
    assert 10130 * pitch + 2e5 * pitch**3 == pytest.approx(wing.mass * 2e3 * arm)
    history, tangent = replace(SYSTEM, wing=wing).simulate(1.0, 1, 1e-3), sqrt((10130 + 6e5 * pitch**2) / 2)
    assert tangent > 1.1 * sqrt(10130 / 2)
    assert pi / np.diff(history.time[1:][np.diff(history.pitch > 0)]).mean() == pytest.approx(tangent, rel=3e-3)
    assert np.abs(wing.roots(1.0)).min() == pytest.approx(tangent, rel=3e-3)


def test_the_steady_hinge_moment_blows_back_a_flap_without_pressure():
    system = replace(LINEAR, wing=replace(LINEAR.wing, incidence=0.02), servo=replace(LINEAR.servo, damping=2e4))
    history = system.simulate(30, 8, 1e-5, [ServoFailure(time=0, supply_pressure=1.0, leakage=1e-9)])
    attack = 0.02 + system.wing.trim(30)[1] + history.pitch[-1]
    floating = -system.flap.hinge_attack_slope / system.flap.hinge_slope * attack
    assert history.flap[-1] == pytest.approx(floating, rel=0.02)


def test_the_papers_outcomes():
    found = run_case("flutter-failures")["flutter"]
    runs, free = found["scenarios"], found["uncontrolled_growth_rate_per_s"]
    rate, verdict = ({name: run[key] for name, run in runs.items()} for key in ("growth_rate_per_s", "verdict"))
    assert 1 < 49 / found["flutter_speed_m_per_s"] < 1.02
    assert {verdict[name] for name in ("healthy", "broken spring", "1 MPa, then restored", "slight leakage")} == {
        "damped"
    }
    assert 10 * runs["healthy"]["final_flap_deg"] < runs["broken spring"]["final_flap_deg"] < 0.5
    assert {verdict[name] for name in ("loss of command", "1 MPa", "seizure", "heavy leakage")} == {"diverging"}
    assert rate["loss of command"] == pytest.approx(free, abs=0.01)
    assert rate["healthy"] < rate["5 MPa"] < 0 < rate["1 MPa"] < free < 0.2
    assert rate["healthy"] < rate["slight leakage"]
    assert rate["healthy"] < rate["partial seizure"] < rate["seizure"]
    assert abs(runs["seizure"]["mean_heave_mm"]) > 0.1 > 100 * abs(runs["loss of command"]["mean_heave_mm"])
    assert rate["heavy leakage"] > 2 * free
