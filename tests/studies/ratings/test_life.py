import tomllib

import numpy as np
import pytest

import dedendum
from multibody.bearings import life
from studies.case import Case
from studies.case.document import examples

pytestmark = pytest.mark.xdist_group("gearbox")


def example(name):
    return tomllib.loads(examples()[name].read_text(encoding="utf-8"))


def bins(*rows):
    return {"bins": [{"torque": f"{t} N*m", "speed": f"{n} rpm", "share": f"{s} %"} for t, n, s in rows]}


def lives(duty):
    return dedendum.run("iso-helical", settings={"duty": duty, "life": {}}).tables


def test_one_bin_has_the_safety_and_the_life_of_the_worked_example():
    ranked = lives(bins((9000, 360, 100)))["life"]
    assert ranked[["part", "failure"]].iloc[0].tolist() == ["pinion", "pitting"]
    assert ranked["safety"][:2].tolist() == pytest.approx([1.02853, 1.08696], rel=0.002)
    assert ranked["life_h"][0] == pytest.approx(5e4 * ranked["safety"][0] ** (np.log(200) / -np.log(0.85)))


def test_a_reversed_torque_wears_the_other_flanks():
    whole = lives(bins((11000, 360, 100)))["life"]["life_h"][0]
    both = lives(bins((11000, 360, 40), (-11000, -360, 25), (0, 0, 35)))["life"]
    assert (both["life_h"][0], both["worst_bin"][0]) == (pytest.approx(whole / 0.4), 1)


def test_a_table_and_a_history_give_the_bins_life(tmp_path):
    (tmp_path / "bins.csv").write_text("Torque (kNm);Speed (rpm);Time (h)\n12;200;10\n9;400;30\n")
    rows = "".join(f"{n / 10},{12000 if n < 10 else 9000},{200 if n < 10 else -400}\n" for n in range(40))
    (tmp_path / "log.csv").write_text(f"time (s),torque (Nm),speed (rpm)\n{rows}")
    expected = lives(bins((12000, 200, 25), (9000, 400, 75)))["life"]["life_h"].tolist()
    for duty in ({"file": str(tmp_path / "bins.csv")}, {"history": str(tmp_path / "log.csv")}):
        assert lives(duty)["life"]["life_h"].tolist() == pytest.approx(expected)
    merged = lives({"history": str(tmp_path / "log.csv"), "levels": 1})["duty"]
    assert merged[["torque_Nm", "speed_rpm"]].iloc[0].tolist() == pytest.approx([12000, 350])
    (tmp_path / "bins.csv").write_text("torque (Nm),speed (rpm),time (h)\n12,200,10\n9,400,-30\n")
    with pytest.raises(dedendum.InputError, match=r"row 3, column 'time \(h\)': must not be negative"):
        lives({"file": str(tmp_path / "bins.csv")})
    (tmp_path / "bins.csv").write_text("torque (Nm),speed (rpm)\n12,200\n")
    with pytest.raises(dedendum.InputError, match=r"no column named 'share' or 'time'; its columns are torque \(Nm\)"):
        lives({"file": str(tmp_path / "bins.csv")})


@pytest.mark.parametrize(
    ("duty", "message"),
    [
        (bins((9000, 360, 60), (8000, 360, 30)), "duty.bins: the shares add up to 90 %"),
        ({"bins": [{"torque": "1 kN*m", "speed": "60 rpm", "time": "-1 h"}]}, r"duty.bins\[0\].time"),
        (bins((0, 360, 100)), "duty: nothing turns under load"),
    ],
)
def test_a_bad_duty_is_refused(duty, message):
    with pytest.raises(dedendum.InputError, match=message):
        Case.read("iso-helical", {"duty": duty, "life": {}})


def reducer(*rows, **analyses):
    machine = {key: value for key, value in example("two-stage-gearbox").items() if key in ("pairs", "gearbox")}
    return machine | {"duty": bins(*rows)} | analyses


def test_bearing_lives_follow_from_the_reference_loads():
    tapered = {"dynamic_rating": "90 kN", "e": 0.37, "X": 0.4, "Y": 1.6}
    settings = {
        "input.bearings.A": ("deep-groove ball", {"dynamic_rating": "40 kN", "static_rating": "24.904 kN"}, None),
        "middle.bearings.C": ("tapered roller", tapered, "-z"),
        "middle.bearings.D": ("tapered roller", tapered, "+z"),
    }
    keys = {
        f"gearbox.shafts.{bearing}.{key}": value
        for bearing, values in settings.items()
        for key, value in zip(("type", "catalogue", "thrust"), values, strict=True)
        if value
    }
    table = (
        dedendum.run(reducer((400, 1000, 50), (200, 3000, 50), life={}), settings=keys)
        .tables["bearing_life"]
        .set_index("bearing")
    )
    full, half = 0.56 * 7968.8 + 1.31 * 3965.5, 0.56 * 3984.4 + 1.549 * 1982.7  # at f0 Fa / C0 of 2.07 and 1.035
    mean = (full**3 / 4 + 3 * half**3 / 4) ** (1 / 3)
    assert table.loc["A", ["equivalent_load_N", "L10_h"]].tolist() == pytest.approx(
        [mean, (4e4 / mean) ** 3 * 1e6 / 12e4], 1e-3
    )
    induced = 17989.5 / 3.2  # by D, whose radial load is the greater; C takes it, less the gears' net thrust
    assert table["max_axial_N"][["C", "D"]].tolist() == pytest.approx([induced - 80.9, induced], rel=1e-3)
    duty = (0.25 + 0.75 * 0.5 ** (10 / 3)) ** 0.3
    assert table["equivalent_load_N"][["C", "D"]].tolist() == pytest.approx(
        duty * np.array([0.4 * 14477.9 + 1.6 * (induced - 80.9), 17989.5]), 1e-3
    )
    assert table["mean_speed_rpm"]["C"] == pytest.approx(2000 * 23 / 47)


def test_the_modified_life_has_the_standards_bounds():
    for balls in (True, False):
        assert life.life_modification(np.array([0.1, 4, 0.05]), np.array([1.0, 5, 1]), balls) == pytest.approx(
            [0.1, 50, np.nan], rel=0.02, nan_ok=True
        )
        joints = life.life_modification(np.array([0.3999, 0.4, 0.9999, 1]), np.full(4, 0.1), balls)
        assert joints[::2] == pytest.approx(joints[1::2], rel=0.003)
    assert life.reference_viscosity(np.array([1000, 999.99]) / 60, 0.1) == pytest.approx(14.3e-6, rel=0.02)


def test_every_stage_is_rated_with_the_models_factors_beside_the_standards():
    iso = example("reducer-life")["iso6336"] | {"stages": {"slow": {"contact_limit": "1300 MPa"}}}
    case = reducer((400, 1450, 100), iso6336=iso, life={}, deflection={}, contact={"positions": 6})
    case["sweep"] = {"mesh": "fast", "frequencies": [f"{1450 * 23} 1/min"]}
    for stage in case["gearbox"]["stages"]:
        stage["stiffness"] = "contact"
    tables = dedendum.run(case).tables
    rows = tables["iso6336_safety"].query("gear == 'pinion'").set_index(["basis", "stage"])
    assert rows.loc["model", "KHbeta"].tolist() == pytest.approx(tables["stages"]["face_load_factor"].tolist())
    assert rows.loc["model", "Kv"].tolist() == pytest.approx(tables["sweep_meshes"]["kv"].tolist())
    assert rows.loc[("standard", "slow"), "sigma_HG_MPa"] < 1300 < rows.loc[("standard", "fast"), "sigma_HG_MPa"]
    safety = tables["life"].set_index(["part", "failure"])["safety"]
    assert safety["slow_pinion", "pitting"] == pytest.approx(rows.loc[("model", "slow"), "SH"])


def test_loss_and_flash_temperature_at_light_load_are_those_of_rigid_teeth():
    settings = {"losses": {"torque": "30 N*m", "speed": "600 rpm", "friction": 0.05}, "contact": {"positions": 60}}
    results = dedendum.run("harrow-pair", settings=settings | {"pair.material.poisson_ratio": 0.0})
    found, ratio, pitch, roll = results.summary["losses"]["meshes"]["pair"], 1.7135, 0.017713, 0.041042
    assert found["loss_factor"] == pytest.approx(np.pi * 2 / 40 * (1 - ratio + ratio**2 / 2), rel=0.05)  # Ohlendorf's
    rolls = roll + np.array([-1, 1]) * pitch * ratio / 2
    load, speeds = 0.42 * 30 / 0.11276 / 0.045, 20 * np.pi * rolls  # a tip takes a little under half
    half_width = np.sqrt(8 * load * rolls.prod() / rolls.sum() / (np.pi * 206e9))
    blok = 0.785 * 0.05 * load * np.ptp(np.sqrt(speeds)) / (13e3 * np.sqrt(half_width))
    assert found["flash_temperature_K"] == pytest.approx(blok, rel=0.15)
