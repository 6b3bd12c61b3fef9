"""Turn findings into a folder of results."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from studies.output.findings import Findings, all_notes
from studies.output.folder import results_folder
from studies.output.progress import Progress
from studies.output.tables import summary_of, write_json, write_table
from studies.reading.files import named_files


class Heading(NamedTuple):
    """What was run: the case, and the SHA-256 of each file that it names."""

    title: str
    case: Mapping[str, Any]
    input_files: Mapping[str, str]

    @classmethod
    def of(cls, title: str, document: Mapping[str, Any], folder: Path) -> "Heading":
        return cls(title, document, named_files(document, folder))


def publish(
    out: Path,
    heading: Heading,
    work: Callable[[], dict[str, Findings]],
    progress: Progress,
    *,
    report: bool,
    machine: Callable[[], Findings] = Findings.of,
) -> dict[str, Findings]:
    """The `work` starts only once `out` is known to be fit for its results. The `machine` is described after it."""
    about = heading._asdict()
    with results_folder(out, about) as folder:
        findings, described = work(), machine()
        about["headlines"] = {found.title: found.headlines for found in findings.values()}
        about["notes"] = all_notes([described, *findings.values()])
        write_json(folder / "summary.json", summary_of(findings))
        for found in findings.values():
            (own := folder / found.folder).mkdir(parents=True, exist_ok=True)
            for name, table in found.tables.items():
                write_table(own / f"{name}.csv", table)
            for write in found.files + (found.report_files if report else []):
                write(own)
        if report:
            from studies.output.report import write_report

            write_report(folder, heading.title, heading.case, described, findings, progress)
    return findings
