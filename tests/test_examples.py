"""The scripts in examples/, which the manual shows."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize(
    "script", sorted(set(EXAMPLES.glob("*.py")) - {EXAMPLES / "rig_supports.py"}), ids=lambda path: path.name
)
def test_the_manual_shows_the_script_as_it_is(script):
    assert script.read_text(encoding="utf-8") in (ROOT / "docs" / "scripts.md").read_text(encoding="utf-8")


def test_the_stiffness_table_scales_with_the_face():
    table = runpy.run_path(EXAMPLES / "stiffness_table.py")["table"]
    # These three have one load for each millimetre of face.
    assert table.loc[1000, "60 mm"] == pytest.approx(2 * table.loc[500, "30 mm"])
    assert (np.diff(table, axis=0) > 0).all()


def test_the_strain_field_is_drawn(reference):
    script = "import runpy, sys; s = runpy.run_path(sys.argv[1])['teeth']['strain_ue']; print(s.min(), s.max())"
    environment = os.environ | {"PYVISTA_OFF_SCREEN": "true"}
    printed = subprocess.check_output([sys.executable, "-c", script, EXAMPLES / "strain_field.py"], env=environment)
    least, most = map(float, printed.split())
    rows = reference("contact.csv", "harrow-pair")
    assert most == pytest.approx(next(row["tension_ue"] for row in rows if row["position"] == 0.25), rel=0.04)
    assert least < -most


def test_the_regression_test_passes():
    runpy.run_path(EXAMPLES / "test_root_strain.py")["test_root_strain_is_that_of_the_gauge"]()


def test_the_rigs_supports_are_those_of_a_mass_on_two_springs():
    ranges = runpy.run_path(EXAMPLES / "rig_supports.py")["ranges"]
    assert ranges[2.5] * 1e6 == pytest.approx(2.5 * (2 * np.pi * 7467 * np.array([0.98, 1.02])) ** 2 - 2 * 40e6, 0.005)
