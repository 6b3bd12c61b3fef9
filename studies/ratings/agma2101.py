"""`[agma2101]`: the standard's bending and pitting rating, beside the finite-element stresses."""

from typing import Any

import numpy as np
from pydantic import Field

from fem import AgmaRating, rate_agma2101
from fem.gears.gauge import MEMBERS
from fem.ratings.agma2101 import FACTORS, Enclosure
from studies.case import Analysis, Case
from studies.errors import naming
from studies.gears.pair import PairChoice
from studies.gears.pairs import pairs_of
from studies.output.findings import Findings
from studies.output.progress import Progress
from studies.output.tables import from_rows
from studies.reading.power import Powered
from studies.reading.section import RPM, AngularSpeed, OneOrTwo, Stress, Torque

LOAD_FACTORS = ("Ko", "Kv", "Ks", "KH")


class Agma2101Analysis(Powered, PairChoice, Analysis):
    """AGMA 2101 for a pair. A strength or a factor is one value, or those of the pinion and the wheel."""

    uses_speed = True

    torque: Torque | None = Field(None, description="On the pinion. By default that of `[harrow]` with a rotor jammed.")
    speed: AngularSpeed | None = Field(
        None, description="Of the pinion. By default that of the harrow's rotors.", examples=["1450 rpm"]
    )
    quality: int = Field(description="Qv, from 5 to 11.")
    enclosure: Enclosure = Field("commercial", description="The kind of gearing, for the mesh alignment factor.")
    crowned: bool = Field(False, description="Whether the teeth have lead crowning, which lowers KH.")
    off_centre: bool = Field(False, description="The pinion is over 0.175 of its bearings' span from their middle.")
    lapped: bool = Field(False, description="Or adjusted at assembly.")
    cycles: float = Field(1e7, description="Of load on the pinion, from 1e7.")
    reliability: float = Field(0.99, description="The share that must survive, from 0.5 to 0.9999.")
    bending_strength: OneOrTwo[Stress] | None = Field(None, description="The allowable stress number, σFP.")
    contact_strength: OneOrTwo[Stress] | None = Field(None, description="σHP.")
    factors: dict[str, OneOrTwo[float]] = Field({}, description=f"Instead of the computed {', '.join(FACTORS)}.")

    def check(self, case: Case) -> None:
        pair = pairs_of(case)[self.pair]
        self._rating(case)
        pair.contact.check_torque(self._duty(case)[0])

    def run(self, case: Case, progress: Progress) -> Findings:
        pair = pairs_of(case)[self.pair]
        rating, (cycle,) = self._rating(case), pair.cycles([self._duty(case)[0]], progress)
        summary: dict[str, Any] = {"tangential_force_N": rating.tangential_force, "radial_force_N": rating.radial_force}
        torque, speed = self._duty(case)
        summary |= {"torque_Nm": torque, "speed_rpm": speed * RPM}
        source = "" if self.torque else ": the harrow's whole input torque on one mesh, as with a rotor jammed"
        headlines = {
            "Load": f"{torque:.5g} N·m on the pinion at {speed * RPM:.5g} rpm{source}",
            "Tooth force": f"{rating.tangential_force:.0f} N tangential, {rating.radial_force:.0f} N radial",
        }
        factors = {"factor": list(FACTORS)} | dict[str, Any]()
        for member in MEMBERS:
            gear = getattr(rating, member)
            load = np.prod([gear.factors[name] for name in LOAD_FACTORS])
            summary[member] = row = {
                "bending_stress_MPa": gear.bending_stress * 1e-6,
                "bending_safety": gear.bending_safety,
                "nominal_bending_stress_MPa": gear.bending_stress / load * 1e-6,
                "fe_root_stress_MPa": cycle.peak_root_stress(member) * 1e-6,
                "contact_stress_MPa": gear.contact_stress * 1e-6,
                "contact_safety": gear.contact_safety,
                "nominal_contact_stress_MPa": gear.contact_stress / np.sqrt(load) * 1e-6,
                "fe_pressure_MPa": cycle.peak_pressure * 1e-6,
            }
            for kind, model in (("bending", "fe_root_stress_MPa"), ("contact", "fe_pressure_MPa")):
                safety = f", safety {row[f'{kind}_safety']:.3g}" if np.isfinite(row[f"{kind}_safety"]) else ""
                headlines[f"{kind.capitalize()}, {member}"] = (
                    f"{row[f'{kind}_stress_MPa']:.4g} MPa{safety}; "
                    f"nominal {row[f'nominal_{kind}_stress_MPa']:.4g}, FE {row[model]:.4g}"
                )
            factors |= {
                f"{member}_{kind}": [own[name] for name in FACTORS]
                for kind, own in (("computed", gear.computed), ("used", gear.factors))
            }
        stresses = from_rows({"gear": member} | summary[member] for member in MEMBERS)
        for member in MEMBERS:
            summary[member] |= getattr(rating, member).factors
        notes = [*pair.limit_notes, "The nominal stresses leave out Ko, Kv, Ks and KH, as the FE model does."]
        if "YJ" not in self.factors:
            gear = pair.geometry.pinion
            notes.append(
                f"YJ is for the tooth as given: a dedendum of {gear.rack.dedendum:g} and a cutter's tip radius of "
                f"{gear.cutter_radius / gear.module:.3g} modules, not thinned. The tables of AGMA 908 are for a radius "
                "of 0.25 and teeth thinned for backlash, and are lower."
            )
        notes += rating.notes
        if rating.pitch_line_speed > rating.top_speed and "Kv" not in self.factors:
            notes.append(f"Kv is extrapolated: quality {self.quality} is rated only to {rating.top_speed:.0f} m/s.")
        tables = {"agma2101": stresses, "agma2101_factors": factors}
        return Findings(
            pair.titled("AGMA 2101"),
            summary,
            headlines,
            tables,
            ("agma2101_factors",),
            notes=notes,
            main=tuple(label for label in headlines if label != "Tooth force"),
        )

    def _duty(self, case: Case) -> tuple[float, float]:
        torque = case.given_or_default("agma2101.torque", self.torque, "a [harrow] table")
        return torque, case.given_or_default("agma2101.speed", self.speed, "a [harrow] table")

    def _rating(self, case: Case) -> AgmaRating:
        pair = pairs_of(case)[self.pair]
        with naming("agma2101", pair=pair.key):
            given = self.model_dump(exclude={"pair", "torque", "speed"})
            return rate_agma2101(pair.geometry, *self._duty(case), material=pair.materials, **given)
