"""Any case text either loads or gives a clear error.

To try more of them: RANDOM_CASES=2000 pytest tests/studies/test_random_cases.py
"""

import os
import random
import re
import shutil

import pytest

from studies import InputError
from studies.case import Case
from studies.case.document import EXAMPLES, examples

TRIES = int(os.environ.get("RANDOM_CASES", "25"))
VALUES = [
    "0",
    "-1",
    "1",
    "2.5",
    "1e300",
    "1e-300",
    "nan",
    "inf",
    "99999999999",
    "true",
    '""',
    '"x"',
    "[]",
    "{}",
    "[[1]]",
    "2026-01-01",
    '"9**9**9**9 mm"',
]
NUMBERS = ["0", "-1", "1e-300", "1e300", "1e-9", "1e9", "0.5", "7", "nan", "1,500"]


def damaged(text, chance):
    """With one value, number, line or character changed."""
    lines = [re.sub(r"\s*#.*", "", line) for line in text.splitlines()]
    text, kind = "\n".join(lines), chance.randrange(10)
    if kind == 0:
        del lines[chance.randrange(len(lines))]
        return "\n".join(lines)
    pattern, choices = [
        (r".", '[]{}",=.\\\0é'),
        (r'(?<== )("[^"]*"|[\w.-]+|\[[^][]*\])', VALUES),
        (r'(?<=")[\d.e-]+(?= )', NUMBERS),
    ][min((kind + 2) // 4, 2)]
    if not (places := list(re.finditer(pattern, text))):
        return text
    place = chance.choice(places)
    return text[: place.start()] + chance.choice(choices) + text[place.end() :]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", examples())
def test_a_damaged_example_loads_or_is_refused(name, tmp_path):
    for table in EXAMPLES.glob(f"{name}-*.csv"):
        shutil.copy(table, tmp_path)
    chance, refusals = random.Random(name), []
    for _ in range(TRIES):
        (tmp_path / "case.toml").write_text(
            damaged(examples()[name].read_text(encoding="utf-8"), chance), encoding="utf-8"
        )
        try:
            Case.read(tmp_path / "case.toml")
        except InputError as refusal:
            refusals.append(str(refusal))
    assert refusals
    assert [text for text in refusals if not re.match(r".*?: .{8}", text, re.DOTALL)] == []
