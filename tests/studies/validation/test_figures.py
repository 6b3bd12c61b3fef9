"""Every figure of `dedendum validate`, and the table of them in the manual."""

import re
from pathlib import Path

import pytest

from studies import validation
from studies.validation import CHECKS, command, compare, published

MANUAL = (Path(__file__).parents[3] / "docs" / "validation.md").read_text(encoding="utf-8")
IN_MANUAL = {name: float(value) for name, value in re.findall(r"^\| `(\S+)` \| \S+ \| (\S+) \|", MANUAL, re.MULTILINE)}


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check.__name__)
def test_published_figures(check):
    for row in compare(check):
        if row.kind != "reported":
            assert row.computed == pytest.approx(row.published, rel=row.tolerance), row.id
        assert row.computed == pytest.approx(IN_MANUAL[row.id], rel=3e-3), "run scripts/validation_table.py"


def test_the_manual_lists_every_figure():
    measured = [name for name, row in published().items() if row["evidence"] == "measured"]
    assert list(IN_MANUAL) == measured + [name for name in published() if name not in measured]
    assert {row["evidence"] for row in published().values()} == {"measured", "solver", "standard", "arithmetic"}


def test_the_readme_gives_the_whole_range_of_the_unfitted_comparisons_with_measurements():
    fitted = {"rig.strain.peak_to_peak", "rig.kv.6533"}
    rows = [row for name, row in published().items() if row["evidence"] == "measured" and name not in fitted]
    misses = [100 * (IN_MANUAL[row["id"]] / float(row["published"]) - 1) for row in rows]
    readme = " ".join((Path(__file__).parents[3] / "README.md").read_text(encoding="utf-8").split())
    assert f"{len(rows)} measurements" in readme
    assert f"from {-min(misses):.0f} % under to {max(misses):.0f} % over" in readme


def test_a_miss_fails_the_command_and_is_still_written(tmp_path, monkeypatch, read_csv):
    figures = {name: float(row["published"]) for name, row in published().items()}
    figures |= {"root.lisle.peak": 140.0, "root.nasa.tension": 1.0}
    monkeypatch.setattr(validation, "CHECKS", [lambda: figures])
    with pytest.raises(RuntimeError, match=r"outside the tolerance: root\.lisle\.peak$"):
        command.run_validation(tmp_path)
    rows = read_csv(tmp_path / "validation.csv")
    assert list(rows[0]) == ["id", "published", "computed", "unit", "tolerance", "kind", "source", "evidence"]
    assert {row["id"]: row["computed"] for row in rows} == pytest.approx(figures)
