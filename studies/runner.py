"""Run a case, from its file to its folder of results."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from studies.errors import naming

if TYPE_CHECKING:
    from studies.analysis import Findings
    from studies.inputs.case import Case
    from studies.output.progress import Progress


def run_case(
    case: str | Path, out: str | Path | None = None, *, settings: Mapping[str, Any] | None = None, report: bool = True
) -> dict[str, Any]:
    """Do what `dedendum run` does, and return the contents of `summary.json`.

    `case` is a file or an example's name. `settings` replace its keys, as in
    `{"pair.face_width": "20 mm"}`. With `out` None nothing is written. Bad input raises `InputError`,
    and a solve that fails raises `RuntimeError`.
    """
    from studies.inputs.case import Case
    from studies.output.progress import Progress
    from studies.output.tables import summary_of

    checked = Case.read(case, settings)
    if out is None:
        return summary_of(analyse(checked, Progress()))
    return summary_of(run_into(Path(out), checked, Progress(), report=report))


def analyse(case: Case, progress: Progress) -> dict[str, Findings]:
    for name, analysis in case.analyses.items():
        with naming(name):
            case.findings[name] = analysis.run(case, progress)
    return case.findings


def run_into(out: Path, case: Case, progress: Progress, *, report: bool) -> dict[str, Findings]:
    from studies.output.folder import results_folder
    from studies.output.tables import summary_of, write_json, write_table

    with results_folder(out, {"title": case.title, "case": case.document}) as folder:
        findings = analyse(case, progress)
        write_json(folder / "summary.json", summary_of(findings))
        for found in findings.values():
            for name, table in found.tables.items():
                write_table(folder / f"{name}.csv", table)
            for write in found.files + (found.report_files if report else []):
                write(folder)
        if report:
            from studies.output.report import write_report

            write_report(folder, case.title, case.document, findings, progress)
    return findings
