"""Motion of machines, in SI units.

Impossible input raises `ValueError`, whose message starts with the argument at fault. A solve that
does not converge raises `RuntimeError`.
"""

from multibody.capture.rotor import RunUp, UnbalancedRotor
from multibody.driveline.elements import GearMesh, Ground, Harmonic, Shaft
from multibody.driveline.floquet import floquet_multipliers
from multibody.driveline.force_table import ForceTable
from multibody.driveline.loads import Excitation, Load, Preload
from multibody.driveline.model import Driveline
from multibody.driveline.modes import Modes, natural_modes
from multibody.driveline.resonances import Resonance
from multibody.driveline.simulation import History, simulate
from multibody.driveline.strike import Obstacle, Strike, TorqueLimiter, simulate_strike
from multibody.driveline.survey import Survey, run_survey
from multibody.driveline.sweep import SteadyState, Sweep, steady_sweep
from multibody.harrow.draft import DraftLaw
from multibody.harrow.paths import TinePaths
from multibody.harrow.train import RotorTrain
from multibody.tooth_passes import ToothPass, average_passes
from multibody.tyres.defects import (
    Centring,
    Deposition,
    Junction,
    LayerShift,
    LocalDefect,
    Overlap,
    Spreading,
    Tensioning,
)
from multibody.tyres.layers import Layer, TyreSize
from multibody.tyres.production import Batch, Production
from multibody.tyres.tyre import Tyre
from multibody.unbalance import Unbalance

__all__ = [
    "Batch",
    "Centring",
    "Deposition",
    "DraftLaw",
    "Driveline",
    "Excitation",
    "ForceTable",
    "GearMesh",
    "Ground",
    "Harmonic",
    "History",
    "Junction",
    "Layer",
    "LayerShift",
    "Load",
    "LocalDefect",
    "Modes",
    "Obstacle",
    "Overlap",
    "Preload",
    "Production",
    "Resonance",
    "RotorTrain",
    "RunUp",
    "Shaft",
    "Spreading",
    "SteadyState",
    "Strike",
    "Survey",
    "Sweep",
    "Tensioning",
    "TinePaths",
    "ToothPass",
    "TorqueLimiter",
    "Tyre",
    "TyreSize",
    "Unbalance",
    "UnbalancedRotor",
    "average_passes",
    "floquet_multipliers",
    "natural_modes",
    "run_survey",
    "simulate",
    "simulate_strike",
    "steady_sweep",
]
