"""The life of a gearbox's bearings over a duty, by ISO 281."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from meshes.arrays import Floats
from multibody.bearings import life
from multibody.bearings.life import LoadFactors
from studies.errors import naming
from studies.gearboxes.bearing import BearingSection, CatalogueSection
from studies.gearboxes.model import GearboxModel
from studies.ratings.duty import Duty
from studies.reading.section import HOUR


class RatedBearings:
    """Those of a gearbox that have a `catalogue`. Forces are by bin, bearing and axis."""

    def __init__(self, model: GearboxModel) -> None:
        self._model = model
        self._all = [
            (f"gearbox.shafts.{name}.bearings[{index}]", name, each)
            for name, shaft in model.section.shafts.items()
            for index, each in enumerate(shaft.bearings)
        ]
        self.unrated = [each.name for _, _, each in self._all if not each.catalogue]

    def __bool__(self) -> bool:
        return len(self.unrated) < len(self._all)

    def check(self) -> None:
        for key, shaft, bearing in self._all:
            with naming(key):
                if bearing.catalogue:
                    _factors(bearing, bearing.catalogue, np.ones(1) * bool(bearing.axial or bearing.geometry))
                springs = bearing.catalogue and bearing.thrust and not bearing.geometry
                if springs and self._opposed(shaft, bearing) is None:
                    raise ValueError(
                        "thrust: needs just one other bearing on this shaft with the other `thrust`, and a catalogue"
                    )

    def rows(
        self, forces: Floats, duty: Duty, viscosity: float | None, contamination: float
    ) -> Iterator[dict[str, Any]]:
        radial = np.hypot(forces[..., 0], forces[..., 1])
        for number, (_, shaft, bearing) in enumerate(self._all):
            speeds = duty.speeds * abs(
                self._model.speed_of(shaft) - (self._model.speed_of(bearing.outer) if bearing.outer else 0)
            )
            if not (catalogue := bearing.catalogue) or not speeds.any():
                continue
            axial, balls, turns = np.abs(forces[:, number, 2]), str(bearing.type).endswith("ball"), speeds * duty.shares
            if bearing.thrust and not bearing.geometry:  # springs know nothing of the thrust that a radial load induces
                both = [number, self._opposed(shaft, bearing) or 0]
                first, second = (_axial_factor(self._all[each][2]) for each in both)
                thrust = bearing.thrust_sign * forces[:, both, 2].sum(axis=1)
                axial = life.opposed_thrusts(radial[:, both].T, (first, second), thrust)[0]
            loads = _factors(bearing, catalogue, axial).load(radial[:, number], axial)
            damage = turns / life.rating_life(catalogue.dynamic_rating, loads, balls)
            modified = np.nan
            diameter = bearing.geometry.pitch_diameter if bearing.geometry else catalogue.pitch_diameter
            if viscosity and catalogue.fatigue_limit and diameter:
                ratio = viscosity / life.reference_viscosity(speeds, diameter)
                factors = life.life_modification(
                    ratio, contamination * catalogue.fatigue_limit / np.maximum(loads, 1e-9), balls
                )
                modified = 1 / (damage / factors)[turns > 0].sum()
            yield {
                "bearing": bearing.name,
                "equivalent_load_N": life.mean_load(loads, turns, balls),
                "L10_h": 1 / damage.sum() / HOUR,
                "modified_life_h": modified / HOUR,
                "mean_speed_rpm": 60 * turns.sum(),
                "max_radial_N": radial[:, number].max(),
                "max_axial_N": axial.max(),
                "worst_bin": int(damage.argmax()) + 1,
            }

    def _opposed(self, shaft: str, bearing: BearingSection) -> int | None:
        others = [
            n for n, (_, on, each) in enumerate(self._all) if on == shaft and each.thrust_sign == -bearing.thrust_sign
        ]
        return others[0] if len(others) == 1 and self._all[others[0]][2].catalogue else None


def _axial_factor(bearing: BearingSection) -> float:
    assert bearing.catalogue is not None
    return float(_factors(bearing, bearing.catalogue, np.ones(1)).Y) or np.inf


def _factors(bearing: BearingSection, catalogue: CatalogueSection, axial: Floats) -> LoadFactors:
    if bearing.type is None:
        raise ValueError("type: is missing; a life needs it")
    if catalogue.e is not None and catalogue.X is not None and catalogue.Y is not None:
        return LoadFactors(catalogue.e, catalogue.X, catalogue.Y, catalogue.Y1)
    if {"e", "X", "Y", "Y1"} & catalogue.model_fields_set:
        raise ValueError("catalogue.e: give all of e, X and Y, or none")
    if bearing.type == "tapered roller" and bearing.geometry:
        return LoadFactors.tapered(bearing.geometry.contact_angle)
    if bearing.type == "cylindrical roller" or (not axial.any() and not bearing.thrust):
        return LoadFactors(np.inf, 1, 0)
    if bearing.type == "deep-groove ball":
        if catalogue.static_rating is None:
            raise ValueError(
                "catalogue.static_rating: is missing; this bearing takes thrust, so give it, or e, X and Y"
            )
        return LoadFactors.deep_groove(catalogue.f0 * axial / catalogue.static_rating)
    raise ValueError("catalogue.e: is missing; give this bearing the e, X and Y of its catalogue")
