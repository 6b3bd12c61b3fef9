"""Rewrite the two tables of figures in docs/validation.md: python scripts/validation_table.py"""

import re
from pathlib import Path

from studies.validation import compare_all
from studies.validation.command import COLUMNS, cells

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"


def table(rows):
    lines = "".join(f"| `{name}` | {' | '.join(rest)} |\n" for name, *rest in map(cells, rows))
    return f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|\n{lines}"


if __name__ == "__main__":
    rows = compare_all()
    measured, others = (table(row for row in rows if (row.evidence == "measured") == own) for own in (True, False))
    first, middle, last = re.split(r"(?m)^\| Figure \| Published .*\n(?:\|.*\n)*", PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(first + measured + middle + others + last, encoding="utf-8")
