"""Run a case, from its file to its folder of results."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from studies.case import Case
    from studies.output.findings import Findings
    from studies.output.progress import Progress


def run_case(
    case: str | Path | Mapping[str, Any],
    out: str | Path | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    report: bool = True,
) -> dict[str, Any]:
    """Do what `dedendum run` does, and return the contents of `summary.json`.

    `case` is a file, an example's name or a dict. `settings` replace its keys, as in
    `{"pair.face_width": "20 mm"}`. With `out` None nothing is written. Bad input raises `InputError`,
    and a solve that fails raises `RuntimeError`.
    """
    from studies.case import Case
    from studies.output.progress import Progress
    from studies.output.tables import summary_of

    checked = Case.read(case, settings)
    if out is None:
        return summary_of(checked.analyse(Progress()))
    return summary_of(run_into(Path(out), checked, Progress(), report=report))


def sweep_case(
    case: str | Path,
    out: str | Path,
    *,
    settings: Mapping[str, Any] | None = None,
    vary: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
) -> dict[str, list[Any]]:
    """Do what `dedendum sweep` does, and return the columns of `designs.csv`.

    The local workers import the calling script, so call this under `if __name__ == "__main__":`.
    """
    from studies.design.sweep import DesignSweep
    from studies.output.progress import Progress

    plan = DesignSweep(case, settings or {}, vary or {})
    return dict(plan.run(Path(out), Progress(), workers=workers, scheduler=scheduler, report=report).tables["designs"])


def run_into(out: Path, case: Case, progress: Progress, *, report: bool) -> dict[str, Findings]:
    from studies.output.results import Heading, publish

    heading = Heading.of(case.title, case.document, case.folder)
    return publish(
        out,
        heading,
        lambda: case.analysed(progress),
        progress,
        report=report,
        machine=case.machine,
        all_cores=case.workers[0] != 1,
    )
