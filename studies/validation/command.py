"""What `dedendum validate` prints and writes."""

from dataclasses import asdict
from pathlib import Path

from rich.console import Console
from rich.table import Table

from studies.output.folder import results_folder
from studies.output.progress import progress_bars
from studies.output.tables import from_rows, write_table
from studies.validation import CHECKS, Comparison, compare_all

COLUMNS = ("Figure", "Published", "Computed", "Unit", "Difference", "Tolerance", "Kind", "Evidence")


def cells(row: Comparison) -> list[str]:
    tolerance = "" if row.tolerance is None else f"{100 * row.tolerance:g} %"
    difference = f"{round(100 * row.difference, 1) + 0:+.1f} %"
    return [
        row.id,
        f"{row.published:g}",
        f"{row.computed:.5g}",
        row.unit,
        difference,
        tolerance,
        row.kind,
        row.evidence,
    ]


def run_validation(out: Path) -> None:
    with results_folder(out, {"title": "Validation"}) as folder, progress_bars() as progress:
        rows = compare_all(progress.task("Published figures", len(CHECKS)))
        write_table(folder / "validation.csv", from_rows(map(asdict, rows)))
    table = Table(*COLUMNS, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*cells(row), style="bold red" if row.missed else None)
    console = Console(width=max(Console().width, 125), markup=False, highlight=False)
    console.print(table)
    console.print(f"\nResults: {out / 'validation.csv'}", soft_wrap=True)
    if missed := [row.id for row in rows if row.missed]:
        raise RuntimeError(f"outside the tolerance: {', '.join(missed)}")
