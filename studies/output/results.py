"""Turn findings into a folder of results."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from studies.output.findings import Findings
from studies.output.folder import results_folder
from studies.output.progress import Progress
from studies.output.tables import summary_of, write_json, write_table
from studies.reading.files import named_files


def publish(
    out: Path,
    title: str,
    document: Mapping[str, Any],
    case_folder: Path,
    work: Callable[[], dict[str, Findings]],
    progress: Progress,
    *,
    report: bool,
) -> dict[str, Findings]:
    """The `work` starts only once `out` is known to be fit for its results."""
    about = {"title": title, "case": document, "input_files": named_files(document, case_folder)}
    with results_folder(out, about) as folder:
        findings = work()
        write_json(folder / "summary.json", summary_of(findings))
        for found in findings.values():
            (own := folder / found.folder).mkdir(parents=True, exist_ok=True)
            for name, table in found.tables.items():
                write_table(own / f"{name}.csv", table)
            for write in found.files + (found.report_files if report else []):
                write(own)
        if report:
            from studies.output.report import write_report

            write_report(folder, title, document, findings, progress)
    return findings
