"""A checked case, and the models that its analyses share."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import Field

from fem import Gauge, Material, MeshCycle, ToothContact
from fem.gears.gauge import Member
from fem.gears.revolution import solved_positions
from meshes import Gear, GearPair
from multibody import Driveline
from studies.analysis import Analysis, Findings
from studies.errors import InputError, naming
from studies.inputs.document import assign, find_case, read_case, require_plain
from studies.inputs.driveline import DrivelineSection
from studies.inputs.messages import unknown_key, validate
from studies.inputs.pair import ContactSettings, GaugeSection, PairSection
from studies.inputs.section import Section
from studies.inputs.vary import VarySection
from studies.output.progress import Progress
from studies.registry import ANALYSES, analysis_class
from studies.version import FORMAT, VERSION


class SharedSections(Section):
    """The keys and tables that describe the machine rather than ask for an analysis."""

    format: int = Field(FORMAT, ge=1, description="The version of this format.")
    title: str = Field("", description="By default the file's name.")
    base: str = Field("", description="An example, or a case in this folder, whose machine this one starts from.")
    set: dict[str, Any] = Field({}, description="Changes to that machine, with quoted keys as `--set` takes them.")
    pair: PairSection | None = None
    gauges: list[GaugeSection] = []
    driveline: DrivelineSection | None = None
    vary: VarySection | None = None


class Case:
    """Creating one checks all of its input, and meshes nothing."""

    def __init__(self, path: Path, document: Mapping[str, Any], settings: Mapping[str, Any] | None = None) -> None:
        self.path, self.folder, self.document = path, path.parent, deepcopy(dict(document))
        for key, value in (settings or {}).items():
            assign(self.document, key, value)
        self._check_keys()
        require_plain(self.document)
        shared = {key: value for key, value in self.document.items() if key not in ANALYSES}
        self.sections = validate(SharedSections, shared)
        self.title = self.sections.title or self.path.stem
        self.analyses: dict[str, Analysis] = {
            name: validate(analysis_class(name), self.document[name], name)
            for name in ANALYSES
            if name in self.document
        }
        contact = self.analyses.get("contact")
        self.contact_settings = contact if isinstance(contact, ContactSettings) else ContactSettings()
        if "torques" not in self.document.get("contact", {}):
            if idle := {"convergence", "export_positions"} & self.document.get("contact", {}).keys():
                raise InputError(f"contact.{min(idle)}: needs contact.torques; add them")
            self.analyses.pop("contact", None)  # it holds settings for the other analyses
        if contact and not self.analyses:
            raise InputError('contact.torques: is missing; add it, like ["150 N*m"]')
        if not self.analyses:
            raise InputError(f"{self.path}: asks for no analysis; add one of the tables {', '.join(ANALYSES)}")
        #: Of the analyses that have run so far.
        self.findings: dict[str, Findings] = {}
        self._solved: dict[Any, dict[str, Any]] = {}
        for name, analysis in self.analyses.items():
            with naming(name):
                analysis.check(self)

    @classmethod
    def read(cls, source: str | Path, settings: Mapping[str, Any] | None = None) -> Self:
        path = find_case(source)
        return cls(path, read_case(path), settings)

    def variant(self, settings: Mapping[str, Any], without: str) -> "Case":
        """The case with other settings, less one of its tables. It shares the contact already solved."""
        variant = Case(self.path, {key: value for key, value in self.document.items() if key != without}, settings)
        variant._solved = self._solved
        return variant

    @property
    def pair_section(self) -> PairSection:
        if self.sections.pair is None:
            raise InputError("pair: is missing; add a [pair] table, as in `dedendum examples harrow-pair`")
        return self.sections.pair

    @cached_property
    def pair(self) -> GearPair:
        return self.pair_section.build(self.folder)

    def gear(self, member: Member) -> Gear:
        """One gear, whether or not the two can mesh."""
        return self.pair_section.gear(member, self.folder)

    @property
    def materials(self) -> tuple[Material, Material]:
        return self.pair_section.material_of("pinion"), self.pair_section.material_of("wheel")

    @cached_property
    def gauges(self) -> dict[str, Gauge]:
        gauges = {}
        for index, section in enumerate(self.sections.gauges):
            if section.name in gauges:
                raise InputError(f"gauges[{index}].name: {section.name!r} is used twice; give each gauge its own")
            gauges[section.name] = section.build(self.gear(section.gear), f"gauges[{index}]")
        return gauges

    @cached_property
    def contact(self) -> ToothContact:
        return self.contact_model(self.pair)

    @cached_property
    def ring_pair(self) -> GearPair:
        """A planet in the ring of an epicyclic set."""
        return self.pair_section.build_ring_pair(self.folder, self.pair.centre_distance)

    @cached_property
    def ring_contact(self) -> ToothContact:
        return self.contact_model(self.ring_pair, materials=(self.materials[1], self.pair_section.material_of("ring")))

    def contact_model(
        self, pair: GearPair, refinement: float = 1.0, materials: tuple[Material, Material] | None = None
    ) -> ToothContact:
        """The case's contact model, for another pair or a multiple of its fineness."""
        settings, plane = self.contact_settings, self.pair_section.plane
        with naming("contact"):
            return ToothContact(
                pair,
                materials or self.materials,
                friction=settings.friction,
                plane=plane,
                fineness=settings.fineness * refinement,
                driver=settings.driver,
            )

    def cycles(self, torques: Sequence[float], progress: Progress) -> list[MeshCycle]:
        positions = self.contact_settings.positions
        tick = progress.task("Tooth contact", len(torques) * positions * self.contact._cycles)
        with naming("contact"):
            return [self.contact.cycle(torque, positions, progress=tick) for torque in torques]

    def check_torques(self, key: str, torques: Sequence[float]) -> None:
        for index, torque in enumerate(torques):
            with naming(key, torque=f"{key}[{index}]"):
                self.contact.check_torque(torque)

    @cached_property
    def draft_driveline(self) -> Driveline:
        """The driveline before any tooth contact is solved: good for checks, names and ratios."""
        draft = self.driveline_section.build(self.folder, self._meshing_pair, {})
        self._contact_torques(draft)
        return draft

    def check_driveline_torque(self, torque: float) -> None:
        self._contact_torques(self.draft_driveline.with_torque(torque))

    def driveline(self, progress: Progress, torque: float | None = None) -> Driveline:
        """The driveline with its tooth contact solved, under its own torque or another."""
        draft = self.draft_driveline if torque is None else self.draft_driveline.with_torque(torque)
        settings, solved = self.contact_settings, {}
        for index, nominal in self._contact_torques(draft).items():
            mesh = self.driveline_section.meshes[index]
            key = repr((self.sections.pair, settings, mesh.formulation, mesh.internal, nominal))
            contact = self._meshing_contact(mesh.internal)
            if key not in self._solved:
                tick = progress.task(
                    f"Mesh force about {abs(nominal):.4g} N·m", solved_positions(contact.pair, settings.positions)
                )
                listed = getattr(settings, "torques", [])
                self._solved[key] = mesh.solve(contact, nominal, settings.positions, listed, tick)
            solved[index] = self._solved[key]
        if not solved:
            return draft
        driveline = self.driveline_section.build(self.folder, self._meshing_pair, solved)
        return driveline if torque is None else driveline.with_torque(torque)

    @cached_property
    def driveline_section(self) -> DrivelineSection:
        made = (analysis.driveline(self) for analysis in self.analyses.values())
        if not (section := self.sections.driveline or next(filter(None, made), None)):
            cure = "[harrow.train]" if "harrow" in self.analyses else "one, as in `dedendum examples rattling-pair`"
            raise InputError(f"driveline: is missing; add {cure}")
        return section.expanded(self)

    @property
    def pair_meshes(self) -> list[str]:
        """The names of the driveline's meshes between the pinion and the wheel of `[pair]`."""
        sections = zip(self.driveline_section.meshes, self.draft_driveline.meshes, strict=False)
        return [
            mesh.name
            for each, mesh in sections
            if each.stiffness == "contact" and self._meshing_contact(each.internal) is self.contact
        ]

    def _meshing_pair(self, internal: bool) -> GearPair:
        return self._meshing_contact(internal).pair

    def _meshing_contact(self, internal: bool) -> ToothContact:
        return self.ring_contact if internal and self.pair_section.ring else self.contact

    def _contact_torques(self, draft: Driveline) -> dict[int, float]:
        """The nominal torque of each mesh that takes its force from `[pair]`, by its index."""
        torques = {}
        for index, section in enumerate(self.driveline_section.meshes):
            if section.stiffness != "contact":
                continue
            key = f"driveline.meshes[{index}].stiffness"
            torques[index] = float(f"{draft.static_load(draft.meshes[index].name):.9g}")
            if not torques[index]:
                raise InputError(f'{key}: "contact" depends on the torque; add a load or a preload through this mesh')
            with naming("contact", torque=key):
                self._meshing_contact(section.internal).check_torque(abs(torques[index]))
                solved_positions(self._meshing_pair(section.internal), self.contact_settings.positions)
        return torques

    def _check_keys(self) -> None:
        given = self.document.get("format")
        if isinstance(given, int) and given > FORMAT:
            raise InputError(f"format: {given} is newer than Dedendum {VERSION} reads ({FORMAT}); upgrade Dedendum")
        if late := {"base", "set"} & self.document.keys():
            raise InputError(f"{min(late)}: can only be given in the case file")
        known = [*SharedSections.model_fields, *ANALYSES]
        for key in self.document:
            if key not in known:
                raise InputError(f"{key}: {unknown_key(key, known)}")
