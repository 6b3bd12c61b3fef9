from dataclasses import replace
from math import pi

import numpy as np
import pytest

from fem import TyreBelt
from multibody import OverlapDefect, TensioningDefect, TyreLayer

R, WIDTH, PRESSURE, RADIAL, TANGENTIAL = 0.3, 0.2, 2e5, 1e6, 3e5
STEEL = TyreLayer(
    R - 5e-4, WIDTH, 1e-3, 15_000, youngs_modulus=5e11
)  # stiff, since the closed forms take it as inextensible
RUBBER = TyreLayer(R - 5e-4, WIDTH, 1e-3, 1000)
LINE_MASS, BENDING = 16_000 * WIDTH * 1e-3, 5e11 * WIDTH * 1e-9 / 12
RING = TyreBelt([STEEL, RUBBER], pressure=PRESSURE, radial_stiffness=RADIAL, tangential_stiffness=TANGENTIAL)


def circular(n):
    """Of an inextensible, inflated ring on a foundation."""
    stiffness = (
        BENDING * n**2 * (n**2 - 1) ** 2 / R**4 + PRESSURE * WIDTH / R * n**2 * (n**2 - 1) + RADIAL * n**2 + TANGENTIAL
    )
    return np.sqrt(stiffness / (LINE_MASS * (n**2 + 1)))


def test_frequencies_converge_on_the_closed_form():
    waves = np.array([0, 1, 1, 2, 2, 3, 3, 4, 4])
    coarse, fine = (replace(RING, elements=n).modes(9) for n in (40, 120))
    assert fine.waves.tolist() == waves.tolist()
    assert 2 * pi * fine.frequencies == pytest.approx(circular(waves), rel=1e-3)
    assert abs(2 * pi * coarse.frequencies[-1] / circular(4) - 1) > 3 * abs(
        2 * pi * fine.frequencies[-1] / circular(4) - 1
    )


def test_spin_splits_a_pair_as_bryan_found():
    modes, n, speed = RING.modes(7, speed=50), 3, 50
    middle = np.hypot(circular(n), speed * n * (n**2 - 1) / (n**2 + 1))
    assert 2 * pi * modes.frequencies[modes.waves == n] == pytest.approx(
        middle + np.array([-1, 1]) * 2 * n * speed / (n**2 + 1), rel=1e-3
    )


def test_a_mass_splits_a_pair_as_rayleigh_predicts():
    defect, n = OverlapDefect(RUBBER, 0.01), 2
    split = np.ptp(replace(RING, patches=defect.lumps).modes(5).frequencies[3:]) * 2 * pi
    assert split / circular(n) == pytest.approx(
        defect.mass / (2 * pi * R * LINE_MASS) * (n**2 - 1) / (n**2 + 1), rel=0.02
    )


@pytest.mark.parametrize("speed", [2.0, 150.0])
def test_hub_force_is_m_r_omega_squared_magnified_by_the_bouncing_mode(speed):
    defect = OverlapDefect(RUBBER, 0.01, angle=1.0)
    run, magnified = replace(RING, patches=defect.lumps).run(speed), 1 / (1 - (speed / circular(1)) ** 2)
    assert run.harmonics(2) == pytest.approx(
        [defect.mass * defect.radius * speed**2 * magnified, 0], rel=2e-3, abs=1e-9
    )
    assert run.growth.argmax() == round(120 / (2 * pi))


def test_a_perfect_tyre_rolls_smoothly_and_a_stiff_patch_does_not():
    run = RING.run(1e-3, load=3000)
    assert run.contact_force == pytest.approx(np.full(120, 3000))
    assert run.hub_force == pytest.approx(np.full(120, 3000), rel=1e-4)
    soft = replace(STEEL, youngs_modulus=2e10)
    patched = replace(RING, layers=[soft], patches=TensioningDefect(soft, 0.3, 5e-4).lumps).run(1e-3, load=3000)
    assert patched.hub_force.real == pytest.approx(patched.contact_force, rel=1e-4)  # slowly, it is in equilibrium
    assert patched.harmonics(3).min() > 1


def test_a_perfect_tyre_passes_its_whole_load_to_the_hub_at_speed():
    # Seen from the road its shape stands still, so its momentum does not change. In the frame of the
    # wheel that takes the Coriolis force to cancel both the centrifugal force and the inertia.
    assert RING.run(100.0, load=3000).hub_force == pytest.approx(np.full(120, 3000), rel=1e-3)


def test_the_roller_feels_an_eccentric_belt_through_the_tyres_stiffness():
    from studies.machines.tyres.roller import RollerSection

    belt = replace(RING, patches=OverlapDefect(RUBBER, 0.01, angle=1.0).lumps, damping_ratio=0.0)
    # The load is light, since a heavy spot that runs through a deep dent adds a force of its own.
    found = RollerSection(load="10 N", speed="10 rad/s").findings(belt, 2).summary["roller"]
    waves, growth = np.arange(1, 400), belt.run(10.0).growth
    compliance = (waves**2 / (circular(waves) ** 2 * LINE_MASS * (waves**2 + 1))).sum() / (pi * R)
    assert found["high_point_deg"] == pytest.approx(np.degrees(1.0), abs=1)
    assert found["harmonics_N"][0] == pytest.approx(2 * abs(np.fft.rfft(growth)[1]) / 120 / compliance, rel=0.03)
