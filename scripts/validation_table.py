"""Rewrite the table that ends docs/validation.md: python scripts/validation_table.py"""

from pathlib import Path

from studies.validation import compare_all
from studies.validation.command import COLUMNS, cells

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"

if __name__ == "__main__":
    head = f"| {' | '.join(COLUMNS)} |\n"
    rows = "".join(f"| `{name}` | {' | '.join(rest)} |\n" for name, *rest in map(cells, compare_all()))
    prose = PAGE.read_text(encoding="utf-8").split(head)[0]
    PAGE.write_text(f"{prose}{head}{'|---' * len(COLUMNS)}|\n{rows}", encoding="utf-8")
