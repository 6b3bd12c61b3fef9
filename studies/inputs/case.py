"""A checked case, and the models that its analyses share."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import Field

from fem import Gauge, Material, ToothContact
from meshes import GearPair
from multibody import Driveline, ForceTable
from studies.analysis import Analysis
from studies.errors import InputError, naming
from studies.inputs.document import assign, find_case, read_document
from studies.inputs.driveline import DrivelineSection
from studies.inputs.messages import unknown_key, validate
from studies.inputs.pair import ContactSettings, GaugeSection, PairSection
from studies.inputs.section import Section
from studies.output.progress import Progress
from studies.registry import ANALYSES, analysis_class
from studies.version import FORMAT, VERSION


class SharedSections(Section):
    """The keys and tables that describe the machine rather than ask for an analysis."""

    format: int = Field(FORMAT, ge=1, description="The version of this format.")
    title: str = Field("", description="By default the file's name.")
    pair: PairSection | None = None
    gauges: list[GaugeSection] = []
    driveline: DrivelineSection | None = None


class Case:
    """Creating one checks all of its input, and meshes nothing."""

    def __init__(self, source: str | Path, settings: Mapping[str, Any] | None = None) -> None:
        self.path = find_case(source)
        self.document = read_document(self.path)
        for key, value in (settings or {}).items():
            assign(self.document, key, value)
        self._check_keys()
        shared = {key: value for key, value in self.document.items() if key not in ANALYSES}
        self.sections = validate(SharedSections, shared)
        self.title = self.sections.title or self.path.stem
        self.analyses: dict[str, Analysis] = {
            name: validate(analysis_class(name), self.document[name], name)
            for name in ANALYSES
            if name in self.document
        }
        if not self.analyses:
            raise InputError(f"{self.path}: asks for no analysis; add one of the tables {', '.join(ANALYSES)}")
        self._solved_driveline: Driveline | None = None
        for name, analysis in self.analyses.items():
            with naming(name):
                analysis.check(self)

    @property
    def pair_section(self) -> PairSection:
        if self.sections.pair is None:
            raise InputError("pair: is missing; add a [pair] table, as in `dedendum examples harrow-pair`")
        return self.sections.pair

    @cached_property
    def pair(self) -> GearPair:
        return self.pair_section.build()

    @property
    def material(self) -> Material:
        return self.pair_section.material.build("pair.material")

    @cached_property
    def gauges(self) -> dict[str, Gauge]:
        gauges = {}
        for index, section in enumerate(self.sections.gauges):
            if section.name in gauges:
                raise InputError(f"gauges[{index}].name: {section.name!r} is used twice; give each gauge its own")
            gauges[section.name] = section.build(self.pair_section, f"gauges[{index}]")
        return gauges

    @property
    def contact_settings(self) -> ContactSettings:
        settings = self.analyses.get("contact")
        return settings if isinstance(settings, ContactSettings) else ContactSettings()

    @cached_property
    def contact(self) -> ToothContact:
        return self.contact_model(self.pair)

    def contact_model(self, pair: GearPair, refinement: float = 1.0) -> ToothContact:
        """The case's contact model, for another pair or a multiple of its fineness."""
        settings, plane = self.contact_settings, self.pair_section.plane
        with naming("contact"):
            return ToothContact(
                pair, self.material, friction=settings.friction, plane=plane, fineness=settings.fineness * refinement
            )

    @cached_property
    def draft_driveline(self) -> Driveline:
        """The driveline before any tooth contact is solved: good for checks, names and ratios."""
        draft = self._driveline_section.build(lambda: self.pair, {})
        self._contact_torques(draft)
        return draft

    def driveline(self, progress: Progress) -> Driveline:
        """The driveline with its force tables, which are solved the first time that it is asked for."""
        if self._solved_driveline is None:
            torques, positions = self._contact_torques(self.draft_driveline), self.contact_settings.positions
            tables = {}
            for torque in set(torques.values()):
                tick = progress.task(f"Force table about {torque:.4g} N·m", positions)
                table = self.contact.force_table(torque, positions, include=self._listed_torques, progress=tick)
                tables[torque] = ForceTable(*table)
            by_mesh = {index: tables[torque] for index, torque in torques.items()}
            self._solved_driveline = self._driveline_section.build(lambda: self.pair, by_mesh)
        return self._solved_driveline

    @property
    def _driveline_section(self) -> DrivelineSection:
        if self.sections.driveline is None:
            raise InputError("driveline: is missing; add one, as in `dedendum examples rattling-pair`")
        return self.sections.driveline

    @property
    def _listed_torques(self) -> list[float]:
        return list(getattr(self.contact_settings, "torques", []))

    def _contact_torques(self, draft: Driveline) -> dict[int, float]:
        """The nominal torque of each mesh that takes its force from `[pair]`, by its index."""
        torques = {}
        for index, section in enumerate(self._driveline_section.meshes):
            if section.stiffness != "contact":
                continue
            key = f"driveline.meshes[{index}].stiffness"
            torques[index] = float(f"{abs(draft.static_load(draft.meshes[index].name)):.9g}")
            if not torques[index]:
                raise InputError(f'{key}: "contact" depends on the torque; add a load or a preload through this mesh')
            with naming("driveline", torque=key):
                self.contact.check_torque(torques[index])
        return torques

    def _check_keys(self) -> None:
        given = self.document.get("format")
        if isinstance(given, int) and given > FORMAT:
            raise InputError(f"format: {given} is newer than Dedendum {VERSION} reads ({FORMAT}); upgrade Dedendum")
        known = [*SharedSections.model_fields, *ANALYSES]
        for key in self.document:
            if key not in known:
                raise InputError(f"{key}: {unknown_key(key, known)}")
