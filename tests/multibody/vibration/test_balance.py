"""Harmonic balance, beside shooting."""

import numpy as np
import pytest

from multibody import Driveline, GearMesh, Harmonic, Load, Shaft
from multibody.driveline.system import TorsionalSystem
from multibody.vibration.steady import SteadySolver

NATURAL = np.sqrt(2e8 * 2 * 0.05**2 / 0.01) / (2 * np.pi)


def mesh(between, teeth, variation, damping, **more):
    waves = [Harmonic(1, 2e8 * variation), Harmonic(3, 2e7 * variation, 1.0)]
    radii = (0.05, 0.05 * teeth[1] / teeth[0])
    return GearMesh(
        between, stiffness=2e8, stiffness_harmonics=waves, base_radii=radii, teeth=teeth, damping_ratio=damping, **more
    )


def both(driveline, frequencies):
    system = TorsionalSystem(driveline, "a-b").linear
    return (SteadySolver(system, multipliers=each).sweep(frequencies, lambda: None).states for each in (False, True))


def test_two_meshes_at_their_own_frequencies():
    meshes = [
        mesh(("a", "b"), (20, 30), 0.05, 0.08, backlash=1e-4),
        mesh(("c", "d"), (17, 25), 0.08, 0.08, position=0.3),
    ]
    driveline = Driveline(
        dict.fromkeys("abcd", 0.01), [Shaft(("b", "c"), 3e5, damping_ratio=0.05)], meshes, load=Load(200, "a", "d")
    )
    for ours, theirs in zip(*both(driveline, [300, 1700, 2500]), strict=True):
        assert len(ours.multipliers) == 0 < len(theirs.multipliers)
        assert ours.period == theirs.period == 30
        assert ours.kv - 1 == pytest.approx(theirs.kv - 1, rel=0.01)
        assert ours.shaft_torques["b-c"] == pytest.approx(theirs.shaft_torques["b-c"], rel=1e-3)
        assert ours.poincare[-1] == pytest.approx(
            theirs.poincare[-1], rel=0.01, abs=1e-4 * np.abs(theirs.poincare).max()
        )


def test_a_parametric_instability_is_no_steady_state():
    driveline = Driveline({"a": 0.01, "b": 0.01}, [], [mesh(("a", "b"), (20, 20), 0.2, 0.02)], load=Load(200, "a", "b"))
    ours, theirs = both(driveline, NATURAL * np.array([1.7, 1.96, 2.0, 2.3]))
    assert (
        [bool(each.failure) for each in ours] == [bool(each.failure) for each in theirs] == [False, True, True, False]
    )


def test_a_sweep_keeps_to_the_rattling_branch():
    pair = mesh(("a", "b"), (20, 20), 0.15, 0.04, backlash=3e-4)
    driveline = Driveline({"a": 0.01, "b": 0.01}, [], [pair], load=Load(200, "a", "b"))
    ours, theirs = both(driveline, NATURAL * np.linspace(1.3, 0.8, 26))
    assert [each.kv for each in ours] == pytest.approx([each.kv for each in theirs], rel=0.005)
    assert ours[-1].contact_loss
