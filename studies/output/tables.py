"""CSV tables and JSON."""

import csv
import json
from collections.abc import Iterable, Mapping
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np

from studies.analysis import Findings, Table


def from_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    rows = list(rows)
    return {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}


def stacked(tables: Iterable[Table]) -> Table:
    """Tables with the same columns, one under another. A single value fills its column."""
    columns: dict[str, list[Any]] = {}
    for table in tables:
        length = max((len(values) for values in table.values() if _is_column(values)), default=1)
        for name, values in table.items():
            columns.setdefault(name, []).extend(values if _is_column(values) else [values] * length)
    return columns


def cell(value: Any, digits: int = 8) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating):
        return f"{value + 0.0:.{digits}g}" if isfinite(value) else ""
    return "" if value is None else str(value)


def write_table(path: Path, table: Table) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_inert, table))
        if all(
            isinstance(values, np.ndarray) and values.dtype == float and np.isfinite(values).all()
            for values in table.values()
        ):
            np.savetxt(file, np.column_stack(list(table.values())), "%.9g", ",")  # histories have millions of cells
            return
        for row in zip(*table.values(), strict=True):
            writer.writerow(_inert(value) if isinstance(value, str) else cell(value) for value in row)


def summary_of(findings: Mapping[str, Findings]) -> dict[str, Any]:
    return {name: plain(found.summary) for name, found in findings.items()}


def plain(value: Any) -> Any:
    """The same data in the types of JSON, which has null where a number is not finite."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.10g}") if isfinite(value) else None
    return value


def flattened(summary: Any, prefix: str = "") -> dict[str, Any]:
    """Nested objects and lists as one row, with keys like `contact.torques.0.ste_mean_um`."""
    if isinstance(summary, list):
        summary = dict(enumerate(summary))
    if not isinstance(summary, dict):
        return {prefix[:-1]: summary}
    return {name: value for key, item in summary.items() for name, value in flattened(item, f"{prefix}{key}.").items()}


def write_json(path: Path, data: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n", encoding="utf-8")


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def _is_column(values: Any) -> bool:
    return isinstance(values, list | tuple | range) or np.ndim(values) > 0
