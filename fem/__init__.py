"""Deformation and strength, in SI units.

Impossible input raises `ValueError`, whose message starts with the argument at fault. A solve that
does not converge raises `RuntimeError`.
"""

from fem.gears.contact import ToothContact
from fem.gears.cycle import GaugeSignal, MeshCycle, ToothHistory
from fem.gears.field import StrainField
from fem.gears.gauge import Gauge
from fem.gears.relief import ReliefOptimum, optimise_relief
from fem.gears.state import ContactState, PairContact
from fem.gears.tooth_load import LoadedTooth, load_tooth
from fem.material import STEEL, Material
from fem.ratings.iso6336 import Iso6336Rating, RootRating, rate_iso6336

__all__ = [
    "STEEL",
    "ContactState",
    "Gauge",
    "GaugeSignal",
    "Iso6336Rating",
    "LoadedTooth",
    "Material",
    "MeshCycle",
    "PairContact",
    "ReliefOptimum",
    "RootRating",
    "StrainField",
    "ToothContact",
    "ToothHistory",
    "load_tooth",
    "optimise_relief",
    "rate_iso6336",
]
