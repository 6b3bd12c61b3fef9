"""`[planetary]`: a stage whose members move sideways on their supports. Its modes, and how its planets share."""

from dataclasses import replace
from functools import partial
from math import cos, radians

import numpy as np
from pydantic import Field

from multibody.epicyclic.floating import FloatingStage, Member
from studies.case import Analysis, Case
from studies.drivelines.planetary import GearSetSection
from studies.errors import within
from studies.gears.pairs import pairs_of
from studies.output.findings import Findings
from studies.output.plots import Line, Plot, bars
from studies.output.progress import Progress
from studies.reading.power import Powered
from studies.reading.section import (
    Angle,
    Inertia,
    Length,
    Mass,
    Section,
    Stiffness,
    Torque,
    TorsionalStiffness,
    Two,
    two,
)

KINDS = ("rotational", "translational", "planet")


class MemberSection(Section):
    mass: Mass = Field(description="The carrier's leaves out the planets.")
    inertia: Inertia = Field(description="About its own axis.")
    radial: Stiffness = Field(description="Of its support, or of a planet's pin. Zero lets it float.")
    torsional: TorsionalStiffness = Field(0.0, description="Of a spring to the frame, for the modes.")


class PlanetaryAnalysis(Powered, GearSetSection, Analysis):
    """A spur planetary stage in its plane, with the carrier at rest."""

    sun: MemberSection = Field(description="Its mass, inertia and support.")
    ring: MemberSection = Field(description="Its mass, inertia and support.")
    carrier: MemberSection = Field(description="Its mass and inertia without the planets, and its support.")
    planet: MemberSection = Field(description="The mass and inertia of each, and its bearing on the carrier.")
    stiffness: Two[Stiffness] | None = Field(
        None, description="With `teeth`: of a sun mesh and a ring mesh. Otherwise they come from the contact model."
    )
    pressure_angle: Angle | None = Field(
        None, gt=0, lt=1, description="With `teeth`; by default 20°.", examples=["25 deg"]
    )
    torque: Torque | None = Field(None, gt=0, description="On the sun. With it the planets' shares are solved.")
    tangential_errors: list[Length] = Field([], description="Of each pin: a positive one is ahead, and unloads it.")
    radial_errors: list[Length] = Field([], description="Of each pin, outwards.", examples=[["20 um", "0 um", "0 um"]])

    def check(self, case: Case) -> None:
        if (self.teeth is None) != (self.stiffness is None) or (self.pressure_angle and not self.teeth):
            raise ValueError("stiffness: goes with `teeth`, like the pressure angle")
        if self.planet_mass or self.planet.torsional:
            raise ValueError("planet: has its own `mass` here, and turns freely on its pin; remove the other key")
        for key in ("tangential_errors", "radial_errors"):
            if len(getattr(self, key)) not in (0, self.planets):
                raise ValueError(f"{key}: give one for each of the {self.planets} planets")
        if not self.torque and (self.tangential_errors or self.radial_errors or not self.stiffness):
            raise ValueError("torque: is missing; pin errors and the contact model need it")
        stage = self._stage(case, self.stiffness or [1e9, 1e9])
        if self.torque:
            stage.load_sharing(self.torque, self._errors)
            if not self.teeth:
                pairs_of(case)[self.pair].contact.check_torque(self.torque / self.planets)

    def run(self, case: Case, progress: Progress) -> Findings:
        stage = self._stage(case, self.stiffness or self._contact_stiffness(case))
        frequencies, kinds = stage.modes()
        numbers, of_kind = np.arange(len(kinds)) + 1, {kind: np.array(kinds) == kind for kind in KINDS if kind in kinds}
        lines = [Line(numbers[own], frequencies[own], kind, "o") for kind, own in of_kind.items()]
        found = Findings(
            title="Planetary stage",
            summary={"frequencies_Hz": frequencies, "mesh_stiffness_N_per_um": 1e-6 * np.array(stage.stiffness)},
            headlines={
                f"{kind.capitalize()} modes": ", ".join(dict.fromkeys(f"{each:.4g}" for each in frequencies[own]))
                + " Hz"
                for kind, own in of_kind.items()
            },
            tables={"planetary_modes": {"mode": numbers, "frequency_Hz": frequencies, "kind": kinds}},
            shown=("planetary_modes",),
            figures=[Plot("Modes of the planetary stage", "Mode", "Frequency (Hz)", lines)],
            main=("Load sharing factor", "Rotational modes", "Translational modes"),
        )
        return found + self._sharing(stage, self.torque) if self.torque else found

    def _sharing(self, stage: FloatingStage, torque: float) -> Findings:
        forces, sun = stage.load_sharing(torque, self._errors)
        factor, names = forces.max() / forces.mean(), [str(number + 1) for number in range(self.planets)]
        series = {"as given": forces / forces.sum()}
        if stage.sun.radial and self.planets > 2 and stage.ring.radial and stage.carrier.radial:
            floating = replace(stage, sun=replace(stage.sun, radial=0.0)).load_sharing(torque, self._errors)[0]
            series["with a floating sun"] = floating / floating.sum()
        return Findings.of(
            summary={
                "load_sharing_factor": factor,
                "shares": series["as given"],
                "sun_offset_um": 1e6 * np.hypot(*sun),
            },
            headlines={
                "Load sharing factor": f"{factor:.3f}; the sun moves off centre by {1e6 * np.hypot(*sun):.3g} µm"
            },
            tables={
                "planet_loads": {"planet": np.arange(self.planets) + 1, "force_N": forces, "share": series["as given"]}
            },
            shown=("planet_loads",),
            figures=[Plot("How the planets share the load", "Share", "Planet", draw=partial(bars, names, series))],
        )

    @property
    def _errors(self) -> np.ndarray:
        return np.transpose([each or [0.0] * self.planets for each in (self.radial_errors, self.tangential_errors)])

    def _contact_stiffness(self, case: Case) -> list[float]:
        pair, torque = pairs_of(case)[self.pair], (self.torque or 0) / self.planets
        torques = torque, torque * pair.geometry.wheel.teeth / pair.geometry.pinion.teeth
        models = zip((pair.contact, pair.ring_contact), torques, strict=True)
        return [float(model.cycle(own, pair.settings.positions).tangent_stiffness.mean()) for model, own in models]

    def _stage(self, case: Case, stiffness: list[float]) -> FloatingStage:
        gears = self.gear_set(pairs_of(case))
        pair = None if self.teeth else pairs_of(case)[self.pair].geometry
        if pair and pair.pinion.helix_angle:
            raise ValueError("pair: this model is plane, so it takes spur gears")
        base = gears.module / 2 * cos(pair.pinion.pressure_angle if pair else self.pressure_angle or radians(20))
        sun, planet, ring = (base * teeth for teeth in (gears.sun_teeth, gears.planet_teeth, gears.ring_teeth))
        if max(sun + planet, ring - planet) >= gears.carrier_radius:
            raise ValueError("centre_distance: is too small for these teeth")
        members = []
        for name, radius in {"sun": sun, "ring": ring, "carrier": gears.carrier_radius, "planet": planet}.items():
            with within(name):
                members.append(Member(radius=radius, **getattr(self, name).model_dump()))
        angles = np.arccos(np.array([sun + planet, ring - planet]) / gears.carrier_radius).tolist()
        return FloatingStage(members[0], members[1], members[2], members[3], self.planets, two(stiffness), two(angles))
