"""CSV tables and JSON."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np

from studies.output.findings import Findings, Table

ROWS_AT_ONCE = 20_000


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
    """Column by column and without the csv module, which is three times slower on millions of cells."""
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(",".join(map(_field, table)) + "\n")
        for start in range(0, max(map(len, table.values())), ROWS_AT_ONCE):
            columns = (_fields(values[start : start + ROWS_AT_ONCE]) for values in table.values())
            file.write("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")


def _fields(values: Any) -> Iterable[str]:
    if not isinstance(values, np.ndarray):
        return map(_field, values)
    if values.dtype != float:
        return map(_field, values.tolist())
    texts = (("%.9g " * len(values)) % tuple((values + 0.0).tolist())).split()
    return texts if np.isfinite(values).all() else ["" if text.endswith(("nan", "inf")) else text for text in texts]


@lru_cache(8192, typed=True)
def _field(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets a mark before it."""
    if not isinstance(value, str):
        return cell(value, 9)
    text = f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")) else value
    return '"{}"'.format(text.replace('"', '""')) if re.search(r'[",;\t\r\n]', text) else text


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


def _is_column(values: Any) -> bool:
    return isinstance(values, list | tuple | range) or np.ndim(values) > 0
