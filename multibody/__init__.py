"""Motion of machines, in SI units.

Impossible input raises `ValueError`, whose message starts with the argument at fault. A solve that
does not converge raises `RuntimeError`.
"""

from multibody.driveline.elements import GearMesh, Harmonic, Load, Preload, Shaft
from multibody.driveline.force_table import ForceTable
from multibody.driveline.model import Driveline
from multibody.driveline.modes import Modes, natural_modes
from multibody.driveline.sweep import SteadyState, Sweep, steady_sweep

__all__ = [
    "Driveline",
    "ForceTable",
    "GearMesh",
    "Harmonic",
    "Load",
    "Modes",
    "Preload",
    "Shaft",
    "SteadyState",
    "Sweep",
    "natural_modes",
    "steady_sweep",
]
