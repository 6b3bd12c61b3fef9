"""The report: one HTML file that holds its own pictures."""

import json
from base64 import b64encode
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from studies.output.findings import Findings
from studies.output.progress import Progress
from studies.output.tables import cell
from studies.version import VERSION

MOST_ROWS = 60


def write_report(
    folder: Path, title: str, document: Mapping[str, Any], findings: Mapping[str, Findings], progress: Progress
) -> None:
    tick = progress.task("Figures", sum(len(found.figures) for found in findings.values()))
    sections = []
    for name, found in findings.items():
        images = []
        for figure in found.figures:
            images.append((figure.title, b64encode(figure.png(folder / found.folder)).decode()))
            tick()
        sections.append({"name": name, "found": found, "images": images, "tables": list(_shown_tables(found))})
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
    )
    page = environment.get_template("report.html").render(
        title=title, version=VERSION, sections=sections, case=json.dumps(document, indent=2, ensure_ascii=False)
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _shown_tables(found: Findings) -> list[dict[str, Any]]:
    tables = []
    for name in found.shown:
        columns = list(found.tables[name].values())
        cells = [[cell(value, 5) for value in row] for row in islice(zip(*columns, strict=True), MOST_ROWS)]
        tables.append({"name": name, "columns": list(found.tables[name]), "rows": cells, "total": len(columns[0])})
    return tables
