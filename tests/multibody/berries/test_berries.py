import numpy as np
import pytest

from multibody import Berries, compare_varieties, detaching_acceleration
from studies import run_case


def test_montgomerys_cotton_experiment():
    # Design and Analysis of Experiments, 5th edition, chapter 3.
    strengths = {
        "15": [7, 7, 15, 11, 9],
        "20": [12, 17, 12, 18, 18],
        "25": [14, 18, 18, 19, 19],
        "30": [19, 25, 22, 19, 23],
        "35": [7, 10, 11, 15, 11],
    }
    found = compare_varieties(strengths)
    assert found.f_ratio == pytest.approx(14.76, abs=0.005)
    assert found.least_ranges == pytest.approx([3.75, 3.94, 4.04, 4.13], abs=0.01)
    assert found.letters == {"30": "a", "25": "b", "20": "b", "35": "c", "15": "c"}


def test_a_group_between_two_that_differ_gets_both_letters():
    assert compare_varieties({name: np.array([-1, 0, 1.0]) + 1.5 * n for n, name in enumerate("xyz")}).letters == {
        "z": "a",
        "y": "ab",
        "x": "b",
    }


def test_a_comb_passes_a_berry_by_its_least_diameter():
    assert Berries(np.array([9.0, 9, 9]), np.array([6.0, 7, 8]), np.array([8.0, 7, 6.4])).retained(
        6.5
    ) == pytest.approx(1 / 3)


def test_a_raindrop_falls_as_gunn_and_kinzer_measured():
    # A drop of 1 mm, which is still round, falls at 4.03 m/s.
    assert Berries(*np.full((3, 1), 1e-3)).terminal_speed(998 * np.pi / 6 * 1e-9) == pytest.approx([4.03], rel=0.05)


def test_detaching_acceleration():
    assert detaching_acceleration(np.arange(1.0, 11), np.full(10, 5e-4), 0.9) == pytest.approx(18_000)


def test_the_example(tmp_path, read_csv):
    found = run_case("berry-harvest", tmp_path, report=False)
    sites = list(found["harvest"]["sites"].values())
    # The paper's Table II, but for the first two, which its own times contradict.
    assert [site["capacity_kg_per_h"] for site in sites] == pytest.approx(
        [6.2, 5.2, 18.2, 9.8, 14.2, 11.0, 5.0], abs=0.06
    )
    assert sites[0]["effective_productivity_kg_per_h"] == pytest.approx(13.5, abs=0.05)
    assert found["compression"]["corrected_modulus_kPa"] == pytest.approx(55, rel=0.03)  # that of the synthetic curve
    assert sum(row["CPT 5_percent"] for row in read_csv(tmp_path / "classes.csv")) == pytest.approx(200)
