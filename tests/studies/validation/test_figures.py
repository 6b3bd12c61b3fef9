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
    assert list(IN_MANUAL) == list(published())


def test_a_miss_fails_the_command_and_is_still_written(tmp_path, monkeypatch, read_csv):
    figures = {name: float(row["published"]) for name, row in published().items()}
    figures |= {"root.lisle.peak": 140.0, "root.nasa.tension": 1.0}
    monkeypatch.setattr(validation, "CHECKS", [lambda: figures])
    with pytest.raises(RuntimeError, match=r"outside the tolerance: root\.lisle\.peak$"):
        command.run_validation(tmp_path)
    rows = read_csv(tmp_path / "validation.csv")
    assert list(rows[0]) == ["id", "published", "computed", "unit", "tolerance", "kind", "source"]
    assert len(rows) == len(figures)
