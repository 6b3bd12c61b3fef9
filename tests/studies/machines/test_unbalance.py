import numpy as np
import pytest

from studies import run_case
from studies.case.document import examples


def test_the_tyre_example():
    found = run_case(
        "tyre-balance", settings={"tyre_production.tyres": 20_000, "tyre_ring.load": "0 N", "tyre_ring.elements": 60}
    )
    assert found["tyre_ring"]["harmonic_1_N"] == pytest.approx(found["tyre"]["hub_force_N"], rel=0.07)
    assert found["tyre_production"]["best"]["reject_rate"] < found["tyre_production"]["reject_rate"]
    # (29.07 + 43.25 - 26.78 - 66.71) / 2, and so on
    assert [row["measured_g"] for row in found["tyre_experiment"]["effects"]] == pytest.approx(
        [-10.585, 27.055, -12.875]
    )


def test_a_balancer_file_of_synthetic_signals(tmp_path):
    time = np.arange(500) / 1000
    force = 0.03 * 0.1905 * (10 * np.pi) ** 2 * np.cos(10 * np.pi * time + np.pi / 2) / 2
    np.savetxt(
        tmp_path / "cells.csv",
        np.column_stack([time, force, force]),
        delimiter=",",
        header="time_s,force_1_N,force_2_N",
        comments="",
    )
    tyre = examples()["tyre-balance"].read_text().split("[tyre_ring]")[0]
    (tmp_path / "case.toml").write_text(
        tyre + '[balancer]\nfile = "cells.csv"\nspeed = "300 rpm"\nplanes = ["-0.2 m", "0.2 m"]'
    )
    for row in run_case(tmp_path / "case.toml", tmp_path / "out")["balancer"]["corrections"]:
        assert (row["mass_g"], row["angle_deg"]) == pytest.approx((15, 270))


def test_the_rotor_example():
    found = run_case("rotor-capture", settings={"rotor_capture.map.points": 3})["rotor_capture"]
    assert found["captured"]
    assert 0.0065 < found["criterion_threshold"] < found["threshold"] < 0.008
