from itertools import pairwise
from math import pi, sqrt

import numpy as np
import pytest

from multibody import Driveline, GearMesh, Load, Preload, Shaft, natural_modes


def four_square(second_teeth=(20, 40), **loads):
    """Two gear pairs joined by two shafts."""
    meshes = [
        GearMesh(("a", "b"), name="test", stiffness=1e8, base_radii=(0.02, 0.04)),
        GearMesh(("c", "d"), name="slave", teeth=second_teeth),
    ]
    shafts = [Shaft(("a", "c"), 1e4), Shaft(("b", "d"), 3e4)]
    return Driveline(dict.fromkeys("abcd", 0.01), shafts, meshes, **loads)


def test_uniform_chain():
    names = [str(number) for number in range(12)]
    chain = Driveline(dict.fromkeys(names, 2.0), [Shaft(ends, 5e4) for ends in pairwise(names)])
    modes = natural_modes(chain)
    assert modes.frequencies == pytest.approx(sqrt(5e4 / 2) / pi * np.sin(np.arange(12) * pi / 24))
    assert np.abs(modes.shapes[1]) == pytest.approx(np.abs(np.cos(pi * (np.arange(12) + 0.5) / 12)) / np.cos(pi / 24))
    assert modes.strain_energy.sum(axis=1) == pytest.approx([0] + [1] * 11)


@pytest.mark.parametrize("internal", [False, True])
def test_gears_without_inertia_put_the_shafts_in_series(internal):
    line = Driveline(
        {"motor": 1.0, "pinion": 0.0, "wheel": 0.0, "load": 18.0},
        [Shaft(("motor", "pinion"), 1e4), Shaft(("wheel", "load"), 27e4)],
        [GearMesh(("pinion", "wheel"), ratio=3, internal=internal)],
    )
    modes = natural_modes(line)
    assert modes.frequencies == pytest.approx([0, sqrt(7500 * 1.5) / (2 * pi)])
    assert modes.strain_energy[1] == pytest.approx([0.75, 0.25, 0])
    assert modes.shapes[0, 3] == pytest.approx(1 / 3 if internal else -1 / 3)


def test_separate_trains_have_a_rigid_mode_each():
    line = Driveline(dict.fromkeys("abcd", 1.0), [Shaft(("a", "b"), 2.0), Shaft(("c", "d"), 8.0)])
    assert natural_modes(line).frequencies == pytest.approx([0, 0, 1 / pi, 2 / pi])


def test_preload_circulates():
    line = four_square(preload=Preload("test", 100))
    loads = [line.static_load(link) for link in ("test", "a-c", "b-d", "slave")]
    assert loads == pytest.approx([100, -100, -200, -100])


def test_parallel_paths_share_a_load_by_stiffness():
    line = four_square(load=Load(100, "a", "b"))
    direct, round_about = 1e8 * 0.02**2, 1 / (1 / 1e4 + 4 / 3e4)
    assert line.static_load("test") == pytest.approx(100 * direct / (direct + round_about))


def test_impossible_drivelines():
    with pytest.raises(ValueError, match=r"meshes\[1\]: closes a loop whose ratios"):
        four_square((20, 41))
    with pytest.raises(ValueError, match=r"meshes\[2\]: closes a loop whose ratios multiply to -1"):
        Driveline(dict.fromkeys("abc", 1.0), meshes=[GearMesh(tuple(ends), ratio=1) for ends in ("ab", "bc", "ca")])
    with pytest.raises(ValueError, match=r"shafts\[0\].between: .* did you mean 'motor'"):
        Driveline({"motor": 1, "load": 1}, [Shaft(("moter", "load"), 1)])
    with pytest.raises(ValueError, match=r"preload\.mesh: 'a-b' is in no closed loop"):
        Driveline({"a": 1, "b": 1}, meshes=[GearMesh(("a", "b"), ratio=1)], preload=Preload("a-b", 1))
    with pytest.raises(ValueError, match="has no inertia"):
        Driveline({"a": 0, "b": 0}, [Shaft(("a", "b"), 1)])
