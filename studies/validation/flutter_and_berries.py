"""The flutter frequency, and the berries' sizes and work rates."""

import numpy as np

from multibody import Berries, Worksite
from studies.case import Case
from studies.machines.flutter.scenarios import FlutterAnalysis
from studies.reading.section import HECTARE, HOUR


def flutter() -> dict[str, float]:
    table = Case.read("flutter-failures").analyses["flutter"]
    assert isinstance(table, FlutterAnalysis)
    return {"flutter.frequency": table.wing.build().flutter()[1]}


def berries() -> dict[str, float]:
    """The sizes are those of the mean berry of CPT 5 at Pozzo d'Ussi."""
    mean = Berries(*np.array([[8.44e-3], [7.12e-3], [7.29e-3]]))
    rum4, rum14 = (
        Worksite(
            yield_per_plant=crop,
            plant_density=plants / HECTARE,
            workers=2,
            effective_time=effective * HOUR / HECTARE,
            accessory_time=accessory * HOUR / HECTARE,
        )
        for crop, plants, effective, accessory in ((0.83, 4166, 127.9, 430.4), (0.95, 4000, 346.4, 408.9))
    )
    return {
        "berry.cpt5.diameter": 1e3 * mean.diameter[0],
        "berry.cpt5.sphericity": 100 * mean.sphericity[0],
        "berry.cpt5.surface": 1e6 * mean.surface[0],
        "berry.harvest.rum4.plants_per_hour": HOUR * rum4.plant_rate(effective=True),
        "berry.harvest.rum4.efficiency": 100 * rum4.efficiency,
        "berry.harvest.rum14.time_per_plant": rum14.time_per_plant / 60,
    }


CHECKS = (flutter, berries)
