"""Beyond the limits of docs/limits.md, input is refused before any work is done."""

import zipfile

import pytest

from studies import InputError
from studies.case import Case
from studies.case.document import parse_settings
from studies.reading.sheet import Sheet


@pytest.mark.parametrize(
    ("case", "setting"),
    [
        ("harrow-pair", "pair.pinion.teeth=2001"),
        ("harrow-pair", "contact.positions=10001"),
        ("harrow-pair", "contact.fineness=9"),
        ("harrow-pair", "pair.module=9**9**9**9 mm"),
        ("harrow-pair", "pair.module=1e400 mm"),
        ("harrow-pair", "pair.face_width=1e30 mm"),
        ("harrow-pair", "pair.face_width=nan mm"),
        ("harrow-pair", "contact.friction=inf"),
        ("drill-string", "driveline.shafts.0.elements=501"),
        ("rig-harmonic", 'sweep.frequencies={start="1 Hz", stop="2 Hz", points=100001}'),
        ("rig-survey", "survey.duration=1e7 s"),
        ("rotary-harrow", "simulation.duration=1e5 s"),
        ("rotary-harrow", "strike.duration=1000 s"),
        ("bent-bracket", "frame.beams.0.elements=200001"),
        ("tyre-balance", "tyre_production.tyres=20000001"),
        ("tyre-balance", "tyre_ring.elements=721"),
        ("rotor-capture", "rotor_capture.map.points=1001"),
        ("epicyclic-train", "epicyclic.run.steps=1000001"),
        ("flutter-failures", "flutter.duration=1e4 s"),
    ],
)
def test_a_value_beyond_its_limit(case, setting):
    with pytest.raises(InputError, match="^" + setting.split(".")[0]):
        Case.read(case, parse_settings([setting]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# " + "x" * 1_000_000, "larger than the limit of 1 MB"),
        ("a = " + "[" * 20 + "]" * 20, "nested more than 12 deep"),
        ("a = " + "[" * 9000 + "]" * 9000, "nested too deeply"),
        ("[" + ".".join("a" * 9000) + "]", "nested"),
        ("a = " + "9" * 9000, "is not valid TOML"),
    ],
    ids=["size", "nesting", "deep lists", "deep tables", "digits"],
)
def test_a_case_file_beyond_its_limits(text, message, tmp_path):
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        Case.read(tmp_path / "case.toml")


def test_a_workbook_that_unpacks_to_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr("studies.reading.workbook.LARGEST_UNPACKED", 1000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as workbook:
        workbook.writestr("xl/worksheets/sheet1.xml", " " * 2000)
    with pytest.raises(InputError, match="unpacks to more than"):
        Sheet(tmp_path / "big.xlsx")
