from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest

from multibody import DutyCycle, Motor, Move, Reducer, ratio_range, select_drives

BENDER = DutyCycle.from_moves([Move("cubic", 0.6, pi), Move("dwell", 0.2)], 28.47).geared(5, 0.0076)
LIFT = DutyCycle.from_moves(
    [Move("cycloidal", 1, 20, torque=80, friction=5), Move("quintic", 1.5, -20, torque=80)], 0.4
)
M9 = Motor("M9", 0.0046, 26.7, 132, 5000 * pi / 30)


@pytest.mark.parametrize(
    ("law", "speed", "peak", "rms"),
    [
        ("cubic", 1.5, 6, sqrt(12)),
        ("trapezoidal", 1.5, 4.5, sqrt(13.5)),
        ("cycloidal", 2, 2 * pi, sqrt(2) * pi),
        ("quintic", 1.875, 10 / sqrt(3), sqrt(120 / 7)),
    ],
)
def test_coefficients_of_the_laws(law, speed, peak, rms):
    cycle = DutyCycle.from_moves([Move(law, 2.0, 4.0)], 1.0)
    assert (cycle.speed.max() / 2, cycle.acceleration.max(), cycle.rms(cycle.acceleration)) == pytest.approx(
        (speed, peak, rms), rel=3e-4
    )
    assert cycle.weights @ cycle.speed == pytest.approx(2)


def test_a_synthetic_recording_with_noise():
    time = np.linspace(0, 1, 2001)
    angle = 3 * (time - np.sin(2 * pi * time) / (2 * pi)) + np.random.default_rng(0).normal(0, 1e-5, len(time))
    assert DutyCycle.from_record(time, 2.0, angle=angle, smoothing=0.05).load_factor == pytest.approx(
        4 * 2 * 18 * pi**2, rel=0.002
    )


def test_the_ratios_that_m9_accepts():
    reducers = [
        Reducer(str(n), transmission_ratio=1 / n, efficiency=0.97, input_inertia=5.8e-4) for n in (3, 4, 5, 7, 10, 20)
    ]
    selection = select_drives(BENDER, [M9], reducers)
    assert [reducers[n].name for n in selection.ranked()[1]] == ["10", "7"]
    assert selection.binding[0, [2, 5]].tolist() == ["motor RMS torque", "motor speed"]
    assert 1 - selection.usage["motor RMS torque"][0, 4] == pytest.approx(0.2, abs=0.025)


@pytest.mark.parametrize(("eta", "reverse"), [(1, False), (0.8, False), (0.8, True)])
def test_the_range_is_where_the_rms_torque_is_the_rated_one(eta, reverse):
    found, torque = ratio_range(LIFT, M9, eta, reverse=reverse), LIFT.load_torque * (eta if reverse else 1 / eta)

    def rms(ratio):
        return LIFT.rms(ratio * torque + M9.inertia * LIFT.acceleration / ratio)

    assert [rms(found.least), rms(found.greatest)] == pytest.approx([26.7, 26.7])
    assert rms(found.optimum) < min(rms(1.01 * found.optimum), rms(0.99 * found.optimum))
    assert found.extra_power_rate(0.1) == pytest.approx((rms(0.1) ** 2 - rms(found.optimum) ** 2) / M9.inertia)


def test_the_efficiency_limit():
    limit = ratio_range(BENDER, M9).efficiency_limit
    assert np.isfinite([ratio_range(BENDER, M9, share * limit).least for share in (0.999, 1.001)]).tolist() == [
        False,
        True,
    ]


def test_a_reducer_loses_in_both_directions():
    cycle = DutyCycle.from_moves([Move("cubic", 1, 2, torque=50), Move("cubic", 1, -2, torque=50)], 0)
    torque = Reducer("worm", transmission_ratio=0.1, efficiency=0.8, reverse_efficiency=0.6).input_torque(cycle)
    assert cycle.weights @ (torque * cycle.speed / 0.1) * 2 == pytest.approx(100 / 0.8 - 100 * 0.6)


def test_every_pairing_against_a_plain_loop():
    random = np.random.default_rng(1)
    motors = [
        replace(M9, inertia=random.uniform(1e-3, 0.03), curve=[(random.uniform(50, 300), 132), (400, 60), (524, 20)])
        for _ in range(8)
    ]
    reducers = [
        Reducer(
            "",
            transmission_ratio=1 / random.uniform(3, 14),
            efficiency=0.9,
            reverse_efficiency=0.7,
            input_inertia=1e-3,
            output_inertia=0.1,
        )
        for _ in range(8)
    ]
    usage = select_drives(LIFT, motors, reducers).usage
    for row, motor in enumerate(motors):
        for column, reducer in enumerate(reducers):
            torque = reducer.motor_torque(LIFT, motor)
            available = np.interp(np.abs(LIFT.speed) / reducer.transmission_ratio, *np.transpose(motor.curve))
            assert usage["motor peak torque"][row, column] == pytest.approx(np.abs(torque / available).max())
            assert usage["motor RMS torque"][row, column] == pytest.approx(LIFT.rms(torque) / 26.7)
