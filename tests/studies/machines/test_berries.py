import numpy as np
import pytest

import dedendum

BERRY = {"length": "8 mm", "width": "8 mm", "thickness": "8 mm", "poisson_ratio": 0.4, "contacts": 1}


def pressed(tmp_path, travel, force):
    np.savetxt(
        tmp_path / "a.csv", np.transpose([travel, force]), "%.6f", ",", header="deflection (mm),force (N)", comments=""
    )
    return dedendum.run({"compression": BERRY | {"file": tmp_path / "a.csv"}}).summary["compression"]


@pytest.mark.parametrize(("samples", "noise"), [(81, 0), (4001, 0.01)])
@pytest.mark.parametrize("after_yield", [0.85, 1.0])
def test_yield_and_rupture_are_found_where_a_synthetic_curve_has_them(tmp_path, samples, noise, after_yield):
    travel = np.linspace(0, 4, samples)
    beyond = np.interp(travel, [2, 2.3, 3, 3.1, 4], [2, 2 * after_yield, 3.5, 1, 1.2])
    force = np.where(travel < 2, 2 * (travel / 2) ** 1.5, beyond) + np.random.default_rng(1).normal(0, noise, samples)
    found = pressed(tmp_path, travel + 0.5, force)
    points = [found[f"{name}_{key}"] for name in ("yield", "rupture") for key in ("deflection_mm", "force_N")]
    assert points == pytest.approx([2, 2, 3, 3.5], abs=0.06)


def test_loading_and_unloading_shows_neither(tmp_path):
    travel = np.r_[np.linspace(0, 1, 50), np.linspace(1, 0, 50)]
    assert not {"yield_force_N", "rupture_force_N"} & pressed(tmp_path, travel, travel**1.5).keys()


@pytest.mark.parametrize(("column", "values"), [("moisture (%)", (70, "", 66)), ("dry mass (g)", (0.12, "", 0.136))])
def test_moisture_is_on_the_wet_basis(tmp_path, column, values):
    heading = f"length (mm),width (mm),thickness (mm),mass (g),{column}\n"
    (tmp_path / "a.csv").write_text(heading + "".join(f"8,7,7,0.4,{each}\n" for each in values))
    found = dedendum.run({"berries": {"file": tmp_path / "a.csv"}}).summary["berries"]["varieties"]["all"]
    assert found["moisture_percent"] == pytest.approx(68)
    (tmp_path / "a.csv").write_text(heading + "8,7,7,0.4,170\n")
    with pytest.raises(dedendum.InputError, match="more than the whole berry"):
        dedendum.run({"berries": {"file": tmp_path / "a.csv"}})
