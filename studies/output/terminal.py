"""The short summary that a run prints."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from studies.output.findings import Findings


def literal(text: str, style: str = "") -> Text:
    """Text that is neither markup nor a command to the terminal."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "\ufffd", text), style)


def print_results(title: str, findings: Iterable[Findings], where: Path) -> None:
    console = Console()
    console.print(literal(title, "bold"))
    for found in findings:
        lines = Table.grid(padding=(0, 2))
        for label, value in found.headlines.items():
            lines.add_row(literal(label), literal(value))
        console.print(literal(f"\n{found.title}", "bold cyan"), Padding(lines, (0, 2), expand=False))
        for note in found.notes:
            console.print(Padding(literal(note, "yellow"), (0, 2), expand=False))
    console.print(literal(f"\nResults: {where}"), soft_wrap=True)
