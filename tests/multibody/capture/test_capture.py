from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from multibody import UnbalancedRotor

PAPER = UnbalancedRotor(coupling=0.001, damping_ratio=0.01, torque=0.0065)


@pytest.mark.parametrize(
    ("damping", "threshold"), [(0.002, 0.00804), (0.01, 0.00746), (0.02, 0.00676), (0.05, 0.00479)]
)
def test_thresholds_of_an_independent_integration(damping, threshold):
    assert replace(PAPER, damping_ratio=damping).threshold() == pytest.approx(threshold, rel=0.002)


def test_the_papers_two_runs():
    fast = replace(PAPER, torque=0.008)
    assert (PAPER.captured, PAPER.captured_by_criterion, fast.captured, fast.captured_by_criterion) == (
        True,
        True,
        False,
        False,
    )
    assert PAPER.capture_map([0.01, 0.05], [0.0065, 0.008]).tolist() == [[True, False], [False, False]]


def test_a_captured_rotor_settles_on_the_stable_equilibrium():
    rotor = replace(PAPER, damping_ratio=0.03, torque=0.002, droop=0.3)
    (speed, stable), (_, second), (_, third) = rotor.equilibria()
    assert (stable, second, third) == (True, False, True)
    assert rotor.run_up().speed[-500:].mean() == pytest.approx(speed, rel=0.002)


def test_physical_inputs_against_the_equations_in_si():
    m1, m2, inertia, r, k, c, torque, free = 4.0, 6.0, 0.02, 0.004, 4e5, 60.0, 30.0, 600.0
    rotor = UnbalancedRotor.from_physical(
        disc_mass=m1,
        other_mass=m2,
        disc_inertia=inertia,
        eccentricity=r,
        stiffness=k,
        damping=c,
        torque=torque,
        no_load_speed=free,
    )

    def slope(_, y):
        x, v, angle, speed = y
        arm = m1 * r * np.sin(angle)
        forces = [m1 * r * speed**2 * np.cos(angle) - c * v - k * x, torque * (1 - speed / free)]
        linear, turning = np.linalg.solve([[m1 + m2, -arm], [-arm, inertia + m1 * r**2]], forces)
        return [v, linear, speed, turning]

    run = rotor.run_up()
    time = run.time / rotor.critical_speed
    x, _, _, speed = solve_ivp(slope, (0, time[-1]), [0] * 4, t_eval=time, rtol=1e-9, atol=1e-12).y
    assert run.speed * rotor.critical_speed == pytest.approx(speed, abs=0.02)
    assert run.displacement * rotor.length_unit == pytest.approx(x, abs=2e-3 * x.max())


def test_the_amplitude_follows_the_peaks_above_resonance():
    run = replace(PAPER, damping_ratio=0.05, torque=0.01).run_up()
    assert run.amplitude[-300:].max() == pytest.approx(np.abs(run.displacement[-320:]).max(), rel=0.02)
    assert run.amplitude[-1] == pytest.approx(1 / (1 - run.speed[-1] ** -2), rel=0.02)


def test_a_run_up_from_a_speed_follows_the_papers_equations():
    def rates(_, state):
        x, v, angle, speed = state
        coupled = [[1, -np.sin(angle)], [-0.001 * np.sin(angle), 1]]
        linear, angular = np.linalg.solve(
            coupled, [speed**2 * np.cos(angle) - 0.02 * v - x, 0.0065 * (1 - 0.2 * speed)]
        )
        return v, linear, speed, angular

    run = replace(PAPER, initial_speed=0.8, droop=0.2).run_up()
    early = run.time < 150
    exact = solve_ivp(rates, (0, 150), [0, 0, 0, 0.8], t_eval=run.time[early], rtol=1e-8, atol=1e-10)
    assert run.speed[early] == pytest.approx(exact.y[3], rel=1e-3)


def test_a_start_near_resonance_gets_through_on_less_torque():
    late = replace(PAPER, initial_speed=0.95)
    assert PAPER.captured
    assert not late.captured
    assert late.threshold() < 0.0065
