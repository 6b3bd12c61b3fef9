"""What an analysis is, and what it hands back."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from studies.inputs.section import Section

if TYPE_CHECKING:
    from studies.inputs.case import Case
    from studies.inputs.driveline import DrivelineSection
    from studies.output.plots import Picture, Plot
    from studies.output.progress import Progress

#: Columns by name. The name ends in the unit.
Table = Mapping[str, Any]


@dataclass(frozen=True)
class Findings:
    """The results of one analysis, in the units that people read.

    summary: its object in `summary.json`.
    headlines: label and value of each line for the terminal and the top of its part of the report.
    tables: by file name, without `.csv`. Those in `shown` also stand in the report.
    notes: what the reader must know to use the figures.
    files: write further results into the folder. Like `figures`, `report_files` are made only with a report.
    """

    title: str
    summary: dict[str, Any]
    headlines: dict[str, str]
    tables: Mapping[str, Table] = field(default_factory=dict)
    shown: tuple[str, ...] = ()
    figures: Sequence[Plot | Picture] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: list[Callable[[Path], None]] = field(default_factory=list)
    report_files: list[Callable[[Path], None]] = field(default_factory=list)


class Analysis(Section):
    """A table of a case file that asks for an analysis. Its fields are the table's keys."""

    @abstractmethod
    def check(self, case: Case) -> None:
        """Refuse bad input. Every analysis is checked before any runs, so this must be quick."""

    @abstractmethod
    def run(self, case: Case, progress: Progress) -> Findings: ...

    def driveline(self, case: Case) -> DrivelineSection | None:
        """For a table whose machine makes the case's driveline."""
        return None
